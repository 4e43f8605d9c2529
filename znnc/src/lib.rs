//! The parts of the `znnc` program. This is not a stable interface.

pub mod commands;
mod console;
pub mod destination;
mod failure;
mod feed;
pub mod formulas;
mod model;
pub mod plot;
mod scheme;
mod signals;
pub mod table;
