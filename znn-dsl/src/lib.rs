//! The znn compiler as a library: a model's text in, Rust or diagnostics out.

pub mod diagnostic;
pub mod source;
pub mod syntax;
