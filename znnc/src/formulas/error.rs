//! Why a `formulas` command failed.

use std::{fmt, io};

use znn_engine::formula::{Formula, FormulaError};

use super::FormulaType;
use super::find::PARASITIC_LIMIT;

/// Why [`run`](super::run) failed.
#[non_exhaustive]
#[derive(Debug)]
pub enum Error {
    /// No built-in formula has this name.
    UnknownName(String),
    /// An entry of a numerator cannot be read.
    BadEntry {
        /// Its place in the list, from 1.
        position: usize,
        /// What was written there.
        text: String,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// The entries are not a difference formula.
    NotAFormula(FormulaError),
    /// The search ended without a formula that converges.
    NoneFound {
        /// What was searched for.
        formula_type: FormulaType,
        /// The least radius reached by the roots other than 1 at `h = 0`.
        parasitic_radius: f64,
    },
    /// The report could not be written.
    Output(io::Error),
}

impl Error {
    /// Whether the command line was at fault, which is exit code 2.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::UnknownName(_) | Self::BadEntry { .. } | Self::NotAFormula(_))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownName(name) => {
                write!(f, "no formula is named `{name}`; ")?;
                if let Ok(formula_type) = name.parse::<FormulaType>() {
                    write!(f, "none of type {formula_type} is known to converge; ")?;
                } else if let Some(nearest) = nearest_name(name) {
                    write!(f, "did you mean `{nearest}`? ")?;
                }
                f.write_str("`znnc formulas list` shows the names")
            }
            Self::BadEntry { position, text, problem } => {
                write!(f, "entry {position} of the formula, `{text}`, {problem}")
            }
            Self::NotAFormula(error) => error.fmt(f),
            Self::NoneFound { formula_type, parasitic_radius } => {
                write!(
                    f,
                    "found no convergent formula of type {formula_type}: at h = 0 the roots other \
                     than 1 must lie within {PARASITIC_LIMIT}, and the best reached is \
                     {parasitic_radius:.3}; try {}",
                    FormulaType { s: formula_type.j.max(2) + 1, ..*formula_type }
                )?;
                match Formula::named(&formula_type.to_string()) {
                    Some(alias) => write!(f, " (as a setting, `{formula_type}` means `{alias}`)"),
                    None => Ok(()),
                }
            }
            Self::Output(error) => write!(f, "cannot write the report: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

fn nearest_name(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    let scored = Formula::names().map(|known| (strsim::jaro(&name, known), known));
    let (likeness, nearest) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (likeness > 0.75).then_some(nearest)
}
