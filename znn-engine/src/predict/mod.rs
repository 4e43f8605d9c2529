//! Steps 4 to 6: predicting the next value of a vector from its past.
//!
//! [`Predictor`] is `formula = auto`. It scores many rows of the recursion on the corrected
//! values, and uses the leader. It also stands in for a fixed formula until that has the even
//! history that it needs.

mod choice;

pub(crate) mod look_ahead;

pub(crate) mod ring;
mod rows;
mod scores;
pub(crate) mod stride;
mod weights;

pub(crate) use choice::Turn;
use choice::Upset;
use ring::{Cursor, Ring};
pub use rows::Scheme;
use rows::{FIT_ROWS, MAX_ORDER, MAX_WINDOW, ROW_COUNT, ROWS, Row, TABLE_LEN};
use scores::{CHANNELS, SCORE_LEN, sketch};

use crate::kernel::vector::{add_scaled, all_finite};
use crate::kernel::{add_and_copy, zip};
use crate::memory::{only_if, regions};
use crate::number::Real;
use crate::simd::{Isa, Portable};

/// How many values are kept.
const HISTORY: usize = 32;

/// For how many samples a leader must be unrivalled before scoring pauses.
const CALM_AFTER: u32 = 16;

/// A gap this many times the usual one is a dropout, and one this many times ends the history.
pub(crate) const DROPOUT: f64 = 2.5;
const OUTAGE: f64 = 200.0;

regions! {
    /// For vectors of `len` entries, with or without their rates.
    pub(crate) struct PredictorMemory(len: usize, with_rates: bool) {
        values: HISTORY * len,
        /// The leader's weights for the next sample.
        leading: only_if(len > 0, MAX_WINDOW),
        /// The rates, times `tau`.
        rates: only_if(with_rates, MAX_ORDER * len),
        /// How far the last prediction fell short.
        shortfall: only_if(with_rates, len),
        value_sketches: only_if(len > 0, HISTORY * CHANNELS),
        rate_sketches: only_if(with_rates, MAX_ORDER * CHANNELS),
        lags: only_if(with_rates, (ROW_COUNT - FIT_ROWS) * CHANNELS),
        table: only_if(len > 0, TABLE_LEN),
        scores: only_if(len > 0, ROW_COUNT * SCORE_LEN),
        errors: only_if(len > 0, ROW_COUNT),
    }
}

/// What a predictor remembers, beside its arrays. Times are in units of `tau`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PredictorState {
    values: Cursor,
    rates: Cursor,
    /// The time from each value back to the one before it.
    gaps: [f64; HISTORY],
    /// The usual gap.
    pub pace: f64,
    /// How many of the latest gaps were exactly `tau`.
    even_run: usize,
    table_is_even: bool,
    /// Whether values have come that were not sketched.
    paused: bool,
    leader: usize,
    window: usize,
    upset: Option<Upset>,
    calm_run: u32,
    /// The recent height of the expected squared error.
    unrest: f64,
}

impl PredictorState {
    pub fn scheme(&self) -> Scheme {
        ROWS[self.leader].scheme()
    }
}

/// Predicts a vector.
pub(crate) struct Predictor<'a, T> {
    pub state: &'a mut PredictorState,
    pub memory: PredictorMemory<'a, T>,
    /// How many entries, from the first, the rows are scored on.
    pub scored: usize,
    /// The Adams formula to use whenever there are rates enough, in place of the leader.
    pub pinned_steps: Option<usize>,
    /// Whether to keep to the rows with rates while there are some. Along a free direction the
    /// others take a slightly different path, and each change between the two is a kink.
    pub prefers_rates: bool,
}

