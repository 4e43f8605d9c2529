//! The register tiles from which every matrix product is built.
#![allow(unsafe_code, reason = "unchecked loads in the innermost loop of a product")]

mod any_shape;
mod known_shape;

use core::ops::Range;

pub(super) use any_shape::DEEPEST;

use super::opaque::{hide, opaque_index};
use super::product::Product;
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::Lanes;

/// What is added to a product.
#[derive(Clone, Copy)]
pub(super) enum Addend<'a, T> {
    Nothing,
    /// What the result's place holds.
    Out,
    /// Another matrix, times a sign.
    Other(&'a [T], T),
}

/// A product whose bounds have been checked.
///
/// All is counted in reals: a complex `a` is a real matrix of twice the rows.
pub(super) struct Tiles<'a, S: Scalar> {
    out: &'a mut [S::Real],
    a: &'a [S::Real],
    b: &'a [S::Real],
    /// The first row that `a` holds, and how many it does.
    top: usize,
    a_rows: usize,
    rows: usize,
    depth: usize,
    columns: usize,
    b_row_stride: usize,
    b_column_stride: usize,
    sign: S::Real,
    addend: Addend<'a, S::Real>,
    /// If so, places are hidden from the compiler. It would keep a pointer of its own for every
    /// column of every kind of tile, most of them on the stack.
    is_any_shape: bool,
}

/// The sums of a tile: of `a` times the real parts of `b`, and times the imaginary parts.
type Sums<V, const HEIGHT: usize, const WIDTH: usize> = [[[V; 2]; HEIGHT]; WIDTH];

impl<'a, S: Scalar> Tiles<'a, S> {
    #[inline(always)]
    pub(super) fn new(product: Product<'a, S>) -> Self {
        let Product { out, a, b, shape: [rows, depth, columns], strides, sign, addend, .. } =
            product;
        // With every count under half a word, no index below can overflow.
        assert!((rows | depth | columns | strides.0 | strides.1) < 1 << (usize::BITS / 2 - 1));
        assert!(depth > 0 && columns > 0 && a.len() >= rows * depth);
        assert!(b.len() > (depth - 1) * strides.0 + (columns - 1) * strides.1);
        let out = parts_mut(&mut out[..rows * columns]);
        assert!(!matches!(addend, Addend::Other(c, _) if c.len() < out.len()));
        Self {
            out,
            a: parts(a),
            b: parts(b),
            top: 0,
            a_rows: rows * S::PARTS,
            rows: rows * S::PARTS,
            depth,
            columns,
            b_row_stride: strides.0 * S::PARTS,
            b_column_stride: strides.1 * S::PARTS,
            sign,
            addend,
            is_any_shape: false,
        }
    }

