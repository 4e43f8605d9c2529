//! The table of results, and the header that asks for samples.

use std::io::{self, BufWriter, Write};
use std::iter::repeat_n;

use super::signal::{Signal, column_names};
use super::stamp::Stamp;

/// Writes `t`, every entry of some signals, `residual` and `status` as CSV.
///
/// It buffers its output itself, and hands over only whole rows.
pub struct Writer<W: Write> {
    output: BufWriter<W>,
    /// For each column, its index in a row's buffer, and whether it is a whole number.
    slots: Vec<(usize, bool)>,
    line: Vec<u8>,
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    pub fn new(output: W, signals: &[Signal]) -> io::Result<Self> {
        let (names, slots): (Vec<_>, Vec<_>) = column_names(signals).unzip();
        let counts = signals.iter().flat_map(|signal| repeat_n(signal.is_count, signal.width()));
        let slots = slots.into_iter().zip(counts).collect();
        let mut output = BufWriter::with_capacity(1 << 16, output);
        output.write_all(format!("{},residual,status\n", header(names)).as_bytes())?;
        Ok(Self { output, slots, line: Vec::new() })
    }

    /// Writes a row, each number in the fewest digits that read back exactly.
    ///
    /// # Panics
    ///
    /// If `values` is not as long as the signals are wide.
    pub fn write_row(
        &mut self,
        t: Stamp,
        values: &[f64],
        residual: f64,
        status: &str,
    ) -> io::Result<()> {
        assert_eq!(values.len(), self.slots.len(), "one value for each column");
        let mut digits = zmij::Buffer::new();
        self.line.clear();
        write!(self.line, "{t}")?;
        let cells = self.slots.iter().map(|&(slot, is_count)| (values[slot], is_count));
        for (value, is_count) in cells.chain([(residual, false)]) {
            let text = digits.format(value);
            self.line.push(b',');
            self.line.extend_from_slice(
                if is_count { text.trim_end_matches(".0") } else { text }.as_bytes(),
            );
        }
        self.line.push(b',');
        self.line.extend_from_slice(status.as_bytes());
        self.line.push(b'\n');
        self.output.write_all(&self.line)
    }

    /// Hands over the rows so far.
    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    /// Flushes, and gives the output back.
    pub fn finish(mut self) -> io::Result<W> {
        self.flush()?;
        Ok(self.output.into_inner()?)
    }
}

/// The shortest header that supplies `signals`, without a line end.
pub fn template(signals: &[Signal]) -> String {
    header(
        signals
            .iter()
            .flat_map(|signal| signal.free_entries().map(|entry| signal.column_name(entry))),
    )
}

fn header(names: impl IntoIterator<Item = String>) -> String {
    names.into_iter().fold("t".to_owned(), |line, name| line + "," + &name)
}
