//! Covering a product of any shape, with the largest tiles that the registers hold.

use core::ops::Range;

use super::Tiles;
use crate::number::Scalar;
use crate::simd::{Full, Half, Isa, Lanes, One, Pair, Quad, needs_quads};

/// The most of the shared size that a large product takes at once, and the least that is worth
/// copying bands for.
pub(in crate::kernel) const DEEPEST: usize = 256;
const LEAST_PACKED: usize = 96;

/// In place of a number of sums: tiles of one width, which keeps the code small.
const FEW: usize = 0;

impl<S: Scalar> Tiles<'_, S> {
    /// Computes a product of any size, or at least its `lower` triangle.
    #[inline(always)]
    pub(in crate::kernel) fn run_large<I: Isa>(mut self, lower: bool) {
        self.is_any_shape = true;
        let width = if lower { Full::<I, S::Real>::COUNT.max(4) } else { self.columns };
        let (mut start, mut done) = (0, 0);
        if const { I::REGISTERS == 16 } && self.depth.min(self.columns) >= LEAST_PACKED {
            done = self.packed_bands::<Full<I, S::Real>>(lower);
        }
        while start < self.columns && done < self.rows {
            let (panel, mut row) =
                (start..self.columns.min(start + width), self.rows.min(start * S::PARTS).max(done));
            if const { I::REGISTERS >= 32 } {
                row = self.bands::<Full<I, S::Real>, 4, 16>(row, &panel);
                self.short_bands::<I, 16>(row, &panel);
            } else if const { I::REGISTERS >= 16 } {
                match self.columns * S::PARTS {
                    ..=2 => row = self.bands::<Full<I, S::Real>, 4, 8>(row, &panel),
                    3 => row = self.bands::<Full<I, S::Real>, 3, 9>(row, &panel),
                    _ => (),
                }
                self.short_bands::<I, 8>(row, &panel);
            } else {
                self.short_bands::<I, FEW>(row, &panel);
            }
            start += width;
        }
    }

    /// Covers the rows that fill bands of two vectors, and returns the next. Each band is copied
    /// first: in place, its columns would compete for a few sets of the cache.
    #[inline(always)]
    fn packed_bands<V: Lanes<S::Real>>(&mut self, lower: bool) -> usize {
        let (buffer, a_rows) = (&mut [[V::zero(); 2]; DEEPEST], 2 * V::COUNT);
        let (band, end) = (&mut buffer[..self.depth], self.rows - self.rows % a_rows);
        for top in (0..end).step_by(a_rows) {
            for (pair, column) in band.iter_mut().zip(self.a.chunks_exact(self.rows)) {
                *pair = [V::load(column, top), V::load(column, top + V::COUNT)];
            }
            let last = if lower { (top + a_rows) / S::PARTS } else { self.columns };
            let (a, columns) = (bytemuck::cast_slice(band), 0..last.min(self.columns));
            Tiles::<S> { out: self.out, a, top, a_rows, ..*self }.bands::<V, 2, FEW>(top, &columns);
        }
        end
    }

    /// Covers the rows from `start`, in bands of at most two vectors.
    #[inline(always)]
    fn short_bands<I: Isa, const SUMS: usize>(&mut self, start: usize, columns: &Range<usize>) {
        let row = self.bands::<Full<I, S::Real>, 2, SUMS>(start, columns);
        let row = self.bands::<Full<I, S::Real>, 1, SUMS>(row, columns);
        let mut row = self.bands::<Half<I, S::Real>, 1, SUMS>(row, columns);
        if const { needs_quads::<I, S::Real>() } {
            row = self.bands::<Quad<I, S::Real>, 1, FEW>(row, columns);
        }
        let row = self.bands::<Pair<I, S::Real>, 1, FEW>(row, columns);
        if const { S::PARTS == 1 } {
            self.bands::<One<I, S::Real>, 1, FEW>(row, columns);
        }
    }

    /// Covers as many rows from `start` as bands of `HEIGHT` vectors can, and returns the next.
    /// Its tiles have each width that needs no more than `SUMS` registers.
    #[inline(always)]
    fn bands<V: Lanes<S::Real>, const HEIGHT: usize, const SUMS: usize>(
        &mut self,
        start: usize,
        columns: &Range<usize>,
    ) -> usize {
        let band = HEIGHT * V::COUNT;
        let bottom = self.top + self.a_rows;
        let end = bottom - (bottom - start) % band;
        let mut row = start;
        while row < end {
            let mut column = columns.start;
            // A complex column needs two sums, so its tiles are half as wide.
            macro_rules! try_widths {
                ($($width:literal),*) => {$(
                    if const { HEIGHT * $width * S::PARTS <= SUMS || (SUMS == FEW && $width * S::PARTS == 4) }  {
                        column = self.tiles::<V, HEIGHT, $width>(row, column..columns.end);
                    }
                )*};
            }
            try_widths!(8, 4, 3, 2);
            while column < columns.end {
                self.column::<V, HEIGHT>(row, column);
                column += 1;
            }
            row += band;
        }
        end
    }
}
