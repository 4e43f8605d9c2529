//! Predicting several samples at once, from the solutions of one sample in every few.
//!
//! On a smooth flow, a curve of high order through such *nodes* predicts each sample up to the
//! next node, so the samples between need no solve. The stride is as long as an error budget allows.

mod budget;
mod curve;
mod onset;
mod pace;

use budget::{Budget, YARDSTICK};
use curve::{Bell, Curve, NODES, WEIGHTS_PITCH};
pub(crate) use onset::Onset;
pub(crate) use pace::LONGEST;
use pace::Pace;

use super::{HISTORY, Predictor, Scheme};
use crate::kernel::vector::{add_scaled, dot};
use crate::kernel::{KnownLen, Product, derived_shape, may, zip};
use crate::memory::regions;
use crate::number::Real;
use crate::simd::{Compact, Isa, Job, Portable, run_widest};

/// The relative error allowed in a node's correction, which the weights feed back about 13,000
/// times over.
pub(crate) const NODE_TOLERANCE: f64 = 8e-5;

/// The two differences whose ratio gives the frequency that the curve is fitted to.
const BELL_ORDERS: [usize; 2] = [YARDSTICK, YARDSTICK + 2];

/// The nodes of vectors up to this length stay in the nearest cache. Each prediction is then made
/// when it is due, which fills the time that the residual leaves the processor idle.
const LONGEST_CACHED: usize = 64;

/// The room for one vector, which is a whole number of the processor's. A long one takes an odd
/// number of cache lines, or the nodes would all compete for the same sets of the cache.
#[cfg_attr(not(debug_assertions), inline(always))]
const fn pitch(len: usize) -> usize {
    if len <= LONGEST_CACHED { len.next_multiple_of(4) } else { len.next_multiple_of(8) | 8 }
}

derived_shape!(ByWeights(len, COUNT) = [pitch(len), NODES, COUNT]);

regions! {
    /// For vectors of `len` entries.
    pub(crate) struct StrideMemory(len: usize) {
        /// The predictions for each sample up to the next node, or only for the next sample. They
        /// come first.
        ahead: if len <= LONGEST_CACHED { 1 } else { LONGEST } * pitch(len),
        nodes: NODES * pitch(len),
        curve: Curve::len(len > 0),
    }
}

/// What a strider remembers, beside its arrays.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StrideState<T> {
    pace: Pace<T>,
    bell: Bell<T>,
    /// How many samples have been taken since the newest node.
    phase: usize,
    /// The place of that node.
    head: usize,
}

impl<T: Real> StrideState<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_striding(&self) -> bool {
        self.pace.stride > 0
    }

    /// Whether the next sample falls between two nodes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_between_nodes(&self) -> bool {
        self.phase + 1 < self.pace.stride
    }

    /// Where the prediction for the next sample starts in a strider's memory, for vectors of `len`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn place_of_prediction(&self, len: usize) -> usize {
        if len <= LONGEST_CACHED { 0 } else { self.phase * pitch(len) }
    }

    pub fn budget(&self) -> T {
        self.pace.budget()
    }

    pub fn scheme(&self) -> Scheme {
        Scheme::Strided { nodes: NODES }
    }
}

/// Predicts a vector from nodes.
pub(crate) struct Strider<'a, T> {
    pub state: &'a mut StrideState<T>,
    memory: StrideMemory<'a, T>,
    len: usize,
}