impl<'a, T: Real> Predictor<'a, T> {
    /// A predictor that scores all the entries, and is free to choose.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        state: &'a mut PredictorState,
        memory: &'a mut [T],
        len: usize,
        with_rates: bool,
    ) -> Self {
        let memory = PredictorMemory::carve(memory, len, with_rates);
        Self { state, memory, scored: len, pinned_steps: None, prefers_rates: false }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn values(&mut self) -> Ring<'_, T, HISTORY> {
        Ring::new(&mut self.state.values, self.memory.values)
    }

    /// Takes a new value, `gap` after the last, with its rate times `tau` if that is known, and
    /// what had been `predicted` for it.
    pub fn observe(&mut self, [value, predicted]: [&[T]; 2], rate: Option<&[T]>, gap: f64) -> Turn {
        let mut actual = [T::zero(); CHANNELS];
        sketch(&value[..self.scored], &mut actual);
        let (was_paused, former) = (self.state.paused, self.state.leader);
        let upset = self.score_on(actual, gap);

        self.values().push().copy_from_slice(value);
        let mut sketches =
            Ring::<T, HISTORY>::new(&mut self.state.values, self.memory.value_sketches);
        sketches.at_mut(0).copy_from_slice(&actual);
        match rate.filter(|rate| all_finite(rate)) {
            Some(rate) => {
                let mut rates = Ring::<T, MAX_ORDER>::new(&mut self.state.rates, self.memory.rates);
                rates.push().copy_from_slice(rate);
                let mut sketches =
                    Ring::<T, MAX_ORDER>::new(rates.cursor, self.memory.rate_sketches);
                sketch(&rate[..self.scored], sketches.at_mut(0));
                let share = if upset { T::zero() } else { T::one() };
                zip(self.memory.shortfall, value, predicted, |value, predicted| {
                    share * (value - predicted)
                });
            }
            None => self.state.rates.count = 0,
        }
        self.state.gaps.copy_within(..HISTORY - 1, 1);
        self.state.gaps[0] = if self.state.values.count == 1 { 1.0 } else { gap };

        let expected;
        (self.state.leader, expected) = self.best_row(1.0);
        let row = ROWS[self.state.leader];
        self.state.window = row.window;
        weights::of_row(row, &self.times(), T::one(), self.memory.leading);
        // Just after a pause, the scores are too old to trust a new leader with the next.
        let proven = !was_paused || self.state.leader == former;
        let calm =
            proven && self.state.even_run >= HISTORY && self.unrivalled_error(&actual).is_some();
        self.state.calm_run = if calm { self.state.calm_run.saturating_add(1) } else { 0 };
        self.turn(upset, expected.wide())
    }

    fn score_on(&mut self, actual: [T; CHANNELS], gap: f64) -> bool {
        let state = &mut *self.state;
        if state.values.count == 0 {
            (state.gaps, state.pace, state.even_run) = ([1.0; HISTORY], 1.0, HISTORY);
            return false;
        }
        if state.values.count == 1 && gap.is_finite() {
            state.pace = gap;
        }
        state.even_run = if gap == 1.0 { state.even_run.saturating_add(1) } else { 0 };
        let (even, reach) = (state.even_run >= HISTORY, gap / state.pace);
        if reach > OUTAGE {
            self.forget_values();
            (self.state.gaps, self.state.even_run) = ([1.0; HISTORY], HISTORY);
            return true;
        }
        state.pace += (gap.min(DROPOUT * state.pace) - state.pace) / 8.0;
        if self.state.paused {
            self.resume();
        }
        if !(even && self.state.table_is_even) {
            let rows = &ROWS[..FIT_ROWS + only_if(!self.memory.rates.is_empty(), MAX_ORDER)];
            weights::of_rows(rows, &self.times(), T::of(gap), self.memory.table);
        }
        self.state.table_is_even = even;
        self.judge(actual, reach > DROPOUT)
    }

    /// Catches up on a pause: sketches the history, and scores the rows on its newest value.
    fn resume(&mut self) {
        self.state.paused = false;
        let (len, mut newest) = (self.memory.values.len() / HISTORY, [T::zero(); CHANNELS]);
        let sketches = self.memory.value_sketches.chunks_exact_mut(CHANNELS);
        for (value, out) in self.memory.values.chunks_exact(len).zip(sketches) {
            sketch(&value[..self.scored], out);
        }
        let scored = self.scored;
        sketch(&self.values().at(0)[..scored], &mut newest);
        self.try_rows(newest, 1);
        self.record(1, HISTORY);
    }

    /// Drops the values so far, and keeps what is known of the rows.
    fn forget_values(&mut self) {
        let state = &mut *self.state;
        (state.values.count, state.rates.count, state.calm_run) = (0, 0, 0);
        (state.paused, state.upset) = (false, None);
    }

    fn times(&self) -> [T; MAX_WINDOW] {
        let mut time = 0.0;
        core::array::from_fn(|lag| {
            let next = time - self.state.gaps[lag];
            T::of(core::mem::replace(&mut time, next))
        })
    }

    /// The row that predicts best for `horizon` after the newest value, and its weights.
    pub fn weights(&self, horizon: f64) -> (Row, [T; MAX_WINDOW]) {
        let (mut row, mut weights) = (ROWS[self.state.leader], [T::zero(); MAX_WINDOW]);
        weights.copy_from_slice(self.memory.leading);
        if horizon != 1.0 {
            row = ROWS[self.best_row(horizon).0];
            weights::of_row(row, &self.times(), T::of(horizon), &mut weights);
        }
        (row, weights)
    }

    /// Writes the prediction for `horizon` after the newest value, and tells whether it used
    /// rates. It is always finite.
    pub fn extrapolate(&mut self, horizon: f64, out: &mut [T]) -> bool {
        let (row, weights) = self.weights(horizon);
        let weights = &weights[..row.window];
        if let Some(gain) = row.gain {
            out.fill(T::zero());
            add_scaled(out, T::of(gain - 1.0), self.memory.shortfall);
            let rates = Ring::<T, MAX_ORDER>::new(&mut self.state.rates, self.memory.rates);
            for (lag, &weight) in weights.iter().enumerate() {
                add_scaled(out, weight, rates.at(lag));
            }
            add_scaled(out, T::one(), self.values().at(0));
        } else {
            self.values().blend::<Portable>(weights, out);
        }
        if !all_finite(out) {
            out.copy_from_slice(self.values().at(0));
        }
        row.gain.is_some()
    }

    /// If scoring may pause, the squared error above which it must resume.
    pub fn calm_limit(&mut self) -> Option<T> {
        let (scored, mut newest) = (self.scored, [T::zero(); CHANNELS]);
        sketch(&self.values().at(0)[..scored], &mut newest);
        let error = self.unrivalled_error(&newest).filter(|_| self.state.calm_run >= CALM_AFTER)?;
        Some(error * T::of(1e4))
    }

    /// While scoring is paused: takes `prediction + correction` as the new value, one `tau` after
    /// the last, and overwrites `prediction` with the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn glide<I: Isa>(&mut self, prediction: &mut [T], correction: &[T]) {
        self.state.paused = true;
        let (window, leading) = (self.state.window, &*self.memory.leading);
        let mut values = Ring::<T, HISTORY>::new(&mut self.state.values, self.memory.values);
        add_and_copy::<I, T>(prediction, correction, values.push());
        // The usual window is a constant here, and unrolls.
        if window == MAX_ORDER {
            values.blend_in_place::<I>(&leading[..MAX_ORDER], prediction);
        } else {
            values.blend_in_place::<I>(&leading[..window], prediction);
        }
    }
}
