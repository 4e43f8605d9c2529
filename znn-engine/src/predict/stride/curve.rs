//! The curve through the nodes of a [`Strider`](super::Strider), as weights on them.
//!
//! It is a polynomial times a bell. A polynomial alone is far better than it need be at low
//! frequencies, and the bell spends that on the harmonics, which are what limits a stride. With a
//! width that suits the flow it errs about a tenth as much, and it is still exact for a line.

use core::ops::Range;

use super::pace::LONGEST;
use crate::memory::{only_if, regions};
use crate::number::Real;
use crate::predict::weights::lagrange;
use crate::simd::{Isa, Lanes, Quad};

/// How many nodes the curve goes through.
pub(super) const NODES: usize = 14;

/// The room for a number for each node, in whole vectors of four.
const ROOM: usize = NODES.next_multiple_of(4);
const VECTORS: usize = ROOM / 4;

/// From one sample's weights to the next one's. Each set is written twice, so that a slice of them
/// fits any turn of the ring of nodes.
pub(super) const WEIGHTS_PITCH: usize = 2 * ROOM;

/// Where the newest node is in a [`Curve`]'s lists. They move up by being read from one place before.
const NEWEST: usize = 4;

/// The best sharpness, as a share of the squared frequency of the flow's higher differences.
const SHARPNESS: f64 = 0.0095;

/// The most that it may be, in squared spans of the nodes.
const SHARPEST: f64 = 0.3;

/// The bell `(1 + sharpness·(age − centre)²)⁻⁶`. Ages are in samples before the newest node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bell<T> {
    sharpness: T,
    centre: T,
}

impl<T: Real> Bell<T> {
    /// For nodes over this `span` of a flow of this squared frequency, in radians a sample.
    pub fn new(squared_frequency: T, span: T) -> Self {
        let sharpness = (squared_frequency * T::of(SHARPNESS)).min(T::of(SHARPEST) / span.square());
        Self { sharpness, centre: Self::centre_of(span) }
    }

    /// Moves part of the way to `other`, which rests on one instant.
    pub fn approach(&mut self, other: Self) {
        self.sharpness += (other.sharpness - self.sharpness) * T::of(0.3);
    }

    /// The middle of the nodes and the next one.
    #[inline(always)]
    fn centre_of(span: T) -> T {
        span * T::of(0.5 * (NODES - 2) as f64 / (NODES - 1) as f64)
    }

    #[inline(always)]
    fn reciprocal<V: Lanes<T>>(self, ages: V) -> V {
        let offsets = ages.minus(V::splat(self.centre));
        let factor =
            offsets.times(offsets).times_plus(V::splat(self.sharpness), V::splat(T::one()));
        let cube = factor.times(factor).times(factor);
        cube.times(cube)
    }

    /// The weights that give the curve's value at the age `target`, from nodes of these `ages`.
    pub fn weights_at(self, ages: &[T; NODES], target: T) -> [T; NODES] {
        let below = |age: T| self.reciprocal([age])[0];
        core::array::from_fn(|k| lagrange(ages, k, target) * (below(ages[k]) / below(target)))
    }
}

regions! {
    /// The curve in barycentric form, which a new node changes in a few vector operations.
    ///
    /// The spare lanes hold nodes of age one that are infinitely distant, and so count for nothing.
    pub(super) struct Curve(needed: bool) {
        /// The weights for each sample up to the next node.
        weights: only_if(needed, LONGEST * WEIGHTS_PITCH),
        ages: only_if(needed, NEWEST + ROOM),
        /// The product of each node's distances from the others: whole numbers, so that updating
        /// them seldom rounds.
        distances: only_if(needed, NEWEST + ROOM),
    }
}

