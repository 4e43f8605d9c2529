//! From the cells of one row to its time and values.

use super::error::{Error, Warning, quote};
use super::header::Layout;
use super::number::{Cell, Numbers};
use super::stamp::Stamp;
use super::structure::Contradiction;
use super::text::{Record, Separator, decode};
use super::time::{Clock, TimeFormat};
use super::untimed::Lookout;

/// When a row was sampled.
#[derive(Clone, Copy, Debug)]
pub enum Time {
    /// At this stamp, which may repeat an earlier one or lie before it.
    At(Stamp),
    /// The file has a time column, but this row's cell is empty, not finite or cut off.
    Blank,
    /// The file has no time column.
    Unstamped,
}

/// One sample of every signal.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The line on which the row starts, from 1.
    pub line: u64,
    /// When it was sampled.
    pub time: Time,
    /// The signals one after another, each column-major. What is missing is not finite.
    pub values: &'a [f64],
}

/// Turns the records of one file into rows.
pub(super) struct RowParser {
    pub layout: Layout,
    /// Each kind is given once, so they cannot pile up.
    pub warnings: Vec<Warning>,
    numbers: Numbers,
    clock: Clock,
    values: Vec<f64>,
    lookout: Option<Lookout>,
    met_short_row: bool,
    met_noise: bool,
}

impl RowParser {
    pub fn new(
        layout: Layout,
        width: usize,
        first_row: &Record,
        mut warnings: Vec<Warning>,
    ) -> Self {
        let mut numbers = Numbers::new(first_row.separator());
        layout
            .columns()
            .filter_map(|column| first_row.get(column))
            .for_each(|cell| numbers.learn(cell));
        let lookout = layout.time.is_none().then(|| Lookout::new(&layout, first_row));
        let lookout =
            lookout.and_then(|found| found.map_err(|warning| warnings.push(warning)).ok());
        Self {
            clock: Clock::new(TimeFormat::default(), layout.unit, layout.origin),
            layout,
            warnings,
            numbers,
            values: vec![0.0; width],
            lookout,
            met_short_row: false,
            met_noise: false,
        }
    }

    /// Sets how stamps are read, before the first row.
    pub fn set_time_format(&mut self, format: TimeFormat) {
        self.clock = Clock::new(format, self.layout.unit, self.layout.origin);
    }

    /// Gives the warnings that were waiting for more rows.
    pub fn conclude(&mut self) {
        self.warnings.extend(self.lookout.take().into_iter().flat_map(Lookout::verdict));
    }

