//! Why some settings cannot work.

use core::fmt;

/// Why a tracker refused its settings.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SettingsError {
    /// A setting must be positive and finite, and is not.
    #[non_exhaustive]
    NotPositive {
        /// The setting's name.
        setting: &'static str,
        /// Its value.
        value: f64,
    },
    /// The formula diverges whatever the decay.
    DivergentFormula,
    /// Adams–Bashforth was asked for with a number of steps outside 1 to 8.
    NoSuchAdams,
    /// The decay is outside the formula's stable range.
    #[non_exhaustive]
    Unstable {
        /// Whether this is the decay of the Euler start-up.
        at_start: bool,
        /// The decay per sample that was asked for.
        h: f64,
        /// The end of the stable range, allowing for the equations' own decays.
        largest_h: f64,
        /// The sampling gap.
        tau: f64,
    },
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPositive { setting, value } => {
                write!(f, "`{setting}` must be positive and finite, but is {value}")
            }
            Self::DivergentFormula => f.write_str(
                "this formula is unstable for every h > 0 and every eta: it has no stable range",
            ),
            Self::NoSuchAdams => f.write_str("Adams-Bashforth formulas have 1 to 8 steps"),
            Self::Unstable { at_start, h, largest_h, tau } => write!(
                f,
                "{} is unstable at h = {h:.4} (eta = {:.4}): the stable range is \
                 0 < h < {largest_h:.4}, which at tau = {tau} is 0 < eta < {:.4}",
                if at_start { "the Euler start-up" } else { "the formula" },
                h / tau,
                largest_h / tau,
            ),
        }
    }
}

impl core::error::Error for SettingsError {}
