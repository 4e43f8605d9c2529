//! The spellings of a date and of a time of day.

use jiff::{SignedDuration, Timestamp, civil};

use super::order::Readings;
use crate::table::text::decode;

/// Whether `cell` holds a date, a time of day or both.
pub fn is_calendar(cell: &[u8]) -> bool {
    Written::parse(cell).is_some()
}

/// A date, as the time from 1970 to its start.
#[derive(Clone, Copy, Debug)]
pub enum Day {
    Known(SignedDuration),
    /// Such as 01/02/2024.
    Either(Readings),
}

/// What the fields of a time of day count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fields {
    FromHours,
    /// Such as `59:58.5`.
    FromMinutes,
    /// Such as `10:30` with no date. It is read from hours, but may be from minutes.
    Two,
}

/// A stamp as its cell alone gives it.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub day: Option<Day>,
    /// The time since the day began, in UTC if it has a date and an offset.
    pub time: SignedDuration,
    pub fields: Fields,
    /// Its second is the 60th, and so already counts into the next minute.
    pub leaps: bool,
}

impl Written {
    pub fn parse(cell: &[u8]) -> Option<Self> {
        if !cell.first()?.is_ascii_alphanumeric() || !cell.iter().any(u8::is_ascii_digit) {
            return None;
        }
        let text = decode(cell);
        let text =
            [" UTC", " GMT"].iter().find_map(|zone| text.strip_suffix(zone)).unwrap_or(&text);
        Self::standard(text).or_else(|| Self::local(text)).or_else(|| Self::whole(text))
    }

    /// Forms whose date and time of day do not come apart at a colon.
    fn whole(text: &str) -> Option<Self> {
        const FORMS: [&str; 5] = [
            "%a %b %e %H:%M:%S%.f %Y",
            "%Y-%m-%d_%H-%M-%S%.f",
            "%Y%m%d_%H%M%S%.f",
            "%Y%m%d-%H%M%S%.f",
            "%d.%m.%Y %H.%M.%S%.f",
        ];
        FORMS.into_iter().find_map(|form| Self::in_form(form, text.as_bytes()))
    }

    /// A date and time that looks like a number, as 20240131120000 does.
    pub fn packed(cell: &[u8]) -> Option<Self> {
        let is_packed =
            cell.starts_with(b"20") && cell.iter().take_while(|b| b.is_ascii_digit()).count() == 14;
        is_packed.then(|| Self::in_form("%Y%m%d%H%M%S%.f", cell))?
    }

    fn in_form(form: &str, cell: &[u8]) -> Option<Self> {
        let date = civil::DateTime::strptime(form, cell).ok().filter(|date| date.year() >= 1000)?;
        let day = Some(Day::Known(since_epoch(date)));
        Some(Self { day, time: SignedDuration::ZERO, fields: Fields::FromHours, leaps: false })
    }

    fn standard(text: &str) -> Option<Self> {
        if text.as_bytes().get(4) != Some(&b'-') && text.as_bytes().get(8) != Some(&b'T') {
            return None;
        }
        let instant = match text.parse::<Timestamp>() {
            Ok(instant) => instant.as_duration(),
            // A zone's name with no offset would be dropped in silence.
            Err(_) if text.ends_with(']') => return None,
            Err(_) => since_epoch(text.parse().ok()?),
        };
        // The parser reads second 60 as 59.
        let leaps =
            text.contains(":60") || text.get(8..9) == Some("T") && text.get(13..15) == Some("60");
        let time = SignedDuration::from_secs(leaps.into());
        Some(Self { day: Some(Day::Known(instant)), time, fields: Fields::FromHours, leaps })
    }

