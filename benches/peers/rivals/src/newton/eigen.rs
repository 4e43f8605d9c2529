//! Eigenpairs of self-adjoint matrices.

use super::Equation;
use crate::dense;
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use libraries::{Library, RealLibrary};
use nalgebra::ComplexField;

/// Writes the Jacobian of one pair, `[A − λ·I, −x; −xᴴ, 0]`, but for its zero.
#[inline(always)]
pub fn border<T: ComplexField<RealField = f64> + Copy>(
    n: usize,
    a: &[T],
    x: &[T],
    value: f64,
    system: &mut [T],
) {
    let order = n + 1;
    for j in 0..n {
        system[j * order..][..n].copy_from_slice(&a[j * n..][..n]);
        system[j * order + j] -= T::from_real(value);
        system[j * order + n] = -x[j].conjugate();
        system[n * order + j] = -x[j];
    }
}

/// Each pair on its own, by LU on its bordered matrix, whose order the library has.
pub struct Bordered<L, T> {
    library: L,
    system: Vec<T>,
    right_side: Vec<T>,
}

impl<L: Library<T>, T: ComplexField<RealField = f64> + Pod> Bordered<L, T> {
    #[inline]
    fn correct_pair(&mut self, x: &[T], value: f64, sample: &[T], target: &[T]) {
        let order = self.library.order();
        let n = order - 1;
        let (system, right_side) =
            (&mut self.system[..order * order], &mut self.right_side[..order]);
        right_side.iter_mut().zip(&x[..n]).for_each(|(entry, x)| *entry = x.scale(value));
        right_side[n] =
            T::from_real(0.5 * x.iter().map(|x| x.modulus_squared()).sum::<f64>() - 0.5);
        self.library.subtract_product(target, &x[..n], &mut right_side[..n]);
        border(n, sample, x, value, system);
        self.library.solve(system, right_side);
    }
}

impl<L: Library<T>, T: ComplexField<RealField = f64> + Pod> Equation for Bordered<L, T> {
    fn new(n: usize, _: f64) -> Self {
        let zeros = |len| vec![T::zeroed(); len];
        Self { library: L::new(n + 1), system: zeros((n + 1) * (n + 1)), right_side: zeros(n + 1) }
    }

    fn correct(&mut self, z: &[f64], sample: &[f64], target: &[f64], out: &mut [f64]) {
        let n = self.library.order() - 1;
        let vector_len = n * size_of::<T>() / size_of::<f64>();
        let pairs = z.len() / (vector_len + 1);
        for pair in 0..pairs {
            let (vector, value) =
                (pair * vector_len..(pair + 1) * vector_len, pairs * vector_len + pair);
            self.correct_pair(
                cast_slice(&z[vector.clone()]),
                z[value],
                cast_slice(sample),
                cast_slice(target),
            );
            cast_slice_mut(&mut out[vector]).copy_from_slice(&self.right_side[..n]);
            out[value] = self.right_side[n].real();
        }
    }
}

/// All pairs at once in three products, with `Vᵀ` standing in for `V⁻¹`.
pub struct AllPairs<L>(L, [Vec<f64>; 3]);

impl<L: RealLibrary> Equation for AllPairs<L> {
    fn new(n: usize, _: f64) -> Self {
        Self(L::new(n), dense::squares(n))
    }

    fn correct(&mut self, z: &[f64], _: &[f64], target: &[f64], out: &mut [f64]) {
        let Self(library, [residual, transposed, mixing]) = self;
        let n = library.order();
        let (vectors, values) = z[..n * n + n].split_at(n * n);
        let (vector_changes, value_changes) = out.split_at_mut(n * n);
        library.multiply(target, vectors, residual);
        for ((column, vector), value) in
            residual.chunks_exact_mut(n).zip(vectors.chunks_exact(n)).zip(values)
        {
            column.iter_mut().zip(vector).for_each(|(entry, x)| *entry -= value * x);
        }
        dense::transpose(n, transposed, vectors);
        library.multiply(transposed, residual, mixing);
        for (j, column) in mixing[..n * n].chunks_exact_mut(n).enumerate() {
            value_changes[j] = column[j];
            column.iter_mut().zip(values).for_each(|(entry, other)| *entry /= values[j] - other);
            let vector = nalgebra::DVectorView::from_slice(&vectors[j * n..][..n], n);
            column[j] = 0.5 - 0.5 * vector.dot(&vector);
        }
        library.multiply(vectors, mixing, vector_changes);
    }
}
