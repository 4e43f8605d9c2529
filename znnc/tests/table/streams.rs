//! Live and endless inputs.

use std::cell::Cell;
use std::io::{self, Read};

use znnc::table::Reader;

use crate::pair;

/// Hands over one line at each read, and counts them.
struct Live<'a> {
    lines: &'a [&'a str],
    sent: &'a Cell<usize>,
}

impl Read for Live<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let line = self.lines.get(self.sent.replace(self.sent.get() + 1));
        line.map_or(Ok(0), |line| line.as_bytes().read(buffer))
    }
}

#[test]
fn each_row_is_returned_before_the_next_is_asked_for() {
    for lines in [["x_0,x_1\n", "1,2\n", "3,4\n"], ["# x_0 x_1\r", "1 2\r", "3 4\r"]] {
        let sent = Cell::new(0);
        let input = Live { lines: &lines, sent: &sent };
        let mut reader = Reader::new("-", input, &pair(), &[]).unwrap();
        for (count, values) in [(2, [1.0, 2.0]), (3, [3.0, 4.0])] {
            assert_eq!(reader.next_row().unwrap().unwrap().values, values);
            assert!(reader.might_block());
            assert_eq!(sent.get(), count);
        }
        assert!(reader.next_row().unwrap().is_none());
    }
}

#[test]
fn an_empty_row_of_a_live_input_is_returned_at_once() {
    let sent = Cell::new(0);
    let input = Live { lines: &["x_0,x_1\n", "1,2\n", ",\n", "3,4\n"], sent: &sent };
    let mut reader = Reader::new("-", input, &pair(), &[]).unwrap().live();
    reader.next_row().unwrap();
    assert!(reader.next_row().unwrap().unwrap().values[0].is_nan());
    assert_eq!(sent.get(), 3);
}

#[test]
fn an_endless_line_is_refused() {
    let input = b"x_0,x_1\n1,2\n".chain(io::repeat(b'1'));
    let mut reader = Reader::new("-", input, &pair(), &[]).unwrap();
    reader.next_row().unwrap();
    let message = reader.next_row().unwrap_err().to_string();
    assert_eq!(message, "-:3:1: this line is longer than the limit of 64 MiB");
}
