//! The linearisation of each workload, written by hand, and one Newton step a sample.

mod arm;
mod eigen;
mod linear;
mod quadratic;

pub use arm::{Arm, ByHand, Kinematics};
pub use eigen::{AllPairs, Bordered};
pub use linear::{Inverse, Linear, Qp, Sylvester};
pub use quadratic::{Riccati, Sqrt};

use harness::{Answer, Contender, Flow};

/// An error function `E(z, inputs)` with Jacobian `J`.
pub trait Equation: 'static {
    fn new(n: usize) -> Self;

    /// `out = −J(z, sample)⁻¹·E(z, target)`. For a Newton step the two sets of inputs are one.
    fn correct(&mut self, z: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]);
}

/// One Newton step from the line through the last two answers. From the last answer alone it
/// would take two steps to meet the tolerance.
pub struct WarmStart<E> {
    equation: E,
    last: Vec<f64>,
    guess: Vec<f64>,
    correction: Vec<f64>,
}

impl<E: Equation> WarmStart<E> {
    pub fn new(flow: &Flow) -> Self {
        let [last, earlier] = flow.answers(-2..0).try_into().expect("two answers");
        let guess = last.iter().zip(&earlier).map(|(last, earlier)| 2.0 * last - earlier).collect();
        Self { equation: E::new(flow.n), last, guess, correction: earlier }
    }
}

impl<E: Equation> Contender for WarmStart<E> {
    fn step(&mut self, sample: &[f64]) -> Answer<'_> {
        self.equation.correct(&self.guess, sample, sample, &mut self.correction);
        for ((last, guess), correction) in
            self.last.iter_mut().zip(&mut self.guess).zip(&self.correction)
        {
            let answer = *guess + correction;
            (*guess, *last) = (2.0 * answer - *last, answer);
        }
        [&self.last, &[]]
    }
}
