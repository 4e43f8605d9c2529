//! From the cells of a time column to stamps: units, dates and times of day.

mod calendar;
mod clock;
mod format;
mod guess;
mod order;
mod unit;
mod wall;

pub(super) use calendar::is_calendar;
pub(super) use clock::Clock;
pub(super) use format::Survey;
pub use format::TimeFormat;
pub(super) use guess::{Origin, is_unix_time};
pub use order::DateOrder;
pub(super) use unit::unit_named;
