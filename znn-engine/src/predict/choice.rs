//! Choosing the row to predict with.

use bytemuck::{cast_slice, cast_slice_mut};

use super::rows::{FIT_ROWS, MAX_ORDER, ROWS, Row};
use super::scores::{self, CHANNELS, Score, Sketch};
use super::{HISTORY, Predictor};
use crate::kernel::vector::dot;
use crate::number::Real;
use crate::simd::Portable;

/// A squared error this far above the leader's usual one is an upset: a jump, a kink or a spike.
const SURPRISE: f64 = 400.0;

/// A squared error this far above the leader's mean is an outlier.
const OUTLIER: f64 = 8.0;

/// After one, a row of more noise gain must be this many times better to take the lead.
const SUSPICION: f64 = 30.0;

/// The interpolation of the highest order is cheap, and stays good when the flow speeds up unseen.
/// Below this relative error, another fit leads only if its squared error is that many times less.
const NEGLIGIBLE: f64 = 3e-12;
const TOLL: f64 = 30.0;

/// Surprises this close together are one upset, as the two edges of a spike are.
const SAME_UPSET: usize = 2;

/// An expected squared error this far below its recent height shows that a disturbance has passed.
/// The height fades quickly, so that the slow changes of a smooth flow do not count.
const RELIEF: f64 = 1e-3;
const UNREST_FADE: f64 = 0.8;

/// What a new value says of the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    /// They go on as they were.
    Steady,
    /// They broke off, by a jump, a kink, a spike or an outage.
    Upset,
    /// They have become far more predictable.
    Relief,
}

/// The latest break in the solution's smoothness.
#[derive(Clone, Copy, Debug)]
pub(super) struct Upset {
    /// How many values have come since, its own included. Wider rows straddle it.
    age: usize,
    /// The same, counted from its first surprise.
    duration: usize,
    /// Its squared size.
    size: f64,
    /// Whether it came out of a quiet stretch. Then it says nothing of the rows that straddle it,
    /// and they keep their scores. Repeated upsets are the new normal, and are scored.
    isolated: bool,
}

