//! The unit of stamps whose file does not state one.

use std::ops::Range;

use crate::table::stamp::{Stamp, Unit};

/// In a spreadsheet's days.
const YEARS_2000_TO_2100: Range<f64> = 36_526.0..73_051.0;

/// What the header shows of the program that wrote the stamps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The column is `t`, as in our own template, which is in seconds.
    Template,
    /// `%time` with `field.…` columns, as `rostopic echo -p` writes nanoseconds.
    Ros,
    /// `%time` alone, which may also be a comment in a MATLAB file.
    PerhapsRos,
    /// The name has a note in brackets, which is no unit that we know.
    ForeignUnit,
    Unknown,
}

/// Whether `value` is a recent Unix time, in any unit from seconds to nanoseconds.
pub fn is_unix_time(value: f64) -> bool {
    [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (1e9..4e9).contains(&(value / unit)))
}

/// The unit of stamps that start at `first`, and its name unless it is seconds.
///
/// `step` is how far they rise from row to row, which a stream does not tell in time.
pub fn guess(first: f64, step: Option<f64>, origin: Origin) -> (Unit, Option<&'static str>) {
    // As Unix nanoseconds, these would be years before anything counted in them.
    const DOTNET_TICKS: Range<f64> = 6.2e17..6.7e17;
    const WINDOWS_FILE_TIMES: Range<f64> = 1.2e17..1.6e17;
    // Unix times since 1973 fall into these ranges, and no run starts 3,000 years late.
    let (unit, name, per_second) = match first {
        _ if DOTNET_TICKS.contains(&first) || WINDOWS_FILE_TIMES.contains(&first) => {
            return (Unit::HUNDRED_NANOSECONDS, Some("ticks of 100 ns"));
        }
        _ if YEARS_2000_TO_2100.contains(&first) && step.is_some_and(is_seconds_in_days) => {
            return (Unit::seconds(86_400), Some("a spreadsheet's days"));
        }
        1e17.. => return (Unit::NANOSECOND, Some("Unix nanoseconds")),
        1e14.. => (Unit::MICROSECOND, Some("Unix microseconds"), 1e6),
        1e11.. => (Unit::MILLISECOND, Some("Unix milliseconds"), 1e3),
        _ => (Unit::SECOND, None, 1.0),
    };
    let is_whole = first.fract() == 0.0 && step.is_none_or(|step| step.fract() == 0.0);
    if is_whole && counts_nanoseconds(first, step, per_second, origin) {
        return (Unit::NANOSECOND, Some("nanoseconds"));
    }
    (unit, name)
}

/// A step such as 0.01 is round in seconds, and ten minutes in days are not.
fn is_odd(step: f64) -> bool {
    (step * 1e6 - (step * 1e6).round()).abs() > 1e-3
}

/// Whether `step` is odd as seconds, but as days makes a few whole seconds.
fn is_seconds_in_days(step: f64) -> bool {
    let seconds = step * 86_400.0;
    let is_whole = seconds > 0.5 && (seconds - seconds.round()).abs() < 1e-4;
    // Above a minute, it may as well be the step of a rate such as 60 Hz or 120 Hz.
    is_whole && seconds < 60.5 && is_odd(step)
}

/// Whether whole stamps count nanoseconds from a recent start, though by their size a second has
/// only `per_second` of them.
fn counts_nanoseconds(first: f64, step: Option<f64>, per_second: f64, origin: Origin) -> bool {
    let is_unix = is_unix_time(first);
    match (origin, step) {
        (Origin::Ros, _) => true,
        (Origin::PerhapsRos, None) => first >= 1e6 && !is_unix,
        (Origin::PerhapsRos, Some(step)) => step >= if is_unix { 1e6 } else { 1e5 },
        (_, None) => false,
        (Origin::Template, _) if first < 1e9 => false,
        (_, Some(step)) if step < 1e6 => false,
        (_, Some(_)) if (4e9..1e11).contains(&first) => true,
        // Slow logs go by the hour or the day, and these steps would be long and odd.
        (_, Some(step)) if (step / per_second) % 3600.0 == 0.0 => false,
        (_, Some(step)) => !is_unix || per_second == 1.0 && step % 1e6 == 0.0,
    }
}

/// Why the first two stamps, which were read as seconds, may be in another unit.
pub fn doubt_of_seconds(first: Stamp, second: Stamp, origin: Origin) -> Option<&'static str> {
    const ABOUT_AN_HOUR_IN_DAYS: f64 = 0.042;
    const ABOUT_A_MINUTE_IN_DAYS: f64 = 7e-4;
    let (start, step) = (first.seconds(), second.since(first));
    let suits_days = step < ABOUT_A_MINUTE_IN_DAYS
        || step < ABOUT_AN_HOUR_IN_DAYS && is_odd(step)
        || step == 1.0 && origin != Origin::Template;
    if YEARS_2000_TO_2100.contains(&start) && suits_days {
        return Some("look like a spreadsheet's dates; if they are, add --time-unit d");
    }
    let long_step = match origin {
        Origin::ForeignUnit => return Some("name no known unit; set it, as in --time-unit ms"),
        _ if is_unix_time(start) => 1e5,
        Origin::Template => 1e3,
        _ => 2.0,
    };
    (step >= long_step && step.fract() == 0.0)
        .then_some("may count something shorter; set their unit, as in --time-unit ms")
}
