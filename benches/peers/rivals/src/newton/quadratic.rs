//! The quadratic matrix equations, whose Jacobians are Sylvester operators.

use super::Equation;
use crate::dense::{self, blend, inputs, transpose};
use crate::sylvester::{Kinship, Solver};
use libraries::RealLibrary;

pub struct Sqrt<L, S>(L, S);

impl<L: RealLibrary, S: Solver> Equation for Sqrt<L, S> {
    fn new(n: usize, accuracy: f64) -> Self {
        Self(L::new(n), S::new(n, Kinship::Equal, accuracy))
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
    fn new(n: usize, accuracy: f64) -> Self {
        Self(L::new(n), S::new(n, Kinship::Transposed, accuracy), dense::squares(n))
    }

    fn correct(&mut self, x: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, solver, [closed_loop, left, right]) = self;
        let n = library.order();
        riccati_error(library, x, target, [closed_loop, left, right], out);

        let [a, g] = inputs(n, sample);
        if !std::ptr::eq(sample, target) {
            library.multiply(g, x, closed_loop);
        }
        blend(n, 1.0, closed_loop, -1.0, a);
        transpose(n, left, closed_loop);
        solver.solve(left, closed_loop, out);
        dense::keep_symmetric(n, x, out, left);
    }
}

/// `out = X·(A − G·X/2) + its transpose + Q`. It leaves `G·X` in the first of the workspaces.
#[inline(always)]
pub fn riccati_error(
    library: &impl RealLibrary,
    x: &[f64],
    sample: &[f64],
    [product, left, right]: [&mut [f64]; 3],
    out: &mut [f64],
) {
    let n = library.order();
    let [a, g, q] = inputs(n, sample);
    library.multiply(g, x, product);
    dense::copy(n, left, a);
    blend(n, 1.0, left, -0.5, product);
    library.multiply(x, left, right);
    blend(n, 1.0, right, 0.5, q);
    transpose(n, out, right);
    blend(n, 1.0, out, 1.0, right);
}
