//! Which column of a file goes where.

use super::names::{Header, nearest};
use super::needs::Needs;
use super::time::{find_date, find_time, is_time_name, origin, stated_unit};
use crate::table::error::{Error, Place, quote};
use crate::table::mapping::Selector;
use crate::table::signal::with_offsets;
use crate::table::stamp::Unit;
use crate::table::structure::Constraint;
use crate::table::time::Origin;

/// A column of the file, and the index in a row's buffer that it fills.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub column: usize,
    pub slot: usize,
}

/// The needs, as one file meets them.
pub struct Layout {
    pub sources: Vec<Source>,
    pub constraints: Vec<Constraint>,
    pub time: Option<usize>,
    /// The time's unit, if the file states it.
    pub unit: Option<Unit>,
    pub origin: Origin,
    /// A column of dates beside the time.
    pub date: Option<usize>,
    /// Whether there is a header, and it is not inside a comment.
    pub has_plain_header: bool,
    /// The number of columns in a full row.
    pub width: usize,
    /// Whether each column is read.
    pub taken: Vec<bool>,
    /// All empty if there is no header.
    pub names: Vec<String>,
}

impl Layout {
    /// Finds the `needs` in `header`.
    pub fn new(needs: &Needs<'_>, header: &Header) -> Result<Self, Error> {
        let selectors = || needs.columns.iter().map(|need| &need.selector).chain(&needs.time);
        let mut taken = vec![false; header.names.len()];
        for selector in selectors() {
            if let Selector::Position(position) = *selector {
                *taken.get_mut(position).ok_or_else(|| beyond_the_end(header, position))? = true;
            }
        }
        let wanted: Vec<&str> = selectors().filter_map(Selector::name).collect();
        let mut found = header.find(&wanted, &mut taken)?.into_iter();
        let mut column_of = |selector: &Selector| match *selector {
            Selector::Position(position) => Some(position),
            Selector::Name(_) => found.next().flatten(),
        };

        let mut given = vec![false; needs.width()];
        let mut sources = Vec::new();
        for need in &needs.columns {
            if let Some(column) = column_of(&need.selector) {
                given[need.slot] = true;
                sources.push(Source { column, slot: need.slot });
            }
        }
        if let Some(need) = needs.first_unmet(&given) {
            return Err(missing(header, &taken, &need.selector, &needs.signals[need.signal].name));
        }
        let time = match &needs.time {
            Some(time) => Some(column_of(time).ok_or_else(|| missing(header, &taken, time, "t"))?),
            None => find_time(header, &taken)?,
        };
        if let Some(time) = time {
            taken[time] = true;
        }
        let last_taken = taken.iter().rposition(|&taken| taken);
        Ok(Self {
            sources,
            constraints: with_offsets(needs.signals)
                .filter_map(|(signal, offset)| Constraint::new(signal, offset, &given))
                .collect(),
            time,
            unit: time.and_then(|time| stated_unit(&header.names[time])),
            origin: time.map_or(Origin::Unknown, |time| origin(header, time)),
            date: find_date(header),
            // A lone `#` names a column of row numbers.
            has_plain_header: header.names.iter().any(|name| !name.is_empty())
                && (header.marker.is_none() || header.names[0].is_empty()),
            width: header.width().max(last_taken.map_or(0, |last| last + 1)),
            taken,
            names: header.names.clone(),
        })
    }

    /// The columns that are read, in the file's order.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.taken.len()).filter(|&column| self.taken[column])
    }

    /// Whether `column` is read.
    pub fn reads(&self, column: usize) -> bool {
        self.taken.get(column) == Some(&true)
    }

    /// A column, as a message calls it.
    pub fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {}", quote(name)),
            None => format!("the column at position {column}"),
        }
    }
}

fn beyond_the_end(header: &Header, position: usize) -> Error {
    let cause = format!(
        "--columns asks for position {position}, but this line's columns are 0 to {}",
        header.names.len().saturating_sub(1)
    );
    Error::data(header.place(position), cause)
}

fn missing(header: &Header, taken: &[bool], selector: &Selector, signal: &str) -> Error {
    let wanted = selector.name().unwrap_or_default();
    let names = || header.names.iter().map(String::as_str);
    let spare = names().zip(taken).filter(|&(name, &taken)| !taken && !is_time_name(name));
    let near = nearest(wanted, spare.map(|(name, _)| name)).or_else(|| nearest(wanted, names()));

    let mut cause = format!("there is no column {}", quote(wanted));
    if let Some(near) = near {
        cause += &format!("; the nearest is {}", quote(near));
    }
    if wanted.contains("_0") && names().any(|name| name == wanted.replace("_0", "_1")) {
        cause += " (indices start at 0)";
    }
    if str::from_utf8(header.record.line().text).is_err() {
        cause += " (this line is not UTF-8, and was read as Windows-1252)";
    }
    cause +=
        &format!("; rename a column, or give names or positions with --columns {signal}=COL,…");
    let place = names().position(|name| Some(name) == near).map(|column| header.place(column));
    Error::data(place.unwrap_or(Place::start_of(header.record.line().number)), cause)
}
