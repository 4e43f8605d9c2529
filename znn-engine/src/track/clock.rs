//! Keeping time, as a count of samples since the last stamp, so that it never stalls or drifts.

use crate::status::StepError;

/// After this many refused stamps that agree with each other, it is the clock that was wrong.
const REFUSALS: u8 = 3;

/// The share of `tau` above which a stamp's rounding is too coarse to be ignored.
const MAX_ROUNDING: f64 = 1e-3;

/// When a sample was taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stamp {
    /// One `tau` after the last sample, or at 0 if it is the first.
    Next,
    /// At a given time.
    At {
        /// The model's `t`.
        t: f64,
        /// The same instant on a clock that gaps are taken from. It may have a nearer origin than
        /// `t`, and so more digits.
        clock: f64,
    },
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clock {
    running: bool,
    origin: f64,
    clock_origin: f64,
    /// Samples since the origin. A double counts exactly for longer than any run.
    ticks: f64,
    refusals: u8,
    last_refused: f64,
}

impl Clock {
    /// The time `ahead` samples after the latest.
    #[inline(always)]
    pub fn time(&self, ahead: f64, tau: f64) -> f64 {
        self.origin + (self.ticks + ahead) * tau
    }

    /// The time from the latest sample to `stamp`, in units of `tau`. It is exactly 1 if it differs
    /// from that by no more than the stamps' rounding.
    #[inline(always)]
    fn gap(&self, stamp: Stamp, tau: f64) -> f64 {
        let Stamp::At { clock, .. } = stamp else { return 1.0 };
        let gap = (clock - self.clock_origin) / tau - self.ticks;
        let rounding = (2.0 * f64::EPSILON * clock.abs() / tau).min(MAX_ROUNDING) + 1e-12;
        if (gap - 1.0).abs() <= rounding { 1.0 } else { gap }
    }

    /// Moves to `stamp`, and returns the gap. It is `None` for the first sample of a timeline.
    #[inline(always)]
    pub fn admit(&mut self, stamp: Stamp, tau: f64) -> Result<Option<f64>, StepError> {
        let mut gap = self.running.then(|| self.gap(stamp, tau));
        if let Stamp::At { t, clock } = stamp {
            if !t.is_finite() || !clock.is_finite() {
                return Err(StepError::TimeNotFinite);
            }
            if gap.is_some_and(|gap| gap <= 0.0) {
                let agrees = self.refusals > 0 && clock > self.last_refused;
                (self.refusals, self.last_refused) =
                    (if agrees { self.refusals + 1 } else { 1 }, clock);
                if self.refusals <= REFUSALS {
                    return Err(StepError::TimeNotIncreasing {
                        previous: self.time(0.0, tau),
                        given: t,
                    });
                }
                gap = None;
            }
            (self.origin, self.clock_origin, self.ticks) = (t, clock, 0.0);
        } else if self.running {
            self.ticks += 1.0;
        }
        (self.running, self.refusals) = (true, 0);
        Ok(gap)
    }
}
