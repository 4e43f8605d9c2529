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

    fn kept(&mut self) -> (MatRef<'_, T>, PermRef<'_, usize>, &mut MemStack) {
        let [forward, backward] = &self.rows;
        // SAFETY: these are a permutation and its inverse, from `new` or from faer's LU.
        let rows = unsafe { PermRef::new_unchecked(forward, backward, forward.len()) };
        (self.factors.as_ref(), rows, MemStack::new(&mut self.scratch))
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
                let rows = [(0..n).collect(), (0..n).collect()];
                Self { factors: Mat::zeros(n, n), values: Diag::zeros(n), rows, scratch }
            }

            #[inline]
            fn order(&self) -> usize {
                self.factors.nrows()
            }

            fn solve(&mut self, a: &[$T], b: &mut [$T]) {
                self.factorise(a);
                self.substitute(b);
            }

            fn factorise(&mut self, a: &[$T]) {
                let a = self.view(a);
                self.factors.copy_from(a);
                let ([forward, backward], factors) = (&mut self.rows, self.factors.as_mut());
                let (stack, tuning) = (MemStack::new(&mut self.scratch), Default::default());
                factor::lu_in_place(factors, forward, backward, Par::Seq, stack, tuning);
            }

            fn substitute(&mut self, b: &mut [$T]) {
                let b = self.view_mut(b);
                let (factors, rows, stack) = self.kept();
                solve::solve_in_place(factors, factors, rows, b, Par::Seq, stack);
            }

            fn invert(&mut self, a: &[$T], out: &mut [$T]) {
                let out = self.view_mut(out);
                self.factorise(a);
                let (factors, rows, stack) = self.kept();
                inverse::inverse(out, factors, factors, rows, Par::Seq, stack);
            }

            fn subtract_product(&self, a: &[$T], x: &[$T], b: &mut [$T]) {
                let (rows, columns) = (b.len(), x.len());
                let a = MatRef::from_column_major_slice(a, rows, columns);
                let x = MatRef::from_column_major_slice(x, columns, 1);
                let b = MatMut::from_column_major_slice_mut(b, rows, 1);
                faer::linalg::matmul::matmul(b, Accum::Add, a, x, <$T>::from(-1.0), Par::Seq);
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
}
