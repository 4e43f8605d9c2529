//! One row of a file, split into cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::encoding::decode;
use super::lines::{LONGEST_LINE, Line};
use crate::table::error::{Error, Place};

const MOST_CELLS: usize = 4_000_000;
/// A stray quote should not swallow the rest of a stream.
const MOST_LINES: usize = 100;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Separator {
    Tab = b'\t',
    Semicolon = b';',
    Comma = b',',
    Bar = b'|',
    /// Any run of spaces and tabs.
    Blanks = b' ',
}

impl Separator {
    /// The likelier of two that both fit comes later, where `max_by_key` prefers it.
    pub const ALL: [Self; 5] = [Self::Blanks, Self::Bar, Self::Comma, Self::Semicolon, Self::Tab];

    /// Whether a `line` that is empty is a row of empty cells, and not just blank.
    pub fn shows_cells(self, line: Line<'_>) -> bool {
        line.text.iter().any(|b| b",;|\"".contains(b) || *b == b'\t' && self == Self::Tab)
    }
}

struct Span {
    /// Where the cell starts in the raw text.
    origin: usize,
    /// Where it lies in the unquoted text.
    text: Range<usize>,
}

/// A row's text and cells. Its memory is reused from row to row.
pub struct Record {
    separator: Separator,
    /// Costly to build, so it waits for the first quote.
    parser: Option<Box<csv_core::Reader>>,
    first_line: u64,
    lines: usize,
    raw: Vec<u8>,
    unquoted: Vec<u8>,
    cells: Vec<Span>,
    open: bool,
}

impl Record {
    pub fn new(separator: Separator) -> Self {
        Self {
            separator,
            parser: None,
            first_line: 1,
            lines: 0,
            raw: Vec::new(),
            unquoted: Vec::new(),
            cells: Vec::new(),
            open: false,
        }
    }

    /// `line` split at `separator`.
    pub fn of(line: Line<'_>, separator: Separator) -> Self {
        let mut record = Self::new(separator);
        record.start(line);
        record
    }

    /// Replaces the content with `line`.
    pub fn start(&mut self, line: Line<'_>) {
        (self.first_line, self.lines) = (line.number, 0);
        self.raw.clear();
        self.append(line);
    }

    /// Adds the next line to a record that [is open](Self::is_open).
    pub fn append(&mut self, line: Line<'_>) {
        self.lines += 1;
        if self.separator == Separator::Blanks {
            let text = line.text.trim_ascii_end();
            self.raw.extend(text.iter().map(|&b| if b == b'\t' { b' ' } else { b }));
        } else {
            self.raw.extend_from_slice(line.text);
        }
        self.raw.push(b'\n');
        self.cells.clear();
        self.open = false;
        match memchr::memchr(b'"', &self.raw) {
            Some(_) => self.split_quoted(),
            None => self.split_plain(),
        }
    }

    /// Whether it ends inside quotes, and may go on in the next line.
    pub fn is_open(&self) -> bool {
        self.open && self.lines < MOST_LINES && self.raw.len() <= LONGEST_LINE
    }

    /// Refuses a record that could not be split to its end.
    pub fn check(&self) -> Result<(), Error> {
        let cause = if self.open {
            "the quote that opens this cell is not closed".to_owned()
        } else if self.cells.len() > MOST_CELLS {
            format!("this line has more than the limit of {MOST_CELLS} columns")
        } else {
            return Ok(());
        };
        Err(Error::data(self.place(self.cells.len() - 1), cause))
    }

    fn split_plain(&mut self) {
        self.unquoted.clone_from(&self.raw);
        let mut start = 0;
        for end in memchr::memchr_iter(self.separator as u8, &self.raw) {
            if self.cells.len() == MOST_CELLS {
                break;
            }
            if end > start || self.separator != Separator::Blanks {
                self.cells.push(Span { origin: start, text: start..end });
            }
            start = end + 1;
        }
        self.cells.push(Span { origin: start, text: start..self.raw.len() - 1 });
    }

    fn split_quoted(&mut self) {
        let build = || Box::new(ReaderBuilder::new().delimiter(self.separator as u8).build());
        let parser = self.parser.get_or_insert_with(build);
        parser.reset();
        self.unquoted.resize(self.raw.len(), 0);
        let (mut origin, mut start) = (0, 0);
        while origin < self.raw.len() && self.cells.len() <= MOST_CELLS {
            // The parser would take a quote after a space for text, and a run for empty cells.
            while self.raw[origin] == b' ' {
                origin += 1;
            }
            let (result, read, written) =
                parser.read_field(&self.raw[origin..], &mut self.unquoted[start..]);
            self.cells.push(Span { origin, text: start..start + written });
            let ReadFieldResult::Field { record_end: false } = result else {
                self.open = written > 0 && !matches!(result, ReadFieldResult::Field { .. });
                break;
            };
            origin += read;
            start += written;
        }
    }

    pub fn separator(&self) -> Separator {
        self.separator
    }

    /// The whole text, as one line.
    pub fn line(&self) -> Line<'_> {
        Line { number: self.first_line, text: self.raw.strip_suffix(b"\n").unwrap_or_default() }
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell without its quotes and outer blanks.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        Some(self.unquoted[self.cells.get(index)?.text.clone()].trim_ascii())
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Where a cell starts, or where the record ends if it has no such cell.
    pub fn place(&self, index: usize) -> Place {
        let origin = self.cells.get(index).map_or(self.line().text.len(), |cell| cell.origin);
        let end = origin + self.raw[origin..].iter().take_while(|&&b| b == b' ').count();
        let before = &self.raw[..end];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
        Place {
            line: self.first_line + memchr::memchr_iter(b'\n', before).count() as u64,
            column: decode(&before[line_start..]).chars().count() + 1,
        }
    }
}
