//! Which of the lines below the header are samples.
//!
//! An empty row or a total means one thing among the samples and another below them, so it is held
//! until the next sample or the end of the file shows which.

use std::collections::VecDeque;
use std::ops::Range;

use super::error::{Place, Warning, quote};
use super::footer::Footers;
use super::header::{Above, Layout, Marked, Tally};
use super::text::{Line, Record, Separator, decode};

/// No footer is longer, and memory must not follow the number of rows.
const MOST_HELD: usize = 100;

enum Held {
    /// The lines of empty rows.
    Gaps(Range<u64>),
    Footer(Record),
}

/// What the latest record is waiting for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Spent,
    /// The line that closes its quote.
    Open,
    Ready,
}

/// Takes lines, and hands on the records of samples.
pub(super) struct Sieve {
    /// Whether an empty row is handed on at once, though it might be padding at the end.
    pub live: bool,
    /// Each kind is given once, so they cannot pile up.
    pub warnings: Vec<Warning>,
    warned: Vec<&'static str>,
    record: Record,
    stage: Stage,
    first_line: u64,
    held: VecDeque<Held>,
    /// The held rows have proved to be samples.
    releasing: bool,
    released: Record,
    footers: Footers,
    /// The first blank line since the latest sample, if skipping it may shift the time.
    blank: Option<u64>,
}

impl Sieve {
    pub fn new(layout: &Layout, first_row: Option<Record>, above: Above) -> Self {
        let stage = match &first_row {
            None => Stage::Spent,
            Some(row) if row.is_open() => Stage::Open,
            Some(_) => Stage::Ready,
        };
        let record = first_row.unwrap_or_else(|| Record::new(Separator::Comma));
        let gaps = above.empty_rows.filter(|_| layout.time.is_none()).map(Held::Gaps);
        Self {
            live: false,
            warnings: Vec::new(),
            warned: Vec::new(),
            stage,
            first_line: record.line().number,
            held: gaps.into_iter().collect(),
            releasing: false,
            released: Record::new(Separator::Comma),
            footers: Footers::new(&record),
            blank: above.blank.filter(|_| layout.width == 1 && layout.time.is_none()),
            record,
        }
    }

    pub fn separator(&self) -> Separator {
        self.record.separator()
    }

    /// Whether [`take`](Self::take) has a record to give.
    pub fn has_sample(&self) -> bool {
        self.stage == Stage::Ready || self.releasing
    }

    /// Takes the next line, once there is no sample left to give.
    pub fn push(&mut self, layout: &Layout, line: Line<'_>) {
        if self.stage == Stage::Open {
            self.record.append(line);
        } else if line.is_empty() {
            return self.push_empty(layout, line);
        } else {
            self.record.start(line);
            if line.comment_start().is_some() && !self.is_marked_sample(layout) {
                return;
            }
        }
        if self.record.is_open() {
            self.stage = Stage::Open;
        } else {
            self.sort_record(layout);
        }
    }

    /// Settles what is held, at the end of the input.
    pub fn finish(&mut self) {
        if self.stage == Stage::Open {
            self.stage = Stage::Ready;
            return;
        }
        if let Some(Held::Gaps(lines)) = self.held.front().filter(|_| !self.holds_footer()) {
            self.warn(
                lines.start,
                "the empty rows that end the table are skipped; write NaN for a gap",
            );
        }
        for held in self.held.drain(..) {
            let Held::Footer(row) = held else { continue };
            let text = quote(&decode(row.line().text));
            let cause =
                format!("{text} is taken for a total or a note below the table, and skipped");
            self.warnings.push(Warning::new(row.place(0), cause));
        }
    }

    /// The record of the next sample, if [there is one](Self::has_sample).
    pub fn take(&mut self, layout: &Layout) -> Option<&Record> {
        if !self.has_sample() {
            return None;
        }
        match self.held.pop_front() {
            Some(Held::Gaps(lines)) => {
                let text = vec![b','; layout.width.saturating_sub(1)];
                self.released =
                    Record::of(Line { number: lines.start, text: &text }, Separator::Comma);
                if lines.start + 1 < lines.end {
                    self.held.push_front(Held::Gaps(lines.start + 1..lines.end));
                }
            }
            Some(Held::Footer(row)) => {
                self.footers.was_sample();
                self.released = row;
            }
            None => {
                self.stage = Stage::Spent;
                if let Some(line) = self.blank.take() {
                    self.warn(line, "blank lines are skipped; to keep a sample's place, write NaN");
                }
                return Some(&self.record);
            }
        }
        self.releasing &= !self.held.is_empty();
        Some(&self.released)
    }

    /// Without stamps, an empty row is all that keeps the place of a missing sample.
    fn push_empty(&mut self, layout: &Layout, line: Line<'_>) {
        if layout.time.is_some() || line.is_fence() {
            return;
        }
        if !self.separator().shows_cells(line) {
            self.blank.get_or_insert(line.number);
            return;
        }
        // No spreadsheet pads a table with `""`.
        let is_surely_gap = self.live || line.text == b"\"\"";
        let releases = is_surely_gap && !self.holds_footer();
        match self.held.back_mut() {
            Some(Held::Gaps(lines)) if lines.end == line.number => lines.end += 1,
            _ => self.hold(Held::Gaps(line.number..line.number + 1)),
        }
        self.releasing |= releases;
    }

    fn is_marked_sample(&mut self, layout: &Layout) -> bool {
        let marked = Marked::of(layout, &self.record);
        if let Some(doubt) = marked.doubt {
            self.warn(self.record.line().number, doubt);
        }
        marked.is_row
    }

    fn sort_record(&mut self, layout: &Layout) {
        let row = &self.record;
        let needed =
            || layout.columns().map(|column| (column, row.get(column).unwrap_or_default()));
        let is_name = |(column, cell): (usize, &[u8])| {
            !cell.is_empty() && layout.names.get(column).is_some_and(|name| name.as_bytes() == cell)
        };
        let lacks_numbers = || Tally::of(needed().map(|(_, cell)| cell)).numbers == 0;
        self.stage = Stage::Spent;
        if row.line().number == self.first_line || row.check().is_err() {
            self.stage = Stage::Ready;
        } else if needed().next().is_some() && needed().all(is_name) && lacks_numbers() {
            self.warn(row.line().number, "this line repeats the header, and is skipped");
        } else if self.footers.matches(layout, row) || self.holds_footer() && lacks_numbers() {
            let spare = Record::new(self.separator());
            let row = std::mem::replace(&mut self.record, spare);
            self.hold(Held::Footer(row));
        } else {
            self.drop_subtotals(layout);
            self.stage = Stage::Ready;
        }
    }

    /// Drops what is held if it is a subtotal, with the rules and empty rows that set it off.
    fn drop_subtotals(&mut self, layout: &Layout) {
        let subtotal = self.held.iter().find_map(|held| match held {
            Held::Footer(row) if self.footers.is_subtotal(layout, row) => Some(row.line().number),
            _ => None,
        });
        if let Some(line) = subtotal {
            self.held.clear();
            self.warn(line, "subtotals are skipped, with the empty rows and notes beside them");
        }
    }

    fn holds_footer(&self) -> bool {
        self.held.iter().any(|held| matches!(held, Held::Footer(_)))
    }

    fn hold(&mut self, held: Held) {
        self.held.push_back(held);
        self.releasing = self.held.len() > MOST_HELD;
    }

    fn warn(&mut self, line: u64, cause: &'static str) {
        if !self.warned.contains(&cause) {
            self.warned.push(cause);
            self.warnings.push(Warning::new(Place::start_of(line), cause));
        }
    }
}