impl<T: Real> Curve<'_, T> {
    /// Puts the nodes one `stride` apart.
    pub fn space_evenly(&mut self, stride: usize) {
        self.ages.fill(T::one());
        self.distances[..NEWEST].fill(T::zero());
        self.distances[NEWEST..].fill(T::infinity());
        let age = |k: usize| T::of((k * stride) as f64);
        for k in 0..NODES {
            let others = (0..NODES).filter(|&other| other != k);
            self.ages[NEWEST + k] = age(k);
            self.distances[NEWEST + k] =
                others.fold(T::one(), |total, other| total * (age(other) - age(k)));
        }
    }

    pub fn ages(&self) -> [T; NODES] {
        core::array::from_fn(|k| self.ages[NEWEST + k])
    }

    /// Replaces the oldest node by one that is `stride` after the newest. Returns the *reach* of the
    /// prediction of that node, to which its error is proportional, and that of a prediction one more
    /// stride ahead.
    #[inline(always)]
    pub fn push<I: Isa>(&mut self, bell: &mut Bell<T>, stride: T) -> [T; 2] {
        let (splat, oldest) = (Quad::<I, T>::splat, self.ages[NEWEST + NODES - 1]);
        let [mut ages, mut distances] = [[splat(T::zero()); VECTORS]; 2];
        let [mut newest, mut next] = [splat(T::one()); 2];
        for k in 0..VECTORS {
            let [new, kept, spare]: [Quad<I, T>; 3] =
                [lanes_in(k, 0..1), lanes_in(k, 1..NODES), lanes_in(k, NODES..ROOM)];
            let before = Quad::<I, T>::load(self.ages, NEWEST - 1 + 4 * k);
            ages[k] = before.plus(splat(stride)).times_plus(kept, spare);
            // The oldest node is divided by zero here, which makes it a spare one.
            let lessened = Quad::<I, T>::load(self.distances, NEWEST - 1 + 4 * k)
                .over(before.minus(splat(oldest)));
            distances[k] = lessened.times(ages[k]);
            newest = newest.times(ages[k].plus(new));
            next = next.times(new.plus(kept).times_plus(splat(stride), ages[k]));
        }
        let newest = product_of_lanes(newest);
        distances[0] = splat(newest).times_plus(lanes_in(0, 0..1), distances[0]);
        for k in 0..VECTORS {
            ages[k].store(self.ages, NEWEST + 4 * k);
            distances[k].store(self.distances, NEWEST + 4 * k);
        }
        bell.centre = Bell::centre_of(oldest);
        [newest * (oldest + stride), product_of_lanes(next)]
    }

    /// Finds the weights for each of the next `count` samples.
    #[inline(always)]
    pub fn weigh<I: Isa>(&mut self, bell: Bell<T>, count: usize) {
        let splat = Quad::<I, T>::splat;
        let [mut lags, mut tops, mut bottoms, mut terms] = [[splat(T::zero()); VECTORS]; 4];
        for k in 0..VECTORS {
            lags[k] = Lanes::load(self.ages, NEWEST + 4 * k);
            tops[k] = bell.reciprocal(lags[k]);
            bottoms[k] = Lanes::load(self.distances, NEWEST + 4 * k);
        }
        for column in self.weights.chunks_exact_mut(WEIGHTS_PITCH).take(count) {
            for k in 0..VECTORS {
                lags[k] = lags[k].plus(splat(T::one()));
                terms[k] = tops[k].over(bottoms[k].times(lags[k]));
            }
            let [first, second, third, fourth] = terms;
            let scale = splat(first.plus(second).plus(third.plus(fourth)).total().recip());
            for start in [0, NODES] {
                for (k, terms) in terms.into_iter().enumerate() {
                    terms.times(scale).store(column, start + 4 * k);
                }
            }
        }
    }
}

/// One in those lanes of the `vector`th vector that are for these `nodes`, and zero in the others.
#[inline(always)]
fn lanes_in<T: Real, V: Lanes<T>>(vector: usize, nodes: Range<usize>) -> V {
    let mut lanes = [T::zero(); 4];
    for (k, lane) in lanes.iter_mut().enumerate() {
        *lane = T::of(nodes.contains(&(4 * vector + k)).into());
    }
    V::load(&lanes, 0)
}

#[inline(always)]
fn product_of_lanes<T: Real>(factors: impl Lanes<T>) -> T {
    let mut pairs = [T::zero(); 4];
    factors.times(factors.swap_pairs()).store(&mut pairs, 0);
    pairs[0] * pairs[2]
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::simd::Portable;

    /// The ages after many uneven strides, and the weights for the next `LONGEST` samples.
    fn after_uneven_strides(bell: &mut Bell<f64>) -> ([f64; NODES], Vec<Vec<f64>>) {
        let memory = &mut [0.0; Curve::len(true)];
        let mut curve = Curve::carve(memory, true);
        curve.space_evenly(2);
        for k in 0..50 {
            let (before, stride) = (curve.ages(), f64::from(3 + k * k % 7 % 3));
            let reach = |ages: [f64; NODES]| ages.iter().map(|age| age + stride).product::<f64>();
            let [last, next] = curve.push::<Portable>(bell, stride);
            assert!(
                (last / reach(before) - 1.0).abs() + (next / reach(curve.ages()) - 1.0).abs()
                    < 1e-14
            );
        }
        curve.weigh::<Portable>(*bell, LONGEST);
        let columns =
            curve.weights.chunks(WEIGHTS_PITCH).map(|column| column[..2 * NODES].to_vec());
        (curve.ages(), columns.collect())
    }

    #[test]
    fn updated_weights_are_lagranges_and_are_exact_for_a_line() {
        let mut bell = Bell::new(0.004, 50.0);
        let (ages, columns) = after_uneven_strides(&mut bell);
        for (column, ahead) in columns.iter().zip((1..).map(f64::from)) {
            let direct = bell.weights_at(&ages, -ahead);
            for (weight, direct) in column.iter().zip(direct.iter().cycle()) {
                assert!((weight / direct - 1.0).abs() < 1e-10, "{weight} for {direct}");
            }
            let value: f64 =
                column.iter().zip(ages).map(|(weight, age)| weight * (3.0 - age)).sum();
            assert!((value - (3.0 + ahead)).abs() < 1e-8, "{value} at {ahead}");
        }
    }

    #[test]
    fn the_bell_errs_less_than_a_polynomial_on_a_flow_with_harmonics() {
        let worst_error = |mut bell: Bell<f64>| {
            let (ages, columns) = after_uneven_strides(&mut bell);
            let flow = |sample: f64| 1.0 / (1.0 + 0.2 * (0.02 * sample).sin());
            let errors = (0..314).map(f64::from).map(|now| {
                let terms =
                    columns[3].iter().zip(ages).map(|(weight, age)| weight * flow(now - age));
                (terms.sum::<f64>() - flow(now + 4.0)).abs()
            });
            errors.fold(0.0, f64::max)
        };
        let [plain, shaped] = [0.0, 0.06 * 0.06].map(|square| worst_error(Bell::new(square, 50.0)));
        assert!(shaped * 4.0 < plain, "{shaped:e} against {plain:e}");
    }
}