impl<T: Real> Predictor<'_, T> {
    fn score(&self, index: usize) -> &Score<T> {
        &cast_slice(self.memory.scores)[index]
    }

    fn is_usable(&self, row: Row, skip: usize) -> bool {
        let cursor = if row.gain.is_some() { self.state.rates } else { self.state.values };
        row.window + skip <= cursor.count
    }

    /// How much a row amplifies the variance of noise.
    fn noise_gain(&self, row: Row) -> T {
        let weights = row.weights(self.memory.table);
        dot::<Portable, T>(weights, weights)
    }

    /// The noise gain above which a fit is under suspicion. An outlier outweighs the rest of a
    /// score, and favours whichever wild row happened to guess it.
    fn gain_limit(&self) -> T {
        let leader = self.state.leader;
        let limit = scores::mean(self.score(leader)).map(|mean| mean * T::of(OUTLIER));
        if leader < FIT_ROWS && limit.is_some_and(|limit| self.memory.errors[leader] > limit) {
            self.noise_gain(ROWS[leader]).max(T::one())
        } else {
            T::infinity()
        }
    }

    /// What the latest upset is expected to add to a row's squared error.
    fn penalty(&self, row: Row) -> T {
        match self.state.upset {
            Some(upset) if row.window > upset.age => {
                (T::one() + self.noise_gain(row)) * T::of(upset.size)
            }
            _ => T::zero(),
        }
    }

    /// Scores the rows on a new value, and tells whether it is an upset. After a `dropout` the
    /// errors are not typical, and are not kept.
    pub(super) fn judge(&mut self, actual: Sketch<T>, dropout: bool) -> bool {
        self.try_rows(actual, 0);
        let (leader, last) = (self.state.leader, self.state.upset);
        let error = self.memory.errors[leader];
        let rounding = T::of(1e4) * T::EPSILON * T::EPSILON * dot::<Portable, T>(&actual, &actual);
        let usual = scores::usual(self.score(leader)) + self.penalty(ROWS[leader]) + rounding;
        let surprise = !error.is_finite()
            || (scores::mean(self.score(leader)).is_some() && error > T::of(SURPRISE) * usual);

        let mut upset =
            last.map(|last| Upset { age: last.age + 1, duration: last.duration + 1, ..last });
        if surprise {
            let same = last.filter(|last| last.duration <= SAME_UPSET);
            upset = Some(Upset {
                age: 1,
                duration: same.map_or(1, |same| same.duration + 1),
                size: error.min(T::max_value()).wide().max(same.map_or(0.0, |same| same.size)),
                isolated: same.map_or(last.is_none(), |same| same.isolated),
            });
        }
        self.state.upset = upset.filter(|upset| upset.age <= HISTORY + MAX_ORDER);
        if !dropout {
            let clean = upset.filter(|upset| upset.isolated).map_or(HISTORY, |upset| upset.age - 1);
            self.record(0, clean);
        }
        surprise
    }

    /// Adds the latest errors to the scores of the usable rows of at most `widest` values.
    pub(super) fn record(&mut self, skip: usize, widest: usize) {
        let holding = scores::mean(self.score(0));
        for (index, &row) in ROWS.iter().enumerate() {
            if row.window <= widest && self.is_usable(row, skip) {
                let score = &mut cast_slice_mut(self.memory.scores)[index];
                scores::record(score, self.memory.errors[index]);
            } else if let Some((before, now)) = holding.zip(scores::mean(self.score(0))) {
                // A row that sits out must not come back with the score of quieter times.
                scores::inflate(&mut cast_slice_mut(self.memory.scores)[index], now / before);
            }
        }
    }

    /// Sums up a new value, given the squared error that is `expected` of the next.
    pub(super) fn turn(&mut self, upset: bool, expected: f64) -> Turn {
        let relief = expected < RELIEF * self.state.unrest;
        self.state.unrest =
            expected.max(if relief { 0.0 } else { UNREST_FADE * self.state.unrest });
        if upset || relief {
            // The rows of low gain would remember the disturbance for hundreds of samples.
            self.memory.lags.fill(T::zero());
        }
        match (upset, relief) {
            (true, _) => Turn::Upset,
            (_, true) => Turn::Relief,
            _ => Turn::Steady,
        }
    }

    /// The row to use for `horizon`, and the least squared error that can be expected there.
    pub(super) fn best_row(&self, horizon: f64) -> (usize, T) {
        let reach = horizon / self.state.pace;
        let newest = self.state.values.newest(self.memory.value_sketches, CHANNELS);
        let negligible = T::of(NEGLIGIBLE * NEGLIGIBLE) * dot::<Portable, T>(newest, newest);
        let candidates = match self.pinned_steps {
            Some(_) => 0..FIT_ROWS,
            None if self.prefers_rates && self.state.rates.count > 1 => FIT_ROWS..ROWS.len(),
            None => 0..ROWS.len(),
        };
        let (mut best, mut least, gain_limit) = (0, T::infinity(), self.gain_limit());
        for index in candidates.filter(|&index| self.is_usable(ROWS[index], 0)) {
            let row = ROWS[index];
            let Some(mean) = scores::mean(self.score(index)) else { continue };
            let mut expected = mean + self.penalty(row);
            if (reach - 1.0).abs() > 0.3 {
                expected *= T::of(growth(row, reach.max(0.3))).square();
            }
            if gain_limit.is_finite() && index < FIT_ROWS && self.noise_gain(row) > gain_limit {
                expected *= T::of(SUSPICION);
            }
            if index < FIT_ROWS && !row.is_highest() {
                expected += (expected * T::of(TOLL)).min(negligible);
            }
            if expected < least {
                (best, least) = (index, expected);
            }
        }
        let pinned = self.pinned_steps.map(|steps| FIT_ROWS + steps - 1);
        let fit =
            |&index: &usize| self.is_usable(ROWS[index], 0) && self.penalty(ROWS[index]).is_zero();
        (pinned.filter(fit).unwrap_or(best), least)
    }

    /// The leader's usual squared error, if no other row is likely to overtake it soon: it has the
    /// highest order, or its error is mere rounding.
    pub(super) fn unrivalled_error(&self, value: &Sketch<T>) -> Option<T> {
        let (row, error) = (ROWS[self.state.leader], scores::usual(self.score(self.state.leader)));
        let size = dot::<Portable, T>(value, value);
        let rounding = error <= (T::of(100.0) * T::SMALL_STEP * T::SMALL_STEP).square() * size;
        let settled = self.state.upset.is_none() && self.state.rates.count == 0;
        (settled && (row.is_highest() || rounding)).then(|| error + T::EPSILON.square() * size)
    }
}

/// About how much a row's error grows when it predicts `reach` times as far as it was scored on.
/// Truncation error and noise both grow like this product over its nodes.
fn growth(row: Row, reach: f64) -> f64 {
    let spacing = (row.window - 1) as f64 / row.degree.max(1) as f64;
    let node = |k: usize| k as f64 * spacing;
    (0..=row.degree).map(|k| (reach + node(k)) / (1.0 + node(k))).product()
}
