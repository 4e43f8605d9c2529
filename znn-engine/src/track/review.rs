//! Deciding when a cruising tracker solves only some of its samples.

use super::parts::Parts;
use super::watch::residual_bound;
use crate::correct::FADE;
use crate::model::Blueprint;
use crate::number::Real;
use crate::predict::stride::{LONGEST, Onset};

/// The solves from one review to the next, usually and after many have found nothing to gain.
const INTERVAL: u32 = 64;
const LONGEST_INTERVAL: u32 = 512;

/// While the budget stays within this factor, squared, so many reviews running only renew the bound.
const SETTLED: f64 = 2.0 * 2.0;
const BRIEF_REVIEWS: u32 = 3;

/// The most samples from one review of a stride to the next.
const MOST_SAMPLES: u32 = INTERVAL * LONGEST as u32;

/// The most that striding may add to the error, as a share of the tolerance.
const CAP: f64 = 4e-6;

/// About how many times striding raises the residual.
const RISE: f64 = 100.0;

/// A correction this many times the budget, squared, is left to the careful step.
const SURPRISE: f64 = 300.0 * 300.0;

/// How striding has fared under the current permit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Review<T> {
    /// The solves until the next review.
    countdown: u32,
    /// How many reviews running have found nothing to gain.
    refusals: u32,
    /// How many of the next reviews may be brief.
    brief: u32,
    /// The least error that the tolerance can allow by now.
    allowed: T,
    /// How many samples between nodes have needed a solve since the last one.
    checks: u32,
    /// Whether the next solve is only to measure how the system responds to a probe. As a mode of
    /// the usual step, that needs no second copy of the solver.
    pub probes: bool,
    /// What the latest probe measured: about `‖J⁺‖²`.
    pub gain: T,
    /// The largest squared residual that needs none.
    pub residual_bound: T,
    /// The largest squared correction while striding, and until its errors have left the history.
    pub limit: T,
}

impl<T: Real> Review<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_due(&self) -> bool {
        self.countdown == 0
    }

    /// Counts a solve, which may have been of a sample `between` nodes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_solve(&mut self, between: bool) {
        self.checks += u32::from(between);
        self.countdown = self.countdown.saturating_sub(1);
    }

    /// Renews the bound on the residual from the latest probe, if the other terms can stand while the
    /// permit has this many `samples` left. Tells whether they can.
    #[inline]
    pub fn renew_briefly(&mut self, samples: u32) -> bool {
        let stands = self.brief > 0 && self.checks == 0 && samples > MOST_SAMPLES;
        if stands {
            self.allowed *= T::of(FADE).powi(MOST_SAMPLES as i32);
            self.residual_bound = residual_bound(self.allowed, self.gain);
            (self.countdown, self.brief) = (INTERVAL, self.brief - 1);
        }
        stands
    }
}

impl<T: Real> Parts<'_, T> {
    /// Starts or stops striding, or renews its terms, just after a sample was solved.
    pub fn review(&mut self, blueprint: &Blueprint) {
        self.count_samples();
        let Self { corrector, vectors, strider, .. } = self;
        let size = corrector.gauge.sizes(vectors.prediction).fold(T::infinity(), T::min);
        let allowed = size * corrector.tolerance;
        let bound = residual_bound(allowed, self.review.gain);
        let cap = (allowed * T::of(CAP)).square();
        let before = strider.state.is_striding().then(|| strider.state.budget());
        let onset = if before.is_some() {
            strider.review(blueprint.primal, cap, vectors.spare);
            if self.review.checks <= INTERVAL / 2 { Onset::Begun } else { Onset::Refused }
        } else if (self.outlook.residual * T::of(RISE)).square() <= bound {
            strider.begin(&mut self.predictor, vectors.prediction, cap)
        } else {
            Onset::Refused
        };
        if let Onset::After(samples) = onset {
            // The last of them is the one that is reviewed.
            (self.review.countdown, self.review.limit) = (samples - 1, T::zero());
        } else if onset == Onset::Begun {
            self.renew_permit();
            let (budget, review) = (self.strider.state.budget(), &mut *self.review);
            let limit = (budget * T::of(SURPRISE)).min(self.permit.ceiling);
            let settled =
                before.is_some_and(|old| old.max(budget) <= old.min(budget) * T::of(SETTLED));
            (review.brief, review.allowed) = (if settled { BRIEF_REVIEWS } else { 0 }, allowed);
            (review.countdown, review.refusals) = (INTERVAL, review.refusals.saturating_sub(1));
            (review.checks, review.residual_bound, review.limit) = (0, bound, limit);
            self.outlook.scheme = self.strider.state.scheme();
        } else if self.strider.state.is_striding() {
            self.stop_striding();
        } else {
            self.review.limit = T::zero();
            self.put_off_review();
        }
    }

    /// Goes back to solving every sample. The prediction for the next one stands.
    pub fn stop_striding(&mut self) {
        self.strider.end(&mut self.predictor);
        self.outlook.scheme = self.predictor.state.scheme();
        self.put_off_review();
    }

    fn put_off_review(&mut self) {
        let review = &mut *self.review;
        (review.countdown, review.brief) = (INTERVAL << (review.refusals / 2), 0);
        review.refusals += u32::from(review.countdown < LONGEST_INTERVAL);
    }
}
