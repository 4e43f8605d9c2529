//! Covering a product whose shape is a constant. The tiles are chosen as it is compiled.

use super::Tiles;
use crate::kernel::known::{KnownShape, may};
use crate::kernel::opaque::{opaque, opaque_mut};
use crate::number::Scalar;
use crate::simd::{Full, Half, Isa, Lanes, One, Pair, Quad};

impl<S: Scalar> Tiles<'_, S> {
    /// Computes a product whose shape is `K`'s, or at least its `lower` triangle, with only the
    /// tiles that it needs.
    #[inline(always)]
    pub(in crate::kernel) fn run<I: Isa, K: KnownShape>(mut self, lower: bool) {
        if may!(K::SHAPE, |[.., columns]| columns > 1) {
            self.b = opaque(self.b);
        }
        if may!(K::SHAPE, |[rows, _, columns]| rows * columns >= 64) {
            // Or its sums would be put off until the next product, while the factors wait on the stack.
            self.out = opaque_mut(self.out);
        }
        macro_rules! try_bands {
            ($($place:literal: $height:literal x $vector:ident),*) => {$(
                if const { first_rows::<I, S, K>()[$place] < first_rows::<I, S, K>()[$place + 1] } {
                    let start = const { first_rows::<I, S, K>()[$place] };
                    self.known_bands::<I, $vector<I, S::Real>, $height, K>(start, lower);
                }
            )*};
        }
        try_bands!(0: 4 x Full, 1: 3 x Full, 2: 2 x Full, 3: 1 x Full, 4: 1 x Half, 5: 1 x Quad, 6: 1 x Pair, 7: 1 x One);
    }

    /// Covers as many rows from `start` as bands of `HEIGHT` vectors can.
    #[inline(always)]
    fn known_bands<I: Isa, V: Lanes<S::Real>, const HEIGHT: usize, K: KnownShape>(
        &mut self,
        start: usize,
        lower: bool,
    ) {
        let (band, [usual, last]) = (HEIGHT * V::COUNT, const { widths::<I, S, K>(HEIGHT) });
        for index in 0..(self.rows - start) / band {
            let (row, rest) = (start + index * band, self.columns - last);
            let end = if lower {
                rest.min(((row + band) / S::PARTS).next_multiple_of(usual))
            } else {
                rest
            };
            if may!(K::SHAPE, |[.., columns]| columns > widths::<I, S, K>(HEIGHT)[1]) {
                for tile in 0..end / usual {
                    if may!(K::SHAPE, |[.., columns]| columns >= 2 * widths::<I, S, K>(HEIGHT)[0]) {
                        // Or it would be copied to the stack, to be read there by each tile.
                        self.a = opaque(self.a);
                    }
                    macro_rules! try_usual {
                        ($($width:literal),*) => {$(
                            if const { widths::<I, S, K>(HEIGHT)[0] == $width } {
                                self.tile::<V, HEIGHT, $width>(row, tile * $width);
                            }
                        )*};
                    }
                    try_usual!(2, 3, 4, 6, 8, 12);
                }
            }
            macro_rules! try_last {
                ($($width:literal),*) => {$(
                    if const { widths::<I, S, K>(HEIGHT)[1] == $width } {
                        self.tiles::<V, HEIGHT, $width>(row, rest..self.columns);
                    }
                )*};
            }
            try_last!(2, 3, 5, 6);
            if const { widths::<I, S, K>(HEIGHT)[1] == 1 } {
                self.column::<V, HEIGHT>(row, rest);
            }
        }
    }
}

/// The width of most tiles in a band of this height, and that of the last if it is another.
const fn widths<I: Isa, S: Scalar, K: KnownShape>(height: usize) -> [usize; 2] {
    let (usual, Some([.., columns])) = (4 / S::PARTS, K::SHAPE) else { return [1, 0] };
    if I::REGISTERS >= 32 && S::PARTS == 1 && height == 1 && columns % 12 == 0 {
        return [12, 0];
    }
    if S::PARTS == 1
        && height <= I::REGISTERS.div_ceil(16)
        && (columns % 8 == 0 || columns % 6 == 0)
    {
        return [if columns % 8 == 0 { 8 } else { 6 }, 0];
    }
    // Twelve sums and three vectors of the left factor would not fit in the registers.
    let usual = if S::PARTS == 1 && height == 3 { 3 } else { usual };
    let rest = columns % usual;
    // A narrow tile has too few sums to keep the processor busy.
    let joins = S::PARTS == 1 && columns > usual && (rest == 1 || rest == 2) && height <= 2;
    [usual, if joins { usual + rest } else { rest }]
}

/// The row at which each kind of band starts in [`Tiles::run`], and then the number of rows.
const fn first_rows<I: Isa, S: Scalar, K: KnownShape>() -> [usize; 9] {
    let Some([rows, _, columns]) = K::SHAPE else { return [0; 9] };
    let (rows, full) = (rows * S::PARTS, Full::<I, S::Real>::COUNT);
    let heights = [4 * full, 3 * full, 2 * full, full, Half::<I, S::Real>::COUNT, 4, 2, 1];
    let (mut starts, mut k) = ([0; 9], 0);
    while k < heights.len() {
        let rest = rows - starts[k];
        // A band is tall where few columns would leave a shorter one too few sums.
        let suits = match k {
            0 => columns * S::PARTS <= 2,
            1 => columns * S::PARTS <= 3 || (rest / full == 3 && S::PARTS == 1 && columns % 3 != 1),
            // Pairs of three rows would straddle the vectors that the next kernel reads, and stall it.
            2..=6 => rows != 3 || columns == 1,
            _ => true,
        };
        starts[k + 1] = if suits { rows - rest % heights[k] } else { starts[k] };
        k += 1;
    }
    starts
}
