//! The text that the compiler is given, and places in it.

mod encoding;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::syntax::MAX_SOURCE_BYTES;

/// A model's text, with the overrides that go with it.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// What diagnostics call the text: usually its path.
    pub name: String,
    /// The model.
    pub text: String,
    /// Texts of the form `name=value`, each of which replaces a `dim`, a `param` or a setting.
    pub overrides: Vec<String>,
}

impl Source {
    /// A model with no overrides.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), overrides: Vec::new() }
    }

    /// A model from the bytes of a file: UTF-8 or UTF-16, with or without a byte-order mark, or
    /// else Windows-1252.
    ///
    /// # Errors
    ///
    /// [`io::ErrorKind::InvalidData`], if the bytes are not text.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> io::Result<Self> {
        let text = encoding::decode(bytes).ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidData, "it is not text; save the model as UTF-8")
        })?;
        Ok(Self::new(name, text))
    }

    /// Reads and decodes a file. Of one that is too long, it reads enough for the parser to say so.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is not text.
    pub fn read(path: &Path) -> io::Result<Self> {
        // UTF-16 takes at most twice the bytes of UTF-8, and a byte-order mark.
        const ENOUGH: u64 = 2 * MAX_SOURCE_BYTES as u64 + 4;
        let mut bytes = Vec::new();
        File::open(path)?.take(ENOUGH).read_to_end(&mut bytes)?;
        Self::decode(path.display().to_string(), &bytes)
    }

    /// What diagnostics call the text of `origin`.
    pub fn name_of(&self, origin: Origin) -> &str {
        match origin {
            Origin::Model => &self.name,
            Origin::Override(_) => "<override>",
        }
    }

    /// The whole text that spans of `origin` count their bytes in.
    pub fn text_of(&self, origin: Origin) -> &str {
        match origin {
            Origin::Model => &self.text,
            Origin::Override(index) => &self.overrides[index],
        }
    }
}

/// One of the texts of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Origin {
    /// The model itself.
    #[default]
    Model,
    /// The override with this index.
    Override(usize),
}

/// A range of bytes in one of the texts of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The text.
    pub origin: Origin,
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}
