//! The linear equations.

use super::Equation;
use crate::afresh::Kkt;
use crate::dense::{self, assign, inputs};
use crate::sylvester::{Kinship, Solver};
use harness::CONSTRAINTS;
use libraries::RealLibrary;

pub struct Sylvester<L, S>(L, S, Vec<f64>);

impl<L: RealLibrary, S: Solver> Equation for Sylvester<L, S> {
    fn new(n: usize, accuracy: f64) -> Self {
        Self(L::new(n), S::new(n, Kinship::None, accuracy), vec![0.0; n * n])
    }

    fn correct(&mut self, x: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, solver, product) = self;
        sylvester_residual(library, x, target, product, out);
        let [a, b] = inputs(library.order(), sample);
        solver.solve(a, b, out);
    }
}

/// `out = C − A·X − X·B`.
#[inline(always)]
pub fn sylvester_residual(
    library: &impl RealLibrary,
    x: &[f64],
    sample: &[f64],
    work: &mut [f64],
    out: &mut [f64],
) {
    let n = library.order();
    let [a, b, c] = inputs(n, sample);
    library.multiply(a, x, out);
    library.multiply(x, b, work);
    for ((out, work), c) in out[..n * n].iter_mut().zip(&work[..n * n]).zip(c) {
        *out = c - *out - work;
    }
}

pub struct Linear<L>(L);

impl<L: RealLibrary> Equation for Linear<L> {
    fn new(n: usize, _: f64) -> Self {
        Self(L::new(n))
    }

    fn correct(&mut self, x: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let n = self.0.order();
        out.copy_from_slice(&target[n * n..]);
        self.0.subtract_product(&target[..n * n], &x[..n], &mut out[..n]);
        self.0.solve(&sample[..n * n], out);
    }
}

/// The library's order is that of the KKT system.
pub struct Qp<L>(L, [Vec<f64>; 2]);

impl<L: RealLibrary> Equation for Qp<L> {
    fn new(n: usize, _: f64) -> Self {
        Self(L::new(n + CONSTRAINTS), dense::squares(n + CONSTRAINTS))
    }

    fn correct(&mut self, z: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, [system, unused]) = self;
        let order = library.order();
        Kkt::<L>::assemble(order, target, system, out);
        library.subtract_product(system, &z[..order], &mut out[..order]);
        Kkt::<L>::assemble(order, sample, system, unused);
        library.solve(system, out);
    }
}

/// As in the paper, `X` stands in for `A⁻¹`, so nothing is solved.
pub struct Inverse<L>(L, [Vec<f64>; 2]);

impl<L: RealLibrary> Equation for Inverse<L> {
    fn new(n: usize, _: f64) -> Self {
        Self(L::new(n), dense::squares(n))
    }

    fn correct(&mut self, x: &[f64], _: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, [product, residual]) = self;
        library.multiply(target, x, product);
        assign(library.order(), residual, -1.0, product, 1.0);
        library.multiply(x, residual, out);
    }
}
