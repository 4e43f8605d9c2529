//! Taking a new value: filtering it, and changing the filter where the data call for that.

use super::filter::{by_degree, outlined, update};
use super::history::{DROPOUT, HISTORY};
use super::ladder::{LadderMemory, MATURE, Trial};
use super::rungs::{MAX_DEGREE, RUNGS, Rung, SHARES, TOP, interpolation_gains};
use super::{Predictor, Signal};
use crate::kernel::{map, zip};
use crate::number::Real;
use crate::ring::Ring;
use crate::simd::{Isa, Portable};

/// The gains are set for a pace that is within this share of the true one.
const PACE_DRIFT: f64 = 0.05;

/// The projections are weighed by sizes that are within this factor of the true ones.
const SIZE_DRIFT: f64 = 8.0;

/// A new value.
pub(crate) struct Observation<'a, T> {
    pub value: &'a [T],
    /// Its rate times `tau`, if that is known.
    pub rate: Option<&'a [T]>,
    /// Whether the predictions have a say in the values. Each rung then takes a slightly different
    /// path, and those that take rates the best.
    pub has_free_directions: bool,
}

impl<T: Real> Predictor<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ladder(&mut self) -> LadderMemory<'_, T> {
        LadderMemory::carve(self.memory.ladder, self.signal.len, self.signal.with_rates)
    }

    /// Takes a value, and writes the prediction for one `tau` after it. Tells whether a disturbance
    /// has just passed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn observe<I: Isa>(&mut self, observation: Observation<T>, out: &mut [T]) -> bool {
        let (gap, pace, Signal { len, with_rates, .. }) =
            (self.state.since, self.state.timeline.pace, self.signal);
        if self.state.timeline.changes_pace(gap) {
            self.reborrow().restart(true);
        } else if self.state.timeline.is_crowded(gap) && self.state.age > 0 {
            self.reborrow().predict_at(gap + T::one(), out);
            return false;
        }
        self.record::<I>(&observation, gap);
        let (rung, rows, gains) =
            (&self.state.rung, &mut *self.memory.rows, (&self.state.gains, gap));
        let (sample, place) = (
            (observation.value, observation.rate.filter(|_| with_rates && rung.takes_rates())),
            (&mut *out, len),
        );
        let is_finite = by_degree!(rung.degree, update::<I, T>(rows, gains, sample, place));

        let (leader, mut relieved) = (self.state.leader, false);
        if self.state.scoring {
            relieved = self.rank::<I>(&observation, gap);
        }
        if observation.has_free_directions && leader != self.state.leader {
            // The change is a kink along those directions, by which no rung should be judged.
            let scores = &mut self.state.scores;
            scores.unscored = scores.unscored.max(scores.age).saturating_add(MATURE);
        }
        if !is_finite {
            self.state.timeline.values.count = 1;
        }
        // The gains are for the usual gap, so after a dropout a fit does better.
        let follows_dropout = gap > T::of(DROPOUT) * pace && self.state.age > 1;
        let refits = !is_finite
            || follows_dropout
            || (!self.state.pinned && (relieved || leader != self.state.leader));
        if refits {
            let rung = if self.state.pinned { self.state.rung } else { RUNGS[self.state.leader] };
            self.reborrow().refit(rung);
        }
        if refits || T::one() > T::of(DROPOUT) * pace {
            self.reborrow().predict_at(T::one(), out);
        }
        relieved
    }

    /// Adds a value to the history, and sets the gains for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record<I: Isa>(&mut self, observation: &Observation<T>, gap: T) {
        let (state, memory) = (&mut *self.state, &mut self.memory);
        let timeline = &mut state.timeline;
        let mut values = Ring::<T, HISTORY> { cursor: &mut timeline.values, values: memory.values };
        map(&mut values.push()[..observation.value.len()], observation.value, |entry| entry);
        let is_uneven = timeline.record(gap);
        (state.since, state.age) = (T::zero(), state.age.saturating_add(1));
        state.scores.age = state.scores.age.saturating_add(1);

        let longest = RUNGS[if self.signal.with_rates { TOP + 1 } else { 4 }].memory;
        let mut retunes = state.scores.age <= longest
            || (timeline.pace - state.tuned_pace).abs() > T::of(PACE_DRIFT) * timeline.pace;
        if self.signal.with_rates {
            let rates = timeline.rates.count;
            let mut ring =
                Ring::<T, MAX_DEGREE> { cursor: &mut timeline.rates, values: memory.rates };
            match observation.rate {
                Some(rate) => ring.push()[..rate.len()].copy_from_slice(rate),
                None => ring.cursor.count = 0,
            }
            retunes |= is_uneven || rates != timeline.rates.count;
        }
        if retunes || state.age <= state.rung.memory {
            self.reborrow().retune(retunes);
        }
        if is_uneven && !retunes {
            let gains =
                interpolation_gains(&self.state.timeline.spacing(0).nearness[..MAX_DEGREE - 1]);
            if self.state.leader / 4 == TOP / 4
                && !self.state.pinned
                && self.state.age > self.state.rung.memory
            {
                let shares = &SHARES[self.state.leader % 4];
                zip(&mut self.state.gains[..MAX_DEGREE], &gains, shares, |gain, share| {
                    gain * T::of(share.into())
                });
            }
            self.ladder().follow_stamps::<I>(&gains);
        }
    }

    /// Scores the rungs on a value and chooses the leader. Tells whether a disturbance has just passed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rank<I: Isa>(&mut self, observation: &Observation<T>, gap: T) -> bool {
        let Signal { len, with_rates, .. } = self.signal;
        let (state, ladder) =
            (&mut *self.state, LadderMemory::carve(self.memory.ladder, len, with_rates));
        let rate = observation.rate.filter(|_| with_rates);
        Trial {
            value: ladder.project::<I>(observation.value, len),
            rate: if let Some(rate) = rate {
                ladder.project::<I>(rate, len)
            } else {
                [T::zero(); 2]
            },
            scores: &mut state.scores,
            coefficients: ladder.coefficients,
            gains: ladder.gains,
            gap,
            leader: state.leader,
        }
        .hold();
        let candidates = match rate {
            Some(_) if observation.has_free_directions => TOP + 1..RUNGS.len(),
            Some(_) => 0..RUNGS.len(),
            None => 0..TOP + 1,
        };
        let (best, relieved) =
            (state.scores.choose(state.leader, candidates.clone()), state.scores.shows_relief());
        state.leader = best.unwrap_or(state.leader.clamp(candidates.start, candidates.end - 1));
        if relieved {
            // Only the values that the top rung has been right on are past the disturbance.
            state.timeline.values.count = state.timeline.values.count.min(MATURE + 1);
            state.leader =
                if state.scores.is_outclassed() { candidates.end - 1 } else { state.leader };
        }
        if relieved || best.is_none() {
            (state.scores.count, state.scores.roughness) = (0, T::zero());
            self.reborrow().restart_ladder();
        }
        relieved
    }

    /// Takes note of the blocks' `lens` and `sizes`, so that each has its say in the scores. If they
    /// have changed in a `jump`, the filter cannot go on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn weigh(&mut self, lens: &[usize], sizes: &[T], jump: bool) {
        let (drift, mut drifted) = (T::of(SIZE_DRIFT), false);
        for (&old, &new) in self.memory.sizes.iter().zip(sizes) {
            drifted |= new > old * drift || old > new * drift;
        }
        if drifted {
            let mut this = self.reborrow();
            outlined(move || {
                this.memory.sizes.copy_from_slice(sizes);
                this.ladder().weigh(lens.iter().copied().zip(sizes.iter().copied()));
                if jump { this.restart(false) } else { this.restart_ladder() }
            });
        }
    }

    /// Drops the history after a discontinuity. If the derivatives may have outlasted it, they
    /// serve until new values replace them.
    #[cold]
    #[inline(never)]
    pub fn restart(self, keeps_derivatives: bool) {
        let state = &mut *self.state;
        state.timeline.paced = if state.is_outdated() { 0 } else { state.timeline.paced };
        (state.age, state.timeline.values.count, state.timeline.rates.count) = (0, 0, 0);
        (state.scores.age, state.scores.unscored, state.scores.count) = (0, 1, 0);
        state.scores.roughness = T::zero();
        if !keeps_derivatives {
            state.since = state.timeline.pace;
            self.memory.rows.fill(T::zero());
            self.restart_ladder();
        }
    }

    /// Starts the ladder anew. Unless the filter does so too, it is not scored until it has caught up.
    #[inline(never)]
    fn restart_ladder(mut self) {
        (self.state.scores.age, self.state.scores.unscored) = (0, self.state.age.clamp(1, MATURE));
        self.ladder().coefficients.fill(T::zero());
    }

    /// Keeps to the interpolation of a `degree`, or else to the leader. The ladder may be spared
    /// while it is pinned. Tells whether the filter has changed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pin(&mut self, degree: Option<usize>, keeps_scoring: bool) -> bool {
        let was_scoring =
            core::mem::replace(&mut self.state.scoring, keeps_scoring || degree.is_none());
        if self.state.scoring && !was_scoring {
            self.reborrow().restart_ladder();
        }
        let changes =
            core::mem::replace(&mut self.state.pinned, degree.is_some()) != degree.is_some();
        if changes {
            let rung = degree.map_or(RUNGS[self.state.leader], |degree| {
                Rung::interpolation(degree.min(MAX_DEGREE))
            });
            self.reborrow().refit(rung);
        }
        changes
    }

    #[inline(never)]
    fn retune(self, with_ladder: bool) {
        let (state, Signal { len, with_rates, .. }) = (self.state, self.signal);
        state.gains = state.rung.gains(&state.timeline.spacing(state.age));
        if with_ladder {
            state.tuned_pace = state.timeline.pace;
            let spacing = state.timeline.spacing(state.scores.age);
            LadderMemory::carve(self.memory.ladder, len, with_rates).retune(&spacing, with_rates);
        }
    }

    /// Changes the filter to `rung`, and starts it from the history.
    #[inline(never)]
    fn refit(self, rung: Rung) {
        let (state, memory, len) = (&mut *self.state, self.memory, self.signal.len);
        let former = core::mem::replace(&mut state.rung, rung);
        let is_whole = state.timeline.values.count == HISTORY;
        if !(rung.takes_rates() && former.takes_rates() && rung.degree == former.degree && is_whole)
        {
            state.age = state.timeline.values.count.min(if rung.takes_rates() {
                rung.degree + 1
            } else {
                HISTORY
            });
            let ring =
                Ring::<T, HISTORY> { cursor: &mut state.timeline.values, values: memory.values };
            memory.rows[..len].copy_from_slice(&ring.at(0)[..len]);
        }
        state.timeline.fit(&rung, [memory.values, memory.rates], (memory.rows, len));
        state.gains = rung.gains(&state.timeline.spacing(state.age));
    }
}
