//! The streamed reader of samples.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{Error, Warning};
use super::header::{Needs, Start, find_start};
use super::mapping::Mapping;
use super::row::{Row, RowParser, Time};
use super::signal::Signal;
use super::text::{Lines, Record, Separator};

/// Reads a table row by row, in constant memory, never waiting for more than the row it returns.
///
/// It buffers its input itself.
pub struct Reader<R> {
    name: String,
    lines: Lines<R>,
    parser: RowParser,
    record: Record,
    /// `record` holds a row, or the first lines of one, that has not been returned.
    pending: bool,
}

impl Reader<File> {
    /// Opens the file at `path`, as [`new`](Self::new) does a stream.
    pub fn open(path: &Path, signals: &[Signal], mappings: &[Mapping]) -> Result<Self, Error> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::io(error).in_file(&name))?;
        Self::new(&name, file, signals, mappings)
    }
}

impl<R: Read> Reader<R> {
    /// Reads up to the first row, and finds the columns of `signals`. Messages call the input `name`.
    pub fn new(
        name: &str,
        input: R,
        signals: &[Signal],
        mappings: &[Mapping],
    ) -> Result<Self, Error> {
        let needs = Needs::new(signals, mappings)?;
        let mut lines = Lines::new(input).map_err(|error| error.in_file(name))?;
        let Start { layout, first_row, warnings } =
            find_start(&mut lines, &needs).map_err(|error| error.in_file(name))?;
        let pending = first_row.is_some();
        let record = first_row.unwrap_or_else(|| Record::new(Separator::Comma));
        let parser = RowParser::new(layout, needs.width(), &record, warnings);
        Ok(Self { name: name.to_owned(), lines, parser, record, pending })
    }

    /// Whether the file has a time column.
    pub fn has_time(&self) -> bool {
        self.parser.layout.time.is_some()
    }

    /// The next row, or `None` at the end. An error ends the reading.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        while self.might_block() {
            self.lines.fill().map_err(|error| error.in_file(&self.name))?;
        }
        if !std::mem::take(&mut self.pending) {
            return Ok(None);
        }
        self.parser.parse(&self.record).map(Some).map_err(|error| error.in_file(&self.name))
    }

    /// Whether [`next_row`](Self::next_row) has to ask for more input: the moment to flush output.
    pub fn might_block(&mut self) -> bool {
        while !self.pending || self.record.is_open() {
            let Some(line) = self.lines.buffered() else {
                return !self.lines.ended();
            };
            if self.pending {
                self.record.append(line);
            } else if !line.is_empty() && line.comment_start().is_none() {
                self.record.start(line);
                self.pending = true;
            }
        }
        false
    }

    /// The warnings that have arisen since the last call. A file gives a handful at most.
    pub fn take_warnings(&mut self) -> impl Iterator<Item = Warning> {
        self.parser.warnings.drain(..).map(|warning| warning.in_file(&self.name))
    }

    /// The median, in seconds, of the forward steps among the first `gaps` gaps between stamps.
    ///
    /// Of two middle steps it is the shorter, so always one that occurs. Digits that the stamps
    /// owe to binary rounding are dropped: a step of 0.019999999999999997 is 0.02. A faulty row
    /// ends the survey early, and is left for the real pass over the file to report.
    pub fn median_gap(mut self, gaps: usize) -> Option<f64> {
        let mut stamps = Vec::new();
        while self.has_time()
            && stamps.len() <= gaps
            && let Ok(Some(row)) = self.next_row()
        {
            if let Time::At(stamp) = row.time {
                stamps.push(stamp);
            }
        }
        let steps = stamps.windows(2).map(|pair| (pair[1].since(pair[0]), pair[1]));
        let mut steps: Vec<_> = steps.filter(|&(step, _)| step > 0.0).collect();
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let &(median, end) = steps.get(steps.len().checked_sub(1)? / 2)?;
        let rounded = (0..16).filter_map(|digits| format!("{median:.digits$e}").parse().ok());
        rounded.chain([median]).find(|gap: &f64| (gap - median).abs() <= end.rounding(median))
    }
}
