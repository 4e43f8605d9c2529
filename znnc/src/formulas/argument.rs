//! Reads the arguments of `show` and `find`.

use std::fmt;
use std::num::IntErrorKind;
use std::str::FromStr;

use znn_engine::formula::{Formula, LookAhead};

use super::Error;

/// The paper's type `j_s`: a formula with `j + s` instants that is exact to degree `j + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormulaType {
    pub(super) j: usize,
    pub(super) s: usize,
}

impl FormulaType {
    pub(super) const LARGEST_J: usize = 6;
    /// With the largest `j`, this makes [`LookAhead::MAX_INSTANTS`].
    pub(super) const LARGEST_EXCESS: usize = 4;

    pub(super) fn instants(self) -> usize {
        self.j + self.s
    }
}

impl FromStr for FormulaType {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('_').map(|(j, s)| (j.parse(), s.parse()));
        let Some((Ok(j), Ok(s))) = numbers else {
            return Err("a type is two whole numbers joined by `_`, as in 4_5".into());
        };
        if !(1..=Self::LARGEST_J).contains(&j) {
            return Err(format!("j must be from 1 to {}", Self::LARGEST_J));
        }
        let largest_s = j + Self::LARGEST_EXCESS;
        if !(2..=largest_s).contains(&s) {
            return Err(format!("for j = {j}, s must be from 2 to {largest_s}"));
        }
        Ok(Self { j, s })
    }
}

impl fmt::Display for FormulaType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.j, self.s)
    }
}

/// A formula's name, or its numerator with or without the brackets.
pub(super) fn formula(text: &str) -> Result<Formula, Error> {
    let text = text.trim();
    if let Some(formula) = Formula::named(text) {
        return Ok(formula);
    }
    if !text.contains(['[', ',']) {
        return Err(Error::UnknownName(text.into()));
    }
    let list = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    let entries = list.trim().split_terminator(',').zip(1..);
    let numerator = entries.map(|(text, position)| entry(text.trim(), position));
    let numerator = numerator.collect::<Result<Vec<_>, _>>()?;
    LookAhead::new(&numerator).map(Formula::LookAhead).map_err(Error::NotAFormula)
}

fn entry(text: &str, position: usize) -> Result<i64, Error> {
    // Papers print the minus sign U+2212, and coefficients get pasted from them.
    text.replace('−', "-").parse::<i64>().map_err(|error| {
        let problem = match error.kind() {
            IntErrorKind::Empty => "is missing",
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => "does not fit in 64 bits",
            _ if text.contains(['[', ']']) => "has a stray bracket",
            _ if text.contains(' ') => "is not one number; put commas between the entries",
            _ => "is not a whole number; multiply all entries by their common denominator",
        };
        Error::BadEntry { position, text: text.into(), problem }
    })
}
