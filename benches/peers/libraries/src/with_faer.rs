use crate::{C64, Library, RealLibrary};
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::linalg::lu::partial_pivoting::{factor, inverse, solve};
use faer::perm::PermRef;
use faer::traits::ComplexField;
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// faer's low-level routines, which do not allocate.
pub struct Faer<T> {
    factors: Mat<T>,
    values: Diag<T>,
    rows: [Vec<usize>; 2],
    scratch: MemBuffer,
}

impl<T: ComplexField> Faer<T> {
    fn view<'a>(&self, entries: &'a [T]) -> MatRef<'a, T> {
        MatRef::from_column_major_slice(entries, self.factors.nrows(), self.factors.nrows())
    }

    fn view_mut<'a>(&self, entries: &'a mut [T]) -> MatMut<'a, T> {
        let n = self.factors.nrows();
        MatMut::from_column_major_slice_mut(entries, n, entries.len() / n)
    }

    fn factorise(&mut self, a: &[T]) -> (MatRef<'_, T>, PermRef<'_, usize>, &mut MemStack) {
        let a = self.view(a);
        self.factors.copy_from(a);
        let ([forward, backward], stack) = (&mut self.rows, MemStack::new(&mut self.scratch));
        let factors = self.factors.as_mut();
        let (_, rows) =
            factor::lu_in_place(factors, forward, backward, Par::Seq, stack, Default::default());
        (self.factors.as_ref(), rows, stack)
    }
}

// A generic impl would be compiled in the crate that uses it, at every change there.
macro_rules! impl_library {
    ($T:ty) => {
        impl Library<$T> for Faer<$T> {
            const NAME: &str = "faer";

            fn new(n: usize) -> Self {
                let vectors = ComputeEigenvectors::Yes;
                let scratch = MemBuffer::new(StackReq::any_of(&[
                    factor::lu_in_place_scratch::<usize, $T>(n, n, Par::Seq, Default::default()),
                    inverse::inverse_scratch::<usize, $T>(n, Par::Seq),
                    evd::self_adjoint_evd_scratch::<$T>(n, vectors, Par::Seq, Default::default()),
                ]));
                let rows = [vec![0; n], vec![0; n]];
                Self { factors: Mat::zeros(n, n), values: Diag::zeros(n), rows, scratch }
            }

            #[inline]
            fn order(&self) -> usize {
                self.factors.nrows()
            }

            fn solve(&mut self, a: &[$T], b: &mut [$T]) {
                let b = self.view_mut(b);
                let (factors, rows, stack) = self.factorise(a);
                solve::solve_in_place(factors, factors, rows, b, Par::Seq, stack);
            }

            fn eigen(&mut self, a: &[$T], values: &mut [f64], vectors: &mut [$T]) {
                let (a, mut vectors) = (self.view(a), self.view_mut(vectors));
                let (all, basis) = (self.values.as_mut(), Some(self.factors.as_mut()));
                let stack = MemStack::new(&mut self.scratch);
                if evd::self_adjoint_evd(a, all, basis, Par::Seq, stack, Default::default()).is_ok()
                {
                    let first = self.order() - values.len();
                    vectors.copy_from(self.factors.subcols(first, values.len()));
                    for (i, value) in values.iter_mut().enumerate() {
                        *value = C64::from(self.values[first + i]).re;
                    }
                }
            }
        }
    };
}

impl_library!(f64);
impl_library!(C64);

impl RealLibrary for Faer<f64> {
    fn multiply(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        let (a, b, out) = (self.view(a), self.view(b), self.view_mut(out));
        faer::linalg::matmul::matmul(out, Accum::Replace, a, b, 1.0, Par::Seq);
    }

    fn invert(&mut self, a: &[f64], out: &mut [f64]) {
        let out = self.view_mut(out);
        let (factors, rows, stack) = self.factorise(a);
        inverse::inverse(out, factors, factors, rows, Par::Seq, stack);
    }
}
