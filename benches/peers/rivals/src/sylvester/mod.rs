//! Solvers of `A·X + X·B = C`, for use afresh and inside Newton's method.

mod kronecker;
#[cfg(feature = "lapack")]
mod schur;
mod sign;

pub use kronecker::{Kronecker, kronecker_sum};
#[cfg(feature = "lapack")]
pub use schur::BartelsStewart;
pub use sign::Sign;

use crate::dense;

/// How `B` is related to `A`. A solver may then spare one decomposition.
#[derive(Clone, Copy)]
pub enum Kinship {
    None,
    Equal,
    Transposed,
}

impl Kinship {
    /// Writes a function of `B` from the same function of `A`, and returns whether it could.
    #[inline(always)]
    pub fn derive(self, n: usize, of_b: &mut [f64], of_a: &[f64]) -> bool {
        match self {
            Self::None => return false,
            Self::Equal => dense::copy(n, of_b, of_a),
            Self::Transposed => dense::transpose(n, of_b, of_a),
        }
        true
    }
}

pub trait Solver: 'static {
    fn name() -> String;

    /// `accuracy` is the relative error at which an iteration may stop.
    fn new(n: usize, kinship: Kinship, accuracy: f64) -> Self;

    /// Overwrites `c` with `X`.
    fn solve(&mut self, a: &[f64], b: &[f64], c: &mut [f64]);
}
