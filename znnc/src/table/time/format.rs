//! What the stamps of a table leave open, and a look ahead that may settle it.

use super::calendar::{Day, Written};
use super::order::{DateOrder, Dates};
use crate::table::number::{Cell, Numbers};
use crate::table::stamp::Unit;
use crate::table::text::Separator;

/// What is known of a table's stamps before its rows are read.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeFormat {
    pub(super) unit: Option<Unit>,
    pub(super) order: Option<DateOrder>,
    /// The least rise among the first stamps, in their own unit.
    pub(super) step: Option<f64>,
}

impl TimeFormat {
    /// Stamps in this unit, whatever the header says, and dates in this order.
    pub fn new(unit: Option<Unit>, order: Option<DateOrder>) -> Self {
        Self { unit, order, step: None }
    }
}

/// Completes a [`TimeFormat`] from the stamps themselves.
pub struct Survey {
    format: TimeFormat,
    numbers: Numbers,
    dates: Dates,
    latest: Option<f64>,
    stamps: usize,
}

impl Survey {
    /// Enough to see past repeated stamps and a dropout.
    const STAMPS: usize = 20;

    pub fn new(format: TimeFormat, separator: Separator) -> Self {
        let (numbers, dates) = (Numbers::new(separator), Dates::new(format.order));
        Self { format, numbers, dates, latest: None, stamps: 0 }
    }

    /// Takes note of a row's `time`, and of the cell that holds its `date` if that stands apart.
    pub fn add(&mut self, time: &[u8], date: Option<&[u8]>) {
        match self.numbers.read(time) {
            Cell::Missing(_) => return,
            Cell::Number { value, .. } => {
                let rise = self.latest.replace(value).map(|latest| value - latest);
                let rises = rise.filter(|&rise| rise > 0.0).into_iter().chain(self.format.step);
                self.format.step = rises.reduce(f64::min);
            }
            _ => {
                if let Some(written) = Written::parse(time)
                    && let Some(Day::Either(readings)) = written.day.or_else(|| Day::parse(date?))
                {
                    // A later row may settle what this one leaves in doubt.
                    _ = self.dates.resolve(readings, written.time);
                }
            }
        }
        self.stamps += 1;
    }

    /// Whether more rows could add nothing.
    pub fn is_done(&self) -> bool {
        self.stamps >= Self::STAMPS && !self.dates.is_in_doubt()
    }

    pub fn format(&self) -> TimeFormat {
        TimeFormat { order: self.dates.order(), ..self.format }
    }
}
