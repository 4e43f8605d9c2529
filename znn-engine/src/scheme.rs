//! How a prediction was made.

use core::fmt;

/// How a prediction was made.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    /// A polynomial, fitted to the last solutions by a recursive filter and extrapolated. Degree 0
    /// through one point holds the last solution.
    #[non_exhaustive]
    Fit {
        /// The polynomial's degree.
        degree: usize,
        /// About how many solutions the filter remembers.
        window: usize,
    },
    /// No tracker reports this. It stays so that programs which name it still build.
    #[non_exhaustive]
    Strided {
        /// How many solutions it goes through.
        nodes: usize,
    },
    /// Adams–Bashforth, on the solution's rates.
    #[non_exhaustive]
    Adams {
        /// How many rates it uses.
        steps: usize,
        /// The share of each correction that it takes. Below 1 it smooths noise.
        gain: f64,
    },
    /// The look-ahead formula of the settings.
    LookAhead,
    /// An Euler step of the paper's start-up.
    EulerStart,
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fit { degree: 0, window: 1 } => f.write_str("holding the last solution"),
            Self::Fit { degree, window } => write!(f, "degree {degree} fitted to {window} samples"),
            Self::Strided { nodes } => {
                write!(f, "a curve through {nodes} solutions, a few samples apart")
            }
            Self::Adams { steps, gain: 1.0 } => write!(f, "adams{steps}"),
            Self::Adams { steps, gain } => write!(f, "adams{steps} with correction gain {gain}"),
            Self::LookAhead => f.write_str("the look-ahead formula"),
            Self::EulerStart => f.write_str("Euler start-up"),
        }
    }
}
