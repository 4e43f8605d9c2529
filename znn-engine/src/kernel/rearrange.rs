//! Linear maps that only move entries about, and their adjoints.

use core::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::{fill, packed};
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Isa, Lanes, Quad, Square};

/// Says where each entry of a target matrix comes from in a source matrix.
///
/// [`gather`] applies the map and [`scatter`] its adjoint, so each pattern is two operations: a
/// part and its embedding among zeros, a diagonal and the diagonal matrix, and so on.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pattern {
    /// The source, transposed.
    Transpose,
    /// The part of the source that starts at this row and column.
    Part(usize, usize),
    /// The diagonal of a square source, as a column.
    Diagonal,
    /// The source, repeated down and across.
    Tile,
    /// The source, each entry stretched to a block of this many rows and columns.
    Stretch(usize, usize),
    /// A lower triangular matrix, from its triangle packed column by column.
    Lower,
    /// An upper triangular matrix, from the packed triangle of its transpose.
    Upper,
    /// A symmetric matrix, from a packed triangle that has the same 2-norm.
    Symmetric,
    /// The lower triangle of that matrix, doubled below the diagonal. For a symmetric matrix, its
    /// scatter is that of `Symmetric`, and reads only half.
    SymmetricHalf,
    /// The diagonal of a matrix, from its packed triangle.
    PackedDiagonal,
}

impl Pattern {
    /// The index in the source of the target's entry `(row, column)`, and its weight; or `None`
    /// for a zero. Shapes are `[rows, columns]`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn source(
        self,
        (row, column): (usize, usize),
        target: [usize; 2],
        source: [usize; 2],
    ) -> Option<(usize, f64)> {
        let (high, low) = (row.max(column), row.min(column));
        let packed = low * target[0] + high - low * (low + 1) / 2;
        match self {
            Self::Transpose => Some((row * source[0] + column, 1.0)),
            Self::Part(top, left) => Some(((left + column) * source[0] + top + row, 1.0)),
            Self::Diagonal => Some((row * source[0] + row, 1.0)),
            Self::Tile => Some((column % source[1] * source[0] + row % source[0], 1.0)),
            Self::Stretch(rows, columns) => Some((column / columns * source[0] + row / rows, 1.0)),
            Self::PackedDiagonal => Some((row * target[0] + row - row * (row + 1) / 2, 1.0)),
            Self::Lower | Self::SymmetricHalf if row < column => None,
            Self::SymmetricHalf if row > column => Some((packed, SQRT_2)),
            Self::Upper if row > column => None,
            Self::Symmetric if row != column => Some((packed, FRAC_1_SQRT_2)),
            Self::Lower | Self::Upper | Self::Symmetric | Self::SymmetricHalf => {
                Some((packed, 1.0))
            }
        }
    }
}

/// Fills `out`, of shape `target`, from `a`, of shape `source`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn gather<I: Isa, S: Scalar>(
    out: &mut [S],
    target: [usize; 2],
    pattern: Pattern,
    a: &[S],
    source: [usize; 2],
) {
    let rows = target[0];
    match pattern {
        Pattern::Transpose => transpose::<I, S>(out, a, source),
        Pattern::Symmetric => packed::unpack::<I, S>(out, a, rows),
        Pattern::Tile if source[0] == 1 => {
            (0..target[1])
                .for_each(|column| fill(&mut out[column * rows..][..rows], a[column % source[1]]));
        }
        _ => {
            for column in 0..target[1] {
                for row in 0..rows {
                    out[column * rows + row] = match pattern.source((row, column), target, source) {
                        Some((index, weight)) => a[index].times(S::Real::of(weight)),
                        None => S::zero(),
                    };
                }
            }
        }
    }
}

/// The adjoint of [`gather`]: fills `out`, of shape `source`, with sums of the entries of `a`, of
/// shape `target`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scatter<S: Scalar>(
    out: &mut [S],
    source: [usize; 2],
    pattern: Pattern,
    a: &[S],
    target: [usize; 2],
) {
    let rows = target[0];
    if matches!(pattern, Pattern::Symmetric | Pattern::SymmetricHalf) {
        return packed::pack(out, a, rows, pattern == Pattern::SymmetricHalf);
    }
    fill(out, S::zero());
    for column in 0..target[1] {
        for row in 0..rows {
            if let Some((index, weight)) = pattern.source((row, column), target, source) {
                out[index] += a[column * rows + row].times(S::Real::of(weight));
            }
        }
    }
}

/// Transposes by blocks of four by four, which go through registers.
#[cfg_attr(not(debug_assertions), inline(always))]
fn transpose<I: Isa, S: Scalar>(out: &mut [S], a: &[S], [rows, columns]: [usize; 2]) {
    let (out, a) = (&mut out[..rows * columns], &a[..rows * columns]);
    let whole = |len: usize| if S::PARTS == 1 { len - len % 4 } else { 0 };
    for top in 0..whole(rows) / 4 {
        for left in 0..whole(columns) / 4 {
            let mut block = [Quad::<I, S::Real>::zero(); 4];
            for (k, column) in block.iter_mut().enumerate() {
                *column = Lanes::load(parts(a), (4 * left + k) * rows + 4 * top);
            }
            for (k, row) in Square::transposed(block).into_iter().enumerate() {
                row.store(parts_mut(out), (4 * top + k) * columns + 4 * left);
            }
        }
    }
    for row in 0..rows {
        for column in if row < whole(rows) { whole(columns) } else { 0 }..columns {
            out[row * columns + column] = a[column * rows + row];
        }
    }
}
