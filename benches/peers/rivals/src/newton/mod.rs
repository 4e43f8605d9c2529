//! The linearisation of each workload, written by hand.

mod arm;
mod eigen;
mod linear;
mod quadratic;

pub use arm::{Arm, ByHand, Kinematics};
pub use eigen::{AllPairs, Bordered, border};
pub use linear::{Inverse, Linear, Qp, Sylvester, sylvester_residual};
pub use quadratic::{Riccati, Sqrt, riccati_error};

/// An error function `E(z, inputs)` with Jacobian `J`.
pub trait Equation: 'static {
    /// `accuracy` is the relative error of `out` at which an iteration may stop.
    fn new(n: usize, accuracy: f64) -> Self;

    /// `out = −J(z, sample)⁻¹·E(z, target)`. For a Newton step the two sets of inputs are one.
    fn correct(&mut self, z: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]);
}
