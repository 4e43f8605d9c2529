//! From a run of errors to a status.

use crate::status::Status;

/// After this many samples in a row above the tolerance, a tracker is lost.
const LOST_AFTER: u32 = 40;

/// A loss of rank that lasts this long is no passing event.
const LASTING: u32 = 3;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Health {
    /// Samples in a row whose error was above the tolerance.
    pub bad_run: u32,
    singular_run: u32,
    lost: bool,
}

impl Health {
    pub fn assess(&mut self, within_tolerance: bool, singular: bool) -> Status {
        self.bad_run = if within_tolerance { 0 } else { self.bad_run.saturating_add(1) };
        self.singular_run = if singular { self.singular_run.saturating_add(1) } else { 0 };
        let tracking = within_tolerance && !singular;
        self.lost = !tracking && (self.lost || self.bad_run >= LOST_AFTER);
        match (tracking, self.lost, singular) {
            (true, ..) => Status::Tracking,
            (_, true, _) => Status::Lost,
            (.., true) => Status::Singular,
            _ => Status::Settling,
        }
    }

    /// Whether the system has only just lost rank. The solution may well go on smoothly through
    /// such a point, along the very direction that the system cannot see.
    pub fn is_briefly_singular(&self) -> bool {
        (1..LASTING).contains(&self.singular_run)
    }
}
