//! The difference formulas that carry a tracker from one sample to the next.

mod adams;
mod error;
mod look_ahead;
mod polynomial;
mod stability;
mod table;

use core::fmt;

pub use adams::{adams_error_constant, adams_noise_gain, adams_weights};
pub use error::FormulaError;
pub use look_ahead::LookAhead;

/// How a tracker predicts the next solution.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Formula {
    /// The tracker scores several predictors on its own errors and uses the leader.
    Auto,
    /// A look-ahead difference formula, as in Uhlig's paper.
    LookAhead(LookAhead),
    /// Adams–Bashforth with this many steps, from 1 to 8, and a full correction at each sample.
    Adams(u8),
}

impl Formula {
    /// The formula that `set formula = name;` selects: one of [`names`](Self::names), or `1_2`,
    /// the paper's label for `euler`.
    pub const fn named(name: &str) -> Option<Formula> {
        if same_text(name, "auto") {
            return Some(Formula::Auto);
        }
        let mut i = 0;
        while i < adams::NAMES.len() {
            if same_text(name, adams::NAMES[i]) {
                return Some(Formula::Adams(i as u8 + 1));
            }
            i += 1;
        }
        let name = if same_text(name, "1_2") { "euler" } else { name };
        let mut i = 0;
        while i < table::ROWS.len() {
            let row = &table::ROWS[i];
            if same_text(name, row.name)
                && let Ok(formula) = LookAhead::new(row.numerator)
            {
                return Some(Formula::LookAhead(formula));
            }
            i += 1;
        }
        None
    }

    /// The name of every built-in formula, once each.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let look_ahead = table::ROWS.iter().map(|row| row.name);
        core::iter::once("auto").chain(look_ahead).chain(adams::NAMES)
    }
}

/// Writes what follows `set formula =`: the name, or the numerator of a formula that has none.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Auto => f.write_str("auto"),
            Formula::Adams(steps) => write!(f, "adams{steps}"),
            Formula::LookAhead(formula) => match formula.name() {
                Some(name) => f.write_str(name),
                None => write!(f, "{:?}", formula.numerator()),
            },
        }
    }
}

/// `==` on strings is not `const`.
const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b)
        && *x == *y
    {
        (a, b) = (a_rest, b_rest);
    }
    a.is_empty() && b.is_empty()
}
