//! A small matrix with known zeros, as the right factor of a product that is written out in full.

use super::known::{KnownLen, Unknown};
use super::newton_schulz::LARGEST_NEWTON_SCHULZ;
use super::opaque::opaque;
use crate::simd::{Full, Half, Isa, Lanes};

/// In a list of places: the entry is zero.
pub const NOWHERE: u8 = u8::MAX;

/// The least order of a matrix that may be given by places. From it on, the left factor is padded to
/// `LARGEST_NEWTON_SCHULZ` rows.
pub const LEAST_SPARSE: usize = 9;

/// The columns that are summed at once.
const WIDTH: usize = 5;

/// Where each entry of a square matrix is among its distinct values, if that is known when the code
/// is compiled. An empty list stands for a matrix that is given in full.
pub(crate) trait KnownPlaces: KnownLen {
    const PLACES: &'static [u8];
}

impl KnownPlaces for Unknown {
    const PLACES: &'static [u8] = &[];
}

/// Writes the matrix whose entries are at these `places` among the `values`.
#[inline(never)]
pub(super) fn expand(out: &mut [f32], values: &[f32], places: &[u8]) {
    for (entry, &place) in out.iter_mut().zip(places) {
        *entry = if place == NOWHERE { 0.0 } else { values[usize::from(place)] };
    }
}

/// `out = c − a·b`, given `c`, `a` and the values that `b` is made of. All but `b` have
/// `LARGEST_NEWTON_SCHULZ` rows.
#[inline(always)]
pub(super) fn take_product<I: Isa, K: KnownPlaces>(out: &mut [f32], factors: [&[f32]; 3]) {
    if const { 2 * Full::<I, f32>::COUNT <= LARGEST_NEWTON_SCHULZ } {
        by_bands::<Full<I, f32>, K>(out, factors);
    } else {
        by_bands::<Half<I, f32>, K>(out, factors);
    }
}

#[inline(always)]
fn by_bands<V: Lanes<f32>, K: KnownPlaces>(out: &mut [f32], factors: [&[f32]; 3]) {
    for top in (0..LARGEST_NEWTON_SCHULZ).step_by(2 * V::COUNT) {
        tile::<V, K, 0>(out, factors, top);
        tile::<V, K, WIDTH>(out, factors, top);
        tile::<V, K, { 2 * WIDTH }>(out, factors, top);
        tile::<V, K, { 3 * WIDTH }>(out, factors, top);
    }
}

/// Writes two vectors of the columns from `LEFT` on. A loop over the terms would not be unrolled, and
/// so would look their places up as it ran.
#[inline(always)]
fn tile<V: Lanes<f32>, K: KnownPlaces, const LEFT: usize>(
    out: &mut [f32],
    [c, a, values]: [&[f32]; 3],
    top: usize,
) {
    if const { LEFT >= K::PLACES.len().isqrt() } {
        return;
    }
    let (a, values, mut sums) = (opaque(a), opaque(values), [[V::splat(-0.0); 2]; WIDTH]);
    macro_rules! add_terms {
        ($($k:literal)*) => {$(
            if const { $k < K::PLACES.len().isqrt() } {
                let places = const { row_of(K::PLACES, $k, LEFT) };
                add_term(&mut sums, &a[$k * LARGEST_NEWTON_SCHULZ + top..], values, places);
            }
        )*};
    }
    add_terms!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    for (sums, column) in sums.into_iter().zip(LEFT..const { K::PLACES.len().isqrt() }) {
        for (k, sum) in sums.into_iter().enumerate() {
            let at = column * LARGEST_NEWTON_SCHULZ + top + k * V::COUNT;
            V::load(c, at).minus(sum).store(out, at);
        }
    }
}

#[inline(always)]
fn add_term<V: Lanes<f32>>(
    sums: &mut [[V; 2]; WIDTH],
    column: &[f32],
    values: &[f32],
    places: [u8; WIDTH],
) {
    let (upper, lower) = (V::load(column, 0), V::load(column, V::COUNT));
    for (sums, place) in sums.iter_mut().zip(places) {
        if place != NOWHERE {
            let factor = V::splat(values[usize::from(place)]);
            *sums = [upper.times_plus(factor, sums[0]), lower.times_plus(factor, sums[1])];
        }
    }
}

/// The places of a row's entries, from the column `left` on.
const fn row_of(places: &[u8], row: usize, left: usize) -> [u8; WIDTH] {
    let (n, mut found, mut k) = (places.len().isqrt(), [NOWHERE; WIDTH], 0);
    while k < WIDTH && left + k < n && row < n {
        found[k] = places[(left + k) * n + row];
        k += 1;
    }
    found
}
