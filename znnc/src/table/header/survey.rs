//! Guesses about a single line: its separator, and whether it holds numbers or times.

use super::layout::Layout;
use super::names::Header;
use super::needs::Needs;
use super::time::hints_at_time;
use crate::table::clock::calendar;
use crate::table::error::Warning;
use crate::table::number::{Cell, Numbers};
use crate::table::text::{Line, Record, Separator};

/// How many cells are numbers or dates, and how many are text. Missing values are neither.
#[derive(Default)]
pub struct Tally {
    pub numbers: usize,
    pub texts: usize,
}

impl Tally {
    pub fn of<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut numbers = Numbers::new(Separator::Tab);
        let mut tally = Self::default();
        for cell in cells {
            match numbers.read(cell) {
                Cell::Missing(_) => {}
                Cell::Text if calendar(cell).is_none() => tally.texts += 1,
                _ => tally.numbers += 1,
            }
        }
        tally
    }
}

/// `line` split in the way that gives the most numbers and the least text.
pub fn split_as_data(line: Line<'_>) -> Record {
    let merit = |record: &Record| {
        let Tally { numbers, texts } = Tally::of(record.iter());
        (record.len() > 1 && numbers > 0, numbers as i64 - texts as i64)
    };
    let splits = Separator::ALL.into_iter().map(|separator| Record::of(line, separator));
    splits.max_by_key(merit).expect("there are separators")
}

/// `line` split in the way that gives the most needed names, and their number.
pub fn split_as_header(line: Line<'_>, needs: &Needs<'_>) -> (Header, usize) {
    // Blanking a comment's marker keeps every name in its place.
    let mut text = line.text.to_vec();
    text[..line.comment_start().unwrap_or(0)].fill(b' ');
    let split = |separator| {
        let header = Header::new(Record::of(Line { text: &text, ..line }, separator));
        let mentions = header.names.iter().filter(|name| needs.mention(name)).count();
        (header, mentions)
    };
    // Names hold blanks more often than they are separated by them.
    let merit = |(header, mentions): &(Header, usize)| {
        let punctuated = header.record.separator() != Separator::Blanks && header.names.len() > 1;
        (punctuated, *mentions, header.names.len())
    };
    Separator::ALL.into_iter().map(split).max_by_key(merit).expect("there are separators")
}

/// A warning if there is no time column, yet one that is not read looks like it.
pub fn time_warning(layout: &Layout, first_row: &Record) -> Option<Warning> {
    if layout.time.is_some() {
        return None;
    }
    let is_unix_time =
        |value: f64| [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (1e9..4e9).contains(&(value / unit)));
    let looks_like_time = |&(column, cell): &(usize, &[u8])| {
        let name = layout.names.get(column).filter(|name| !name.is_empty());
        layout.taken.get(column) != Some(&true)
            && (name.map_or(column == 0, |name| hints_at_time(name))
                || calendar(cell).is_some()
                || fast_float2::parse(cell).is_ok_and(is_unix_time))
    };
    let (column, _) = first_row.iter().enumerate().find(looks_like_time)?;
    let cause = format!(
        "there is no column `t`, so rows are taken to be tau apart; if {} is the time, \
         add --columns t={column}",
        layout.describe(column)
    );
    Some(Warning::new(first_row.place(column), cause))
}
