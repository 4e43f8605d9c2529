//! Why a list of whole numbers is not a difference formula.

use core::fmt;

use super::LookAhead;

/// Why [`LookAhead::new`] refused a numerator.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormulaError {
    /// There are fewer than two entries.
    TooShort,
    /// There are more than [`LookAhead::MAX_INSTANTS`] entries.
    TooLong,
    /// The first entry is zero.
    LeadingZero,
    /// The entries do not add up to zero.
    NonzeroSum {
        /// What they add up to.
        sum: i64,
    },
    /// The numerator vanishes on a straight line.
    ZeroDivisor,
    /// An entry, the sum or the divisor does not fit in an `i64`.
    Overflow,
}

impl fmt::Display for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooShort => {
                f.write_str("a formula needs at least 2 entries, as in Euler's [1, -1]")
            }
            Self::TooLong => {
                write!(f, "a formula can have at most {} entries", LookAhead::MAX_INSTANTS)
            }
            Self::LeadingZero => f.write_str(
                "a formula's first entry weighs the predicted value and cannot be 0; \
                 list the newest value first",
            ),
            Self::NonzeroSum { sum } => write!(
                f,
                "a formula's entries must add up to 0, so that a constant has no rate; \
                 these add up to {sum}"
            ),
            Self::ZeroDivisor => f.write_str(
                "these entries give 0 on a straight line, so they do not estimate a first \
                 derivative; check their signs and their order",
            ),
            Self::Overflow => f.write_str(
                "the formula's entries are too large for 64-bit arithmetic; use smaller ones",
            ),
        }
    }
}

impl core::error::Error for FormulaError {}
