//! The last values and rates, from which any filter can be started as if it had been running.

use super::rungs::{MAX_DEGREE, Rung, Spacing, whole};
use crate::kernel::vector::{dot, scale};
use crate::kernel::zip;
use crate::number::Real;
use crate::ring::{Cursor, Ring};
use crate::simd::{Isa, Job, Lanes, Padded, run_widest};

/// How many values are kept.
pub(super) const HISTORY: usize = 20;

/// The pace is the running mean of this many gaps.
const PACED: usize = 32;

/// A gap of more than this many usual ones is a dropout.
pub(super) const DROPOUT: f64 = 2.5;

/// A value that comes within this share of the usual gap says nothing of the derivatives.
const CROWDED: f64 = 0.1;

/// When the values were taken. Times are in units of `tau`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timeline<T> {
    pub values: Cursor,
    pub rates: Cursor,
    /// The time to each value from the one before it, in the order of their ring.
    gaps: [T; HISTORY],
    /// The reciprocal of the time back to each of the values before the newest.
    nearness: [T; MAX_DEGREE],
    spans: [T; MAX_DEGREE],
    /// The usual gap, and how many gaps it is the mean of.
    pub pace: T,
    pub paced: usize,
    /// How many gaps running were far from it.
    odd_run: u32,
    /// How many more gaps must be the same for all that an interpolation spans to be.
    uneven: usize,
}

impl<T: Real> Timeline<T> {
    pub fn new() -> Self {
        Self { pace: T::one(), ..Self::default() }
    }

    /// Whether this `gap` is the third running that is far from the pace, which it then replaces.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn changes_pace(&mut self, gap: T) -> bool {
        let is_odd = gap > T::of(DROPOUT) * self.pace || T::of(DROPOUT) * gap < self.pace;
        self.odd_run = if is_odd { self.odd_run % 3 + 1 } else { 0 };
        self.paced = if self.odd_run == 3 { 0 } else { self.paced };
        self.odd_run == 3
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_crowded(&self, gap: T) -> bool {
        gap < T::of(CROWDED) * self.pace && self.paced > 0
    }

    /// Takes note of the `gap` before the value that was last pushed, and tells whether the spacing
    /// has changed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record(&mut self, gap: T) -> bool {
        self.gaps[self.values.place::<HISTORY>(0)] = gap;
        if self.values.count > 1 {
            self.paced = PACED.min(self.paced + 1);
            let limit = if self.paced == 1 { gap } else { T::of(DROPOUT) * self.pace };
            self.pace += (if gap < limit { gap } else { limit } - self.pace)
                * whole::<T>(self.paced).recip();
        }
        self.uneven = if gap == self.spans[0] { self.uneven.saturating_sub(1) } else { MAX_DEGREE };
        if self.uneven > 0 {
            let mut span = gap;
            for (entry, nearness) in self.spans.iter_mut().zip(&mut self.nearness) {
                (*nearness, *entry, span) = (span.recip(), span, *entry + gap);
            }
        }
        self.uneven > 0
    }

    /// The spacing of the last `age` values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn spacing(&self, age: usize) -> Spacing<'_, T> {
        Spacing {
            values: age,
            rates: self.rates.count.min(age),
            pace: self.pace,
            nearness: &self.nearness,
        }
    }

    /// Writes to `rows` the coefficients that `rung` would have after these `values` and `rates`. One
    /// that takes rates keeps the first.
    pub fn fit(
        &mut self,
        rung: &Rung,
        [values, rates]: [&mut [T]; 2],
        (rows, len): (&mut [T], usize),
    ) {
        let (stride, mut times) = (values.len() / HISTORY, [T::zero(); HISTORY]);
        for lag in 1..HISTORY {
            times[lag] =
                times[lag - 1] - self.gaps[self.values.place::<HISTORY>(lag - 1)] / self.pace;
        }
        let (pace, degree) = (self.pace, rung.degree);
        if rung.takes_rates() {
            let ring = Ring::<T, MAX_DEGREE> { cursor: &mut self.rates, values: rates };
            let (times, rows) = (&times[..degree.min(ring.cursor.count)], &mut rows[stride..]);
            run_widest(Fit { ring, times, pace, degree, rows, len });
            for (k, row) in rows.chunks_exact_mut(stride).enumerate() {
                scale(row, whole::<T>(k + 1).recip());
            }
        } else {
            let ring = Ring::<T, HISTORY> { cursor: &mut self.values, values };
            let times = &times[..rung.memory.min(ring.cursor.count)];
            run_widest(Fit { ring, times, pace, degree, rows, len });
        }
    }
}

