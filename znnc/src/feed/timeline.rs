//! Giving each row a time.

use znn_engine::track;

use crate::table::{Stamp, Time};

/// Turns the stamps of rows into the tracker's.
pub struct Timeline {
    tau: f64,
    /// Whether the sampling is known to be even, however the stamps jitter.
    even: bool,
    /// The time of the latest row.
    latest: Option<Stamp>,
    stamped: Option<Stamped>,
}

#[derive(Clone, Copy)]
struct Stamped {
    first: Stamp,
    latest: Stamp,
    /// When the latest sample is taken to have been due, which sets the gaps that the tracker sees.
    due: Stamp,
}

impl Timeline {
    pub fn new(tau: f64, even: bool) -> Self {
        Self { tau, even, latest: None, stamped: None }
    }

    pub fn tau(&self) -> f64 {
        self.tau
    }

    pub fn latest(&self) -> Option<Stamp> {
        self.latest
    }

    /// The time of the next row, and its stamp for the tracker.
    pub fn place(&mut self, time: Time) -> (Stamp, Option<track::Stamp>) {
        let next = || self.latest.map_or(Stamp::ZERO, |latest| latest.plus(self.tau));
        let (time, stamp) = match time {
            Time::Unstamped => (next(), Some(track::Stamp::Next)),
            Time::Blank => (next(), None),
            Time::At(stamp) => {
                let (first, due) =
                    self.stamped.map_or((stamp, stamp), |past| (past.first, self.due(past, stamp)));
                self.stamped = Some(Stamped { first, latest: stamp, due });
                (stamp, Some(track::Stamp::At { t: stamp.seconds(), clock: due.since(first) }))
            }
        };
        self.latest = Some(time);
        (time, stamp)
    }

    /// `stamp`, less its jitter if the sampling is even, and otherwise less any binary rounding that
    /// keeps it from being `tau` after the last.
    fn due(&self, past: Stamped, stamp: Stamp) -> Stamp {
        let gap = stamp.since(past.latest);
        if self.even || gap == 0.0 {
            let samples = (gap / self.tau).round();
            return past.due.plus(self.tau * if gap > 0.0 { samples.max(1.0) } else { samples });
        }
        let next = past.due.plus(self.tau);
        if stamp.since(next).abs() <= stamp.rounding(self.tau) { next } else { stamp }
    }

    /// Whether `time` is after `limit` by more than rounding, as 3 × 0.1 is not after 0.3.
    pub fn is_after(&self, time: Stamp, limit: f64) -> bool {
        time.seconds() - limit > 1e-6 * self.tau + time.rounding(self.tau)
    }
}
