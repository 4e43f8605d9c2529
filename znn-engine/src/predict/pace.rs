//! Choosing how many samples lie between the nodes of a [`Strider`](super::stride::Strider).

use super::budget::Budget;
use super::curve::NODES;
use crate::number::Real;

pub(super) const SHORTEST: usize = 2;
pub(crate) const LONGEST: usize = 6;

/// For each stride, the share of the budget below which an error leaves room for the next longer.
/// The shortest stride's error is mostly rounding, which a lengthening magnifies for a while.
const ROOM: [f64; LONGEST + 1] = [0.0, 0.0, 0.05, 0.12, 0.06, 0.07, 0.0];

/// For how many nodes running there must be room, at first and after many trials have failed.
const PATIENCE: u32 = NODES as u32;
const MOST_PATIENCE: u32 = 8 * PATIENCE;

/// At a squared error of this many budgets, even a stride that has just been shortened is given up.
const HOPELESS: f64 = 10.0 * 10.0;

/// Nodes that are spreading out magnify rounding this many times more than even ones do, squared.
const SPREADING: f64 = 14.0 * 14.0;

/// The stride, and what decides it. Errors are squared.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pace<T> {
    /// The samples from the newest node to the next, or zero if there are no nodes.
    pub stride: usize,
    /// The largest error to aim for.
    budget: T,
    /// The least that it may be.
    floor: T,
    /// The error that is put down to rounding, whatever the stride.
    excused: T,
    /// The error below which there is room.
    room: T,
    /// For how many nodes running there has been room, and for how many there must be.
    roomy_run: u32,
    patience: u32,
    /// For how many nodes the stride has stayed the same.
    even_run: usize,
    /// The time of each node, in samples from the newest.
    times: [T; NODES],
}

impl<T: Real> Pace<T> {
    /// The pace of nodes that are the shortest stride apart.
    pub fn new(budget: Budget<T>) -> Self {
        let mut pace = Self {
            stride: SHORTEST,
            roomy_run: 0,
            patience: PATIENCE,
            even_run: NODES,
            times: core::array::from_fn(|k| -T::of((k * SHORTEST) as f64)),
            ..Self::default()
        };
        pace.set_budget(budget);
        pace
    }

    pub fn budget(&self) -> T {
        self.budget
    }

    pub fn set_budget(&mut self, Budget { error, floor, excused }: Budget<T>) {
        (self.budget, self.floor, self.excused) = (error.max(floor), floor, excused);
        self.find_room();
    }

    #[inline(always)]
    pub fn times(&self) -> [T; NODES] {
        self.times
    }

    /// Takes note of the `error` at a new node. Tells whether the nodes are even and are to stay so,
    /// or else [`adapt`](Self::adapt) must follow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn goes_on(&mut self, error: T) -> bool {
        self.even_run = self.even_run.saturating_add(1);
        self.roomy_run = if error < self.room { self.roomy_run + 1 } else { 0 };
        self.even_run >= NODES && error <= self.budget && self.roomy_run < self.patience
    }

    /// Chooses the next stride, and tells whether any keeps within the budget.
    #[inline(always)]
    pub fn adapt(&mut self, error: T) -> bool {
        let (last, times) = (self.stride, self.times);
        for (time, &later) in self.times[1..].iter_mut().zip(&times) {
            *time = later - T::of(last as f64);
        }
        let spreading = self.even_run < NODES && error <= self.excused * T::of(SPREADING);
        let exceeds = error > self.budget && !spreading;
        if exceeds && last == SHORTEST {
            let peak_of_rounding = error <= self.floor * T::of(4.0);
            return peak_of_rounding
                || (self.even_run < NODES && error <= self.budget * T::of(HOPELESS));
        }
        if exceeds {
            let brief = self.even_run < 3 * NODES;
            self.patience = if brief { MOST_PATIENCE.min(2 * self.patience) } else { PATIENCE };
            self.change_to(last - 1);
        } else if self.roomy_run >= self.patience {
            self.change_to(last + 1);
        }
        true
    }

    #[inline(always)]
    fn change_to(&mut self, stride: usize) {
        (self.stride, self.even_run, self.roomy_run) = (stride, 0, 0);
        self.find_room();
    }

    #[inline(always)]
    fn find_room(&mut self) {
        let room = self.excused.max(self.budget * T::of(ROOM[self.stride]).square());
        self.room = if self.stride < LONGEST { room } else { T::zero() };
    }
}
