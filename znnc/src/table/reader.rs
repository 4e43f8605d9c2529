//! The streamed reader of samples.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{Error, Warning};
use super::header::{Above, Needs, Start, find_start};
use super::mapping::Mapping;
use super::row::{Row, RowParser, Time};
use super::sieve::Sieve;
use super::signal::Signal;
use super::text::{Lines, Record, Separator};
use super::time::{Survey, TimeFormat};

/// Reads a table row by row, in constant memory, never waiting for more than the row it returns.
///
/// Only a row that may be padding or a total waits for the next. It buffers its input itself.
pub struct Reader<R> {
    name: String,
    lines: Lines<R>,
    parser: RowParser,
    sieve: Sieve,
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
        let mut above = Above::default();
        let Start { layout, first_row, warnings } =
            find_start(&mut lines, &needs, &mut above).map_err(|error| error.in_file(name))?;
        let no_row = Record::new(Separator::Comma);
        let parser =
            RowParser::new(layout, needs.width(), first_row.as_ref().unwrap_or(&no_row), warnings);
        let sieve = Sieve::new(&parser.layout, first_row, above);
        Ok(Self { name: name.to_owned(), lines, parser, sieve })
    }

    /// Reads the stamps in this `format`. It is meant for a reader that has returned no row.
    #[must_use]
    pub fn with_time_format(mut self, format: TimeFormat) -> Self {
        self.parser.set_time_format(format);
        self
    }

    /// Returns a row of empty cells at once, even if it proves to be padding below the table.
    #[must_use]
    pub fn live(mut self) -> Self {
        self.sieve.live = true;
        self
    }

    /// Whether the file has a time column.
    pub fn has_time(&self) -> bool {
        self.parser.layout.time.is_some()
    }

    /// The next row, or `None` at the end. An error ends the reading.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        self.wait()?;
        let Some(record) = self.sieve.take(&self.parser.layout) else {
            self.parser.conclude();
            return Ok(None);
        };
        self.parser.parse(record).map(Some).map_err(|error| error.in_file(&self.name))
    }

    fn wait(&mut self) -> Result<(), Error> {
        while self.might_block() {
            self.lines.fill().map_err(|error| error.in_file(&self.name))?;
        }
        Ok(())
    }

    /// Whether [`next_row`](Self::next_row) has to ask for more input: the moment to flush output.
    pub fn might_block(&mut self) -> bool {
        while !self.sieve.has_sample() {
            if let Some(line) = self.lines.buffered() {
                self.sieve.push(&self.parser.layout, line);
            } else if self.lines.ended() {
                self.sieve.finish();
                break;
            } else {
                return true;
            }
        }
        false
    }

    /// The warnings that have arisen since the last call, which the end of the file may add to.
    pub fn take_warnings(&mut self) -> impl Iterator<Item = Warning> {
        let warnings = self.parser.warnings.drain(..).chain(self.sieve.warnings.drain(..));
        warnings.map(|warning| warning.in_file(&self.name))
    }

    /// Completes `format` from the stamps, for a second pass over the same file.
    ///
    /// That takes a few rows, or all up to the first that shows the order of day and month.
    pub fn survey(mut self, format: TimeFormat) -> TimeFormat {
        let mut survey = Survey::new(format, self.sieve.separator());
        while let Some(time) = self.parser.layout.time
            && !survey.is_done()
            && self.wait().is_ok()
            && let Some(row) = self.sieve.take(&self.parser.layout)
        {
            let date = self.parser.layout.date.and_then(|column| row.get(column));
            survey.add(row.get(time).unwrap_or_default(), date);
        }
        survey.format()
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
