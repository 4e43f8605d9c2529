//! Matrix products: inlined and unrolled when small, at the processor's full width when large.

use super::precompiled::Kernels;
use super::tile::{Addend, Tiles};
use super::vector::sum_of_products;
use crate::number::{Real, Scalar, parts};
use crate::simd::{Isa, Job, run_widest};

/// The sizes of a product: the rows of the left factor, the shared size, and the columns of the
/// right factor.
pub type Shape = [usize; 3];

/// Products of at most this many real multiplications are inlined.
const INLINE_WORK: usize = 12 * 12 * 12;

/// A matrix larger than this many bytes is read column by column, to suit the prefetcher.
const STREAMED_BYTES: usize = 32 * 1024;

/// `out = a * b`.
#[inline(always)]
pub fn product<I: Isa, S: Scalar>(out: &mut [S], a: &[S], b: &[S], shape: Shape) {
    Product::new(out, a, b, shape).run::<I>();
}

/// The product `out = a * b`, with what can be done to it on the way at no cost.
#[must_use]
pub struct Product<'a, S: Scalar> {
    pub(super) out: &'a mut [S],
    pub(super) a: &'a [S],
    pub(super) b: &'a [S],
    pub(super) shape: Shape,
    /// From one row of `b` to the next, and from one column to the next.
    pub(super) strides: (usize, usize),
    pub(super) sign: S::Real,
    pub(super) addend: Addend<'a, S::Real>,
}

impl<'a, S: Scalar> Product<'a, S> {
    /// Describes `out = a * b`.
    #[inline(always)]
    pub fn new(out: &'a mut [S], a: &'a [S], b: &'a [S], shape: Shape) -> Self {
        let (strides, sign) = ((1, shape[1]), S::Real::of(1.0));
        Self { out, a, b, shape, strides, sign, addend: Addend::Nothing }
    }

    /// Uses the transpose of `b`, without forming it.
    #[inline(always)]
    pub fn transposed(self) -> Self {
        Self { strides: (self.shape[2], 1), ..self }
    }

    /// Gives `a * b + c`.
    #[inline(always)]
    pub fn plus(self, c: &'a [S]) -> Self {
        Self { addend: Addend::Other(parts(c), S::Real::of(1.0)), ..self }
    }

    /// Gives `a * b - c`.
    #[inline(always)]
    pub fn minus(self, c: &'a [S]) -> Self {
        Self { addend: Addend::Other(parts(c), S::Real::of(-1.0)), ..self }
    }

    /// Gives `c - a * b`.
    #[inline(always)]
    pub fn taken_from(self, c: &'a [S]) -> Self {
        Self { sign: S::Real::of(-1.0), ..self.plus(c) }
    }

    /// Adds to what `out` holds.
    pub(super) fn accumulate(self) {
        S::Kernels::multiply(Self { addend: Addend::Out, ..self });
    }

    /// Computes it.
    #[inline(always)]
    pub fn run<I: Isa>(self) {
        let [rows, depth, columns] = self.shape;
        if rows * depth * columns * S::PARTS * S::PARTS > INLINE_WORK {
            S::Kernels::multiply(self);
        } else {
            self.unrolled::<I>();
        }
    }

    /// Computes it in place of the call, whatever its size.
    #[inline(always)]
    pub(super) fn unrolled<I: Isa>(self) {
        if const { !I::UNROLLS } {
            S::Kernels::multiply(self);
        } else if self.is_one_row() {
            self.by_dots::<I>();
        } else {
            Tiles::new(self).run::<I>();
        }
    }

    #[inline(always)]
    fn is_one_row(&self) -> bool {
        self.shape[0] == 1 && self.strides.0 == 1
    }

    /// A single row has nothing to vectorise over but the shared size.
    #[inline(always)]
    fn by_dots<I: Isa>(self) {
        let [_, depth, columns] = self.shape;
        for column in 0..columns {
            let sum = sum_of_products::<I, S>(&self.a[..depth], &self.b[column * depth..][..depth]);
            let sum = sum.times(self.sign);
            self.out[column] = match self.addend {
                Addend::Nothing => sum,
                Addend::Out => sum + self.out[column],
                Addend::Other(c, sign) => sum + bytemuck::cast_slice::<_, S>(c)[column].times(sign),
            };
        }
    }

    pub(super) fn run_at_any_size(self) {
        run_widest(Slabs(self));
    }
}

/// A product, a slab of the shared size at a time.
struct Slabs<'a, S: Scalar>(Product<'a, S>);

impl<S: Scalar> Job for Slabs<'_, S> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        if self.0.is_one_row() {
            return self.0.by_dots::<I>();
        }
        let Product { out, a, b, shape: [rows, depth, columns], strides, sign, mut addend } =
            self.0;
        let streamed = columns == 1 && size_of_val(a) > STREAMED_BYTES;
        let (slab, mut start) = (if streamed { 8 } else { 256 }, 0);
        while start < depth {
            let shape = [rows, slab.min(depth - start), columns];
            let (a, b) = (&a[start * rows..], &b[start * strides.0..]);
            Tiles::new(Product { out, a, b, shape, strides, sign, addend }).run::<I>();
            (start, addend) = (start + slab, Addend::Out);
        }
    }
}
