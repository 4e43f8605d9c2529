//! The register tiles from which every matrix product is built.
#![allow(unsafe_code, reason = "unchecked loads in the innermost loop of a product")]

use core::ops::Range;

use super::known::{KnownShape, may};
use super::product::Product;
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Full, Half, Isa, Lanes, One, Pair};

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
}

/// The most of the shared size that a large product takes at once, and the least that is worth
/// copying bands for.
pub(super) const DEEPEST: usize = 256;
const LEAST_PACKED: usize = 96;

/// In place of a number of sums: tiles of one width, which keeps the code small.
const FEW: usize = 0;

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
        }
    }

    /// Computes a product whose shape is `K`'s, or at least its `lower` triangle, with only the
    /// tiles that it needs.
    #[inline(always)]
    pub(super) fn run<I: Isa, K: KnownShape>(mut self, lower: bool) {
        macro_rules! try_bands {
            ($($place:literal: $height:literal x $vector:ident),*) => {$(
                if const { first_rows::<I, S, K>()[$place] < first_rows::<I, S, K>()[$place + 1] } {
                    let start = const { first_rows::<I, S, K>()[$place] };
                    self.known_bands::<$vector<I, S::Real>, $height, K>(start, lower);
                }
            )*};
        }
        try_bands!(0: 4 x Full, 1: 3 x Full, 2: 2 x Full, 3: 1 x Full, 4: 1 x Half, 5: 1 x Pair, 6: 1 x One);
    }

    /// Covers as many rows from `start` as bands of `HEIGHT` vectors can.
    #[inline(always)]
    fn known_bands<V: Lanes<S::Real>, const HEIGHT: usize, K: KnownShape>(
        &mut self,
        start: usize,
        lower: bool,
    ) {
        let (band, [usual, last]) = (HEIGHT * V::COUNT, const { widths::<S, K>(HEIGHT) });
        for index in 0..(self.rows - start) / band {
            let (row, rest) = (start + index * band, self.columns - last);
            let end = if lower {
                rest.min(((row + band) / S::PARTS).next_multiple_of(usual))
            } else {
                rest
            };
            if may!(K::SHAPE, |[.., columns]| columns > widths::<S, K>(HEIGHT)[1]) {
                if const { S::PARTS == 1 } {
                    self.tiles::<V, HEIGHT, 4>(row, 0..end);
                } else {
                    self.tiles::<V, HEIGHT, 2>(row, 0..end);
                }
            }
            macro_rules! try_last {
                ($($width:literal),*) => {$(
                    if const { widths::<S, K>(HEIGHT)[1] == $width } {
                        self.tiles::<V, HEIGHT, $width>(row, rest..self.columns);
                    }
                )*};
            }
            try_last!(2, 3, 5, 6);
            if const { widths::<S, K>(HEIGHT)[1] == 1 } {
                self.column::<V, HEIGHT>(row, rest);
            }
        }
    }

    /// Computes a product of any size, or at least its `lower` triangle.
    #[inline(always)]
    pub(super) fn run_large<I: Isa>(mut self, lower: bool) {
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
                if self.columns == 1 {
                    row = self.bands::<Full<I, S::Real>, 4, FEW>(row, &panel);
                }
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
        let row = self.bands::<Half<I, S::Real>, 1, SUMS>(row, columns);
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
        let mut k = 0;
        while k < self.depth {
            self.add_term(&mut sums, row, k, column);
            k += 1;
        }
        self.store(&sums, row, column);
    }

    /// A tile of one column has too few sums to keep the processor busy, so it takes turns at two.
    #[inline(always)]
    fn column<V: Lanes<S::Real>, const HEIGHT: usize>(&mut self, row: usize, column: usize) {
        let mut even: Sums<V, HEIGHT, 1> = [[[V::splat(S::Real::of(-0.0)); 2]; HEIGHT]];
        let (mut odd, mut k) = (even, 0);
        while k + 1 < self.depth {
            self.add_term(&mut even, row, k, column);
            self.add_term(&mut odd, row, k + 1, column);
            k += 2;
        }
        if k < self.depth {
            self.add_term(&mut even, row, k, column);
        }
        for i in 0..HEIGHT {
            even[0][i] = [even[0][i][0].plus(odd[0][i][0]), even[0][i][1].plus(odd[0][i][1])];
        }
        self.store(&even, row, column);
    }

    #[inline(always)]
    fn add_term<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &self,
        sums: &mut Sums<V, HEIGHT, WIDTH>,
        row: usize,
        k: usize,
        column: usize,
    ) {
        debug_assert!(
            (self.top..=self.top + self.a_rows - HEIGHT * V::COUNT).contains(&row)
                && k < self.depth
                && column + WIDTH <= self.columns
        );
        // SAFETY: `bands` keeps the tile's rows within those of `a`, and `k` is below the depth,
        // which `new` and `packed_bands` see that `a` has. Any bits are a valid `V`.
        let a = unsafe {
            self.a
                .as_ptr()
                .add(k * self.a_rows + row - self.top)
                .cast::<[V; HEIGHT]>()
                .read_unaligned()
        };
        let mut j = 0;
        while j < WIDTH {
            let at = k * self.b_row_stride + (column + j) * self.b_column_stride;
            // SAFETY: `bands` keeps the tile's columns within `self.columns`, and `new` checked
            // that `b` holds the last entry that the strides reach.
            let b = unsafe { self.b.as_ptr().add(at).cast::<S>().read() }.to_complex();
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
    }

    #[inline(always)]
    fn store<V: Lanes<S::Real>, const HEIGHT: usize, const WIDTH: usize>(
        &mut self,
        sums: &Sums<V, HEIGHT, WIDTH>,
        row: usize,
        column: usize,
    ) {
        let out = self.out.as_mut_ptr();
        let (addend, addend_sign) = match self.addend {
            Addend::Nothing => (None, S::Real::of(0.0)),
            Addend::Out => (Some(out.cast_const()), S::Real::of(1.0)),
            Addend::Other(c, sign) => (Some(c.as_ptr()), sign),
        };
        let mut index = 0;
        while index < WIDTH * HEIGHT {
            let (j, i) = (index / HEIGHT, index % HEIGHT);
            let at = (column + j) * self.rows + row + i * V::COUNT;
            let [mut sum, by_imaginary] = sums[j][i];
            if S::PARTS == 2 {
                sum = by_imaginary.swap_pairs().times_plus(signs_of_i(), sum);
            }
            if let Some(addend) = addend {
                // SAFETY: the tile lies within `out`, and `new` checked that an addend is as long.
                let other = unsafe { addend.add(at).cast::<V>().read_unaligned() };
                sum = sum.times_plus(V::splat(self.sign), other.times(V::splat(addend_sign)));
            }
            // SAFETY: the tile lies within `out`, which `new` cut to all the rows and columns.
            unsafe { out.add(at).cast::<V>().write_unaligned(sum) };
            index += 1;
        }
    }
}

