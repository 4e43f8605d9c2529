//! What the reader has to say about a file, and where.

use std::fmt;

/// A position in a file, as an editor counts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The line, from 1.
    pub line: u64,
    /// The character within the line, from 1.
    pub column: usize,
}

impl Place {
    pub(super) fn start_of(line: u64) -> Self {
        Self { line, column: 1 }
    }
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file's content is wrong or ambiguous.
    Data,
    /// A `--columns` option is malformed or does not fit the model, whatever the file holds.
    Usage,
    /// The file could not be read.
    Io,
}

/// Why a table cannot be read. It is displayed as `file:line:column: cause`.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    place: Option<Place>,
    cause: String,
}

impl Error {
    fn new(kind: ErrorKind, place: Option<Place>, cause: String) -> Self {
        Self { kind, file: None, place, cause }
    }

    pub(super) fn data(place: Place, cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, Some(place), cause.into())
    }

    pub(super) fn usage(cause: String) -> Self {
        Self::new(ErrorKind::Usage, None, cause)
    }

    pub(super) fn io(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, None, format!("cannot be read: {error}"))
    }

    pub(super) fn in_file(self, file: &str) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    /// The same fault as a warning, which goes on to say what is done about it.
    pub(super) fn excused(self, remedy: &str) -> Warning {
        Warning(Self { cause: format!("{}; {remedy}", self.cause), ..self })
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where it is, for a fault in the data.
    pub fn place(&self) -> Option<Place> {
        self.place
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.place) {
            (Some(file), Some(Place { line, column })) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// Something that was read in a way its author may not have meant. It is displayed like an
/// [`Error`].
#[derive(Clone, Debug)]
pub struct Warning(Error);

impl Warning {
    pub(super) fn new(place: Place, cause: impl Into<String>) -> Self {
        Self(Error::data(place, cause))
    }

    pub(super) fn in_file(self, file: &str) -> Self {
        Self(self.0.in_file(file))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A file's text in backticks, cut short and with no character that would upset a terminal.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let printable = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let shown: String = text.chars().take(LONGEST).map(printable).collect();
    let cut = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{shown}{cut}`")
}
