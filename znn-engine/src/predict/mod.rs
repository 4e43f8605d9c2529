//! Predicting a vector from its past, by a recursive polynomial filter. It knows no model.
//!
//! This is `formula = auto`. It also stands in for a fixed formula that lacks an even history, and
//! gives one the rates that it needs. Times are in units of `tau`, and vectors are padded.

mod filter;
mod history;
mod ladder;
mod observe;
mod rungs;
#[cfg(test)]
mod tests;

use filter::{by_degree, evaluate, outlined};
use history::{DROPOUT, HISTORY, Timeline};
use ladder::{LadderMemory, NOISY, SMOOTH, Scores};
pub(crate) use observe::Observation;
use rungs::{Gains, MAX_DEGREE, RUNGS, Rung, TOP, whole};

use crate::kernel::vector::{all_finite, norm};
use crate::memory::{only_if, padded, regions, stride};
use crate::number::Real;
use crate::scheme::Scheme;
use crate::simd::{Isa, Portable};

/// A gap of this many usual ones ends the history.
const OUTAGE: f64 = 200.0;

/// What is predicted: a vector of `len` entries whose first `blocks` have sizes of their own.
#[derive(Clone, Copy)]
pub(crate) struct Signal {
    pub len: usize,
    pub blocks: usize,
    pub with_rates: bool,
}

regions! {
    pub(crate) struct PredictorMemory(signal: Signal) {
        rows: (MAX_DEGREE + 1) * stride(signal.len),
        /// The sizes that the projections are weighed by.
        sizes: signal.blocks,
        ladder: LadderMemory::len(signal.len, signal.with_rates),
        values: HISTORY * stride(signal.len),
        rates: only_if(signal.with_rates, MAX_DEGREE * stride(signal.len)),
    }
}

/// What a predictor remembers, beside its arrays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PredictorState<T> {
    /// The filter in use, how many values it has had, and its gains with the pace that they are for.
    rung: Rung,
    age: usize,
    gains: Gains<T>,
    tuned_pace: T,
    /// The time since the newest value.
    since: T,
    timeline: Timeline<T>,
    leader: usize,
    scores: Scores<T>,
    /// Whether the filter is the caller's choice, and whether the ladder runs all the same.
    pinned: bool,
    scoring: bool,
}

impl<T: Real> PredictorState<T> {
    #[inline(never)]
    pub fn new() -> Self {
        Self {
            rung: RUNGS[TOP],
            age: 0,
            gains: Gains::default(),
            tuned_pace: T::one(),
            since: T::infinity(),
            timeline: Timeline::new(),
            leader: TOP,
            scores: Scores::default(),
            pinned: false,
            scoring: true,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn elapse(&mut self, gap: T) {
        self.since += gap;
    }

    /// Whether the newest value is too old to predict from.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_outdated(&self) -> bool {
        self.since > T::of(OUTAGE) * self.timeline.pace
            && (self.timeline.paced > 0 || self.since.is_infinite())
    }

    /// Whether the misses are the values' own scatter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_bound_by_noise(&self) -> bool {
        !self.pinned && self.scores.roughness > T::of(NOISY)
    }

    /// The share of its miss by which the next value may be wrong. It is `None` where the misses are
    /// smooth and a higher rung may do far better, which only exact values can show.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tolerance(&self) -> Option<T> {
        let is_best = self.leader >= TOP && self.scores.age >= HISTORY;
        (self.scores.roughness > T::of(SMOOTH) || is_best)
            .then_some(T::of(self.rung.solve_tolerance.into()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn uses_rates(&self) -> bool {
        self.rung.takes_rates()
    }

    pub fn scheme(&self) -> Scheme {
        self.rung.scheme(self.age, self.timeline.rates.count)
    }

    /// The rate of each entry of the prediction for `ahead` of now, given the predictor's `memory`.
    /// Beyond a few gaps it stays as it was.
    pub fn rates<'a>(
        &self,
        memory: &'a [T],
        len: usize,
        ahead: T,
    ) -> impl Fn(usize) -> T + use<'a, T> {
        let (reach, degree) = (T::of(DROPOUT) * self.timeline.pace, self.rung.degree);
        let t = (self.since + ahead).min(reach).max(-reach);
        move |index| {
            (1..=degree)
                .rev()
                .fold(T::zero(), |sum, k| sum * t + whole::<T>(k) * memory[k * stride(len) + index])
        }
    }
}

/// Predicts a vector.
pub(crate) struct Predictor<'a, T> {
    pub state: &'a mut PredictorState<T>,
    memory: PredictorMemory<'a, T>,
    signal: Signal,
}

impl<'a, T: Real> Predictor<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(state: &'a mut PredictorState<T>, memory: &'a mut [T], signal: Signal) -> Self {
        Self { state, memory: PredictorMemory::carve(memory, signal), signal }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reborrow(&mut self) -> Predictor<'_, T> {
        Predictor { state: self.state, memory: self.memory.reborrow(), signal: self.signal }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn newest(&self) -> &[T] {
        let (place, len) = (self.state.timeline.values.place::<HISTORY>(0), self.signal.len);
        &self.memory.values[place * stride(len)..][..padded(len)]
    }

    /// The rate at the newest value, times `tau`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slope(&self) -> &[T] {
        &self.memory.rows[stride(self.signal.len)..][..padded(self.signal.len)]
    }

    /// Writes the prediction for `ahead` of now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn predict<I: Isa>(&mut self, ahead: T, out: &mut [T]) {
        let (t, rows, len) = (self.state.since + ahead, &*self.memory.rows, self.signal.len);
        if t.abs() <= T::of(DROPOUT) * self.state.timeline.pace {
            by_degree!(self.state.rung.degree, evaluate::<I, T>(rows, t, (out, len)));
        } else {
            self.reborrow().predict_at(t, out);
        }
    }

    /// Writes the prediction for any time `t` after the newest value. It is always finite.
    #[inline(never)]
    pub fn predict_at(self, t: T, out: &mut [T]) {
        let rows = self.memory.rows.chunks_exact(stride(self.signal.len));
        let mut degree = self.state.rung.degree;
        if t.abs() > T::of(DROPOUT) * self.state.timeline.pace {
            // Far ahead the series is asymptotic, and is best cut off at its least terms.
            let (mut terms, mut power) = ([T::zero(); MAX_DEGREE + 2], T::one());
            for (term, row) in terms.iter_mut().zip(rows.clone().take(degree + 1)) {
                (*term, power) = (norm(row) * power, power * t.abs());
            }
            let error = |k: usize| terms[k].max(terms[k + 1]);
            degree = (1..=degree).fold(0, |best, k| {
                if error(k) < error(best) && terms[k] > T::zero() { k } else { best }
            });
        }
        out.fill(T::zero());
        for row in rows.take(degree + 1).rev() {
            out.iter_mut().zip(row).for_each(|(sum, &c)| *sum = *sum * t + c);
        }
        if !all_finite(out) || self.state.is_outdated() {
            out.copy_from_slice(self.newest());
        }
    }
}
