//! Reading and writing tables.

mod clocks;
mod columns;
mod dialects;
mod faults;
mod rows;
mod stamps;
mod streams;
mod writing;

use znnc::table::{Error, Mapping, Reader, Shape, Signal, Time};

/// All that a reader gave.
#[derive(Debug, Default)]
struct Table {
    times: Vec<Time>,
    rows: Vec<Vec<f64>>,
    warnings: Vec<String>,
}

impl Table {
    /// The stamps as they would be written, with `-` for none.
    fn stamps(&self) -> Vec<String> {
        let spell = |time: &Time| match time {
            Time::At(stamp) => stamp.to_string(),
            _ => "-".to_owned(),
        };
        self.times.iter().map(spell).collect()
    }
}

fn read(file: impl AsRef<[u8]>, signals: &[Signal], columns: &[&str]) -> Result<Table, Error> {
    let mappings = columns.iter().map(|text| text.parse()).collect::<Result<Vec<Mapping>, _>>()?;
    let mut reader = Reader::new("data.csv", file.as_ref(), signals, &mappings)?;
    let mut table = Table::default();
    while let Some(row) = reader.next_row()? {
        table.times.push(row.time);
        table.rows.push(row.values.to_vec());
    }
    table.warnings.extend(reader.take_warnings().map(|warning| warning.to_string()));
    Ok(table)
}

fn pair() -> [Signal; 1] {
    [Signal::new("x", Shape::Column(2))]
}

fn scalar(name: &str) -> Signal {
    Signal::new(name, Shape::Scalar)
}
