//! What the trackers that znn generates link against.
//!
//! A tracker comes from `znn_macros::znn_model!`, from `znnc model.znn -o step.rs`, or from
//! `znn_dsl::build` in a build script. This crate has the types in its interface, and re-exports
//! the [`nalgebra`] whose matrices it takes.
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `std` | yes | AVX2 and AVX-512, chosen at run time, and the platform's mathematics |
//! | `alloc` | yes | Trackers of more than 64 KiB, which allocate once, in `new` |
//!
//! With neither, the crate needs no standard library and no allocator.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

#[doc(hidden)]
pub mod v1;

pub use nalgebra;
pub use znn_engine::formula::{Formula, FormulaError, LookAhead};
pub use znn_engine::settings::{Activation, Decay, Settings, SettingsError, Start};
pub use znn_engine::status::{Status, StepError};
pub use znn_engine::track::Scheme;
