//! The parser that pest derives from `grammar.pest`.

use pest::Parser;

use super::Parsed;
use crate::diagnostic::Diagnostic;
use crate::source::{Origin, Span};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/grammar.pest"]
struct Grammar;

/// A rule, with the text that it matched.
pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Matches `text` against one of the grammar's start rules.
pub fn run(start: Rule, text: &str, origin: Origin) -> Parsed<Pair<'_>> {
    // A start rule matches every text, but pest gives up when the thread's stack runs low.
    let mut tree = Grammar::parse(start, text).map_err(|error| {
        let message = format!("the parser gave up: {}", error.variant.message());
        Diagnostic::error(Span { origin, start: 0, end: 0 }, message)
    })?;
    Ok(next(&mut tree))
}

/// The first part of `pair` that `rule` matched.
pub fn optional<'a>(pair: &Pair<'a>, rule: Rule) -> Option<Pair<'a>> {
    parts(pair, rule).next()
}

/// The part of `pair` that the grammar requires `rule` to match.
pub fn required<'a>(pair: &Pair<'a>, rule: Rule) -> Pair<'a> {
    optional(pair, rule).expect("the grammar requires this part")
}

/// The parts of `pair` that `rule` matched.
pub fn parts<'a>(pair: &Pair<'a>, rule: Rule) -> impl Iterator<Item = Pair<'a>> + use<'a> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == rule)
}

/// The next part, where the grammar requires one.
pub fn next<'a>(parts: &mut impl Iterator<Item = Pair<'a>>) -> Pair<'a> {
    parts.next().expect("the grammar requires another part")
}
