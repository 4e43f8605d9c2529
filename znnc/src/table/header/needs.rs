//! The columns to look for: the signals, with the user's mappings applied.

use std::collections::HashSet;

use super::names::{bare_key, nearest};
use super::time::is_time_name;
use crate::table::error::{Error, quote};
use crate::table::mapping::{Mapping, Selector};
use crate::table::signal::{Role, Signal, with_offsets};

/// A column to look for, and the index in a row's buffer that it fills.
pub struct Need {
    pub selector: Selector,
    pub slot: usize,
    /// Its index in [`Needs::signals`].
    pub signal: usize,
    /// The user named the column, so no structure can stand in for it.
    pub mapped: bool,
}

/// All that is asked of a file.
pub struct Needs<'a> {
    pub signals: &'a [Signal],
    pub columns: Vec<Need>,
    /// The time column, if the user named it.
    pub time: Option<Selector>,
    /// Every name that is looked for, in its loosest spelling.
    keys: HashSet<String>,
    /// No shorter header can meet the needs.
    pub fewest_columns: usize,
}

impl<'a> Needs<'a> {
    pub fn new(signals: &'a [Signal], mappings: &[Mapping]) -> Result<Self, Error> {
        check_names(signals, mappings)?;
        let mapped = |name: &str| mappings.iter().find(|m| m.name == name).map(|m| &m.columns[..]);
        let time = match mapped("t") {
            None => None,
            Some([column]) => Some(column.clone()),
            Some(_) => return Err(Error::usage("--columns t=… takes one column".to_owned())),
        };
        let mut columns = Vec::new();
        for (index, (signal, offset)) in with_offsets(signals).enumerate() {
            let list = mapped(&signal.name);
            let need = |(entry, selector)| Need {
                selector,
                slot: offset + signal.slot(entry),
                signal: index,
                mapped: list.is_some(),
            };
            match list {
                None => {
                    let by_name = |entry| (entry, Selector::Name(signal.column_name(entry)));
                    columns.extend(signal.entries().map(by_name).map(need));
                }
                Some(list) if list.len() == signal.width() => {
                    columns.extend(signal.entries().zip(list.iter().cloned()).map(need));
                }
                Some(list) if list.len() == signal.free_entries().count() => {
                    columns.extend(signal.free_entries().zip(list.iter().cloned()).map(need));
                }
                Some(list) => return Err(wrong_count(signal, list.len())),
            }
        }
        let selectors = columns.iter().map(|need| &need.selector).chain(&time);
        let keys = selectors.filter_map(Selector::name).map(bare_key).collect();
        let by_name = signals.iter().filter(|signal| mapped(&signal.name).is_none());
        let fewest_columns = by_name.map(|signal| signal.free_entries().count()).max().unwrap_or(0);
        Ok(Self { signals, columns, time, keys, fewest_columns })
    }

    /// The length of a row's buffer.
    pub fn width(&self) -> usize {
        self.signals.iter().map(Signal::width).sum()
    }

    /// Whether the file needs no header.
    pub fn are_positional(&self) -> bool {
        self.keys.is_empty()
    }

    /// Whether a cell reading `name` speaks for its line being the header.
    pub fn mention(&self, name: &str) -> bool {
        self.keys.contains(&bare_key(name)) || is_time_name(name)
    }

    /// The first need that is neither `given` nor made up for by a structure.
    pub fn first_unmet(&self, given: &[bool]) -> Option<&Need> {
        let mut met = given.to_vec();
        for (signal, offset) in with_offsets(self.signals) {
            for entry in signal.entries() {
                let slot = offset + signal.slot(entry);
                match signal.role(entry) {
                    Role::Free => {}
                    Role::Zero => met[slot] = true,
                    Role::Mirror { slot: mirror, .. } => {
                        met[offset + mirror] |= given[slot];
                        met[slot] = true;
                    }
                }
            }
        }
        self.columns
            .iter()
            .find(|need| !if need.mapped { given[need.slot] } else { met[need.slot] })
    }
}

fn check_names(signals: &[Signal], mappings: &[Mapping]) -> Result<(), Error> {
    let known = || signals.iter().map(|signal| signal.name.as_str()).chain(["t"]);
    let mut seen = HashSet::new();
    for Mapping { name, .. } in mappings {
        if !known().any(|known| known == name) {
            let hint = nearest(name, known()).map(quote).unwrap_or_default();
            return Err(Error::usage(format!(
                "--columns names {}, which is not an input; the nearest is {hint}",
                quote(name)
            )));
        }
        if !seen.insert(name) {
            return Err(Error::usage(format!("--columns names `{name}` twice")));
        }
    }
    Ok(())
}

fn wrong_count(signal: &Signal, count: usize) -> Error {
    let (name, all, free) = (&signal.name, signal.width(), signal.free_entries().count());
    let or_free = if free < all {
        format!(", or the {free} that its structure leaves free")
    } else {
        String::new()
    };
    let mut order: Vec<_> =
        signal.entries().take(3).map(|entry| signal.column_name(entry)).collect();
    order.extend((all > 3).then(|| "…".to_owned()));
    Error::usage(format!(
        "--columns gives {count} for `{name}`, which takes {all} ({}){or_free}",
        order.join(", ")
    ))
}
