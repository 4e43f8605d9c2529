//! The register tiles from which every matrix product is built.
#![allow(unsafe_code, reason = "unchecked loads in the innermost loop of a product")]

use core::marker::PhantomData;

use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Full, Half, Isa, Lanes, One, Pair};

/// A product `out = a * b`, or `out += a * b`, whose bounds have been checked.
///
/// All is counted in reals: a complex `a` is a real matrix of twice the rows.
pub(super) struct Tiles<'a, S: Scalar> {
    out: &'a mut [S::Real],
    a: &'a [S::Real],
    b: &'a [S::Real],
    rows: usize,
    depth: usize,
    columns: usize,
    b_row_stride: usize,
    b_column_stride: usize,
    accumulate: bool,
    scalar: PhantomData<S>,
}

impl<'a, S: Scalar> Tiles<'a, S> {
    /// Describes the product of `a`, of `rows` by `depth`, and `b`, of `depth` by `columns`, with
    /// the entry `(i, j)` of `b` at `i * strides.0 + j * strides.1`.
    #[inline(always)]
    pub(super) fn new(
        out: &'a mut [S],
        a: &'a [S],
        b: &'a [S],
        [rows, depth, columns]: [usize; 3],
        strides: (usize, usize),
        accumulate: bool,
    ) -> Self {
        // With every count under half a word, no index below can overflow.
        let fits = |length: usize| length < 1 << (usize::BITS / 2 - 1);
        assert!(fits(rows) && fits(depth) && fits(columns) && fits(strides.0) && fits(strides.1));
        assert!(depth > 0 && columns > 0 && a.len() >= rows * depth);
        assert!(b.len() > (depth - 1) * strides.0 + (columns - 1) * strides.1);
        Self {
            out: parts_mut(&mut out[..rows * columns]),
            a: parts(a),
            b: parts(b),
            rows: rows * S::PARTS,
            depth,
            columns,
            b_row_stride: strides.0 * S::PARTS,
            b_column_stride: strides.1 * S::PARTS,
            accumulate,
            scalar: PhantomData,
        }
    }

    /// Computes the product.
    #[inline(always)]
    pub(super) fn run<I: Isa>(mut self) {
        let mut row = 0;
        if I::MANY_REGISTERS || self.columns == 1 {
            row = self.bands::<Full<I, S::Real>, 4>(row);
        }
        row = self.bands::<Full<I, S::Real>, 2>(row);
        row = self.bands::<Full<I, S::Real>, 1>(row);
        row = self.bands::<Half<I, S::Real>, 1>(row);
        row = self.bands::<Pair<I, S::Real>, 1>(row);
        if S::PARTS == 1 {
            self.bands::<One<I, S::Real>, 1>(row);
        }
    }

    /// Covers as many rows from `start` as bands of `HEIGHT` vectors can, and returns the next.
    #[inline(always)]
    fn bands<V: Lanes<S::Real>, const HEIGHT: usize>(&mut self, start: usize) -> usize {
        let band = HEIGHT * V::COUNT;
        let end = self.rows - (self.rows - start) % band;
        let mut row = start;
        while row < end {
            // A complex column needs two sums, so its tiles are half as wide.
            let tiled = self.columns - self.columns % (4 / S::PARTS);
            let mut column = 0;
            while column < tiled {
                if S::PARTS == 1 {
                    self.tile::<V, HEIGHT, 4>(row, column);
                } else {
                    self.tile::<V, HEIGHT, 2>(row, column);
                }
                column += 4 / S::PARTS;
            }
            for column in tiled..self.columns {
                self.tile::<V, HEIGHT, 1>(row, column);
            }
            row += band;
        }
        end
    }

    #[inline(always)]
    fn tile<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &mut self,
        row: usize,
        column: usize,
    ) {
        debug_assert!(row + HEIGHT * V::COUNT <= self.rows && column + WIDTH <= self.columns);
        // The sums of `a` times the real parts of `b`, and times the imaginary parts.
        let mut by_real = [[V::splat(S::Real::of(-0.0)); HEIGHT]; WIDTH];
        let mut by_imaginary = by_real;
        for k in 0..self.depth {
            let a_at = k * self.rows + row;
            // SAFETY: `bands` keeps the tile's rows within `self.rows`, `k` is below `self.depth`,
            // and `new` checked that `a` holds that many. Any bits are a valid `V`.
            let a = unsafe { self.a.as_ptr().add(a_at).cast::<[V; HEIGHT]>().read_unaligned() };
            let mut j = 0;
            while j < WIDTH {
                let b_at = k * self.b_row_stride + (column + j) * self.b_column_stride;
                // SAFETY: `bands` keeps the tile's columns within `self.columns`, and `new` checked
                // that `b` holds the last entry that the strides reach.
                let b = unsafe { self.b.as_ptr().add(b_at).cast::<S>().read() }.to_complex();
                let mut i = 0;
                while i < HEIGHT {
                    by_real[j][i] = a[i].times_plus(V::splat(b.re), by_real[j][i]);
                    if S::PARTS == 2 {
                        by_imaginary[j][i] = a[i].times_plus(V::splat(b.im), by_imaginary[j][i]);
                    }
                    i += 1;
                }
                j += 1;
            }
        }
        for j in 0..WIDTH {
            for i in 0..HEIGHT {
                let at = (column + j) * self.rows + row + i * V::COUNT;
                let mut sum = by_real[j][i];
                if S::PARTS == 2 {
                    sum = by_imaginary[j][i].swap_pairs().times_plus(signs_of_i(), sum);
                }
                if self.accumulate {
                    sum = sum.plus(V::load(self.out, at));
                }
                sum.store(self.out, at);
            }
        }
    }
}

/// `[-1, 1, -1, 1, …]`: with a swap of pairs, this multiplies complex numbers by `i`.
#[inline(always)]
fn signs_of_i<T: Real, V: Lanes<T>>() -> V {
    V::load([[-T::one(), T::one()]; 8].as_flattened(), 0)
}