/// Writes to `rows` the least-squares polynomial through the first `len` entries of a ring's values.
struct Fit<'a, T, const CAPACITY: usize> {
    ring: Ring<'a, T, CAPACITY>,
    /// In units of `pace`.
    times: &'a [T],
    pace: T,
    degree: usize,
    rows: &'a mut [T],
    len: usize,
}

impl<T: Real, const CAPACITY: usize> Job for Fit<'_, T, CAPACITY> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Self { ring, times, pace, degree, rows, len } = self;
        let (newest, mut weights) = (ring.at(0), [[T::zero(); HISTORY]; MAX_DEGREE + 1]);
        let terms = times.len().min(degree + 1);
        fit_weights::<I, T>(times, pace, &mut weights[..terms]);
        rows.fill(T::zero());
        rows[..len].copy_from_slice(&newest[..len]);
        // Three rows at a time share their loads. Taking differences keeps a constant exact.
        for (first, weights) in (0..terms).step_by(3).zip(weights.chunks_exact(3)) {
            for at in (0..len).step_by(Padded::<I, T>::COUNT) {
                let (centre, mut sums) =
                    (Padded::<I, T>::load(newest, at), [Padded::<I, T>::zero(); 3]);
                for lag in 1..times.len() {
                    let change = Padded::<I, T>::load(ring.at(lag), at).minus(centre);
                    for (sum, weights) in sums.iter_mut().zip(weights) {
                        *sum = change.times_plus(Lanes::splat(weights[lag]), *sum);
                    }
                }
                for (row, sum) in rows.chunks_exact_mut(newest.len()).skip(first).zip(sums) {
                    sum.plus(Lanes::load(row, at)).store(row, at);
                }
            }
        }
    }
}

/// Adds the weight of each value in each coefficient of a least-squares fit, by way of the
/// polynomials that are orthogonal on these `times`.
#[inline(always)]
fn fit_weights<I: Isa, T: Real>(times: &[T], pace: T, weights: &mut [[T; HISTORY]]) {
    // The latest two polynomials: their values at the times, and their coefficients.
    let [mut values, mut older_values, mut padded, mut moments] = [[T::zero(); HISTORY]; 4];
    let [mut powers, mut older_powers] = [[T::zero(); MAX_DEGREE + 1]; 2];
    let (mut older_square, frequency) = (T::one(), pace.recip());
    values[..times.len()].fill(T::one());
    padded[..times.len()].copy_from_slice(times);
    powers[0] = T::one();
    for degree in 0..weights.len() {
        zip(&mut moments, &values, &padded, |value, time| value * time);
        let square = dot::<I, T>(&values, &values);
        let (inverse, ratio) = (square.recip(), square / older_square);
        let centre = dot::<I, T>(&values, &moments) * inverse;
        for (row, &power) in weights[..=degree].iter_mut().zip(&powers) {
            row.iter_mut()
                .zip(&values)
                .for_each(|(weight, &value)| *weight += power * inverse * value);
        }
        for ((value, older), &moment) in values.iter_mut().zip(&mut older_values).zip(&moments) {
            (*value, *older) = (moment - centre * *value - ratio * *older, *value);
        }
        let mut lower = T::zero();
        for (power, older) in powers.iter_mut().zip(&mut older_powers) {
            (*power, *older, lower) =
                (lower * frequency - centre * *power - ratio * *older, *power, *power);
        }
        older_square = square;
    }
}
