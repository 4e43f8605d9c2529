//! The znn compiler as a library: a model's text in, Rust or diagnostics out.

mod build;
pub mod diagnostic;
pub mod source;
pub mod syntax;

pub use build::{Build, BuildError, build};
