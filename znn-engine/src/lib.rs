//! The numerical core of znn: Steps 4 to 7 of the Zhang Neural Network method.
//!
//! This crate is an implementation detail with no stable interface: depend on `znn-runtime`.
//! It stands apart so that the compiler can run models without building `nalgebra`.
//!
//! It knows nothing of the language. A model is a [`model::Blueprint`] of sizes and a set of
//! [`model::Routine`]s, generated or interpreted, and [`track::Tracker`] drives either kind.
#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

pub mod formula;
pub mod kernel;
pub mod number;
pub mod random;
pub mod simd;
