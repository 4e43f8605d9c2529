//! The candidate predictors: rows of coefficients for the one recursion.

use core::fmt;

/// How a prediction was made.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    /// A polynomial, fitted to the last corrected values and extrapolated. Degree 0 through one
    /// point holds the last solution.
    #[non_exhaustive]
    Fit {
        /// The polynomial's degree.
        degree: usize,
        /// How many values it is fitted to.
        window: usize,
    },
    /// A curve through the solutions of one sample in every two to six. The samples between are
    /// only checked.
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

/// The most values that a row spans.
pub(super) const MAX_WINDOW: usize = 30;

/// The most rates that a row uses, and the most values that it interpolates.
pub(crate) const MAX_ORDER: usize = 8;

/// Each window, with the degrees that are fitted to it.
const FITS: [(usize, &[usize]); 12] = [
    (1, &[0]),
    (2, &[0, 1]),
    (3, &[1, 2]),
    (4, &[0, 1, 2, 3]),
    (5, &[1, 4]),
    (6, &[1, 2, 3, 4, 5]),
    (7, &[6]),
    (8, &[0, 1, 2, 3, 4, 5, 7]),
    (11, &[1, 2, 3, 4, 5, 6, 7]),
    (16, &[0, 1, 2, 3, 4, 5, 6, 7]),
    (22, &[1, 2, 3, 4, 5, 6, 7]),
    (MAX_WINDOW, &[0, 1, 2, 3, 4, 5, 6, 7]),
];

/// The gains below 1, each of which is tried with each of the numbers of steps.
const GAINS: [f64; 5] = [0.5, 0.25, 0.1, 0.04, 0.015];
const SMOOTHED_STEPS: [usize; 2] = [4, 7];

/// A candidate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// How many values or rates it uses.
    pub window: usize,
    /// The degree of polynomial that it predicts exactly.
    pub degree: usize,
    /// For a row that uses rates, its gain.
    pub gain: Option<f64>,
    /// Where its weights are in a table of all of them. Rows that differ in gain share theirs.
    pub offset: usize,
}

impl Row {
    pub fn scheme(self) -> Scheme {
        match self.gain {
            None => Scheme::Fit { degree: self.degree, window: self.window },
            Some(gain) => Scheme::Adams { steps: self.window, gain },
        }
    }

    /// Whether it is the interpolation of the highest order.
    pub fn is_highest(self) -> bool {
        self.window == MAX_ORDER && self.degree + 1 == MAX_ORDER
    }

    pub fn weights<T>(self, table: &[T]) -> &[T] {
        &table[self.offset..][..self.window]
    }
}

/// How many rows need no rates. They come first, and Adams's rows follow in order.
pub(super) const FIT_ROWS: usize = {
    let (mut count, mut k) = (0, 0);
    while k < FITS.len() {
        count += FITS[k].1.len();
        k += 1;
    }
    count
};

pub(super) const ROW_COUNT: usize = FIT_ROWS + MAX_ORDER + GAINS.len() * SMOOTHED_STEPS.len();

/// Every candidate. The first holds the last solution.
pub(super) static ROWS: [Row; ROW_COUNT] = rows();

/// The length of a table of all the weights.
pub(super) const TABLE_LEN: usize = rows()[FIT_ROWS + MAX_ORDER - 1].offset + MAX_ORDER;

const fn rows() -> [Row; ROW_COUNT] {
    let mut rows = [Row { window: 1, degree: 0, gain: None, offset: 0 }; ROW_COUNT];
    let (mut index, mut offset, mut family, mut member) = (0, 0, 0, 0);
    while index < FIT_ROWS + MAX_ORDER {
        rows[index] = if index < FIT_ROWS {
            let (window, degrees) = FITS[family];
            let degree = degrees[member];
            (family, member) =
                if member + 1 < degrees.len() { (family, member + 1) } else { (family + 1, 0) };
            Row { window, degree, gain: None, offset }
        } else {
            let steps = index - FIT_ROWS + 1;
            Row { window: steps, degree: steps, gain: Some(1.0), offset }
        };
        offset += rows[index].window;
        index += 1;
    }
    while index < ROW_COUNT {
        let k = index - FIT_ROWS - MAX_ORDER;
        let plain = rows[FIT_ROWS + SMOOTHED_STEPS[k / GAINS.len()] - 1];
        rows[index] = Row { gain: Some(GAINS[k % GAINS.len()]), ..plain };
        index += 1;
    }
    rows
}