/// The width of most tiles in a band of this height, and that of the last if it is another.
const fn widths<S: Scalar, K: KnownShape>(height: usize) -> [usize; 2] {
    let (usual, Some([.., columns])) = (4 / S::PARTS, K::SHAPE) else { return [1, 0] };
    let rest = columns % usual;
    // A narrow tile has too few sums to keep the processor busy.
    let joins = S::PARTS == 1 && columns > usual && (rest == 1 || rest == 2) && height <= 2;
    [usual, if joins { usual + rest } else { rest }]
}

/// The row at which each kind of band starts in [`Tiles::run`], and then the number of rows.
const fn first_rows<I: Isa, S: Scalar, K: KnownShape>() -> [usize; 8] {
    let Some([rows, _, columns]) = K::SHAPE else { return [0; 8] };
    let (rows, full) = (rows * S::PARTS, Full::<I, S::Real>::COUNT);
    let heights = [4 * full, 3 * full, 2 * full, full, Half::<I, S::Real>::COUNT, 2, 1];
    let (mut starts, mut k) = ([0; 8], 0);
    while k < heights.len() {
        let rest = rows - starts[k];
        let suits = match k {
            0 => columns * S::PARTS <= 2,
            1 => {
                columns * S::PARTS == 3
                    || (rest / full == 3 && columns * S::PARTS % 4 != 1 || columns == 1)
            }
            _ => true,
        };
        starts[k + 1] = if suits { rows - rest % heights[k] } else { starts[k] };
        k += 1;
    }
    starts
}

/// `[-1, 1, -1, 1, …]`: with a swap of pairs, this multiplies complex numbers by `i`.
#[inline(always)]
pub(super) fn signs_of_i<T: Real, V: Lanes<T>>() -> V {
    V::load([[-T::one(), T::one()]; 8].as_flattened(), 0)
}
