//! Operations on each entry by itself.

use crate::number::{Real, Scalar};

/// `out[k] = value`.
#[inline(always)]
pub fn fill<S: Copy>(out: &mut [S], value: S) {
    for entry in out {
        *entry = value;
    }
}

/// `out[k] = function(a[k])`.
#[inline(always)]
pub fn map<A: Copy, S>(out: &mut [S], a: &[A], function: impl Fn(A) -> S) {
    let a = &a[..out.len()];
    for k in 0..out.len() {
        out[k] = function(a[k]);
    }
}

/// `out[k] = function(a[k], b[k])`.
#[inline(always)]
pub fn zip<A: Copy, B: Copy, S>(out: &mut [S], a: &[A], b: &[B], function: impl Fn(A, B) -> S) {
    let (a, b) = (&a[..out.len()], &b[..out.len()]);
    for k in 0..out.len() {
        out[k] = function(a[k], b[k]);
    }
}

/// Copies `block`, which has `block_rows` rows, into `out`, which has `rows`, with its first entry
/// at index `corner`.
#[inline(always)]
pub fn place<S: Copy>(out: &mut [S], rows: usize, corner: usize, block: &[S], block_rows: usize) {
    for column in 0..block.len() / block_rows {
        out[corner + column * rows..][..block_rows]
            .copy_from_slice(&block[column * block_rows..][..block_rows]);
    }
}

/// `a * b`, but zero when either is zero, even if the other is infinite.
///
/// The chain rule needs this where a slope is infinite and its argument stands still.
#[inline(always)]
pub fn guarded_product<S: Scalar>(a: S, b: S) -> S {
    if a.is_zero() || b.is_zero() { S::zero() } else { a * b }
}

/// `a / |a|`, and zero for zero.
#[inline(always)]
pub fn sign<S: Scalar>(a: S) -> S {
    if a.is_zero() { a } else { a.phase() }
}

/// One where `a > 0`, and zero elsewhere.
#[inline(always)]
pub fn step<T: Real>(a: T) -> T {
    if a > T::zero() { T::one() } else { T::zero() }
}
