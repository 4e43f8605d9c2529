//! The names of units of time.

use std::str::FromStr;

use crate::table::stamp::Unit;

/// The unit that `text` spells, such as `ms`, `(Seconds)` or `100 ns`.
pub fn unit_named(text: &str) -> Option<Unit> {
    let text = text.trim_start_matches(|c: char| !c.is_alphanumeric() && c != '.');
    let text = text.trim_end_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
    let (count, word) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let unit = match word.strip_suffix('s').unwrap_or(word) {
        _ if matches!(word, "" | "m" | "n" | "u" | "p" | "f") => return None,
        "" | "sec" | "second" => Unit::SECOND,
        "m" | "msec" | "milli" | "millisec" | "millisecond" => Unit::MILLISECOND,
        "u" | "µ" | "μ" | "usec" | "µsec" | "μsec" | "micro" | "microsec" | "microsecond" => {
            Unit::MICROSECOND
        }
        "n" | "nsec" | "nano" | "nanosec" | "nanosecond" => Unit::NANOSECOND,
        "p" | "psec" | "picosec" | "picosecond" => Unit::PICOSECOND,
        "f" | "fsec" | "femtosec" | "femtosecond" => Unit::FEMTOSECOND,
        "min" | "minute" => Unit::seconds(60),
        "h" | "hr" | "hour" => Unit::seconds(3600),
        "d" | "day" => Unit::seconds(86_400),
        "wk" | "week" => Unit::seconds(604_800),
        _ => return None,
    };
    match count.trim() {
        "" => Some(unit),
        count => unit.times(count.trim_start_matches('x').replace("10^", "1e").as_bytes()),
    }
}

impl FromStr for Unit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // A header's brackets are set aside, but a sign must not be.
        unit_named(text)
            .filter(|_| !text.starts_with('-'))
            .ok_or("write fs, ps, ns, us, ms, s, min, h or d, or a multiple such as 100ns")
    }
}
