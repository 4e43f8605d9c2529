//! The first stage: text to a syntax tree.
//!
//! The text is cut into `tokens`, which `screen` checks for foreign symbols and for brackets that
//! are unbalanced or too deep. Then `grammar` parses it, `expected` explains the first place where
//! it did not fit, and `statement` and `expression` build the tree.

pub mod ast;
mod expected;
mod expression;
mod foreign;
mod grammar;
mod habits;
mod keywords;
mod screen;
mod statement;
mod tokens;

use crate::diagnostic::Diagnostic;
use crate::source::{Origin, Source, Span};
use grammar::{Pair, Rule, required};
use tokens::Tokens;

/// The longest model, in bytes of UTF-8.
pub const MAX_SOURCE_BYTES: usize = 1 << 20;

/// The deepest nesting of brackets, and the greatest height of an [`ast::Expr`].
pub const MAX_DEPTH: usize = 100;

/// Parses the model of `source`.
///
/// # Errors
///
/// The first syntax error, as what follows one is seldom read as it was meant.
pub fn parse(source: &Source) -> Result<ast::Model, Vec<Diagnostic>> {
    read(source, Origin::Model, Rule::file)
        .and_then(|(tokens, file)| statement::model(&tokens, &required(&file, Rule::model)))
        .map_err(|error| vec![error])
}

/// Parses the override at `index` of `source`: `name=value`, as in a `set` statement.
///
/// # Errors
///
/// The first syntax error.
pub fn parse_override(source: &Source, index: usize) -> Result<ast::Binding, Diagnostic> {
    let (tokens, tree) = read(source, Origin::Override(index), Rule::overriding)?;
    statement::binding(&tokens, &required(&tree, Rule::setting))
}

/// The name of the model of `source`, as far as it can be told from a text that may not parse.
pub fn model_name(source: &Source) -> Option<&str> {
    let tokens = Tokens::new(&source.text, Origin::Model).ok()?;
    let name = tokens.get(tokens.all().iter().position(|token| token.text == "model")? + 1);
    name.is_name().then_some(name.text)
}

/// The tokens and the parse tree of a text that fits the rule `start`.
fn read(source: &Source, origin: Origin, start: Rule) -> Parsed<(Tokens<'_>, Pair<'_>)> {
    let text = source.text_of(origin);
    if text.len() > MAX_SOURCE_BYTES {
        let message = format!("a model may be at most {} MiB long", MAX_SOURCE_BYTES >> 20);
        return Err(Diagnostic::error(Span { origin, start: 0, end: 0 }, message)
            .help("pass large tables of numbers as an `input`"));
    }
    let tokens = Tokens::new(text, origin)?;
    screen::check(&tokens)?;
    let tree = grammar::run(start, text, origin)?;
    expected::check(&tokens, &tree)?;
    Ok((tokens, tree))
}

type Parsed<T> = Result<T, Diagnostic>;
