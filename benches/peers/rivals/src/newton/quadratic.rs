//! The quadratic matrix equations, whose Jacobians are Sylvester operators.

use super::Equation;
use crate::dense::{self, blend, inputs, transpose};
use crate::sylvester::{Kinship, Solver};
use libraries::RealLibrary;

/// A correction is about 1e-4 of the solution, so it needs few digits of its own. These are about
/// the fewest that meet the tolerance.
fn correction_accuracy(n: usize) -> f64 {
    if n < 32 { 1e-3 } else { 2e-3 }
}

pub struct Sqrt<L, S>(L, S);

impl<L: RealLibrary, S: Solver> Equation for Sqrt<L, S> {
    fn new(n: usize) -> Self {
        Self(L::new(n), S::new(n, Kinship::Equal, correction_accuracy(n)))
    }

    fn correct(&mut self, x: &[f64], _: &[f64], target: &[f64], out: &mut [f64]) {
        self.0.multiply(x, x, out);
        blend(self.0.order(), -1.0, out, 1.0, target);
        self.1.solve(x, x, out);
    }
}

/// Kleinman's step.
pub struct Riccati<L, S>(L, S, [Vec<f64>; 3]);

impl<L: RealLibrary, S: Solver> Equation for Riccati<L, S> {
    fn new(n: usize) -> Self {
        Self(L::new(n), S::new(n, Kinship::Transposed, correction_accuracy(n)), dense::squares(n))
    }

    fn correct(&mut self, x: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, solver, [closed_loop, left, right]) = self;
        let n = library.order();
        // E = X·(A − G·X/2) + its transpose + Q.
        let [a, g, q] = inputs(n, target);
        library.multiply(g, x, closed_loop);
        dense::copy(n, left, a);
        blend(n, 1.0, left, -0.5, closed_loop);
        library.multiply(x, left, right);
        blend(n, 1.0, right, 0.5, q);
        transpose(n, out, right);
        blend(n, 1.0, out, 1.0, right);

        let [a, g] = inputs(n, sample);
        if !std::ptr::eq(sample, target) {
            library.multiply(g, x, closed_loop);
        }
        blend(n, 1.0, closed_loop, -1.0, a);
        transpose(n, left, closed_loop);
        solver.solve(left, closed_loop, out);

        // E as computed does not see an asymmetry in X, so rounding errors there would grow.
        blend(n, 1.0, out, 1.0, x);
        transpose(n, left, out);
        blend(n, 0.5, out, 0.5, left);
        blend(n, 1.0, out, -1.0, x);
    }
}
