//! Keeping time going where a wall clock starts again or leaps.

use jiff::SignedDuration;

use crate::table::stamp::Stamp;

const SECOND: SignedDuration = SignedDuration::from_secs(1);
const MINUTE: SignedDuration = SignedDuration::from_mins(1);
pub const HOUR: SignedDuration = SignedDuration::from_hours(1);
pub const DAY: SignedDuration = SignedDuration::from_hours(24);

/// Counts the turns of a clock that shows no date.
#[derive(Debug, Default)]
pub struct Turns {
    latest: Option<SignedDuration>,
    past: SignedDuration,
}

impl Turns {
    /// A clock that shows `time`, and whose `past` turns are known.
    pub fn at(past: SignedDuration, time: SignedDuration) -> Self {
        Self { latest: Some(time), past }
    }

    /// `time` with the turns of `period` so far, and the step to it if it starts a new turn.
    pub fn unwind(
        &mut self,
        time: SignedDuration,
        period: SignedDuration,
    ) -> (SignedDuration, Option<SignedDuration>) {
        let step = time - self.latest.unwrap_or(time);
        if self.past.is_positive() && (period - MINUTE..period).contains(&step) {
            // A row that was overtaken at midnight belongs to the day before.
            return (self.past - period + time, None);
        }
        self.latest = Some(time);
        let turns = step < -period / 2;
        if turns {
            self.past = self.past.saturating_add(period);
        }
        (self.past.saturating_add(time), turns.then(|| step + period))
    }
}

/// Counts the days of plain numbers that start again at midnight, as from 86399.9 s to 0.
#[derive(Debug, Default)]
pub struct Midnights {
    latest: Option<Stamp>,
    past_seconds: f64,
}

impl Midnights {
    /// `stamp` with the days so far, and whether it starts a new one.
    pub fn unwind(&mut self, stamp: Stamp) -> (Stamp, bool) {
        let (day, minute) = (DAY.as_secs_f64(), MINUTE.as_secs_f64());
        let turns = self.latest.replace(stamp).is_some_and(|latest| {
            stamp.is_before(latest)
                && (day - minute..day).contains(&latest.seconds())
                && (0.0..minute).contains(&stamp.seconds())
        });
        if turns {
            self.past_seconds += day;
        }
        (if self.past_seconds > 0.0 { stamp.plus(self.past_seconds) } else { stamp }, turns)
    }
}

/// Counts the leap seconds that a file shows.
#[derive(Debug, Default)]
pub struct Leaps {
    /// The latest stamp, if its second was the 60th.
    within: Option<SignedDuration>,
    past: SignedDuration,
}

impl Leaps {
    /// `time` with the leap seconds before it. It `leaps` if it lies within one.
    pub fn add_to(&mut self, time: SignedDuration, leaps: bool) -> SignedDuration {
        if leaps {
            self.within = Some(time);
        } else if let Some(leap) = self.within.take()
            // Elsewhere, a logger may only have rounded 59.9996 up.
            && (leap.as_secs() % DAY.as_secs() == 0 || time <= leap)
        {
            self.past += SECOND;
        }
        time.saturating_add(self.past)
    }
}
