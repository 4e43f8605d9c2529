//! Matrices and scalars as the plain slices that routines work on.

use bytemuck::{cast_slice, cast_slice_mut};
use nalgebra::SMatrix;
use znn_engine::kernel;
use znn_engine::number::{Complex, Real, Scalar, parts, parts_mut};

/// A scalar or a matrix in a tracker's interface.
pub trait Value {
    /// The type of an entry.
    type Entry: Scalar;
    /// The entries, column by column.
    fn entries(&self) -> &[Self::Entry];
    /// The mutable form of [`entries`](Self::entries).
    fn entries_mut(&mut self) -> &mut [Self::Entry];
}

impl<S: Scalar, const ROWS: usize, const COLUMNS: usize> Value for SMatrix<S, ROWS, COLUMNS> {
    type Entry = S;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entries(&self) -> &[S] {
        self.data.0.as_flattened()
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entries_mut(&mut self) -> &mut [S] {
        self.data.0.as_flattened_mut()
    }
}

macro_rules! impl_scalar_value {
    ($($scalar:ty),*) => {$(
        impl Value for $scalar {
            type Entry = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn entries(&self) -> &[Self] {
                core::slice::from_ref(self)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn entries_mut(&mut self) -> &mut [Self] {
                core::slice::from_mut(self)
            }
        }
    )*};
}

impl_scalar_value!(f32, f64, Complex<f32>, Complex<f64>);

/// The real numbers of a value.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn reals<V: Value>(value: &V) -> &[<V::Entry as Scalar>::Real] {
    parts(value.entries())
}

/// Overwrites the real numbers of a value.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn fill<V: Value>(value: &mut V, reals: &[<V::Entry as Scalar>::Real]) {
    kernel::copy_fresh(parts_mut(value.entries_mut()), reals);
}

/// Pairs of reals, as complex numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn complexes<T: Real>(reals: &[T]) -> &[Complex<T>] {
    cast_slice(reals)
}

/// The mutable form of [`complexes`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn complexes_mut<T: Real>(reals: &mut [T]) -> &mut [Complex<T>] {
    cast_slice_mut(reals)
}

/// Writes the real numbers of some entries to `out`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn copy<S: Scalar>(out: &mut [S::Real], entries: &[S]) {
    copy_entries(out, parts(entries));
}

/// Writes some entries to `out`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn copy_entries<S: Scalar>(out: &mut [S], entries: &[S]) {
    kernel::map(out, entries, |entry| entry);
}