impl<'a, T: Real> Strider<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(state: &'a mut StrideState<T>, memory: &'a mut [T], len: usize) -> Self {
        Self { state, memory: StrideMemory::carve(memory, len), len }
    }

    /// The prediction for the next sample.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prediction(&mut self) -> &mut [T] {
        let place = self.state.place_of_prediction(self.len);
        &mut self.memory.ahead[place..][..self.len]
    }

    /// Moves past a sample that is between nodes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass<I: Isa, N: KnownLen>(&mut self) {
        self.state.phase += 1;
        if may!(N::LEN, |len| len <= LONGEST_CACHED) && self.len <= LONGEST_CACHED {
            self.predict::<I, N>();
        }
    }

    /// Takes the corrected prediction as a node, and predicts up to the next. Tells whether the
    /// correction's squared size, `error`, leaves striding within its budget.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn land<I: Isa, N: KnownLen>(&mut self, correction: &[T], error: T) -> bool {
        let (place, pitch) = (self.state.place_of_prediction(self.len), pitch(self.len));
        let state = &mut *self.state;
        state.head = if state.head == 0 { NODES - 1 } else { state.head - 1 };
        let node = &mut self.memory.nodes[state.head * pitch..][..correction.len()];
        let predicted = &self.memory.ahead[place..];
        zip(node, predicted, correction, |value, correction| value + correction);
        state.phase = 0;
        let fits = state.pace.goes_on(error) || adapt(state, self.memory.curve, error);
        self.predict::<I, N>();
        fits
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn predict<I: Isa, N: KnownLen>(&mut self) {
        let StrideMemory { nodes, ahead, curve } = &mut self.memory;
        let (pitch, turn) = (pitch(self.len), NODES - self.state.head);
        let weights = &*Curve::carve(curve, true).weights;
        if may!(N::LEN, |len| len <= LONGEST_CACHED) && self.len <= LONGEST_CACHED {
            let start = WEIGHTS_PITCH * self.state.phase + turn;
            // One comparison, in place of the checks of two bounds.
            let weights = &weights[start.min(weights.len() - NODES)..];
            Product::new(ahead, nodes, weights, [pitch, NODES, 1])
                .known::<ByWeights<N, 1>>()
                .unrolled::<I>();
        } else if may!(N::LEN, |len| len > LONGEST_CACHED) {
            let stride = self.state.pace.stride;
            let product = Product::new(ahead, nodes, &weights[turn..], [pitch, NODES, stride])
                .column_stride(WEIGHTS_PITCH);
            match stride {
                3 => product.known::<ByWeights<N, 3>>().unrolled::<I>(),
                4 => product.known::<ByWeights<N, 4>>().unrolled::<I>(),
                5 => product.known::<ByWeights<N, 5>>().unrolled::<I>(),
                6 => product.known::<ByWeights<N, 6>>().unrolled::<I>(),
                _ => product.run::<Compact>(),
            }
        }
    }

    /// Moves the budget and the curve's shape towards what the latest nodes suggest for their first
    /// `scored` entries.
    pub fn review(&mut self, scored: usize, cap: T, spare: &mut [T]) {
        let ages = self.ages();
        let [yardstick, higher] = BELL_ORDERS.map(|order| {
            self.combine(difference_weights(&ages[..=order]), spare);
            dot::<Portable, T>(&spare[..scored], &spare[..scored])
        });
        self.state.bell.approach(Bell::new((higher / yardstick).sqrt(), ages[NODES - 1]));
        let mut budget = Budget::new(&self.prediction()[..scored], yardstick, cap);
        // A geometric mean, so that one rough instant does not set the budget for long.
        budget.error = budget.error.sqrt() * self.state.budget().sqrt();
        self.state.pace.review(budget);
    }

    /// Gives `predictor` a value for each of the latest samples, and drops the nodes.
    pub fn end(&mut self, predictor: &mut Predictor<T>) {
        let ages = self.ages();
        let count = HISTORY.min(self.state.phase + ages[NODES - 1].wide() as usize + 1);
        let mut values = predictor.values();
        values.cursor.count = 0;
        for lag in (0..count).rev() {
            self.combine(self.weights_at(&ages, lag), values.push());
        }
        (self.state.pace.stride, self.state.phase) = (0, 0);
    }

    /// `out = Σ weights[lag]·value`, over the curve's values at the latest samples.
    pub fn blend(&mut self, weights: &[T], out: &mut [T]) {
        let (ages, mut combined) = (self.ages(), [T::zero(); NODES]);
        for (lag, &weight) in weights.iter().enumerate() {
            add_scaled(&mut combined, weight, &self.weights_at(&ages, lag));
        }
        self.combine(combined, out);
    }

    /// The ages of the nodes, from the newest back.
    fn ages(&mut self) -> [T; NODES] {
        Curve::carve(self.memory.curve, true).ages()
    }

    /// The weights for the sample that is `lag` before the latest.
    fn weights_at(&self, ages: &[T; NODES], lag: usize) -> [T; NODES] {
        self.state.bell.weights_at(ages, T::of(lag as f64 - self.state.phase as f64))
    }

    /// `out = Σ weights[k]·node`, from the newest node back.
    fn combine(&mut self, mut weights: [T; NODES], out: &mut [T]) {
        weights.rotate_right(self.state.head);
        out.fill(T::zero());
        for (node, weight) in self.memory.nodes.chunks_exact(pitch(self.len)).zip(weights) {
            if !weight.is_zero() {
                add_scaled(out, weight, node);
            }
        }
    }
}

/// The weights of the divided difference over these `ages`, scaled to a spacing of one sample.
fn difference_weights<T: Real>(ages: &[T]) -> [T; NODES] {
    let factorial = T::of((1..ages.len()).product::<usize>() as f64);
    let mut weights = [T::zero(); NODES];
    for (weight, &age) in weights.iter_mut().zip(ages) {
        let others = ages.iter().filter(|&&other| other != age);
        *weight = factorial / others.fold(T::one(), |product, &other| product * (age - other));
    }
    weights
}

/// Chooses the next stride and finds its weights. Tells whether it keeps within the budget.
#[inline(never)]
fn adapt<T: Real>(state: &mut StrideState<T>, curve: &mut [T], error: T) -> bool {
    run_widest(Adapt { state, curve, error })
}

struct Adapt<'a, T> {
    state: &'a mut StrideState<T>,
    curve: &'a mut [T],
    error: T,
}

impl<T: Real> Job for Adapt<'_, T> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self) -> bool {
        let (StrideState { pace, bell, .. }, mut curve) =
            (self.state, Curve::carve(self.curve, true));
        let reaches = curve.push::<I>(bell, T::of(f64::from(pace.stride as u32)));
        let fits = pace.adapt(self.error, reaches);
        curve.weigh::<I>(*bell, pace.stride);
        fits
    }
}
