//! The parser: the trees it builds, the errors it gives, and its limits.

mod errors;
mod limits;
mod trees;

use znn_dsl::source::Source;

/// A model of these statements, which start on its second line.
fn model(statements: &str) -> Source {
    Source::new("m.znn", format!("model M {{\n{statements}\n}}\n"))
}
