//! The numerical core of znn: Steps 4 to 7 of the Zhang Neural Network method.
//!
//! This crate is an implementation detail with no stable interface: depend on `znn-runtime`.
//! It stands apart so that the compiler can run models without building `nalgebra`.
//!
//! It knows nothing of the language. A model is a [`model::Blueprint`] of sizes and a set of
//! [`model::Routine`]s, generated or interpreted, and [`track::Tracker`] drives either kind. At
//! each sample it *corrects* the last prediction, which *solves* linear systems, and *predicts*.
#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

mod correct;
pub mod formula;
pub mod kernel;
mod memory;
pub mod model;
pub mod number;
mod predict;
pub mod random;
pub mod settings;
pub mod simd;
mod solve;
pub mod status;
pub mod track;
