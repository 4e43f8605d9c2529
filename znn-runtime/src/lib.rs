//! What the trackers that znn generates link against.
//!
//! A tracker comes from `znn_macros::znn_model!`, from `znnc model.znn -o step.rs`, or from
//! `znn_dsl::build` in a build script. This crate has the types in its interface, and re-exports
//! the [`nalgebra`] whose matrices it takes.
//!
//! ```
//! use znn_runtime::nalgebra::{Matrix2, Vector2};
//! use znn_runtime::{Status, StepError};
//!
//! znn_macros::znn_model! {
//!     model Linear {
//!         input A: [2, 2];
//!         unknown x: [2];
//!         A*x = [1; 2];
//!     }
//! }
//!
//! let a = |t: f64| Matrix2::new(3.0, t.sin(), t.cos(), 4.0);
//! let mut tracker = Linear::with_settings(Linear::SETTINGS.tau(0.01))?;
//! for k in 0..100 {
//!     tracker.step(&a(0.01 * f64::from(k)))?;
//! }
//! let next = tracker.solution();
//! assert_eq!(next.status, Status::Tracking);
//! assert!((a(next.t) * next.x - Vector2::new(1.0, 2.0)).norm() < 1e-9);
//!
//! // A bad sample is an error, through which the prediction coasts.
//! assert!(matches!(tracker.step(&a(f64::NAN)), Err(StepError::NotFinite { .. })));
//! assert_eq!(tracker.solution().status, Status::Gap);
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```
//!
//! # Compatibility
//!
//! A saved file of generated code builds with every later version of this crate that Cargo counts
//! as compatible. One that is newer than this crate fails to compile, and says so.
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
#[doc(hidden)]
pub mod v2;

pub use nalgebra;
pub use znn_engine::formula::{Formula, FormulaError, LookAhead};
pub use znn_engine::settings::{Activation, Answer, Decay, Settings, SettingsError, Start};
pub use znn_engine::status::{Status, StepError};
pub use znn_engine::track::Scheme;
