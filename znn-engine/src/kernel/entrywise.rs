//! Operations on each entry by itself.

use super::opaque::opaque_mut;
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::random::Random;
use crate::simd::{Isa, Lanes, for_each_vector};

/// `out[k] = value`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn fill<S: Copy>(out: &mut [S], value: S) {
    for entry in out {
        *entry = value;
    }
}

/// Copies numbers that have just been written, and whose count is a constant.
///
/// A plain copy would end with a piece that overlaps the one before, and reading that from two recent
/// stores stalls the processor. Past a few vectors it would also be a call.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn copy_fresh<T: Copy>(out: &mut [T], a: &[T]) {
    // With AVX-512 the compiler would read two of a small step's vectors at once, which stalls too.
    let is_narrow = cfg!(target_feature = "avx512f") && out.len() < 32;
    let (piece, mut start) = (if is_narrow { 32 } else { 128 } / size_of::<T>(), 0);
    while (2 * piece..=10 * piece).contains(&out.len()) && start + piece <= out.len() {
        opaque_mut(&mut out[start..][..piece]).copy_from_slice(&a[start..][..piece]);
        start += piece;
    }
    for bytes in [32, 16, 8, 4] {
        let end = (size_of_val(out) / bytes * bytes / size_of::<T>()).max(start);
        out[start..end].copy_from_slice(&a[start..end]);
        start = end;
    }
}

/// `out[k] = function(a[k])`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn map<A: Copy, S>(out: &mut [S], a: &[A], function: impl Fn(A) -> S) {
    let a = &a[..out.len()];
    for k in 0..out.len() {
        out[k] = function(a[k]);
    }
}

/// `out[k] = function(a[k], b[k])`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn zip<A: Copy, B: Copy, S>(out: &mut [S], a: &[A], b: &[B], function: impl Fn(A, B) -> S) {
    let (a, b) = (&a[..out.len()], &b[..out.len()]);
    for k in 0..out.len() {
        out[k] = function(a[k], b[k]);
    }
}

/// `out[i, j] = function(a[i, j], row[j])`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn zip_columns<S: Copy>(out: &mut [S], a: &[S], row: &[S], function: impl Fn(S, S) -> S) {
    let rows = out.len() / row.len();
    for (j, &b) in row.iter().enumerate() {
        map(&mut out[j * rows..][..rows], &a[j * rows..], |a| function(a, b));
    }
}

/// `out[i, j] = a[i, j] * row[j]`. Left to itself, the compiler would vectorise along the rows.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scale_columns<I: Isa, T: Real>(out: &mut [T], a: &[T], row: &[T]) {
    #[inline(always)]
    fn scale<T: Real, V: Lanes<T>>(out: &mut [T], a: &[T], factor: T, at: usize) {
        V::load(a, at).times(V::splat(factor)).store(out, at);
    }

    let rows = out.len() / row.len();
    for (j, &factor) in row.iter().enumerate() {
        let (out, a) = (&mut out[j * rows..][..rows], &a[j * rows..][..rows]);
        for_each_vector!(I, T, rows, |at| scale(out, a, factor, at));
    }
}

/// Rounds `a` to single precision, and writes it to `out`, read as such numbers, from `offset` on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn narrow<S: Scalar>(out: &mut [S::Real], offset: usize, a: &[S]) {
    let (out, a): (&mut [f32], _) = (bytemuck::cast_slice_mut(out), parts(a));
    map(opaque_mut(&mut out[offset..][..a.len()]), a, |entry| entry.wide() as f32);
}

/// Copies `block`, which has `block_rows` rows, into `out`, which has `rows`, with its first entry
/// at index `corner`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn place<S: Copy>(out: &mut [S], rows: usize, corner: usize, block: &[S], block_rows: usize) {
    for column in 0..block.len() / block_rows {
        out[corner + column * rows..][..block_rows]
            .copy_from_slice(&block[column * block_rows..][..block_rows]);
    }
}

/// Fills `out` with the numbers in `[0, 1)` that `seed` names.
pub fn random<S: Scalar>(out: &mut [S], seed: u64) {
    let mut random = Random::new(seed);
    parts_mut(out).fill_with(|| random.unit());
}
