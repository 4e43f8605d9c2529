//! Choosing how many samples lie between the nodes of a [`Strider`](super::stride::Strider).

use super::budget::Budget;
use super::curve::NODES;
use crate::number::Real;

pub(super) const SHORTEST: usize = 2;
pub(crate) const LONGEST: usize = 6;

/// For each stride, the share of the budget below which the next may be one sample longer.
///
/// That doubles the error at once, and multiplies it by twenty or so in the end. So only a mixture
/// of two strides comes near the budget, but uneven nodes need new weights each time. For a vector
/// of up to `STEADY_LEN` entries those cost more than they save, and it waits until a longer stride
/// would last. The shortest stride's error is mostly rounding, which does not grow in the end.
const EAGER_ROOM: [f64; LONGEST + 1] = [0.0, 0.0, 0.33, 0.37, 0.48, 0.54, 0.0];
const STEADY_ROOM: [f64; LONGEST + 1] = [0.0, 0.0, 0.3, 0.11, 0.045, 0.05, 0.0];
const STEADY_LEN: usize = 64;

/// This share of the floor is put down to rounding, and so not held against a longer stride.
const EXCUSED: f64 = 0.25;

/// How much of the squared error at one node is still expected at the next.
const MEMORY: f64 = 0.8 * 0.8;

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
    /// The recent peak of the error, scaled to the `reach` of the prediction that it is expected of.
    expected: T,
    reach: T,
    /// For how many more nodes the weights must be found anew.
    unsettled: u32,
    is_eager: bool,
}

impl<T: Real> Pace<T> {
    /// The pace of nodes of `len` entries that are the shortest stride apart.
    pub fn new(budget: Budget<T>, len: usize) -> Self {
        let (stride, reach, is_eager) = (SHORTEST, T::one(), len > STEADY_LEN);
        let mut pace = Self { stride, reach, is_eager, ..Self::default() };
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
        let expected = larger(error, self.expected * T::of(MEMORY));
        let stays = self.unsettled == 0 && self.room <= expected && expected <= self.budget;
        if stays {
            self.expected = expected;
        }
        stays
    }

    /// Chooses the next stride, given the reach of the prediction that made the `error` and that of
    /// one more such stride. Tells whether any keeps within the budget.
    #[inline(always)]
    pub fn adapt(&mut self, error: T, [last, next]: [T; 2]) -> bool {
        let recalled = self.expected * (T::of(MEMORY) / self.reach.square());
        let expected = larger(error * last.square().recip(), recalled) * next.square();
        (self.expected, self.reach) = (expected, next);
        self.unsettled = self.unsettled.saturating_sub(1);
        if expected < self.room {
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
    fn change_to(&mut self, stride: usize) {
        (self.stride, self.unsettled) = (stride, NODES as u32);
        self.find_room();
    }

    #[inline(always)]
    fn find_room(&mut self) {
        let shares = if self.is_eager { &EAGER_ROOM } else { &STEADY_ROOM };
        let room = self.budget * T::of(shares[self.stride]).square();
        let excused = self.floor * T::of(EXCUSED).square();
        self.room = if self.stride < LONGEST { larger(room, excused) } else { T::zero() };
    }
}

/// `max`, without its care for NaN.
#[inline(always)]
fn larger<T: Real>(a: T, b: T) -> T {
    if a > b { a } else { b }
}
