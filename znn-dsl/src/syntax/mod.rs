//! The first stage: text to a syntax tree.

pub mod ast;
