//! From bytes to cells: encodings, line ends, separators and quotes.

mod encoding;
mod lines;
mod record;

pub(super) use encoding::decode;
pub(super) use lines::{Line, Lines};
pub(super) use record::{Record, Separator};
