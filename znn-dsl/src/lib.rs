//! The znn compiler as a library: a model's text in, Rust or diagnostics out.
//!
//! Its stable interface is [`build`] and [`Build`], for a `build.rs`:
//!
//! ```no_run
//! znn_dsl::build("models/sylvester.znn")?;
//! # Ok::<(), znn_dsl::BuildError>(())
//! ```
//!
//! The hidden modules are the compiler's stages, which `znnc` and `znn-macros` share, and which may
//! change in any release. They do no I/O:
//!
//! ```text
//! syntax → check → formulate → differentiate → plan → lower ─┬→ emit
//!                                                            ├→ interpret
//!                                                            └→ explain
//! ```

mod build;
#[doc(hidden)]
pub mod check;
mod compile;
#[doc(hidden)]
pub mod diagnostic;
mod differentiate;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod explain;
mod formulate;
mod graph;
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod limits;
mod lower;
mod plan;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[cfg(test)]
mod testing;

pub use build::{Build, BuildError, build};
#[doc(hidden)]
pub use compile::{Compiled, compile, compile_for_gap, declarations};
