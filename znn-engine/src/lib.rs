//! The numerical core of znn.
#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

pub mod formula;
