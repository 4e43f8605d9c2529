//! The table reader never panics, and its answer does not depend on how the bytes arrive.

#![no_main]

use std::io::{self, Read};

use znnc::table::{Error, Mapping, Reader, Shape, Signal, Structure, Time, TimeFormat};

/// Hands over at most `step` bytes at a time.
struct Trickle<'a> {
    bytes: &'a [u8],
    step: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.step);
        self.bytes.read(&mut buffer[..length])
    }
}

fn request(choice: u8) -> (Vec<Signal>, Vec<Mapping>) {
    let x = Signal::new("x", Shape::Column(2));
    let square = |structure| Signal::new("A", Shape::Matrix(2, 2)).with_structure(structure);
    let (signals, mappings): (_, &[&str]) = match choice % 8 {
        0 => (vec![x], &[]),
        1 => (vec![x], &["t=0", "x=1,2"]),
        2 => (vec![x], &["x=2,0"]),
        3 => (vec![x], &["t=when", "x=a,2"]),
        4 => (vec![square(Structure::Hermitian)], &[]),
        5 => (vec![square(Structure::Lower), Signal::new("a", Shape::Scalar)], &[]),
        6 => (vec![square(Structure::Symmetric)], &["A=0,1,2,3"]),
        _ => (vec![], &[]),
    };
    (signals, mappings.iter().map(|text| text.parse().unwrap()).collect())
}

/// Appends to `log` all that the reader says.
fn read(choice: u8, input: Trickle<'_>, log: &mut Vec<String>) -> Result<(), Error> {
    let (signals, mappings) = request(choice);
    let mut reader = if choice < 128 {
        let first_pass = Reader::new("fuzz.csv", input.bytes, &signals, &mappings)?;
        let format = first_pass.survey(TimeFormat::default());
        Reader::new("fuzz.csv", input, &signals, &mappings)?.with_time_format(format)
    } else {
        Reader::new("fuzz.csv", input, &signals, &mappings)?.live()
    };
    while let Some(row) = reader.next_row()? {
        assert_eq!(row.values.len(), signals.iter().map(Signal::width).sum());
        if let Time::At(stamp) = row.time {
            assert!(stamp.seconds().is_finite());
            log.push(stamp.plus(0.02).to_string());
        }
        log.push(format!("{row:?}"));
    }
    log.extend(reader.take_warnings().map(|warning| warning.to_string()));
    Ok(())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, bytes @ ..] = data else { return };
    let [whole, in_pieces] = [usize::MAX, usize::from(choice / 8 % 3) + 1].map(|step| {
        let mut log = Vec::new();
        if let Err(error) = read(*choice, Trickle { bytes, step }, &mut log) {
            assert!(error.place().is_some(), "an error without a place: {error}");
            log.push(error.to_string());
        }
        log
    });
    assert_eq!(whole, in_pieces);
});
