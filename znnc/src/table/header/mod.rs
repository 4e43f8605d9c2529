//! Finding a file's header, and in it the columns that are needed.

mod layout;
mod marked;
mod names;
mod needs;
mod search;
mod survey;
mod time;

pub(super) use layout::Layout;
pub(super) use marked::Marked;
pub(super) use needs::Needs;
pub(super) use search::{Above, Start, find_start};
pub(super) use survey::Tally;
pub(super) use time::hints_at_time;
