//! Linear maps that only move entries about, and their adjoints.

use core::array;
use core::cmp::Ordering;
use core::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::{fill, map};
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
        Pattern::Symmetric if S::PARTS == 1 && rows == 4 => {
            unpack_four::<Quad<I, S::Real>, _>(parts_mut(out), parts(a))
        }
        Pattern::Symmetric if S::PARTS == 1 && rows.is_multiple_of(4) => {
            unpack_by_blocks::<Quad<I, S::Real>, _>(parts_mut(out), parts(a), rows);
        }
        Pattern::Symmetric => {
            let mut start = 0;
            for column in 0..rows {
                let below = &a[start..][..rows - column];
                out[column * rows + column] = below[0];
                for k in 1..below.len() {
                    let entry = below[k].times(S::Real::of(FRAC_1_SQRT_2));
                    (out[column * rows + column + k], out[(column + k) * rows + column]) =
                        (entry, entry);
                }
                start += below.len();
            }
        }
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
    if pattern == Pattern::SymmetricHalf && rows > OVERRUN {
        return pack_lower(out, a, rows);
    }
    if matches!(pattern, Pattern::Symmetric | Pattern::SymmetricHalf) {
        let mut start = 0;
        for column in 0..rows {
            let (out, below) =
                (&mut out[start..][..rows - column], &a[column * rows..][column..rows]);
            out[0] = below[0];
            for k in 1..below.len() {
                let above = if pattern == Pattern::Symmetric {
                    a[(column + k) * rows + column]
                } else {
                    below[k]
                };
                out[k] = (below[k] + above).times(S::Real::of(FRAC_1_SQRT_2));
            }
            start += below.len();
        }
        return;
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

/// The gather of [`Pattern::Symmetric`] at order four. It stores whole columns, as what follows
/// would stall on reading them from smaller stores.
#[cfg_attr(not(debug_assertions), inline(always))]
fn unpack_four<V: Square<T>, T: Real>(out: &mut [T], a: &[T]) {
    let places = [[0, 1, 2, 3], [1, 4, 5, 6], [2, 5, 7, 8], [3, 6, 8, 9]];
    for (column, [p, q, r, s]) in places.into_iter().enumerate() {
        V::load(&[a[p], a[q], a[r], a[s]], 0)
            .times(weights::<V, T>(column, [FRAC_1_SQRT_2, 1.0]))
            .store(out, 4 * column);
    }
}

/// The gather of [`Pattern::Symmetric`], by blocks of four by four.
#[cfg_attr(not(debug_assertions), inline(always))]
fn unpack_by_blocks<V: Square<T>, T: Real>(out: &mut [T], a: &[T], n: usize) {
    // A block on the diagonal is read with what precedes its columns, and added to its transpose.
    for left in (0..n / 4).map(|block| 4 * block) {
        for top in (left / 4..n / 4).map(|block| 4 * block) {
            let mut block = [V::splat(T::of(FRAC_1_SQRT_2)); 4];
            for (k, (entries, column)) in block.iter_mut().zip(left..).enumerate() {
                let weight = if top == left { weights::<V, T>(k, [0.0, 0.5]) } else { *entries };
                *entries = V::load(a, column * n + top - column * (column + 1) / 2).times(weight);
            }
            for (k, row) in V::transposed(block).into_iter().enumerate() {
                if top == left {
                    row.plus(block[k]).store(out, (left + k) * n + top);
                } else {
                    block[k].store(out, (left + k) * n + top);
                    row.store(out, (top + k) * n + left);
                }
            }
        }
    }
}

/// The weights of a column of a block on the diagonal, given those above it and on it.
#[inline(always)]
fn weights<V: Square<T>, T: Real>(column: usize, [above, on]: [f64; 2]) -> V {
    let weight = |row: usize| {
        T::of(match row.cmp(&column) {
            Ordering::Less => above,
            Ordering::Equal => on,
            Ordering::Greater => FRAC_1_SQRT_2,
        })
    };
    V::load(&[weight(0), weight(1), weight(2), weight(3)], 0)
}

/// How many entries [`pack_lower`] copies at once.
const OVERRUN: usize = 8;

/// The scatter of [`Pattern::SymmetricHalf`]. A column is copied in whole pieces, which needs no
/// loop for the rest: what overruns it is overwritten by the next.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pack_lower<S: Scalar>(out: &mut [S], a: &[S], n: usize) {
    let (weigh, mut start) = (|entry: S| entry.times(S::Real::of(SQRT_2)), 0);
    for column in 0..n {
        let (out, below) = (&mut out[start..], &a[column * n + column..]);
        if n - column < OVERRUN / 2 {
            map(&mut out[..n - column], below, weigh);
        } else {
            for piece in 0..(n - column).div_ceil(OVERRUN) {
                let source = &below[piece * OVERRUN..][..OVERRUN];
                let entries: [S; OVERRUN] = array::from_fn(|k| weigh(source[k]));
                out[piece * OVERRUN..][..OVERRUN].copy_from_slice(&entries);
            }
        }
        out[0] = below[0];
        start += n - column;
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
