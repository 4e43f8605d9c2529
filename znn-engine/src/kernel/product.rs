//! Matrix products: inlined and unrolled when small, at the processor's full width when large.

use super::tile::Tiles;
use super::vector::dot;
use crate::number::{Scalar, parts};
use crate::simd::{Isa, Job, run_widest};

/// The sizes of a product: the rows of the left factor, the shared size, and the columns of the
/// right factor.
pub type Shape = [usize; 3];

/// Products of at most this many real multiplications are inlined.
const INLINE_WORK: usize = 512;

/// A matrix larger than this many bytes is read column by column, to suit the prefetcher.
const STREAMED_BYTES: usize = 32 * 1024;

/// `out = a * b`.
#[inline(always)]
pub fn product<I: Isa, S: Scalar>(out: &mut [S], a: &[S], b: &[S], shape: Shape) {
    Product { out, a, b, shape, strides: (1, shape[1]), accumulate: false }.by_size::<I>();
}

/// `out = a * b^T`, without forming the transpose.
#[inline(always)]
pub fn product_transposed<I: Isa, S: Scalar>(out: &mut [S], a: &[S], b: &[S], shape: Shape) {
    Product { out, a, b, shape, strides: (shape[2], 1), accumulate: false }.by_size::<I>();
}

/// `out += a * b`.
pub(super) fn add_product<S: Scalar>(out: &mut [S], a: &[S], b: &[S], shape: Shape) {
    Product { out, a, b, shape, strides: (1, shape[1]), accumulate: true }.out_of_line();
}

struct Product<'a, S> {
    out: &'a mut [S],
    a: &'a [S],
    b: &'a [S],
    shape: Shape,
    /// From one row of `b` to the next, and from one column to the next.
    strides: (usize, usize),
    accumulate: bool,
}

impl<S: Scalar> Product<'_, S> {
    #[inline(always)]
    fn by_size<I: Isa>(self) {
        let [rows, depth, columns] = self.shape;
        if const { !I::UNROLLS } {
            self.out_of_line();
        } else if self.is_one_row() {
            self.by_dots::<I>();
        } else if rows * depth * columns * S::PARTS * S::PARTS <= INLINE_WORK {
            Tiles::new(self.out, self.a, self.b, self.shape, self.strides, false).run::<I>();
        } else {
            self.out_of_line();
        }
    }

    #[inline(always)]
    fn is_one_row(&self) -> bool {
        self.shape[0] == 1 && self.strides.0 == 1 && !self.accumulate
    }

    /// A single row has nothing to vectorise over but the shared size.
    #[inline(always)]
    fn by_dots<I: Isa>(self) {
        let [_, depth, columns] = self.shape;
        let a = &self.a[..depth];
        for column in 0..columns {
            let b = &self.b[column * depth..][..depth];
            self.out[column] = if S::PARTS == 1 {
                S::from_real(dot::<I, _>(parts(a), parts(b)))
            } else {
                let mut sums = [S::zero(); 4];
                for k in 0..depth {
                    sums[k % 4] += a[k] * b[k];
                }
                (sums[0] + sums[1]) + (sums[2] + sums[3])
            };
        }
    }

    #[inline(never)]
    fn out_of_line(self) {
        run_widest(self);
    }
}

impl<S: Scalar> Job for Product<'_, S> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        if self.is_one_row() {
            return self.by_dots::<I>();
        }
        let [rows, depth, columns] = self.shape;
        let streamed = columns == 1 && size_of_val(self.a) > STREAMED_BYTES;
        let slab = if streamed { 8 } else { 256 };
        for start in (0..depth).step_by(slab) {
            let shape = [rows, slab.min(depth - start), columns];
            let (a, b) = (&self.a[start * rows..], &self.b[start * self.strides.0..]);
            Tiles::new(self.out, a, b, shape, self.strides, self.accumulate || start > 0)
                .run::<I>();
        }
    }
}
