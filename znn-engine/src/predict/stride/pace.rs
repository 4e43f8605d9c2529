//! Choosing how many samples lie between the nodes of a [`Strider`](super::Strider).

use super::budget::Budget;
use super::curve::NODES;
use crate::number::Real;

pub(super) const SHORTEST: usize = 2;
pub(crate) const LONGEST: usize = 6;

/// How readily a stride is lengthened.
///
/// One more sample doubles the error at once, and multiplies it by twenty or so in the end. The
/// shortest stride is the exception: its error is mostly rounding, which does not grow in the end.
#[derive(Clone, Copy, Debug, Default)]
struct Temper {
    /// For each stride, the share of the budget that the recent peak of the error must be below.
    room: [f32; LONGEST + 1],
    /// How much of that peak is left after one node.
    memory: f32,
}

/// Only a mixture of two strides comes near the budget.
const EAGER: Temper = Temper { room: [0.0, 0.0, 0.33, 0.37, 0.48, 0.54, 0.0], memory: 0.8 };

/// Uneven nodes need new weights each time. For a vector of up to `STEADY_LEN` entries those cost more
/// than they save, and it waits until a longer stride would last.
const STEADY: Temper = Temper { room: [0.0, 0.0, 0.3, 0.045, 0.035, 0.04, 0.0], memory: 0.96 };
const STEADY_LEN: usize = 48;

/// This share of the floor is put down to rounding, and so not held against a longer stride.
const EXCUSED: f64 = 0.22;

/// At a squared error of this many budgets, even a stride that has just been shortened is given up.
const HOPELESS: f64 = 10.0 * 10.0;

/// The stride, and what decides it. Errors are squared.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pace<T> {
    /// The samples from the newest node to the next, or zero if there are no nodes.
    pub stride: usize,
    /// The largest error to aim for.
    budget: T,
    /// The least that it may be.
    floor: T,
    /// The error below which the stride is lengthened.
    room: T,
    /// The recent peak of the error, scaled to the `reach` of the latest prediction.
    peak: T,
    reach: T,
    /// For how many more nodes the weights must be found anew.
    unsettled: u32,
    temper: Temper,
}

impl<T: Real> Pace<T> {
    /// The pace of nodes of `len` entries that are one `stride` apart.
    pub fn new(stride: usize, budget: Budget<T>, len: usize) -> Self {
        let temper = if len > STEADY_LEN { EAGER } else { STEADY };
        let mut pace = Self { stride, reach: T::one(), temper, ..Self::default() };
        pace.review(budget);
        pace
    }

    pub fn budget(&self) -> T {
        self.budget
    }

    /// Takes a new budget, and asks for new weights.
    pub fn review(&mut self, Budget { error, floor }: Budget<T>) {
        (self.budget, self.floor) = (error.max(floor), floor);
        self.unsettled = self.unsettled.max(1);
        self.find_room();
    }

    /// Takes note of the `error` at a new node if the nodes are even and are to stay so, and tells
    /// whether they are. Otherwise [`adapt`](Self::adapt) must follow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn goes_on(&mut self, error: T) -> bool {
        let peak = larger(error, self.faded_peak());
        let stays = self.unsettled == 0 && self.room <= peak && error <= self.budget;
        if stays {
            self.peak = peak;
        }
        stays
    }

    /// Chooses the next stride, given the reach of the prediction that made the `error` and that of
    /// one more such stride. Tells whether any keeps within the budget.
    #[inline(always)]
    pub fn adapt(&mut self, error: T, [last, next]: [T; 2]) -> bool {
        let expected = error * (next / last).square();
        (self.peak, self.reach) =
            (larger(expected, self.faded_peak() * (next / self.reach).square()), next);
        self.unsettled = self.unsettled.saturating_sub(1);
        if self.peak < self.room {
            self.change_to(self.stride + 1);
        } else if expected > self.budget && self.stride > SHORTEST {
            self.change_to(self.stride - 1);
        } else if error > self.budget && self.stride == SHORTEST {
            let peak_of_rounding = error <= self.floor * T::of(4.0);
            return peak_of_rounding
                || (self.unsettled > 0 && error <= self.budget * T::of(HOPELESS));
        }
        true
    }

    #[inline(always)]
    fn faded_peak(&self) -> T {
        self.peak * T::of(self.temper.memory.into()).square()
    }

    #[inline(always)]
    fn change_to(&mut self, stride: usize) {
        (self.stride, self.unsettled) = (stride, NODES as u32);
        self.find_room();
    }

    #[inline(always)]
    fn find_room(&mut self) {
        let room = self.budget * T::of(self.temper.room[self.stride].into()).square();
        let excused = self.floor * T::of(EXCUSED).square();
        self.room = if self.stride < LONGEST { larger(room, excused) } else { T::zero() };
    }
}

/// `max`, without its care for NaN.
#[inline(always)]
fn larger<T: Real>(a: T, b: T) -> T {
    if a > b { a } else { b }
}
