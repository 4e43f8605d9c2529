//! Solvers of `A·X + X·B = C`, for use afresh and inside Newton's method.

mod kronecker;
#[cfg(feature = "lapack")]
mod schur;
mod sign;

pub use kronecker::Kronecker;
#[cfg(feature = "lapack")]
pub use schur::BartelsStewart;
pub use sign::Sign;

/// How `B` is related to `A`. A solver may then spare one decomposition.
#[derive(Clone, Copy)]
pub enum Kinship {
    None,
    Equal,
    Transposed,
}

pub trait Solver: 'static {
    fn name() -> String;

    /// `accuracy` is the relative error at which an iteration may stop.
    fn new(n: usize, kinship: Kinship, accuracy: f64) -> Self;

    /// Overwrites `c` with `X`.
    fn solve(&mut self, a: &[f64], b: &[f64], c: &mut [f64]);
}