    pub fn parse(&mut self, record: &Record) -> Result<Row<'_>, Error> {
        record.check()?;
        self.check_surplus(record)?;
        let time = self.read_time(record)?;
        self.read_values(record)?;
        self.warn(record);
        self.impose_structures(record)?;
        Ok(Row { line: record.line().number, time, values: &self.values })
    }

    /// Whether the row stops short at this column, perhaps in the middle of its cell.
    fn ends_at(&self, record: &Record, column: usize) -> bool {
        record.len() < self.layout.width && column + 1 >= record.len()
    }

    /// Whether a cell is lacking and nothing shows which: blanks leave no trace of an empty one.
    fn is_shifted(&self, record: &Record) -> bool {
        record.len() < self.layout.width && record.separator() == Separator::Blanks
    }

    fn read_time(&mut self, record: &Record) -> Result<Time, Error> {
        let Some(column) = self.layout.time else {
            return Ok(Time::Unstamped);
        };
        let last_needed = || self.layout.columns().last() == Some(column);
        if self.ends_at(record, column) && !last_needed() || self.is_shifted(record) && column > 0 {
            return Ok(Time::Blank);
        }
        let date = self.layout.date.and_then(|column| record.get(column));
        match self.clock.read(record.get(column).unwrap_or_default(), date, &mut self.numbers) {
            Ok(stamp) => Ok(stamp.map_or(Time::Blank, Time::At)),
            Err(_) if self.ends_at(record, column) => Ok(Time::Blank),
            Err(cause) => Err(self.bad_cell(record, column, cause)),
        }
    }

    fn read_values(&mut self, record: &Record) -> Result<(), Error> {
        let shifted = self.is_shifted(record);
        for source in &self.layout.sources {
            let cell = record.get(source.column).filter(|_| !shifted).unwrap_or_default();
            let cut_off = self.ends_at(record, source.column);
            self.values[source.slot] = match self.numbers.read(cell) {
                Cell::Number { value, .. } | Cell::Missing(value) => value,
                Cell::Ambiguous(cause) => {
                    return Err(self.bad_cell(record, source.column, cause));
                }
                // Instruments show dashes for no reading, but under a header a dash is a unit.
                Cell::Text if cut_off || cell.iter().all(|&byte| byte == b'-') => f64::NAN,
                Cell::Text => {
                    let cause = "is not a number; a missing sample is an empty cell or NaN";
                    return Err(self.bad_cell(record, source.column, cause));
                }
            };
        }
        Ok(())
    }

    fn impose_structures(&mut self, record: &Record) -> Result<(), Error> {
        for index in 0..self.layout.constraints.len() {
            let Some(fault) = self.layout.constraints[index].impose(&mut self.values) else {
                continue;
            };
            if !fault.slight {
                return Err(self.contradiction(record, index, &fault));
            }
            if !std::mem::replace(&mut self.met_noise, true) {
                let remedy = "differences this small are taken for noise, and removed";
                self.warnings.push(self.contradiction(record, index, &fault).excused(remedy));
            }
        }
        Ok(())
    }

    /// Refuses cells beyond the header's, which mean that the needed ones may have shifted.
    fn check_surplus(&self, record: &Record) -> Result<(), Error> {
        let width = self.layout.width;
        let cell = |column| record.get(column).unwrap_or_default();
        let Some(surplus) = (width..record.len()).find(|&column| !cell(column).is_empty()) else {
            return Ok(());
        };
        let last = width.saturating_sub(1);
        let ends_in_comment = cell(surplus).starts_with(b"#") || cell(last).contains(&b'#');
        let ends_in_free_text = !self.layout.reads(last)
            && matches!(Numbers::new(record.separator()).read(cell(last)), Cell::Text);
        // A column that the header leaves unnamed, or the first row empty, is still a column.
        if ends_in_comment || ends_in_free_text || record.len() <= self.layout.taken.len() {
            return Ok(());
        }
        let hint = match record.separator() {
            Separator::Comma => "; a cell that holds a comma needs quotes",
            _ => "",
        };
        let cause =
            format!("this row has {} cells, but the table has {width} columns{hint}", record.len());
        Err(Error::data(record.place(surplus), cause))
    }

    fn warn(&mut self, record: &Record) {
        while let Some(column) = self.layout.time
            && let Some(assumption) = self.clock.take_assumption()
        {
            let cause = format!("{} {assumption}", self.cite(record, column));
            self.warnings.push(Warning::new(record.place(column), cause));
        }
        if self.lookout.as_mut().is_some_and(|lookout| lookout.add(record)) {
            self.conclude();
        }
        if record.len() < self.layout.width && !self.met_short_row {
            self.met_short_row = true;
            let cause = format!(
                "this row has {} of {} cells; what a short row lacks counts as missing",
                record.len(),
                self.layout.width
            );
            self.warnings.push(Warning::new(record.place(record.len()), cause));
        }
    }

    fn cite(&self, record: &Record, column: usize) -> String {
        let text = decode(record.get(column).unwrap_or_default());
        format!("{} in {}", quote(&text), self.layout.describe(column))
    }

    fn bad_cell(&self, record: &Record, column: usize, cause: &str) -> Error {
        Error::data(record.place(column), format!("{} {cause}", self.cite(record, column)))
    }

    fn contradiction(&self, record: &Record, constraint: usize, fault: &Contradiction) -> Error {
        let column_of = |slot| {
            let source = self.layout.sources.iter().find(|source| source.slot == slot);
            source.expect("only given entries can contradict").column
        };
        let declaration = &self.layout.constraints[constraint].declaration;
        let cause = match fault.mirror {
            Some(mirror) => format!("does not mirror {}", self.cite(record, column_of(mirror))),
            None => "is not zero".to_owned(),
        };
        self.bad_cell(record, column_of(fault.slot), &format!("{cause}, but {declaration}"))
    }
}
