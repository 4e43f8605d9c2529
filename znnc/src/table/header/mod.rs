//! Finding a file's header, and in it the columns that are needed.

mod layout;
mod names;
mod needs;
mod search;
mod survey;
mod time;

pub(super) use layout::Layout;
pub(super) use needs::Needs;
pub(super) use search::{Start, find_start};
