//! Telling a comment from a row that happens to start with `#` or `%`.

use super::layout::Layout;
use super::survey::{Tally, has_date_for_value};
use crate::table::text::{Record, Separator};

/// What a line that starts with a comment's marker is.
pub struct Marked {
    pub is_row: bool,
    /// What to tell the user if it might be the other.
    pub doubt: Option<&'static str>,
}

impl Marked {
    /// It is a row if it fits the header, and has numbers where they are needed.
    pub fn of(layout: &Layout, line: &Record) -> Self {
        let first = line.get(0).unwrap_or_default();
        let is_word = !first.contains(&b' ');
        let is_marker = first.iter().all(|byte| b"#%/".contains(byte));
        // Such as `#12`, which is seldom how a comment starts.
        let is_tag = is_word && first.iter().any(u8::is_ascii_digit);
        let by_blanks = line.separator() == Separator::Blanks;
        let fits =
            line.len() >= layout.width && line.iter().skip(layout.width).all(<[u8]>::is_empty);
        let may_be_row = layout.width > 1
            && line.len() > 1
            && line.check().is_ok()
            && if by_blanks { fits && !is_marker } else { fits || is_tag };
        if !may_be_row {
            return Self { is_row: false, doubt: None };
        }
        let needed = Tally::of(layout.columns().filter_map(|column| line.get(column)));
        // A spreadsheet pads a comment with empty cells, which do not make it a missing sample.
        let is_gap =
            is_word && layout.time.is_none() && (!is_marker || Tally::of(line.iter()).numbers > 0);
        // Where the header is a comment or absent, `# gain,10` is one more note.
        let is_row = needed.texts == 0
            && (needed.numbers > 0 || is_gap)
            && (layout.has_plain_header || is_tag)
            && !has_date_for_value(layout, line);
        let doubt = match (is_row, is_word) {
            (true, false) => {
                Some("this line starts like a comment, but fits the header and is read as a row")
            }
            (false, true) if !layout.reads(0) => {
                Some("this line looks like a row, but is skipped as a comment")
            }
            _ => None,
        };
        Self { is_row, doubt }
    }
}
