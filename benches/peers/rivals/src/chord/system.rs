//! The workloads whose Jacobian is one dense matrix.

use super::Chord;
use crate::afresh::{Kkt, qp_inputs};
use crate::newton::border;
use bytemuck::{cast_slice, cast_slice_mut};
use harness::CONSTRAINTS;
use libraries::{C64, Library, RealLibrary};
use nalgebra::ComplexField;

/// A matrix kept as LU factors, or as its inverse, which is dearer to make and quicker to apply.
struct Stored<L, T> {
    library: L,
    inverse: Option<Vec<T>>,
}

impl<L: Library<T>, T: ComplexField + Copy> Stored<L, T> {
    fn new(order: usize, inverts: bool) -> Self {
        Self { library: L::new(order), inverse: inverts.then(|| vec![T::zero(); order * order]) }
    }

    fn keep(&mut self, matrix: &[T]) {
        match &mut self.inverse {
            Some(inverse) => self.library.invert(matrix, inverse),
            None => self.library.factorise(matrix),
        }
    }

    /// `out = matrix⁻¹·b`.
    #[inline(always)]
    fn solve(&mut self, b: &[T], out: &mut [T]) {
        let order = self.library.order();
        let (b, out) = (&b[..order], &mut out[..order]);
        if let Some(inverse) = &self.inverse {
            out.fill(T::zero());
            self.library.subtract_product(inverse, b, out);
            out.iter_mut().for_each(|entry| *entry = -*entry);
        } else {
            out.copy_from_slice(b);
            self.library.substitute(out);
        }
    }
}

pub struct Linear<L> {
    stored: Stored<L, f64>,
    residual: Vec<f64>,
}

impl<L: RealLibrary> Linear<L> {
    pub fn new(n: usize, inverts: bool) -> Self {
        Self { stored: Stored::new(n, inverts), residual: vec![0.0; n] }
    }
}

impl<L: RealLibrary> Chord for Linear<L> {
    fn unknowns(&self) -> usize {
        self.stored.library.order()
    }

    fn factorise(&mut self, _: &[f64], sample: &[f64]) {
        self.stored.keep(&sample[..self.unknowns().pow(2)]);
    }

    #[inline]
    fn correct(&mut self, x: &[f64], sample: &[f64], out: &mut [f64]) {
        let n = self.unknowns();
        let ((a, b), residual) = (sample.split_at(n * n), &mut self.residual[..n]);
        residual.copy_from_slice(b);
        self.stored.library.subtract_product(a, &x[..n], residual);
        self.stored.solve(residual, out);
    }
}

/// The library's order is that of the KKT system.
pub struct Qp<L> {
    stored: Stored<L, f64>,
    system: Vec<f64>,
    residual: Vec<f64>,
}

impl<L: RealLibrary> Qp<L> {
    pub fn new(n: usize, inverts: bool) -> Self {
        let order = n + CONSTRAINTS;
        let (system, residual) = (vec![0.0; order * order], vec![0.0; order]);
        Self { stored: Stored::new(order, inverts), system, residual }
    }
}

impl<L: RealLibrary> Chord for Qp<L> {
    fn unknowns(&self) -> usize {
        self.stored.library.order()
    }

    fn factorise(&mut self, _: &[f64], sample: &[f64]) {
        Kkt::<L>::assemble(self.unknowns(), sample, &mut self.system, &mut self.residual);
        self.stored.keep(&self.system);
    }

    #[inline]
    fn correct(&mut self, z: &[f64], sample: &[f64], out: &mut [f64]) {
        let order = self.unknowns();
        let n = order - CONSTRAINTS;
        let [q, c, a, b] = qp_inputs(n, sample);
        let (x, multipliers) = z[..order].split_at(n);
        let (gradient, excess) = self.residual[..order].split_at_mut(n);
        for ((entry, c), column) in gradient.iter_mut().zip(c).zip(a.as_chunks::<CONSTRAINTS>().0) {
            *entry = column.iter().zip(multipliers).fold(-c, |sum, (a, y)| sum - a * y);
        }
        self.stored.library.subtract_product(q, x, gradient);
        excess.copy_from_slice(b);
        self.stored.library.subtract_product(a, x, excess);
        self.stored.solve(&self.residual, out);
    }
}

/// One eigenpair. The library's order is that of the bordered matrix.
pub struct Hermitian<L> {
    stored: Stored<L, C64>,
    system: Vec<C64>,
    residual: Vec<C64>,
    change: Vec<C64>,
}

impl<L: Library<C64>> Hermitian<L> {
    pub fn new(n: usize, inverts: bool) -> Self {
        let [system, residual, change] =
            [(n + 1).pow(2), n + 1, n + 1].map(|len| vec![C64::ZERO; len]);
        Self { stored: Stored::new(n + 1, inverts), system, residual, change }
    }
}

impl<L: Library<C64>> Chord for Hermitian<L> {
    fn unknowns(&self) -> usize {
        2 * self.stored.library.order() - 1
    }

    fn factorise(&mut self, z: &[f64], sample: &[f64]) {
        let n = self.stored.library.order() - 1;
        border(n, cast_slice(sample), cast_slice(&z[..2 * n]), z[2 * n], &mut self.system);
        self.stored.keep(&self.system);
    }

    #[inline]
    fn correct(&mut self, z: &[f64], sample: &[f64], out: &mut [f64]) {
        let n = self.stored.library.order() - 1;
        let (x, value): (&[C64], _) = (cast_slice(&z[..2 * n]), z[2 * n]);
        let residual = &mut self.residual[..=n];
        residual.iter_mut().zip(x).for_each(|(entry, x)| *entry = x * value);
        residual[n] = (0.5 * x.iter().map(C64::norm_sqr).sum::<f64>() - 0.5).into();
        self.stored.library.subtract_product(cast_slice(sample), x, &mut residual[..n]);
        self.stored.solve(residual, &mut self.change);
        cast_slice_mut(&mut out[..2 * n]).copy_from_slice(&self.change[..n]);
        out[2 * n] = self.change[n].re;
    }
}
