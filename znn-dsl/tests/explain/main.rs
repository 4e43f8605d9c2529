//! The derivations that `znnc explain` prints.

mod formulas;
mod latex;
mod reader;
mod size;
mod wording;

use znn_dsl::source::Source;
use znn_dsl::{Compiled, compile, explain};

fn compiled(body: &str) -> Compiled {
    let source = Source::new("m.znn", format!("model M {{ {body} }}"));
    compile(&source).unwrap_or_else(|faults| panic!("{}", faults[0].render(&source, false)))
}

/// The text, with each paragraph and each formula on one line.
fn text(body: &str) -> String {
    let text = explain::text(&compiled(body));
    text.replace("\n          ", " ")
}
