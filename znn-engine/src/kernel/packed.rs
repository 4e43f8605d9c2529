//! Symmetric matrices and their triangles, packed by columns and weighted to keep the 2-norm.

use core::array;
use core::cmp::Ordering;
use core::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::map;
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Isa, Quad, Square};

/// Writes the matrix of order `n` whose triangle is `a`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn unpack<I: Isa, S: Scalar>(out: &mut [S], a: &[S], n: usize) {
    if S::PARTS == 1 && n == 4 {
        return unpack_four::<Quad<I, S::Real>, _>(parts_mut(out), parts(a));
    }
    if S::PARTS == 1 && n.is_multiple_of(4) {
        return unpack_by_blocks::<Quad<I, S::Real>, _>(parts_mut(out), parts(a), n);
    }
    let mut start = 0;
    for column in 0..n {
        let below = &a[start..][..n - column];
        out[column * n + column] = below[0];
        for k in 1..below.len() {
            let entry = below[k].times(S::Real::of(FRAC_1_SQRT_2));
            (out[column * n + column + k], out[(column + k) * n + column]) = (entry, entry);
        }
        start += below.len();
    }
}

/// The adjoint of [`unpack`]. Of a matrix that is known to be `symmetric`, it reads only half.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn pack<S: Scalar>(out: &mut [S], a: &[S], n: usize, symmetric: bool) {
    if symmetric && n > OVERRUN {
        return pack_lower(out, a, n);
    }
    let mut start = 0;
    for column in 0..n {
        let (out, below) = (&mut out[start..][..n - column], &a[column * n..][column..n]);
        out[0] = below[0];
        for k in 1..below.len() {
            let above = if symmetric { below[k] } else { a[(column + k) * n + column] };
            out[k] = (below[k] + above).times(S::Real::of(FRAC_1_SQRT_2));
        }
        start += below.len();
    }
}

/// Unpacks at order four. It stores whole columns, as what follows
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

/// Unpacks by blocks of four by four.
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

/// Packs the lower triangle. A column is copied in whole pieces, which needs no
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
