//! The numerical core of znn: Steps 4 to 7 of the Zhang Neural Network method.
//!
//! This crate is an implementation detail with no stable interface: depend on `znn-runtime`.
//! It stands apart so that the compiler can run models without building `nalgebra`.
//!
//! It knows nothing of the language. A model is a [`contract::Blueprint`] of sizes and a set of
//! [`contract::Routine`]s, generated or interpreted, and [`track::Tracker`] drives either kind.
//! Each module owns its state, and uses only those that are listed before it.
#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

pub mod number;
pub mod random;
pub mod simd;

pub mod kernel;
mod memory;
mod ring;

pub mod formula;
pub mod scheme;
pub mod settings;
pub mod status;

pub mod contract;

mod linear;
mod monitor;
mod paper;
mod predict;

mod correct;

mod recover;

pub mod track;

#[cfg(test)]
mod testing;
