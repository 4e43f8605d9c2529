use crate::{Library, RealLibrary};
use nalgebra::allocator::Allocator;
use nalgebra::{
    ComplexField, DefaultAllocator, DimDiff, DimMin, DimSub, LU, MatrixView, MatrixViewMut,
    OMatrix, U1,
};

/// nalgebra: on the stack at a static size, and on the heap at `Dyn`.
pub struct Nalgebra<D: DimMin<D, Output = D>, T: ComplexField = f64>
where
    DefaultAllocator: Allocator<D, D> + Allocator<D>,
{
    dim: D,
    factors: Option<LU<T, D, D>>,
    ranking: Vec<usize>,
}

impl<D: DimMin<D, Output = D>, T: ComplexField> Nalgebra<D, T>
where
    DefaultAllocator: Allocator<D, D> + Allocator<D>,
{
    #[inline]
    fn owned(&self, entries: &[T]) -> OMatrix<T, D, D> {
        let mut matrix = OMatrix::zeros_generic(self.dim, self.dim);
        matrix.as_mut_slice().clone_from_slice(entries);
        matrix
    }
}

impl<T, D> Library<T> for Nalgebra<D, T>
where
    T: ComplexField<RealField = f64> + Copy,
    D: DimMin<D, Output = D> + DimSub<U1>,
    DefaultAllocator: Allocator<D, D> + Allocator<D> + Allocator<DimDiff<D, U1>>,
{
    const NAME: &str = "nalgebra";

    fn new(order: usize) -> Self {
        Self { dim: D::from_usize(order), factors: None, ranking: (0..order).collect() }
    }

    #[inline]
    fn order(&self) -> usize {
        self.dim.value()
    }

    #[inline]
    fn solve(&mut self, a: &[T], b: &mut [T]) {
        self.owned(a).lu().solve_mut(&mut MatrixViewMut::from_slice_generic(b, self.dim, U1));
    }

    fn factorise(&mut self, a: &[T]) {
        self.factors = Some(self.owned(a).lu());
    }

    #[inline]
    fn substitute(&mut self, b: &mut [T]) {
        if let Some(factors) = &self.factors {
            factors.solve_mut(&mut MatrixViewMut::from_slice_generic(b, self.dim, U1));
        }
    }

    #[inline]
    fn invert(&mut self, a: &[T], out: &mut [T]) {
        let mut inverse = self.owned(a);
        inverse.try_inverse_mut();
        out.copy_from_slice(inverse.as_slice());
    }

    /// The loop of nalgebra's `gemv`, on slices so that it unrolls wherever the lengths are known.
    #[inline(always)]
    fn subtract_product(&self, a: &[T], x: &[T], b: &mut [T]) {
        let (rows, a) = (b.len(), &a[..b.len() * x.len()]);
        for (j, &x) in x.iter().enumerate() {
            b.iter_mut().zip(&a[j * rows..][..rows]).for_each(|(b, &a)| *b -= a * x);
        }
    }

    fn eigen(&mut self, a: &[T], values: &mut [f64], vectors: &mut [T]) {
        let n = self.dim.value();
        let pairs = self.owned(a).symmetric_eigen();
        self.ranking
            .sort_unstable_by(|&i, &j| pairs.eigenvalues[i].total_cmp(&pairs.eigenvalues[j]));
        for (to, &from) in self.ranking[n - values.len()..].iter().enumerate() {
            values[to] = pairs.eigenvalues[from];
            vectors[to * n..][..n].copy_from_slice(&pairs.eigenvectors.as_slice()[from * n..][..n]);
        }
    }
}

impl<D> RealLibrary for Nalgebra<D>
where
    D: DimMin<D, Output = D> + DimSub<U1>,
    DefaultAllocator: Allocator<D, D> + Allocator<D> + Allocator<DimDiff<D, U1>>,
{
    #[inline]
    fn multiply(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        let view = |entries| MatrixView::from_slice_generic(entries, self.dim, self.dim);
        view(a).mul_to(&view(b), &mut MatrixViewMut::from_slice_generic(out, self.dim, self.dim));
    }
}
