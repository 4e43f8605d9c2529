//! The arithmetic of a polynomial filter. Its state is the Taylor coefficients of each entry, at the
//! newest value and in units of `tau`: one padded row for each power.

use super::rungs::Gains;
use crate::memory::stride;
use crate::number::Real;
use crate::simd::{Isa, Lanes, Padded};

/// Calls `$function` for the fewest rows that hold `$degree`, among those that it is compiled for.
macro_rules! by_degree {
    ($degree:expr, $function:ident::<$isa:ty, $real:ty>($($argument:expr),*)) => {
        match $degree {
            ..=3 => $function::<$isa, $real, 4>($($argument),*),
            4..=5 => $function::<$isa, $real, 6>($($argument),*),
            6..=7 => $function::<$isa, $real, 8>($($argument),*),
            _ => outlined(move || $function::<Portable, $real, 9>($($argument),*)),
        }
    };
}
pub(super) use by_degree;

/// Keeps `work` out of its caller.
#[inline(never)]
pub(super) fn outlined<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Reads the lanes at `at` in each of `N` rows.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn load<T: Real, V: Lanes<T>, const N: usize>(
    rows: &[T],
    stride: usize,
    at: usize,
) -> [V; N] {
    let mut vectors = [V::zero(); N];
    for (k, vector) in vectors.iter_mut().enumerate() {
        *vector = V::load(rows, k * stride + at);
    }
    vectors
}

/// Moves the coefficients on by `gap`, corrects them towards `value`, and returns their miss. Given
/// a `rate`, all but the first are corrected towards that.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn filter<T: Real, V: Lanes<T>, const N: usize>(
    (rows, stride, at): (&mut [T], usize, usize),
    gains: &[V; N],
    gap: V,
    (value, rate): (V, Option<V>),
) -> (V, [V; N]) {
    let mut c = load::<T, V, N>(rows, stride, at);
    for lowest in 0..N - 1 {
        for k in 1..N {
            if N - 1 - k >= lowest {
                c[N - 1 - k] = c[N - k].times_plus(gap, c[N - 1 - k]);
            }
        }
    }
    let miss = value.minus(c[0]);
    let slope_miss = if let Some(rate) = rate { rate.minus(c[1]) } else { miss };
    for k in 0..N {
        c[k] = gains[k].times_plus(if k == 0 { miss } else { slope_miss }, c[k]);
        c[k].store(rows, k * stride + at);
    }
    (miss, c)
}

/// Filters the `len` entries of a padded `value`, and writes the prediction for one `tau` later. Tells whether that is
/// finite.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn update<I: Isa, T: Real, const N: usize>(
    rows: &mut [T],
    (gains, gap): (&Gains<T>, T),
    (value, rate): (&[T], Option<&[T]>),
    (out, len): (&mut [T], usize),
) -> bool {
    let (count, zero) = (Padded::<I, T>::COUNT, Padded::<I, T>::zero());
    let (mut spread, mut zeros) = ([zero; N], zero);
    for k in 0..N {
        spread[k] = Lanes::splat(gains[k]);
    }
    for index in 0..len.div_ceil(count) {
        let at = index * count;
        let own = Lanes::load(value, at);
        let rate = if let Some(rate) = rate { Some(Lanes::load(rate, at)) } else { None };
        let (_, c) = filter((rows, stride(len), at), &spread, Lanes::splat(gap), (own, rate));
        let mut sum = c[N - 1];
        for k in 2..=N {
            sum = sum.plus(c[N - k]);
        }
        sum.store(out, at);
        zeros = sum.times_plus(zero, zeros);
    }
    zeros.total().is_zero()
}

/// Writes the polynomial's value at the time `t` to `out`, which is padded.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn evaluate<I: Isa, T: Real, const N: usize>(
    rows: &[T],
    t: T,
    (out, len): (&mut [T], usize),
) {
    let count = Padded::<I, T>::COUNT;
    for index in 0..len.div_ceil(count) {
        let c = load::<T, Padded<I, T>, N>(rows, stride(len), index * count);
        let mut sum = c[N - 1];
        for k in 2..=N {
            sum = sum.times_plus(Lanes::splat(t), c[N - k]);
        }
        sum.store(out, index * count);
    }
}
