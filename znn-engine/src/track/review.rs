//! Deciding when a cruising tracker solves only some of its samples.

use super::parts::Parts;
use super::watch::residual_bound;
use crate::model::Blueprint;
use crate::number::Real;

/// The solves from one review to the next, usually and after many have found nothing to gain.
const INTERVAL: u32 = 64;
const LONGEST_INTERVAL: u32 = 512;

/// The most that striding may add to the error, as a share of the tolerance.
const CAP: f64 = 4e-6;

/// A correction this many times the budget, squared, is left to the careful step.
const SURPRISE: f64 = 300.0 * 300.0;

/// How striding has fared under the current permit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Review<T> {
    /// The solves until the next review.
    countdown: u32,
    /// How many reviews running have found nothing to gain.
    refusals: u32,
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

impl<T> Review<T> {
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
        let strides = if strider.state.is_striding() {
            strider.review_budget(blueprint.primal, cap, vectors.spare);
            self.review.checks <= INTERVAL / 2
        } else {
            // Striding raises the residual about a hundredfold.
            (self.outlook.residual * T::of(100.0)).square() <= bound
                && strider.begin(&mut self.predictor, vectors.prediction, cap)
        };
        if strides {
            self.renew_permit();
            let limit = (self.strider.state.budget() * T::of(SURPRISE)).min(self.permit.ceiling);
            let review = &mut *self.review;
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
        review.countdown = INTERVAL << (review.refusals / 2);
        review.refusals += u32::from(review.countdown < LONGEST_INTERVAL);
    }
}
