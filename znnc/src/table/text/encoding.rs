//! Text encodings.
//!
//! UTF-16 is turned into UTF-8 as it arrives. All else passes as bytes, since digits and
//! separators are ASCII in every code page, and is decoded only where a name is needed.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::table::error::{Error, Place};

const CHUNK: usize = 1 << 16;

/// `bytes` as UTF-8 if they are that, and otherwise as Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// A stream of ASCII-compatible bytes with no byte-order mark.
pub struct Source<R> {
    input: R,
    chunk: Box<[u8]>,
    utf16: Option<Decoder>,
}

impl<R: Read> Source<R> {
    /// Finds the encoding from the first bytes, and appends those to `text`.
    pub fn open(input: R, text: &mut Vec<u8>) -> Result<Self, Error> {
        let mut source = Self { input, chunk: vec![0; CHUNK].into(), utf16: None };
        let mut length = 0;
        // No mark holds a line end, so a first row shorter than a mark is not kept waiting.
        while length < 4
            && !source.chunk[..length].iter().any(|b| b"\r\n".contains(b) && length > 1)
        {
            match source.read_from(length)? {
                0 => break,
                count => length += count,
            }
        }
        let refuse = |what| {
            Err(Error::data(Place::start_of(1), format!("this is {what}; save it as CSV in UTF-8")))
        };
        let (encoding, mark) = match source.chunk[..length] {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("UTF-32 text"),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return refuse("a spreadsheet or an archive, not text");
            }
            [0x1f, 0x8b, ..] => return refuse("compressed with gzip"),
            [0xef, 0xbb, 0xbf, ..] => (None, 3),
            [0xff, 0xfe, ..] => (Some(UTF_16LE), 2),
            [0xfe, 0xff, ..] => (Some(UTF_16BE), 2),
            [1..=0x7f, 0, ..] => (Some(UTF_16LE), 0),
            [0, 1..=0x7f, ..] => (Some(UTF_16BE), 0),
            _ => (None, 0),
        };
        source.utf16 = encoding.map(|encoding| encoding.new_decoder_without_bom_handling());
        source.convert(mark..length, text);
        Ok(source)
    }

    /// Appends what one read brings to `text`. False at the end of the input.
    pub fn fill(&mut self, text: &mut Vec<u8>) -> Result<bool, Error> {
        let length = self.read_from(0)?;
        self.convert(0..length, text);
        Ok(length > 0)
    }

    fn read_from(&mut self, start: usize) -> Result<usize, Error> {
        loop {
            match self.input.read(&mut self.chunk[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map_err(Error::io),
            }
        }
    }

    fn convert(&mut self, range: std::ops::Range<usize>, text: &mut Vec<u8>) {
        let bytes = &self.chunk[range];
        let Some(decoder) = &mut self.utf16 else {
            return text.extend_from_slice(bytes);
        };
        let start = text.len();
        let room = decoder.max_utf8_buffer_length(bytes.len()).expect("a chunk is small");
        text.resize(start + room, 0);
        let (_, _, written, _) = decoder.decode_to_utf8(bytes, &mut text[start..], false);
        text.truncate(start + written);
    }
}
