//! A derivation, before it is spelled in any notation.

use super::expr::Expr;
use super::names::Names;

pub(super) struct Document {
    pub blocks: Vec<Block>,
    pub names: Names,
}

pub(super) enum Block {
    /// The model's name.
    Title(String),
    /// The model's own documentation, in which no character is special.
    Comment(String),
    /// A numbered heading.
    Step(u8, &'static str),
    /// A paragraph. Each name of a quantity stands between backticks.
    Prose(String),
    /// Short paragraphs of that kind, as a list.
    List(Vec<String>),
    Formula(Formula),
    /// The definitions of the names that the formulas before it were the first to use.
    Where(Vec<Formula>),
}

/// Expressions, with the same sign between each and the next.
pub(super) struct Formula {
    pub sides: Vec<Expr>,
    pub sign: &'static str,
}

impl Formula {
    pub fn equation(left: Expr, right: Expr) -> Self {
        Self { sides: vec![left, right], sign: "=" }
    }
}

/// `a`, `a and b`, or `a, b and c`.
pub(super) fn enumerate(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    match &items[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `1 equation`, or `2 equations`.
pub(super) fn counted(count: u128, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
