//! Choosing the row to predict with.

use bytemuck::{cast_slice, cast_slice_mut};

use super::rows::{FIT_ROWS, MAX_ORDER, ROWS, Row};
use super::scores::{self, Score, Sketch};
use super::{HISTORY, Predictor};
use crate::kernel::vector::dot;
use crate::number::Real;
use crate::simd::Portable;

/// A squared error this far above the leader's usual one is an upset: a jump, a kink or a spike.
const SURPRISE: f64 = 400.0;

/// Surprises this close together are one upset, as the two edges of a spike are.
const SAME_UPSET: usize = 2;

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

    /// What the latest upset is expected to add to a row's squared error.
    fn penalty(&self, row: Row) -> T {
        match self.state.upset {
            Some(upset) if row.window > upset.age => {
                let weights = row.weights(self.memory.table);
                (T::one() + dot::<Portable, T>(weights, weights)) * T::of(upset.size)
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
        let surprise =
            scores::mean(self.score(leader)).is_some() && error > T::of(SURPRISE) * usual;

        let mut upset =
            last.map(|last| Upset { age: last.age + 1, duration: last.duration + 1, ..last });
        if surprise {
            let same = last.filter(|last| last.duration <= SAME_UPSET);
            upset = Some(Upset {
                age: 1,
                duration: same.map_or(1, |same| same.duration + 1),
                size: error.wide().max(same.map_or(0.0, |same| same.size)),
                isolated: same.map_or(last.is_none(), |same| same.isolated),
            });
            self.memory.lags.fill(T::zero());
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
        for (index, &row) in ROWS.iter().enumerate() {
            if row.window <= widest && self.is_usable(row, skip) {
                let score = &mut cast_slice_mut(self.memory.scores)[index];
                scores::record(score, self.memory.errors[index]);
            }
        }
    }

    /// The row that should do best at `horizon`.
    pub(super) fn best_row(&self, horizon: f64) -> usize {
        if let Some(steps) = self.pinned_steps.filter(|&steps| steps <= self.state.rates.count) {
            return FIT_ROWS + steps - 1;
        }
        let reach = horizon / self.state.pace;
        let candidates = match self.pinned_steps {
            Some(_) => 0..FIT_ROWS,
            None if self.prefers_rates && self.state.rates.count > 1 => FIT_ROWS..ROWS.len(),
            None => 0..ROWS.len(),
        };
        let (mut best, mut least) = (0, T::infinity());
        for index in candidates.filter(|&index| self.is_usable(ROWS[index], 0)) {
            let row = ROWS[index];
            let Some(mean) = scores::mean(self.score(index)) else { continue };
            let mut expected = mean + self.penalty(row);
            if (reach - 1.0).abs() > 0.3 {
                expected *= T::of(growth(row, reach.max(0.3))).square();
            }
            if expected < least {
                (best, least) = (index, expected);
            }
        }
        best
    }

    /// The leader's usual squared error, if no other row is likely to overtake it soon: it has the
    /// highest order, or its error is mere rounding.
    pub(super) fn unrivalled_error(&self, value: &Sketch<T>) -> Option<T> {
        let (row, error) = (ROWS[self.state.leader], scores::usual(self.score(self.state.leader)));
        let size = dot::<Portable, T>(value, value);
        let highest = row.window == MAX_ORDER && row.degree + 1 == MAX_ORDER;
        let rounding = error <= (T::of(100.0) * T::SMALL_STEP * T::SMALL_STEP).square() * size;
        let settled = self.state.upset.is_none() && self.state.rates.count == 0;
        (settled && (highest || rounding)).then(|| error + T::EPSILON.square() * size)
    }
}

/// About how much a row's error grows when it predicts `reach` times as far as it was scored on.
/// Truncation error and noise both grow like this product over its span.
fn growth(row: Row, reach: f64) -> f64 {
    let spacing = (row.window - 1) as f64 / row.degree.max(1) as f64;
    let node = |k: usize| k as f64 * spacing;
    (0..=row.degree).map(|k| (reach + node(k)) / (1.0 + node(k))).product()
}