    fn local(text: &str) -> Option<Self> {
        let Some(colon) = text.find(':') else {
            if text.bytes().all(|byte| byte.is_ascii_digit()) {
                return None;
            }
            let (day, time) = (Some(Day::parse(text.as_bytes())?), SignedDuration::ZERO);
            return Some(Self { day, time, fields: Fields::FromHours, leaps: false });
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (clock, offset) = split_offset(&text[date.len()..])?;
        let mut written = Self::time_of_day(clock)?;
        // pandas writes an elapsed time as `0 days 00:00:01`.
        if let Some(days) = date.strip_suffix(" days ") {
            written.time += SignedDuration::from_hours(24 * i64::from(days.parse::<u16>().ok()?));
        } else if !date.is_empty() {
            written.day = Some(Day::parse(date.trim_end_matches([' ', ',', 'T', '_']).as_bytes())?);
            written.time -= offset;
        }
        Some(written)
    }

    /// Hours may go beyond 23, as they do in an elapsed time.
    fn time_of_day(text: &str) -> Option<Self> {
        let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
        // Some loggers set off milliseconds by a third colon.
        let by_colon = || {
            digits.rsplit_once(':').filter(|(whole, rest)| whole.contains(':') && rest.len() == 3)
        };
        let (whole, fraction) =
            digits.split_once(['.', ',']).or_else(by_colon).unwrap_or((digits, ""));
        let parts: Vec<u32> =
            whole.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let (hour, minute, second, mut fields) = match parts[..] {
            [hour, minute @ ..60, second @ ..=60] => (hour, minute, second, Fields::FromHours),
            [hour, minute @ ..60] if fraction.is_empty() => (hour, minute, 0, Fields::Two),
            [minute, second @ ..60] => (0, minute, second, Fields::FromMinutes),
            _ => return None,
        };
        let half = text[digits.len()..].trim().replace('.', "").to_ascii_lowercase();
        let hour = match (half.as_str(), hour) {
            ("", _) => hour,
            ("am", ..=12) => hour % 12,
            ("pm", 1..=12) => hour % 12 + 12,
            _ => return None,
        };
        if !half.is_empty() {
            fields = Fields::FromHours;
        }
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        if !fraction.bytes().all(|byte| byte.is_ascii_digit()) || seconds > i64::from(u32::MAX) {
            return None;
        }
        let time = SignedDuration::new(seconds, format!("{fraction:0<9.9}").parse().ok()?);
        Some(Self { day: None, time, fields, leaps: second == 60 })
    }
}

impl Day {
    pub fn parse(cell: &[u8]) -> Option<Self> {
        const KNOWN: [&str; 19] = [
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%Y.%m.%d",
            "%d.%m.%Y",
            "%d.%m.%y",
            "%d %b %Y",
            "%d %B %Y",
            "%d-%b-%Y",
            "%d-%b-%y",
            "%Y-%b-%d",
            "%b %d, %Y",
            "%B %d, %Y",
            "%b %d %Y",
            "%d/%b/%Y",
            "%d. %m. %Y",
            "%a, %d %b %Y",
            "%A, %B %d, %Y",
            "%Y年%m月%d日",
            "%Y%m%d",
        ];
        const EITHER: [[&str; 2]; 3] =
            [["%d/%m/%Y", "%m/%d/%Y"], ["%d-%m-%Y", "%m-%d-%Y"], ["%d/%m/%y", "%m/%d/%y"]];
        let in_form = |form| {
            let date = civil::Date::strptime(form, cell).ok().filter(|date| date.year() >= 1000)?;
            Some(since_epoch(date.into()))
        };
        let mut readings = EITHER.into_iter().map(|forms| forms.map(in_form));
        (readings.find(|readings| *readings != [None, None]).map(Self::Either))
            .or_else(|| KNOWN.into_iter().find_map(in_form).map(Self::Known))
    }
}

fn since_epoch(date: civil::DateTime) -> SignedDuration {
    date.duration_since(civil::date(1970, 1, 1).into())
}

/// Splits a time of day from a `Z`, `+01:00` or `-0500` after it.
fn split_offset(text: &str) -> Option<(&str, SignedDuration)> {
    let Some(sign) = text.find(['+', '-']) else {
        return Some((text.strip_suffix('Z').unwrap_or(text), SignedDuration::ZERO));
    };
    let midnight: Timestamp = format!("1970-01-01T00:00{}", &text[sign..]).parse().ok()?;
    Some((&text[..sign], -midnight.as_duration()))
}
