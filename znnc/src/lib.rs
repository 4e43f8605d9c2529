//! The parts of the `znnc` program. This is not a stable interface.

pub mod destination;
pub mod formulas;
pub mod plot;
pub mod table;
