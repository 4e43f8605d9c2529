//! Matrix products: inlined and unrolled when small, at the processor's full width when large.

use core::marker::PhantomData;

use super::known::{Exactly, KnownShape, Unknown, may};
use super::one_column::{OneColumn, fills_registers};
use super::precompiled::Kernels;
use super::three;
use super::tile::{Addend, DEEPEST, Tiles};
use super::vector::sum_of_products;
use crate::number::{Real, Scalar, parts};
use crate::simd::{IS_MICROCONTROLLER, Isa, Job, run_widest};

/// The sizes of a product: the rows of the left factor, the shared size, and the columns of the
/// right factor.
pub type Shape = [usize; 3];

/// Products of at most this many real multiplications are inlined.
const INLINE_WORK: usize = 16 * 16 * 16;

/// `out = a * b`.
#[inline(always)]
pub fn product<I: Isa, S: Scalar>(out: &mut [S], a: &[S], b: &[S], shape: Shape) {
    Product::new(out, a, b, shape).run::<I>();
}

/// The product `out = a * b`, with what can be done to it on the way at no cost.
#[must_use]
pub struct Product<'a, S: Scalar, K = Unknown> {
    pub(super) out: &'a mut [S],
    pub(super) a: &'a [S],
    pub(super) b: &'a [S],
    pub(super) shape: Shape,
    /// From one row of `b` to the next, and from one column to the next.
    pub(super) strides: (usize, usize),
    pub(super) sign: S::Real,
    pub(super) addend: Addend<'a, S::Real>,
    pub(super) lower: bool,
    known: PhantomData<K>,
}

impl<'a, S: Scalar> Product<'a, S> {
    /// Describes `out = a * b`.
    #[inline(always)]
    pub fn new(out: &'a mut [S], a: &'a [S], b: &'a [S], shape: Shape) -> Self {
        let (strides, sign) = ((1, shape[1]), S::Real::of(1.0));
        Self {
            out,
            a,
            b,
            shape,
            strides,
            sign,
            addend: Addend::Nothing,
            lower: false,
            known: PhantomData,
        }
    }

    /// The same, for constant sizes.
    #[inline(always)]
    pub fn of<const ROWS: usize, const DEPTH: usize, const COLUMNS: usize>(
        out: &'a mut [S],
        a: &'a [S],
        b: &'a [S],
    ) -> Product<'a, S, Exactly<ROWS, DEPTH, COLUMNS>> {
        Self::new(out, a, b, [ROWS, DEPTH, COLUMNS]).known()
    }

    /// Adds to what `out` holds.
    pub(super) fn accumulate(self) {
        S::Kernels::multiply(&mut Self { addend: Addend::Out, ..self });
    }

    #[inline(always)]
    pub(super) fn run_at_any_size(&mut self) {
        if IS_MICROCONTROLLER {
            self.by_entries();
        } else if self.shape[2] == 1 && !self.is_one_row() {
            run_widest(OneColumn(self));
        } else {
            run_widest(Slabs(self));
        }
    }
}

