//! Giving each row a time.

use znn_engine::track;

use crate::table::{Stamp, Time};

/// Turns the stamps of rows into the tracker's.
pub struct Timeline {
    tau: f64,
    /// The first stamp.
    origin: Option<Stamp>,
    /// The time of the latest row.
    latest: Option<Stamp>,
    /// The latest stamp, less any binary rounding that kept it from being `tau` after the last.
    even: Stamp,
}

impl Timeline {
    pub fn new(tau: f64) -> Self {
        Self { tau, origin: None, latest: None, even: Stamp::ZERO }
    }

    pub fn tau(&self) -> f64 {
        self.tau
    }

    pub fn latest(&self) -> Option<Stamp> {
        self.latest
    }

    /// The time of the next row, and its stamp for the tracker.
    pub fn place(&mut self, time: Time) -> (Stamp, Option<track::Stamp>) {
        let due = || self.latest.map_or(Stamp::ZERO, |latest| latest.plus(self.tau));
        let (time, stamp) = match time {
            Time::Unstamped => (due(), Some(track::Stamp::Next)),
            Time::Blank => (due(), None),
            Time::At(stamp) => (stamp, Some(self.stamped(stamp))),
        };
        self.latest = Some(time);
        (time, stamp)
    }

    fn stamped(&mut self, stamp: Stamp) -> track::Stamp {
        let due = self.even.plus(self.tau);
        let on_time = self.origin.is_some() && stamp.since(due).abs() <= stamp.rounding(self.tau);
        self.even = if on_time { due } else { stamp };
        let origin = *self.origin.get_or_insert(stamp);
        track::Stamp::At { t: stamp.seconds(), clock: self.even.since(origin) }
    }

    /// Whether `time` is after `limit` by more than rounding, as 3 × 0.1 is not after 0.3.
    pub fn is_after(&self, time: Stamp, limit: f64) -> bool {
        time.seconds() - limit > 1e-6 * self.tau + time.rounding(self.tau)
    }
}
