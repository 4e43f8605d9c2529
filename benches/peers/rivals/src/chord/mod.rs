//! What a good engineer would write: extrapolate the last answers, and take one Newton step on a
//! factorisation that is renewed every so often.

mod arm;
mod driver;
mod operator;
mod system;

pub use arm::Arm;
pub use driver::{Extrapolating, MAX_POINTS, Tuning};
pub use operator::{Kronecker, Operator, Riccati, Smith, Sqrt, Sylvester};
pub use system::{Hermitian, Linear, Qp};

use crate::newton::Equation;

/// An error function `E(z, sample)`, with a stored factorisation of its Jacobian `J`.
pub trait Chord: 'static {
    /// How many numbers make `z`. A constant at static sizes, so that the driver's loops unroll.
    fn unknowns(&self) -> usize;

    /// Stores `J(z, sample)`, factorised.
    fn factorise(&mut self, z: &[f64], sample: &[f64]);

    /// `out = −J⁻¹·E(z, sample)`, with the stored `J`.
    fn correct(&mut self, z: &[f64], sample: &[f64], out: &mut [f64]);
}

/// A whole Newton step, which stores nothing.
pub struct Newton<E> {
    pub equation: E,
    pub unknowns: usize,
}

impl<E: Equation> Chord for Newton<E> {
    fn unknowns(&self) -> usize {
        self.unknowns
    }

    fn factorise(&mut self, _: &[f64], _: &[f64]) {}

    #[inline]
    fn correct(&mut self, z: &[f64], sample: &[f64], out: &mut [f64]) {
        self.equation.correct(z, sample, sample, out);
    }
}
