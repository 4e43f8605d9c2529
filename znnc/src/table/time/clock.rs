//! The stamps of one column, each read in the light of those above it.

use jiff::SignedDuration;

use super::calendar::{Day, Fields, Written};
use super::format::TimeFormat;
use super::guess::{Origin, doubt_of_seconds, guess};
use super::order::Dates;
use super::wall::{DAY, HOUR, Leaps, Midnights, Turns};
use crate::table::number::{Cell, Numbers};
use crate::table::stamp::{Stamp, Unit};

const NOT_A_TIME: &str = "is not a time: write a number, or a date as in 2024-01-31T12:00:00.25";
const OUT_OF_RANGE: &str = "is beyond the limit of 1e13 seconds";

/// Reads the stamps of one column.
#[derive(Debug)]
pub struct Clock {
    /// From the user, from the header, or else from the first stamp.
    unit: Option<Unit>,
    origin: Origin,
    step: Option<f64>,
    /// The first stamp, while it remains to be seen whether seconds suit the second.
    unconfirmed: Option<Stamp>,
    /// The numbers spell dates and times.
    packed: bool,
    dates: Dates,
    /// The first and the latest date in a column of their own.
    days: Option<(SignedDuration, SignedDuration)>,
    /// The start of the latest day that had a date.
    today: Option<SignedDuration>,
    turns: Turns,
    midnights: Midnights,
    leaps: Leaps,
    /// What has been assumed, each as the end of a sentence about a cell.
    assumptions: Vec<String>,
    reported: usize,
}

impl Clock {
    /// A clock for a column whose header may have `stated` its unit.
    pub fn new(format: TimeFormat, stated: Option<Unit>, origin: Origin) -> Self {
        Self {
            unit: format.unit.or(stated),
            origin,
            step: format.step,
            unconfirmed: None,
            packed: false,
            dates: Dates::new(format.order),
            days: None,
            today: None,
            turns: Turns::default(),
            midnights: Midnights::default(),
            leaps: Leaps::default(),
            assumptions: Vec::new(),
            reported: 0,
        }
    }

    /// The stamp in `cell`, `None` if it is missing, or the end of a sentence that says why not.
    ///
    /// `date` is the row's cell in a column of dates, which counts the days for a time of day.
    pub fn read(
        &mut self,
        cell: &[u8],
        date: Option<&[u8]>,
        numbers: &mut Numbers,
    ) -> Result<Option<Stamp>, &'static str> {
        if self.unit.is_none() && self.origin != Origin::Ros && Written::packed(cell).is_some() {
            self.packed = true;
            self.assume("is taken for a date and a time; for a number, add --time-unit");
        }
        let written = match numbers.read(cell) {
            Cell::Number { .. } if self.packed => Written::packed(cell),
            Cell::Number { value, decimal } => {
                let stamp = self.read_number(value, decimal)?;
                let (stamp, turns) = self.midnights.unwind(stamp);
                if turns {
                    self.assume("follows the end of a day, so it is taken to count from midnight");
                }
                return Ok(Some(stamp));
            }
            Cell::Missing(_) => return Ok(None),
            Cell::Ambiguous(cause) => return Err(cause),
            Cell::Text => Written::parse(cell),
        };
        let written = written.ok_or(NOT_A_TIME)?;
        let time = self.read_calendar(written, date)?;
        let time = self.leaps.add_to(time, written.leaps);
        Stamp::from_duration(time).map(Some).ok_or(OUT_OF_RANGE)
    }

    /// The next assumption that the user has not been told of.
    pub fn take_assumption(&mut self) -> Option<String> {
        let assumption = self.assumptions.get(self.reported)?.clone();
        self.reported += 1;
        Some(assumption)
    }

    fn assume(&mut self, assumption: &str) {
        if !self.assumptions.iter().any(|made| made == assumption) {
            self.assumptions.push(assumption.to_owned());
        }
    }

    fn read_number(&mut self, value: f64, decimal: &[u8]) -> Result<Stamp, &'static str> {
        let Some(unit) = self.unit else {
            let (unit, name) = guess(value, self.step, self.origin);
            let stamp = Stamp::parse(decimal, unit).ok_or(OUT_OF_RANGE)?;
            self.unit = Some(unit);
            match name {
                Some(name) => self.assume(&format!(
                    "has no unit, and is taken for {name}; --time-unit sets the unit"
                )),
                None => self.unconfirmed = Some(stamp),
            }
            return Ok(stamp);
        };
        let stamp = Stamp::parse(decimal, unit).ok_or(OUT_OF_RANGE)?;
        if let Some(first) = self.unconfirmed.take_if(|first| stamp.since(*first) > 0.0)
            && let Some(doubt) = doubt_of_seconds(first, stamp, self.origin)
        {
            self.assume(&format!("is read as seconds, but these times {doubt}"));
        }
        Ok(stamp)
    }

    /// The time since 1970 for a date, and otherwise since the first row's midnight.
    fn read_calendar(
        &mut self,
        written: Written,
        date: Option<&[u8]>,
    ) -> Result<SignedDuration, &'static str> {
        let Written { day, time, fields, .. } = written;
        if let Some(day) = day {
            self.unit.get_or_insert(Unit::SECOND);
            let start = self.start_of(day, time)?;
            if self.dates.is_in_doubt() {
                self.assume(
                    "is read with the day first, which changes no gap; --date-order sets the order",
                );
            }
            return Ok(start + time);
        }
        let (time, period) = match (fields, self.unit) {
            (Fields::FromMinutes, _) => (time, HOUR),
            (Fields::Two, Some(Unit::SECOND)) => (time / 60, HOUR),
            (Fields::Two, None) => {
                self.assume(
                    "is read as hours and minutes; for minutes and seconds, add --time-unit s",
                );
                (time, DAY)
            }
            _ => (time, DAY),
        };
        if let Some(day) = date.filter(|_| period == DAY).and_then(Day::parse) {
            let start = self.start_of(day, time)?;
            let (first, latest) = self.days.get_or_insert((start, start));
            // Some loggers repeat the day on which they started, so only a change counts.
            if std::mem::replace(latest, start) != start {
                self.turns = Turns::at(start - *first, time);
            }
        }
        let (time, turn) = self.turns.unwind(time, period);
        if turn.is_some_and(|step| step > period / 24) {
            self.assume(
                "lies far before the time above it, so the clock is taken to have come round",
            );
        }
        Ok(time)
    }

    fn start_of(&mut self, day: Day, time: SignedDuration) -> Result<SignedDuration, &'static str> {
        let start = match day {
            Day::Known(start) => start,
            Day::Either(readings) => self.dates.resolve(readings, time)?,
        };
        // The day after 24/02/25 is 24/02/26 where the year comes first.
        if self.today.replace(start).is_some_and(|today| start - today >= DAY * 365)
            && matches!(day, Day::Either(_))
        {
            self.assume("is read with the year last, and so a year or more after the date above");
        }
        Ok(start)
    }
}
