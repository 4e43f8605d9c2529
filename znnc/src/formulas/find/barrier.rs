//! Smooth costs that keep a formula's roots inside a circle.
//!
//! The root radius itself has cusps where roots meet, and that is where its minima lie, so a
//! search on it stalls.

use super::kernel::{Kernel, Weights};

/// A formula's numerator, with first entry 1.
pub(super) struct Numerator {
    weights: Weights,
    instants: usize,
}

impl Numerator {
    pub fn at(kernel: &Kernel, coordinates: &[f64]) -> Self {
        Self { weights: kernel.at(coordinates), instants: kernel.instants }
    }

    /// The barrier of the roots at this `h`.
    pub fn barrier_at(&self, h: f64, radius: f64) -> f64 {
        let mut characteristic = self.weights;
        let mut rate_weight = 0.0;
        for i in 0..self.instants {
            rate_weight += (1.0 - i as f64) * self.weights[i];
        }
        characteristic[1] += rate_weight * h;
        barrier(&mut characteristic[..self.instants], radius)
    }

    /// The barrier of the roots other than 1 at `h = 0`.
    pub fn parasitic_barrier(&self, radius: f64) -> f64 {
        // Running sums divide by x − 1.
        let mut quotient = self.weights;
        for i in 1..self.instants {
            quotient[i] += quotient[i - 1];
        }
        barrier(&mut quotient[..self.instants - 1], radius)
    }
}

/// `−Σ log(1 − k²)` over the Schur–Cohn reflection coefficients `k` of a monic polynomial. It
/// grows without bound as a root nears `radius`, and is infinite once one is outside.
fn barrier(polynomial: &mut [f64], radius: f64) -> f64 {
    if radius <= 0.0 {
        return f64::INFINITY;
    }
    let mut power = 1.0;
    for coefficient in polynomial.iter_mut() {
        *coefficient /= power;
        power *= radius;
    }
    // Each step multiplies the leading coefficient by 1 − k².
    for degree in (1..polynomial.len()).rev() {
        let k = polynomial[degree] / polynomial[0];
        if k.is_nan() || k.abs() >= 1.0 {
            return f64::INFINITY;
        }
        for i in 0..degree / 2 + 1 {
            let (front, back) = (polynomial[i], polynomial[degree - i]);
            polynomial[i] = front - k * back;
            polynomial[degree - i] = back - k * front;
        }
    }
    // The platform's logarithm may differ in its last bit, and so would the formula found.
    -libm::log(polynomial[0])
}
