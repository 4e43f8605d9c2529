//! Lines, handed over as soon as their ends arrive.

use std::io::Read;

use super::encoding::{Source, decode};
use crate::table::error::{Error, Place};
use crate::table::missing::starts_with_error;

/// The longest line, in bytes.
pub const LONGEST_LINE: usize = 64 << 20;

/// A line without its end.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: u64,
    pub text: &'a [u8],
}

impl Line<'_> {
    /// Whether it holds nothing but separators and blanks, or the fence of a pasted code block.
    pub fn is_empty(self) -> bool {
        let filler = |b: &u8| matches!(b, b',' | b';' | b'|' | b'"' | ..=b' ');
        self.text.iter().all(filler) || self.is_fence()
    }

    pub fn is_fence(self) -> bool {
        self.text.starts_with(b"```")
    }

    /// Where the text after the comment marker starts, if this is a comment.
    pub fn comment_start(self) -> Option<usize> {
        let text = self.text.trim_ascii_start();
        match text {
            [b'#', ..] if starts_with_error(&decode(text)) => None,
            [marker @ (b'#' | b'%'), ..] | [marker @ b'/', b'/', ..] => {
                let markers = text.iter().take_while(|&b| b == marker).count();
                Some(self.text.len() - text.len() + markers)
            }
            _ => None,
        }
    }
}

/// Splits a stream at LF, CRLF and CR.
pub struct Lines<R> {
    source: Source<R>,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    start: usize,
    /// There is no line end from `start` up to here.
    searched: usize,
    /// The last line ended in CR, so an LF that follows belongs to it.
    after_return: bool,
    count: u64,
    ended: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Result<Self, Error> {
        let mut buffer = Vec::new();
        let source = Source::open(input, &mut buffer)?;
        Ok(Self {
            source,
            buffer,
            start: 0,
            searched: 0,
            after_return: false,
            count: 0,
            ended: false,
        })
    }

    /// Whether the input has ended. Lines may still be buffered.
    pub fn ended(&self) -> bool {
        self.ended
    }

    /// The next line, if all of it has arrived.
    pub fn buffered(&mut self) -> Option<Line<'_>> {
        let end = self.find_end()?;
        let text = &self.buffer[self.start..end];
        self.after_return = self.buffer.get(end) == Some(&b'\r');
        self.start = self.buffer.len().min(end + 1);
        self.searched = self.start;
        self.count += 1;
        Some(Line { number: self.count, text })
    }

    /// The next line, however long that takes, or `None` at the end of the input.
    pub fn wait(&mut self) -> Result<Option<Line<'_>>, Error> {
        while self.find_end().is_none() && !self.ended {
            self.fill()?;
        }
        Ok(self.buffered())
    }

    /// Waits for more input, once [`buffered`](Self::buffered) has run dry.
    pub fn fill(&mut self) -> Result<(), Error> {
        self.buffer.drain(..self.start);
        self.searched -= self.start;
        self.start = 0;
        if self.buffer.len() > LONGEST_LINE {
            let cause = format!("this line is longer than the limit of {} MiB", LONGEST_LINE >> 20);
            return Err(Error::data(Place::start_of(self.count + 1), cause));
        }
        self.ended = !self.source.fill(&mut self.buffer)?;
        Ok(())
    }

    fn find_end(&mut self) -> Option<usize> {
        if self.after_return
            && let Some(&next) = self.buffer.get(self.start)
        {
            self.after_return = false;
            self.start += usize::from(next == b'\n');
            self.searched = self.start;
        }
        let found = memchr::memchr2(b'\n', b'\r', &self.buffer[self.searched..]);
        self.searched = found.map_or(self.buffer.len(), |offset| self.searched + offset);
        let unfinished_last_line = self.ended && self.start < self.buffer.len();
        (found.is_some() || unfinished_last_line).then_some(self.searched)
    }
}
