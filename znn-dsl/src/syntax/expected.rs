//! Says what was expected at the first place where a text does not fit the grammar.

use super::grammar::{Pair, Rule};
use super::habits::Mistake;
use super::tokens::Tokens;
use super::{Parsed, keywords};
use crate::diagnostic::Diagnostic;
use crate::source::Origin;

/// Refuses a tree that holds one of the grammar's `no_…` rules.
pub fn check(tokens: &Tokens, tree: &Pair) -> Parsed<()> {
    let mut statement = 0..0;
    for pair in tree.clone().into_inner().flatten() {
        if pair.as_rule() == Rule::statement {
            statement = pair.as_span().start()..pair.as_span().end();
        }
        let Some(wanted) = wanted(pair.as_rule()) else { continue };
        let at = tokens.index_of(&pair);
        let offset = pair.as_span().start();
        let inside = statement.contains(&offset);
        let start = if inside { tokens.index_from(statement.start) } else { at };
        let mistake = Mistake { tokens, missing: pair.as_rule(), offset, at, start };
        return Err(mistake.recognise().unwrap_or_else(|| plain(&mistake, wanted)));
    }
    Ok(())
}

fn wanted(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::no_argument => "`,` or `)`",
        Rule::no_body => "`{`",
        Rule::no_comparison => "`=`, `<=` or `>=`",
        Rule::no_decay => "`decay`",
        Rule::no_end => "the end",
        Rule::no_entry => "`,`, `;` or `]`",
        Rule::no_equals => "`=`",
        Rule::no_expression => "an expression",
        Rule::no_index | Rule::no_size => "`,` or `]`",
        Rule::no_model => "`model`",
        Rule::no_name => "a name",
        Rule::no_parameter => "names parted by commas, then `)`",
        Rule::no_parameters => "`(`",
        Rule::no_parenthesis => "`)`",
        Rule::no_rate => "`rate`",
        Rule::no_semicolon => "`;`",
        Rule::no_statement => "a statement",
        Rule::no_type => "a type",
        _ => return None,
    })
}

/// The message for a mistake that is none of the usual ones.
fn plain(mistake: &Mistake, wanted: &str) -> Diagnostic {
    let found = mistake.found();
    // A keyword with nothing fit after it was read as a name that starts an equation.
    let wanted = match (mistake.missing, mistake.first().text) {
        (Rule::no_comparison, "minimize" | "maximize") if mistake.is_second() => "an expression",
        (Rule::no_comparison, word) if mistake.is_second() && keywords::example(word).is_some() => {
            "a name"
        }
        _ => wanted,
    };
    let after = match mistake.at {
        0 => String::new(),
        _ => format!(" after {}", mistake.previous().quoted()),
    };
    let message = format!("expected {wanted}{after}, found {}", found.quoted());
    let mut error = Diagnostic::error(found.span, message);
    error.help = advice(mistake).map(str::to_owned).or_else(|| {
        let example = keywords::example(mistake.first().text)?;
        Some(format!("this statement is written like `{example}`"))
    });
    error
}

fn advice(mistake: &Mistake) -> Option<&'static str> {
    let in_override = mistake.tokens.origin() != Origin::Model;
    Some(match (mistake.missing, mistake.previous().text, mistake.found().text) {
        (Rule::no_index, _, ":") | (Rule::no_expression, "[", ":") => {
            "a range is written `0..3`, with the end excluded; `..` alone takes everything"
        }
        (Rule::no_argument | Rule::no_parenthesis, _, ":") => {
            "parts are taken with square brackets, from 0: `A[0..3, 1]`"
        }
        (Rule::no_entry, _, ":" | "..") => "a range only selects parts; list the entries",
        (Rule::no_index, "..", "=") => "a range excludes its end: write `0..n + 1`",
        (Rule::no_expression, "[", "]") => "square brackets cannot be empty",
        (Rule::no_expression, _, "{") => "group with `( )`, and build a matrix with `[ ]`",
        (Rule::no_parenthesis, _, "," | ";") => "a matrix is written in square brackets: `[a, b]`",
        (Rule::no_type | Rule::no_size, ..) => {
            "a type is `[m, n]` or `[n]`, then perhaps `complex` and a structure such as \
             `symmetric`; a real scalar needs none"
        }
        (Rule::no_argument, _, ";") => "rows need square brackets: `f([a; b])`",
        (Rule::no_decay, ..) => "an equation may end like `with decay 2;`",
        (Rule::no_name | Rule::no_equals | Rule::no_end, ..) if in_override => {
            "an override is one `name=value`, such as `n=8`"
        }
        (Rule::no_name, "model", _) | (Rule::no_body, ..) => "a model is `model Name { … }`",
        (Rule::no_end, ..) => "every statement belongs inside the model's braces",
        (Rule::no_comparison, _, ";") if keywords::example(mistake.first().text).is_none() => {
            "an equation needs both sides, as in `A*x - b = 0;`"
        }
        _ => return None,
    })
}
