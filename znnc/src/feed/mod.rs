//! The samples that `run` and `tune` give a model: the rows of a table, or the ticks of a clock.

mod args;
mod timeline;

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

pub use args::{FeedArgs, seconds};
use timeline::Timeline;
use znn_engine::track;

use crate::table::{self, Reader, Stamp, Time, Warning};

/// One sample of all the inputs.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    /// Its line in the table, if there is one.
    pub line: Option<u64>,
    /// When it was taken. Without a stamp, that is one `tau` after the sample before.
    pub time: Stamp,
    /// What to tell the tracker. It is `None` for a blank stamp, which makes the sample useless.
    pub stamp: Option<track::Stamp>,
    pub values: &'a [f64],
}

/// A source of samples, up to some time.
pub struct Feed {
    table: Option<Table>,
    timeline: Timeline,
    until: Option<f64>,
    samples: u64,
}

struct Table {
    name: String,
    reader: Reader<Metered>,
    /// The length of a regular file.
    bytes: Option<u64>,
    bytes_read: Rc<Cell<u64>>,
}

/// A stream that counts its bytes.
struct Metered {
    stream: Box<dyn Read>,
    bytes_read: Rc<Cell<u64>>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.bytes_read.set(self.bytes_read.get() + count as u64);
        Ok(count)
    }
}

impl Feed {
    /// The next sample, or `None` after the last.
    pub fn next_sample(&mut self) -> Result<Option<Sample<'_>>, table::Error> {
        let (line, time, values) = match &mut self.table {
            None => (None, Time::Unstamped, &[][..]),
            Some(table) => match table.reader.next_row()? {
                Some(row) => (Some(row.line), row.time, row.values),
                None => return Ok(None),
            },
        };
        let (time, stamp) = self.timeline.place(time);
        if self.until.is_some_and(|until| self.timeline.is_after(time, until)) {
            return Ok(None);
        }
        self.samples += 1;
        Ok(Some(Sample { line, time, stamp, values }))
    }

    /// Whether the next sample may be a while in coming.
    pub fn might_block(&mut self) -> bool {
        self.table.as_mut().is_some_and(|table| table.reader.might_block())
    }

    /// The reader's warnings since the last call.
    pub fn take_warnings(&mut self) -> impl Iterator<Item = Warning> {
        self.table.iter_mut().flat_map(|table| table.reader.take_warnings())
    }

    /// What messages call the table.
    pub fn name(&self) -> &str {
        self.table.as_ref().map_or("the clock", |table| &table.name)
    }

    /// How much there is to get through, if that is known, in the unit of [`done`](Self::done).
    pub fn total(&self) -> Option<u64> {
        match &self.table {
            Some(table) => table.bytes,
            None => self.until.map(|until| (until / self.timeline.tau()) as u64),
        }
    }

    /// The bytes so far of a regular file, and otherwise the samples.
    pub fn done(&self) -> u64 {
        match &self.table {
            Some(Table { bytes: Some(_), bytes_read, .. }) => bytes_read.get(),
            _ => self.samples,
        }
    }

    /// Why a feed that has ended gave no sample, if it gave none.
    pub fn why_empty(&self) -> Option<String> {
        let name = self.name();
        (self.samples == 0).then(|| match self.timeline.latest().zip(self.until) {
            Some((first, until)) => format!(
                "{name} starts at t = {}, after --until {until}, which is a time on the same clock",
                first.seconds()
            ),
            None => format!("{name} has a header, but no samples"),
        })
    }
}
