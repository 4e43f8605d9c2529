//! The time column: its unit, and the spellings of a stamp.

use jiff::{SignedDuration, Timestamp, civil};

use super::number::{Cell, Numbers};
use super::stamp::{Stamp, Unit};
use super::text::decode;

/// The unit that a header spells as `word`.
pub(super) fn unit_named(word: &str) -> Option<Unit> {
    let word = word.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
    if matches!(word.as_str(), "m" | "n" | "u") {
        return None;
    }
    Some(match word.strip_suffix('s').unwrap_or(&word) {
        "" if word.is_empty() => return None,
        "" | "sec" | "second" => Unit::SECOND,
        "m" | "msec" | "milli" | "millisecond" => Unit::MILLISECOND,
        "u" | "µ" | "μ" | "usec" | "µsec" | "μsec" | "micro" | "microsecond" => {
            Unit::MICROSECOND
        }
        "n" | "nsec" | "nano" | "nanosecond" => Unit::NANOSECOND,
        "min" | "minute" => Unit::seconds(60),
        "h" | "hr" | "hour" => Unit::seconds(3600),
        "d" | "day" => Unit::seconds(86_400),
        _ => return None,
    })
}

/// Reads the stamps of one column.
#[derive(Debug)]
pub(super) struct Clock {
    /// From the header, or else from the first stamp.
    unit: Option<Unit>,
}

impl Clock {
    pub fn new(unit: Option<Unit>) -> Self {
        Self { unit }
    }

    /// The stamp in `cell`, `None` if it is missing, or the end of a sentence that says why not.
    pub fn read(
        &mut self,
        cell: &[u8],
        numbers: &mut Numbers,
    ) -> Result<Option<Stamp>, &'static str> {
        match numbers.read(cell) {
            Cell::Number { value, decimal } => {
                let unit = *self.unit.get_or_insert_with(|| unit_by_magnitude(value));
                Stamp::parse(decimal, unit).map(Some).ok_or("is beyond the limit of 1e13 seconds")
            }
            Cell::Missing(_) => Ok(None),
            Cell::Ambiguous(cause) => Err(cause),
            Cell::Text => {
                let stamp = calendar(cell).ok_or(
                    "is not a time: write a number, or a date as in 2024-01-31T12:00:00.25",
                )?;
                self.unit.get_or_insert(Unit::SECOND);
                Ok(Some(stamp))
            }
        }
    }
}

/// Unix times since 1973 fall into these ranges, and no run starts 3,000 years late.
fn unit_by_magnitude(first: f64) -> Unit {
    match first {
        1e17.. => Unit::NANOSECOND,
        1e14.. => Unit::MICROSECOND,
        1e11.. => Unit::MILLISECOND,
        _ => Unit::SECOND,
    }
}

/// Unix seconds for a date, in UTC unless it says otherwise; seconds since midnight for a time.
pub(super) fn calendar(cell: &[u8]) -> Option<Stamp> {
    // Dates like 01/02/2024 are left out: nothing says which number is the month.
    const OTHER_FORMS: [&str; 4] = [
        "%Y/%m/%d %H:%M:%S%.f",
        "%d.%m.%Y %H:%M:%S%.f",
        "%d %b %Y %H:%M:%S%.f",
        "%d-%b-%Y %H:%M:%S%.f",
    ];
    if !cell.first()?.is_ascii_digit() {
        return None;
    }
    let text = decode(cell);
    let text = text.strip_suffix(" UTC").unwrap_or(&text);
    let since_epoch = |date: civil::DateTime| date.duration_since(civil::date(1970, 1, 1).into());
    let in_form =
        |form| civil::DateTime::strptime(form, text).ok().filter(|date| date.year() >= 1000);
    let duration: SignedDuration = if cell.get(2) == Some(&b':') && cell.get(5) == Some(&b':') {
        text.parse::<civil::Time>().ok()?.duration_since(civil::Time::midnight())
    } else if cell.get(4) == Some(&b'-') || cell.get(8) == Some(&b'T') {
        match text.parse::<Timestamp>() {
            Ok(instant) => instant.as_duration(),
            // A zone's name with no offset would be dropped in silence.
            Err(_) if text.ends_with(']') => return None,
            Err(_) => since_epoch(text.parse().ok()?),
        }
    } else {
        since_epoch(OTHER_FORMS.into_iter().find_map(in_form)?)
    };
    Some(Stamp::from_duration(duration))
}

/// Whether the first two stamps are better explained as a spreadsheet's days than as seconds.
pub(super) fn look_like_serial_dates(first: Stamp, second: Stamp) -> bool {
    const YEARS_2000_TO_2100: std::ops::Range<f64> = 36_526.0..73_051.0;
    const ABOUT_A_MINUTE_IN_DAYS: f64 = 7e-4;
    YEARS_2000_TO_2100.contains(&first.seconds()) && second.since(first) < ABOUT_A_MINUTE_IN_DAYS
}
