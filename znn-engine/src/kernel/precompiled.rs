//! The large kernels, compiled once in this crate for each number type.
//!
//! Left generic, each would be compiled again, for three instruction sets, whenever a user's crate
//! is. The linker still drops those that a program does not call.

use super::{Product, eigen, inverse};
use crate::number::{Complex, Scalar};

/// The large kernels for entries of type `S`.
pub trait Kernels<S: Scalar> {
    /// Runs a product of any size.
    fn multiply(product: &mut Product<S>);
    /// Inverts a matrix in place.
    fn invert(matrix: &mut [S], n: usize, scratch: &mut [S]);
    /// See [`eigenbasis`](super::eigenbasis).
    fn eigenbasis(out: &mut [S], a: &[S], n: usize, scratch: &mut [S]);
    /// See [`eigenpairs`](super::eigenpairs).
    fn eigenpairs(out: &mut [S], a: &[S], n: usize, scratch: &mut [S]);
}

/// The type that has them.
#[derive(Debug)]
pub struct Precompiled;

macro_rules! precompile {
    ($($scalar:ty),*) => {$(
        impl Kernels<$scalar> for Precompiled {
            #[inline(never)]
            fn multiply(product: &mut Product<$scalar>) {
                product.run_at_any_size();
            }
            #[inline(never)]
            fn invert(matrix: &mut [$scalar], n: usize, scratch: &mut [$scalar]) {
                inverse::invert_in_place(matrix, n, scratch);
            }
            #[inline(never)]
            fn eigenbasis(out: &mut [$scalar], a: &[$scalar], n: usize, scratch: &mut [$scalar]) {
                eigen::find_basis(out, a, n, scratch);
            }
            #[inline(never)]
            fn eigenpairs(out: &mut [$scalar], a: &[$scalar], n: usize, scratch: &mut [$scalar]) {
                eigen::find_pairs(out, a, n, scratch);
            }
        }
    )*};
}

precompile!(f32, f64, Complex<f32>, Complex<f64>);
