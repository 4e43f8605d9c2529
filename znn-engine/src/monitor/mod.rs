//! Judging a sample: the size of its error, whether that is usual, and the status.

#[cfg(test)]
mod tests;
mod weights;

pub(crate) use weights::{ErrorWeights, WeightsMemory};

use crate::number::{Real, larger, smaller};
use crate::status::Status;

/// An error this many times the usual one is a discontinuity: a jump, a kink or a spike.
const SURPRISE: f64 = 20.0;

/// No error counts as less than this. A model's own rounding can come and go at such a level, and
/// a restart would cost more than it.
const QUIET: f64 = 1e-11;

/// An error of at least this share of a discontinuity's, just after it, is a spike's other edge.
const ECHO: f64 = 0.3;

/// A solution that was missed by more than this, relatively, has left its path.
pub(crate) const FAR_MISS: f64 = 0.1;

/// A miss of this many times the solution is a discontinuity, however usual it has become.
const WILD_MISS: f64 = 2.0;

/// After this many samples in a row above the tolerance, a tracker is lost.
const LOST_AFTER: u32 = 40;

/// A loss of rank that lasts this long is no passing event.
const LASTING: u32 = 3;

/// What an error says of the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Continuity {
    /// They go on as they were.
    Smooth,
    /// They have a discontinuity, so slight that their derivatives may have outlasted it.
    Slight,
    /// Nothing can be predicted from before it.
    Broken,
}

/// The usual relative error of a prediction.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ErrorLevel<T> {
    mean: T,
    recent: [T; 4],
    is_known: bool,
    /// The last error if it was a discontinuity, or else zero.
    surprise: T,
}

impl<T: Real> ErrorLevel<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn height(&self) -> T {
        let [a, b, c, d] = self.recent;
        larger(larger(a, b), larger(c, d))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn usual(&self) -> T {
        self.mean
    }

    /// Has the next error set the level, whatever it is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn forget(&mut self) {
        self.is_known = false;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn observe(&mut self, error: T) -> Continuity {
        let error = smaller(error, T::of(1e6));
        let usual = larger(self.mean, self.height()) + (T::of(QUIET) + T::of(100.0) * T::EPSILON);
        let surprises = error > T::of(SURPRISE) * usual && self.is_known;
        let echoes = self.surprise > T::zero() && error > T::of(ECHO) * self.surprise;
        self.surprise = if surprises { error } else { T::zero() };
        if surprises || !self.is_known {
            (self.mean, self.recent, self.is_known) = (error, [error; 4], true);
        }
        self.recent = [error, self.recent[0], self.recent[1], self.recent[2]];
        // The mean must not outlast a disturbance, or it would hide the next.
        self.mean =
            smaller(self.mean + (error - self.mean) / T::of(32.0), T::of(4.0) * self.height());
        match surprises || echoes {
            true if error <= T::of(FAR_MISS) => Continuity::Slight,
            false if error <= T::of(WILD_MISS) => Continuity::Smooth,
            _ => Continuity::Broken,
        }
    }
}

/// What a sample showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    WithinTolerance,
    /// It was solved, and missed only by the scatter of the samples.
    Scattered,
    /// It was missed by a start-up that is still converging.
    Converging,
    Missed,
}

/// From a run of findings to a status.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Health {
    missed_run: u32,
    singular_run: u32,
    lost: bool,
}

impl Health {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn status(&mut self, finding: Finding, singular: bool) -> Status {
        if finding == Finding::WithinTolerance && !singular {
            *self = Self::default();
            return Status::Tracking;
        }
        self.missed_run =
            if finding == Finding::Missed { self.missed_run.saturating_add(1) } else { 0 };
        self.singular_run = if singular { self.singular_run.saturating_add(1) } else { 0 };
        let noisy = finding == Finding::Scattered && !singular;
        self.lost = !noisy && (self.lost || self.missed_run >= LOST_AFTER);
        match (self.lost, singular, noisy) {
            (true, ..) => Status::Lost,
            (_, true, _) => Status::Singular,
            (.., true) => Status::Noisy,
            _ => Status::Settling,
        }
    }

    /// Whether the system has only just lost rank. The solution may well go on smoothly through
    /// such a point, along the very direction that the system cannot see.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_briefly_singular(&self) -> bool {
        (1..LASTING).contains(&self.singular_run)
    }
}
