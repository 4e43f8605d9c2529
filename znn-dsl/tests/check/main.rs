//! The checker: the errors that it gives, and the limits that it holds.

mod errors;
mod families;
mod limits;

use znn_dsl::source::Source;

/// A model of these statements, which start on its second line.
fn model(statements: &str) -> Source {
    Source::new("m.znn", format!("model M {{\n{statements}\n}}\n"))
}
