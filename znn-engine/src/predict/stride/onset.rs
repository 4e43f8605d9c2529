//! Starting to stride, from the consecutive solutions that a predictor holds.

use super::budget::{Budget, YARDSTICK};
use super::curve::{Bell, Curve, NODES};
use super::pace::{Pace, SHORTEST};
use super::{BELL_ORDERS, StrideState, Strider, pitch};
use crate::kernel::Unknown;
use crate::kernel::vector::{add_scaled, dot};
use crate::number::Real;
use crate::predict::{HISTORY, Predictor};
use crate::simd::{Compact, Portable};

/// The stride to start with, where the flow allows. Spreading out from the shortest would magnify
/// rounding tenfold for a while.
const PREFERRED: usize = 3;

/// How many nodes of that stride a predictor's history holds.
const HELD: usize = HISTORY.div_ceil(PREFERRED);

/// The samples that it takes to gather the rest.
const WAIT: usize = (NODES - HELD) * PREFERRED;

/// Whether striding has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Onset {
    Begun,
    /// It can begin after this many more samples.
    After(u32),
    /// It would not keep within its budget.
    Refused,
}

impl<T: Real> Strider<'_, T> {
    /// Takes its nodes from `predictor`, if it can. The `prediction` for the next sample stands.
    pub fn begin(&mut self, predictor: &mut Predictor<T>, prediction: &[T], cap: T) -> Onset {
        let (scored, values) = (predictor.scored, predictor.values());
        if values.cursor.count < HISTORY {
            return Onset::Refused;
        }
        let (len, pitch, sum) = (self.len, pitch(self.len), &mut self.memory.ahead[..scored]);
        let mut of_history =
            |order, spacing| squared_difference(sum, order, |k| values.at(k * spacing));
        let budget = Budget::new(&prediction[..scored], of_history(YARDSTICK, 1), cap);
        // The budget rests on one instant, which may be a rough one.
        let budget = Budget { error: budget.error / T::of(4.0), ..budget };
        if of_history(NODES, SHORTEST) >= budget.error {
            return Onset::Refused;
        }
        let [lower, higher] = BELL_ORDERS.map(|order| of_history(order, SHORTEST));
        let squared_frequency = (higher / lower).sqrt() / T::of(SHORTEST.pow(2) as f64);

        // The oldest nodes are put by on an earlier call. One that the history still holds shows that
        // they are in step with it.
        let nodes = &mut *self.memory.nodes;
        let are_put_by = nodes[(HELD - 1) * pitch..][..len] == *values.at((HELD - 1) * PREFERRED);
        let take = |nodes: &mut [T], k: usize, lag| {
            nodes[k * pitch..][..len].copy_from_slice(values.at(lag))
        };
        if !are_put_by {
            (HELD - 1..NODES).for_each(|k| take(nodes, k, k * PREFERRED - WAIT));
            return Onset::After(WAIT as u32);
        }
        (0..HELD).for_each(|k| take(nodes, k, k * PREFERRED));
        let mut stride = PREFERRED;
        if squared_difference(sum, NODES - 1, |k| &nodes[k * pitch..]) >= budget.error {
            stride = SHORTEST;
            (0..NODES).for_each(|k| take(nodes, k, k * SHORTEST));
        }

        let bell = Bell::new(squared_frequency, T::of(((NODES - 1) * stride) as f64));
        *self.state = StrideState { pace: Pace::new(stride, budget, len), bell, phase: 0, head: 0 };
        let mut curve = Curve::carve(self.memory.curve, true);
        curve.space_evenly(stride);
        curve.weigh::<Portable>(bell, stride);
        self.predict::<Compact, Unknown>();
        self.prediction().copy_from_slice(prediction);
        Onset::Begun
    }
}

/// The squared size of the difference of this `order` of some vectors, as far as `sum` reaches.
fn squared_difference<'a, T: Real>(
    sum: &mut [T],
    order: usize,
    vector: impl Fn(usize) -> &'a [T],
) -> T {
    sum.fill(T::zero());
    let mut weight = 1.0;
    for k in 0..=order {
        add_scaled(sum, T::of(weight), vector(k));
        weight *= (k as f64 - order as f64) / (k + 1) as f64;
    }
    dot::<Portable, T>(sum, sum)
}