impl<'a, S: Scalar, K: KnownShape> Product<'a, S, K> {
    /// Takes its shape from `L`, if that knows one.
    #[inline(always)]
    pub(crate) fn known<L: KnownShape>(self) -> Product<'a, S, L> {
        let Self { out, a, b, shape, strides, sign, addend, lower, .. } = self;
        let shape = if let Some(known) = L::SHAPE { known } else { shape };
        Product { out, a, b, shape, strides, sign, addend, lower, known: PhantomData }
    }

    /// Uses the transpose of `b`, without forming it.
    #[inline(always)]
    pub fn transposed(self) -> Self {
        Self { strides: (self.shape[2], 1), ..self }
    }

    /// Takes the columns of `b` from this many entries apart.
    #[inline(always)]
    pub(crate) fn column_stride(self, stride: usize) -> Self {
        Self { strides: (1, stride), ..self }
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

    /// Allows the entries above the diagonal to be left as they are.
    #[inline(always)]
    pub fn lower(self) -> Self {
        Self { lower: true, ..self }
    }

    /// Computes it.
    #[inline(always)]
    pub fn run<I: Isa>(self) {
        if may!(K::SHAPE, |shape| is_small::<S>(shape)) {
            self.unrolled::<I>();
        } else {
            S::Kernels::multiply(&mut self.known());
        }
    }

    /// Computes it in place of the call, whatever its size.
    #[inline(always)]
    pub(crate) fn unrolled<I: Isa>(mut self) {
        if const { I::UNROLLS && K::SHAPE.is_none() } && self.shape[0] == 1 && self.shape[2] == 1 {
            self.by_dots::<I>();
        } else if const { I::UNROLLS && K::SHAPE.is_none() } && fills_registers::<I, S>(self.shape)
        {
            OneColumn(&mut self.known()).in_registers::<I>();
        } else if const { !I::UNROLLS || K::SHAPE.is_none() } {
            S::Kernels::multiply(&mut self.known());
        } else if const { three::suits::<I, S>(K::SHAPE) } {
            three::multiply::<I, S>(self.known());
        } else if may!(K::SHAPE, |[rows, ..]| rows == 1) && self.is_one_row() {
            self.by_dots::<I>();
        } else {
            let lower = self.lower;
            Tiles::new(self.known()).run::<I, K>(lower);
        }
    }

    #[inline(always)]
    fn is_one_row(&self) -> bool {
        self.shape[0] == 1 && self.strides.0 == 1
    }

    /// Without vectors, plain loops are nearly as fast as tiles, and a small share of their size.
    pub(super) fn by_entries(&mut self) {
        let ([rows, depth, columns], (down, across)) = (self.shape, self.strides);
        let (a, b) = (&self.a[..rows * depth], self.b);
        for column in 0..columns {
            for row in 0..rows {
                let (mut sum, mut left, mut right) = (S::zero(), row, column * across);
                while left < a.len() {
                    sum += a[left] * b[right];
                    (left, right) = (left + rows, right + down);
                }
                self.put(column * rows + row, sum);
            }
        }
    }

    /// Writes one entry, given that of `a * b`.
    #[inline(always)]
    fn put(&mut self, index: usize, sum: S) {
        let sum = sum.times(self.sign);
        self.out[index] = match self.addend {
            Addend::Nothing => sum,
            Addend::Out => sum + self.out[index],
            Addend::Other(c, sign) => sum + bytemuck::cast_slice::<_, S>(c)[index].times(sign),
        };
    }

    /// A single row has nothing to vectorise over but the shared size.
    #[inline(always)]
    fn by_dots<I: Isa>(&mut self) {
        let [_, depth, columns] = self.shape;
        for column in 0..columns {
            let sum = sum_of_products::<I, S>(&self.a[..depth], &self.b[column * depth..][..depth]);
            self.put(column, sum);
        }
    }
}

#[inline(always)]
const fn is_small<S: Scalar>([rows, depth, columns]: Shape) -> bool {
    rows * depth * columns * S::PARTS * S::PARTS <= INLINE_WORK
}

/// A product, a slab of the shared size at a time.
struct Slabs<'p, 'a, S: Scalar>(&'p mut Product<'a, S>);

impl<S: Scalar> Job for Slabs<'_, '_, S> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        if self.0.is_one_row() {
            return self.0.by_dots::<I>();
        }
        let Product {
            ref mut out,
            a,
            b,
            shape: [rows, depth, columns],
            strides,
            sign,
            mut addend,
            lower,
            known,
        } = *self.0;
        let mut start = 0;
        while start < depth {
            let shape = [rows, DEEPEST.min(depth - start), columns];
            let (a, b) = (&a[start * rows..], &b[start * strides.0..]);
            Tiles::new(Product { out, a, b, shape, strides, sign, addend, lower, known })
                .run_large::<I>(lower);
            (start, addend) = (start + DEEPEST, Addend::Out);
        }
    }
}
