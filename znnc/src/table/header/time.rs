//! Recognising the time column by its name.

use super::names::{Header, bare_key, key, split_unit};
use crate::table::error::Error;
use crate::table::stamp::Unit;
use crate::table::time::{Origin, unit_named};

/// Splits `Time (ms)`, `time_ms` or `t/ms` into its key and its unit.
fn split_time_unit(name: &str) -> (String, Option<Unit>) {
    let (stem, bracketed) = split_unit(name);
    if let Some(unit) = bracketed {
        return (key(stem), unit_among(unit));
    }
    let stem = key(name);
    match stem.rsplit_once(['_', '/']).map(|(stem, unit)| (stem, unit_named(unit))) {
        Some((stem, Some(unit))) => (key(stem.trim_end_matches("_in")), Some(unit)),
        _ => (stem, None),
    }
}

/// The unit in a note such as `10 ms`, `mm:ss` or `ms since start`.
pub fn unit_among(note: &str) -> Option<Unit> {
    if note.to_lowercase().starts_with("mm:ss") {
        return Some(Unit::SECOND);
    }
    // A factor that could not be read must not be dropped.
    let is_factor = |word: &&str| word.contains(|c: char| c.is_ascii_digit());
    let mut words = note.split([' ', ',']).take_while(|word| !is_factor(word));
    unit_named(note).or_else(|| words.find_map(unit_named))
}

/// What `header` shows of the program that wrote the stamps in `column`.
pub fn origin(header: &Header, column: usize) -> Origin {
    let name = header.names[column].as_str();
    let has_fields = || header.names.iter().any(|name| name.starts_with("field"));
    let starts_like_ros = header.marker == Some(b'%') && header.names[0] == "time";
    match name {
        _ if starts_like_ros && has_fields() && (column == 0 || name.ends_with("stamp")) => {
            Origin::Ros
        }
        _ if starts_like_ros && column == 0 => Origin::PerhapsRos,
        "t" | "" => Origin::Template,
        _ if split_unit(name).1.is_some() => Origin::ForeignUnit,
        _ => Origin::Unknown,
    }
}

/// The column of dates that goes with a column of times of day.
pub fn find_date(header: &Header) -> Option<usize> {
    let is_date = |name: &String| matches!(&*bare_key(name), "date" | "datum" | "fecha");
    header.names.iter().position(is_date)
}

/// The unit that the name of a time column states.
pub fn stated_unit(name: &str) -> Option<Unit> {
    split_time_unit(name).1.or_else(|| unit_named(name))
}

/// How surely `name` means the time, if it does.
fn certainty(name: &str) -> Option<u8> {
    let (stem, unit) = split_time_unit(name);
    match stem.as_str() {
        "t" if name == "t" => Some(3),
        "time" | "timestamp" | "time_stamp" | "datetime" | "date_time" => Some(2),
        "t" if unit.is_some() => Some(2),
        // `T` may be a temperature, and `T (K)` is one.
        "t" if split_unit(name).1.is_none() => Some(1),
        _ => None,
    }
}

pub fn is_time_name(name: &str) -> bool {
    certainty(name).is_some()
}

/// The time column, among those that no signal has `taken`.
pub fn find_time(header: &Header, taken: &[bool]) -> Result<Option<usize>, Error> {
    let free = header.names.iter().enumerate().filter(|&(column, _)| !taken[column]);
    let mut candidates: Vec<_> =
        free.filter_map(|(column, name)| Some((certainty(name)?, column))).collect();
    candidates.sort_by_key(|&(certainty, _)| std::cmp::Reverse(certainty));
    match candidates[..] {
        [(best, first), (next, second), ..] if best == next => {
            Err(header.ambiguous("t", first, second))
        }
        _ => Ok(candidates.first().map(|&(_, column)| column)),
    }
}

/// Whether `name` suggests a time, though not surely enough to be used as one.
pub fn hints_at_time(name: &str) -> bool {
    const PARTS: [&str; 6] = ["time", "stamp", "epoch", "elapsed", "clock", "zeit"];
    const WORDS: [&str; 11] =
        ["t", "ts", "date", "utc", "sec", "secs", "seconds", "millis", "micros", "temps", "tiempo"];
    let (stem, unit) = split_time_unit(name);
    unit.is_some() && split_unit(name).1.is_some()
        || PARTS.iter().any(|part| stem.contains(part))
        || stem != "t" && stem.split('_').any(|word| WORDS.contains(&word))
}
