//! Linear maps that only move entries about, and their adjoints.

use core::f64::consts::FRAC_1_SQRT_2;

use crate::number::{Real, Scalar};

/// Says where each entry of a target matrix comes from in a source matrix.
///
/// [`gather`] applies the map and [`scatter`] its adjoint, so each pattern is two operations: a
/// part and its embedding among zeros, a diagonal and the diagonal matrix, and so on.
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
}

impl Pattern {
    /// The index in the source of the target's entry `(row, column)`, and its weight; or `None`
    /// for a zero. Shapes are `[rows, columns]`.
    #[inline(always)]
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
            Self::Lower if row < column => None,
            Self::Upper if row > column => None,
            Self::Symmetric if row != column => Some((packed, FRAC_1_SQRT_2)),
            Self::Lower | Self::Upper | Self::Symmetric => Some((packed, 1.0)),
        }
    }
}

/// Fills `out`, of shape `target`, from `a`, of shape `source`.
#[inline(always)]
pub fn gather<S: Scalar>(
    out: &mut [S],
    target: [usize; 2],
    pattern: Pattern,
    a: &[S],
    source: [usize; 2],
) {
    if pattern == Pattern::Tile && source[0] == 1 {
        for (column, out) in out.chunks_exact_mut(target[0]).enumerate() {
            super::fill(out, a[column % source[1]]);
        }
        return;
    }
    if pattern == Pattern::Tile && source == [target[0], 1] {
        return out.chunks_exact_mut(target[0]).for_each(|out| out.copy_from_slice(a));
    }
    for column in 0..target[1] {
        for row in 0..target[0] {
            out[column * target[0] + row] = match pattern.source((row, column), target, source) {
                Some((index, weight)) => a[index].times(S::Real::of(weight)),
                None => S::zero(),
            };
        }
    }
}

/// The adjoint of [`gather`]: fills `out`, of shape `source`, with sums of the entries of `a`, of
/// shape `target`.
#[inline(always)]
pub fn scatter<S: Scalar>(
    out: &mut [S],
    source: [usize; 2],
    pattern: Pattern,
    a: &[S],
    target: [usize; 2],
) {
    super::fill(out, S::zero());
    for column in 0..target[1] {
        for row in 0..target[0] {
            if let Some((index, weight)) = pattern.source((row, column), target, source) {
                out[index] += a[column * target[0] + row].times(S::Real::of(weight));
            }
        }
    }
}
