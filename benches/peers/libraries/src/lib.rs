//! nalgebra, faer and LAPACK behind one interface, so that each method is written once.
//!
//! Matrices are square slices, column by column. A failure leaves a wrong answer, which the
//! harness reports.

#[cfg(feature = "lapack")]
mod fortran;
mod with_faer;
#[cfg(feature = "lapack")]
mod with_lapack;
mod with_nalgebra;

pub use with_faer::Faer;
#[cfg(feature = "lapack")]
pub use with_lapack::{Lapack, openblas_kernels};
pub use with_nalgebra::Nalgebra;

/// The complex scalar of all three libraries.
pub type C64 = nalgebra::Complex<f64>;

/// One library's decompositions at one order, with their workspace, on one thread.
pub trait Library<T>: 'static {
    /// The name in tables.
    const NAME: &str;

    /// Allocates all that the library lets a caller allocate beforehand.
    fn new(order: usize) -> Self;

    /// A constant where the library has static sizes, so that callers' loops unroll too.
    fn order(&self) -> usize;

    /// Overwrites the column `b` with `a⁻¹·b`, by LU with partial pivoting.
    fn solve(&mut self, a: &[T], b: &mut [T]);

    /// Keeps the LU factors of `a`, until the next call that decomposes a matrix.
    fn factorise(&mut self, a: &[T]);

    /// Overwrites the column `b` with `a⁻¹·b`, by the factors that were kept.
    fn substitute(&mut self, b: &mut [T]);

    /// `out = a⁻¹`.
    fn invert(&mut self, a: &[T], out: &mut [T]);

    /// `b −= a·x`, for columns `x` and `b` of any lengths.
    fn subtract_product(&self, a: &[T], x: &[T], b: &mut [T]);

    /// The largest `values.len()` eigenpairs of a self-adjoint matrix, ascending.
    fn eigen(&mut self, a: &[T], values: &mut [f64], vectors: &mut [T]);
}

/// What only the real workloads need.
pub trait RealLibrary: Library<f64> {
    /// `out = a·b`.
    fn multiply(&self, a: &[f64], b: &[f64], out: &mut [f64]);
}
