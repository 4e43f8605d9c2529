//! Guesses about a single line: its separator, and whether it holds numbers or times.

use super::layout::Layout;
use super::names::Header;
use super::needs::Needs;
use crate::table::number::{Cell, Numbers};
use crate::table::text::{Line, Record, Separator};
use crate::table::time::is_calendar;

/// How many cells are numbers or dates, and how many are text. Missing values are neither.
#[derive(Default)]
pub struct Tally {
    pub numbers: usize,
    /// Those of the numbers that are dates or times of day.
    pub dates: usize,
    pub texts: usize,
}

impl Tally {
    pub fn of<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut numbers = Numbers::new(Separator::Tab);
        let mut tally = Self::default();
        for cell in cells {
            match numbers.read(cell) {
                Cell::Missing(_) => {}
                Cell::Text if is_calendar(cell) => {
                    tally.numbers += 1;
                    tally.dates += 1;
                }
                Cell::Text => tally.texts += 1,
                // Under a header, `(1)` is a unit or a column's number sooner than -1.
                _ if matches!(cell, [b'(', _, b')']) => tally.texts += 1,
                _ => tally.numbers += 1,
            }
        }
        tally
    }
}

/// `line` split in the way that gives the most numbers and the least text.
pub fn split_as_data(line: Line<'_>) -> Record {
    let merit = |record: &Record| {
        let Tally { numbers, texts, .. } = Tally::of(record.iter());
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
        let mut header = Header::new(Record::of(Line { text: &text, ..line }, separator));
        header.marker = line.comment_start().map(|start| line.text[start - 1]);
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

/// Whether `line` has a date where a number is needed, as a note such as `Date,25/02/2024` may.
pub fn has_date_for_value(layout: &Layout, line: &Record) -> bool {
    Tally::of(layout.sources.iter().filter_map(|source| line.get(source.column))).dates > 0
}
