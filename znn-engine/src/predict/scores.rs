//! How each row has been doing.
//!
//! Rows are tried on a *sketch* of the solution: a few random signed sums of its entries. That
//! keeps the cost of scoring independent of the model's size.

use bytemuck::cast_slice_mut;

use super::ring::Ring;
use super::rows::{FIT_ROWS, MAX_ORDER, MAX_WINDOW, ROWS};
use super::{HISTORY, Predictor};
use crate::number::Real;
use crate::simd::{Isa, Job, Lanes, Quad, run_widest};

pub(super) const CHANNELS: usize = 8;

/// A score is the mean of up to this many squared errors, with older ones fading.
const MEMORY: f64 = 50.0;

/// A mean this far above every recent error belongs to conditions that have passed.
const STALE: f64 = 100.0;

pub(super) type Sketch<T> = [T; CHANNELS];

/// The length of a [`Score`].
pub(super) const SCORE_LEN: usize = 6;

/// The mean squared error of a row, how many errors it holds, and the last four of them.
pub(super) type Score<T> = [T; SCORE_LEN];

pub(super) fn sketch<T: Real>(values: &[T], out: &mut [T]) {
    let mut sums = [T::zero(); CHANNELS];
    for (k, chunk) in values.chunks(CHANNELS).enumerate() {
        let signs = (k as u32).wrapping_mul(0x9e37_79b9) >> 20;
        for (channel, (sum, &value)) in sums.iter_mut().zip(chunk).enumerate() {
            *sum += if signs >> channel & 1 == 0 { value } else { -value };
        }
    }
    out.copy_from_slice(&sums);
}

pub(super) fn record<T: Real>([mean, count, recent @ ..]: &mut Score<T>, error: T) {
    let error = if error.is_finite() { error } else { T::max_value() / T::of(8.0) };
    *recent = if count.is_zero() { [error; 4] } else { [error, recent[0], recent[1], recent[2]] };
    *count = (*count + T::one()).min(T::of(MEMORY));
    *mean += (error - *mean) / *count;
    if recent.iter().all(|&error| error * T::of(STALE) < *mean) {
        (*mean, *count) =
            (recent.iter().fold(T::zero(), |sum, &e| sum + e) / T::of(4.0), T::of(4.0));
    }
}

/// Raises the mean by `factor`, if that is a rise.
pub(super) fn inflate<T: Real>([mean, ..]: &mut Score<T>, factor: T) {
    if factor > T::one() && (*mean * factor).is_finite() {
        *mean *= factor;
    }
}

/// The mean squared error, if the row has been tried.
pub(super) fn mean<T: Real>([mean, count, ..]: &Score<T>) -> Option<T> {
    (!count.is_zero()).then_some(*mean)
}

/// The largest squared error that would be nothing new.
pub(super) fn usual<T: Real>([mean, _, recent @ ..]: &Score<T>) -> T {
    recent.iter().fold(*mean, |largest, &error| largest.max(error))
}

impl<T: Real> Predictor<'_, T> {
    /// Writes to `errors` the squared error that each usable row would have had on `actual`, from
    /// the sketches that start `skip` samples back.
    pub(super) fn try_rows(&mut self, actual: Sketch<T>, skip: usize) {
        let state = &mut *self.state;
        run_widest(Trial {
            values: Ring::new(&mut state.values, self.memory.value_sketches),
            rates: Ring::new(&mut state.rates, self.memory.rate_sketches),
            lags: cast_slice_mut(self.memory.lags),
            table: self.memory.table,
            errors: self.memory.errors,
            actual,
            skip,
        });
    }
}

struct Trial<'a, T> {
    values: Ring<'a, T, HISTORY>,
    rates: Ring<'a, T, MAX_ORDER>,
    /// How far behind the last value each row with rates was.
    lags: &'a mut [Sketch<T>],
    table: &'a [T],
    errors: &'a mut [T],
    actual: Sketch<T>,
    skip: usize,
}

impl<T: Real> Job for Trial<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Self { values, rates, lags, table, errors, actual, skip } = self;
        let (zero, newest) = (Channels::<I, T>::zero(), Channels::load(values.at(skip)));
        let mut past = [zero; MAX_WINDOW];
        for (lag, change) in past.iter_mut().enumerate() {
            *change = Channels::load(values.at(skip + lag)).plus(-T::one(), newest);
        }
        let change = Channels::load(&actual).plus(-T::one(), newest);
        for (&row, error) in ROWS[..FIT_ROWS].iter().zip(&mut *errors) {
            *error = change.missed_by(row.weights(table), &past).square();
        }
        for (lag, rate) in past.iter_mut().enumerate().take(rates.cursor.count) {
            *rate = Channels::load(rates.at(lag));
        }
        for ((&row, error), lag) in ROWS[FIT_ROWS..].iter().zip(&mut errors[FIT_ROWS..]).zip(lags) {
            let miss = if row.window <= rates.cursor.count {
                let behind = T::of(1.0 - row.gain.unwrap_or(1.0));
                change.plus(behind, Channels::load(lag)).missed_by(row.weights(table), &past)
            } else {
                zero
            };
            miss.store(lag);
            *error = miss.square();
        }
    }
}

/// A [`Sketch`] in registers.
struct Channels<I: Isa, T: Real>([Quad<I, T>; 2]);

impl<I: Isa, T: Real> Clone for Channels<I, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: Isa, T: Real> Copy for Channels<I, T> {}

impl<I: Isa, T: Real> Channels<I, T> {
    #[inline(always)]
    fn zero() -> Self {
        Self([Lanes::zero(); 2])
    }

    #[inline(always)]
    fn load(sketch: &[T]) -> Self {
        Self([Lanes::load(sketch, 0), Lanes::load(sketch, CHANNELS / 2)])
    }

    #[inline(always)]
    fn store(self, sketch: &mut [T]) {
        self.0[0].store(sketch, 0);
        self.0[1].store(sketch, CHANNELS / 2);
    }

    /// `self + factor·other`.
    #[inline(always)]
    fn plus(self, factor: T, Self([low, high]): Self) -> Self {
        let factor = Lanes::splat(factor);
        Self([low.times_plus(factor, self.0[0]), high.times_plus(factor, self.0[1])])
    }

    /// What is left after these `weights` on the `past`.
    #[inline(always)]
    fn missed_by(mut self, weights: &[T], past: &[Self]) -> Self {
        for (&weight, &past) in weights.iter().zip(past) {
            self = self.plus(-weight, past);
        }
        self
    }

    #[inline(always)]
    fn square(self) -> T {
        let [low, high] = self.0;
        low.times_plus(low, high.times(high)).total()
    }
}