    /// Covers as many of a band's `columns` as tiles of `WIDTH` can, and returns the next.
    #[inline(always)]
    fn tiles<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &mut self,
        row: usize,
        columns: Range<usize>,
    ) -> usize {
        let (mut column, end) =
            (columns.start, columns.end - (columns.end - columns.start) % WIDTH);
        while column < end {
            self.tile::<V, HEIGHT, WIDTH>(row, column);
            column += WIDTH;
        }
        end
    }

    #[inline(always)]
    fn tile<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &mut self,
        row: usize,
        column: usize,
    ) {
        let mut sums = [[[V::splat(S::Real::of(-0.0)); 2]; HEIGHT]; WIDTH];
        let (mut term, mut k) = (self.first_term::<V, HEIGHT, WIDTH>(row, column), 0);
        while k < self.depth {
            self.add_term(&mut sums, &mut term);
            k += 1;
        }
        self.store(&sums, row, column);
    }

    /// A tile of one column has too few sums to keep the processor busy, so it takes turns at two.
    #[inline(always)]
    fn column<V: Lanes<S::Real>, const HEIGHT: usize>(&mut self, row: usize, column: usize) {
        let mut even: Sums<V, HEIGHT, 1> = [[[V::splat(S::Real::of(-0.0)); 2]; HEIGHT]];
        let (mut odd, mut term, mut k) = (even, self.first_term::<V, HEIGHT, 1>(row, column), 0);
        while k + 1 < self.depth {
            self.add_term(&mut even, &mut term);
            self.add_term(&mut odd, &mut term);
            k += 2;
        }
        if k < self.depth {
            self.add_term(&mut even, &mut term);
        }
        for i in 0..HEIGHT {
            even[0][i] = [even[0][i][0].plus(odd[0][i][0]), even[0][i][1].plus(odd[0][i][1])];
        }
        self.store(&even, row, column);
    }

    /// Where a tile's first column of `a` and first row of `b` start.
    #[inline(always)]
    fn first_term<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &self,
        row: usize,
        column: usize,
    ) -> [*const S::Real; 2] {
        debug_assert!(
            (self.top..=self.top + self.a_rows - HEIGHT * V::COUNT).contains(&row)
                && column + WIDTH <= self.columns
        );
        [
            self.moved(self.a.as_ptr(), self.blurred(row) - self.top),
            self.moved(self.b.as_ptr(), self.blurred(column) * self.b_column_stride),
        ]
    }

    /// Adds a `term` to the sums, and moves to the next. A tile has as many as the depth.
    #[inline(always)]
    fn add_term<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &self,
        sums: &mut Sums<V, HEIGHT, WIDTH>,
        term: &mut [*const S::Real; 2],
    ) {
        let [column, row] = *term;
        // SAFETY: each cover keeps the tile's rows within those of `a`, which `new` and
        // `packed_bands` see has a column for each term. Any bits are a valid `V`.
        let a = unsafe { column.cast::<[V; HEIGHT]>().read_unaligned() };
        let mut j = 0;
        while j < WIDTH {
            // SAFETY: each cover keeps the tile's columns within `self.columns`, and `new` checked
            // that `b` holds the last entry that the strides reach.
            let b = unsafe { row.add(j * self.b_column_stride).cast::<S>().read() }.to_complex();
            let mut i = 0;
            while i < HEIGHT {
                sums[j][i][0] = a[i].times_plus(V::splat(b.re), sums[j][i][0]);
                if S::PARTS == 2 {
                    sums[j][i][1] = a[i].times_plus(V::splat(b.im), sums[j][i][1]);
                }
                i += 1;
            }
            j += 1;
        }
        *term = [self.moved(column, self.a_rows), self.moved(row, self.b_row_stride)];
    }

    #[inline(always)]
    fn moved(&self, place: *const S::Real, distance: usize) -> *const S::Real {
        let place = place.wrapping_add(distance);
        if self.is_any_shape { hide(place.cast_mut()) } else { place }
    }

    #[inline(always)]
    fn blurred(&self, index: usize) -> usize {
        if self.is_any_shape { opaque_index(index) } else { index }
    }

    #[inline(always)]
    fn store<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &mut self,
        sums: &Sums<V, HEIGHT, WIDTH>,
        row: usize,
        column: usize,
    ) {
        let (out, zero) = (self.out.as_mut_ptr(), S::Real::of(0.0));
        let (addend, subtracted) = match self.addend {
            Addend::Nothing => (None, false),
            Addend::Out => (Some(out.cast_const()), false),
            Addend::Other(c, sign) => (Some(c.as_ptr()), sign < zero),
        };
        let (corner, mut sums) = (self.blurred(column * self.rows + row), *sums);
        macro_rules! for_each_sum {
            (|$sum:pat_param, $at:pat_param| $body:expr) => {{
                let mut index = 0;
                while index < WIDTH * HEIGHT {
                    let (j, i) = (index / HEIGHT, index % HEIGHT);
                    let ($sum, $at) = (&mut sums[j][i], corner + j * self.rows + i * V::COUNT);
                    $body;
                    index += 1;
                }
            }};
        }
        if S::PARTS == 2 {
            for_each_sum!(|[sum, by_imaginary], _| *sum =
                by_imaginary.swap_pairs().times_plus(signs_of_i(), *sum));
        }
        if let Some(addend) = addend {
            // SAFETY: the tile lies within `out`, and `new` checked that an addend is as long.
            let other = |at: usize| unsafe { addend.add(at).cast::<V>().read_unaligned() };
            // Unlike a product with the sign, these leave the multipliers free for the next tile.
            if self.sign < zero {
                for_each_sum!(|[sum, _], at| *sum = other(at).minus(*sum));
            } else if subtracted {
                for_each_sum!(|[sum, _], at| *sum = sum.minus(other(at)));
            } else {
                for_each_sum!(|[sum, _], at| *sum = sum.plus(other(at)));
            }
        }
        // SAFETY: the tile lies within `out`, which `new` cut to all the rows and columns.
        for_each_sum!(|[sum, _], at| unsafe { out.add(at).cast::<V>().write_unaligned(*sum) });
    }
}

/// `[-1, 1, -1, 1, …]`: with a swap of pairs, this multiplies complex numbers by `i`.
#[inline(always)]
pub(super) fn signs_of_i<T: Real, V: Lanes<T>>() -> V {
    V::load([[-T::one(), T::one()]; 8].as_flattened(), 0)
}
