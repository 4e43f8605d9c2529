//! The linear equations. Only the paper's method linearises these.

use super::Equation;
use crate::afresh::Kkt;
use crate::dense::{self, ACCURACY, assign, blend, inputs};
use crate::sylvester::{Kinship, Solver};
use harness::CONSTRAINTS;
use libraries::RealLibrary;

pub struct Sylvester<L, S>(L, S, Vec<f64>);

impl<L: RealLibrary, S: Solver> Equation for Sylvester<L, S> {
    fn new(n: usize) -> Self {
        Self(L::new(n), S::new(n, Kinship::None, ACCURACY), vec![0.0; n * n])
    }

    fn correct(&mut self, x: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, solver, product) = self;
        let n = library.order();
        let [a, b, c] = inputs(n, target);
        library.multiply(a, x, out);
        library.multiply(x, b, product);
        blend(n, -1.0, out, -1.0, product);
        blend(n, 1.0, out, 1.0, c);
        let [a, b] = inputs(n, sample);
        solver.solve(a, b, out);
    }
}

/// `b −= a·x`.
#[inline(always)]
fn subtract_product(n: usize, a: &[f64], x: &[f64], b: &mut [f64]) {
    for (column, x) in a[..n * n].chunks_exact(n).zip(x) {
        b[..n].iter_mut().zip(column).for_each(|(b, a)| *b -= a * x);
    }
}

pub struct Linear<L>(L);

impl<L: RealLibrary> Equation for Linear<L> {
    fn new(n: usize) -> Self {
        Self(L::new(n))
    }

    fn correct(&mut self, x: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let n = self.0.order();
        out.copy_from_slice(&target[n * n..]);
        subtract_product(n, target, x, out);
        self.0.solve(&sample[..n * n], out);
    }
}

/// The library's order is that of the KKT system.
pub struct Qp<L>(L, [Vec<f64>; 2]);

impl<L: RealLibrary> Equation for Qp<L> {
    fn new(n: usize) -> Self {
        Self(L::new(n + CONSTRAINTS), dense::squares(n + CONSTRAINTS))
    }

    fn correct(&mut self, z: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, [system, unused]) = self;
        let order = library.order();
        Kkt::<L>::assemble(order, target, system, out);
        subtract_product(order, system, z, out);
        Kkt::<L>::assemble(order, sample, system, unused);
        library.solve(system, out);
    }
}

/// As in the paper, `X` stands in for `A⁻¹`, so nothing is solved.
pub struct Inverse<L>(L, [Vec<f64>; 2]);

impl<L: RealLibrary> Equation for Inverse<L> {
    fn new(n: usize) -> Self {
        Self(L::new(n), dense::squares(n))
    }

    fn correct(&mut self, x: &[f64], _: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, [product, residual]) = self;
        library.multiply(target, x, product);
        assign(library.order(), residual, -1.0, product, 1.0);
        library.multiply(x, residual, out);
    }
}
