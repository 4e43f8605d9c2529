//! Choosing a filter: every rung runs on two random projections of the values, and is scored on its
//! misses. That costs the same whatever the length of the values.

use core::ops::Range;

use super::filter::{filter, load};
use super::rungs::{Gains, RUNGS, SHARES, Spacing, TOP};
use crate::kernel::vector::dot;
use crate::memory::{ALIGNMENT, Aligned, only_if, padded, regions};
use crate::number::{Real, larger, smaller};
use crate::random::Random;
use crate::simd::{Isa, Job, Lanes, Padded, Quad, run_widest};

/// A row has a coefficient of four rungs on one projection, and then on the other.
const ROW: usize = ALIGNMENT;

/// Where the rows of each four rungs start.
const GROUPS: [usize; 7] = [0, 2, 6, 13, 21, 27, 36];

/// From this many values on, every filter has its full degree.
pub(super) const MATURE: usize = 10;

/// Misses whose roughness is above the first are noise, and below the second they are smooth.
/// White noise has 0.7.
pub(super) const NOISY: f64 = 0.35;
pub(super) const SMOOTH: f64 = 0.15;

/// A score is the running mean of the binary logarithm of the misses. It forgets the first quickly, as
/// they are of a filter's youth, and from this many on it spans a third as many.
const SCORED: u32 = 100;

/// How far ahead a rung must be to take the lead, if that costs a fit.
const LEAD: f32 = 0.03;

/// What each higher gain on the same rates costs in the score. Noise in the values hides nearly all
/// of the difference between them.
const HIGHER_GAIN: f32 = 0.01;

/// The score of a filter that has overflowed. Scores have the bias of an `f32`'s exponent.
const DIVERGED: f32 = 200.0;

/// A disturbance has passed when the top rung's last three misses are below the first share of the
/// height of those before, which fades by the second.
const RELIEF: f64 = 0.02;
const HEIGHT_FADE: f64 = 0.9;

/// It has too when they are this many times below the leader's, and below those of a rung that noise
/// would favour. The leader must then give way.
const OUTCLASSED: f64 = 10.0;

#[cfg_attr(not(debug_assertions), inline(always))]
const fn groups(with_rates: bool) -> usize {
    if with_rates { 6 } else { 4 }
}

regions! {
    pub(super) struct LadderMemory(len: usize, with_rates: bool) {
        /// What the values are projected on.
        directions: 2 * padded(len),
        coefficients: only_if(len > 0, ROW * GROUPS[groups(with_rates)]),
        gains: only_if(len > 0, ROW * GROUPS[groups(with_rates)]),
    }
}

/// How the rungs have been doing.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scores<T> {
    means: [f32; RUNGS.len()],
    /// How many misses they have had, up to a multiple of four.
    pub count: u32,
    /// How many values the rungs have had, and the last for which they are not scored.
    pub age: usize,
    pub unscored: usize,
    /// The leader's last miss, and its usual size.
    last: [T; 2],
    level: T,
    /// About how much that changes from one sample to the next, as a share of its size.
    pub roughness: T,
    /// The height of the top rung's misses, and how many running have been far below it.
    height: T,
    calm_run: u32,
    /// How many running have been far below the leader's.
    winning_run: u32,
}

impl<T: Real> Scores<T> {
    /// Whether there are too few scores to act on. A filter that is older than the ladder waits for
    /// more than one of its own age.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_early(&self) -> bool {
        (self.count as usize) < self.unscored.min(3)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shows_relief(&self) -> bool {
        (self.calm_run >= 3 && !self.is_early()) || self.is_outclassed()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_outclassed(&self) -> bool {
        self.winning_run >= 3
    }

    /// The best of the `candidates`, which is the higher in a tie. It is `None` if one has diverged.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose(&self, leader: usize, candidates: Range<usize>) -> Option<usize> {
        let may_stay = candidates.contains(&leader);
        if may_stay && (self.is_early() || self.count > SCORED / 4 && !self.count.is_multiple_of(4))
        {
            return Some(leader);
        }
        let (means, mut least, mut most) = (&self.means[candidates.clone()], f32::INFINITY, 0.0);
        for &mean in means {
            least = if mean < least { mean } else { least };
            most = if mean > most { mean } else { most };
        }
        let best = candidates.start + means.iter().rposition(|&mean| mean == least).unwrap_or(0);
        let is_free = leader > TOP && best / 4 == leader / 4;
        let stays = may_stay && !is_free && self.means[leader] <= least + LEAD;
        (most < DIVERGED).then_some(if stays { leader } else { best })
    }
}

impl<T: Real> LadderMemory<'_, T> {
    /// Draws directions in which each block of the values, given as its length and size, counts
    /// alike. Whatever follows the blocks does not count.
    pub fn weigh(&mut self, blocks: impl Iterator<Item = (usize, T)>) {
        let (first, second) = self.directions.split_at_mut(self.directions.len() / 2);
        let (mut entries, mut random) = (first.iter_mut().zip(second), Random::new(6));
        for (len, size) in blocks {
            let mut draw = || {
                let value = random.signed::<T>();
                (value + T::of(0.5).copysign(value)) / size
            };
            entries.by_ref().take(len).for_each(|(a, b)| (*a, *b) = (draw(), draw()));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn project<I: Isa>(&self, value: &[T], len: usize) -> [T; 2] {
        let (value, second) = (
            &value[..len.next_multiple_of(Padded::<I, T>::COUNT)],
            &self.directions[padded(len)..],
        );
        [dot::<I, T>(value, self.directions), dot::<I, T>(value, second)]
    }

    /// Sets the gains of the rungs that follow the stamps, given those of the top one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn follow_stamps<I: Isa>(&mut self, top: &Gains<T>) {
        for (k, row) in
            self.gains[ROW * GROUPS[3]..ROW * GROUPS[4]].chunks_exact_mut(ROW).enumerate()
        {
            let shares = [SHARES[0][k], SHARES[1][k], SHARES[2][k], SHARES[3][k]]
                .map(|share| T::of(share.into()));
            let gains = Quad::<I, T>::load(&shares, 0).times(Lanes::splat(top[k]));
            gains.store(row, 0);
            gains.store(row, 4);
        }
    }

    pub fn retune(&mut self, spacing: &Spacing<T>, with_rates: bool) {
        for (index, rung) in RUNGS[..4 * groups(with_rates)].iter().enumerate() {
            let rows = &mut self.gains[ROW * GROUPS[index / 4]..ROW * GROUPS[index / 4 + 1]];
            for (row, gain) in rows.chunks_exact_mut(ROW).zip(rung.gains(spacing)) {
                (row[index % 4], row[index % 4 + 4]) = (gain, gain);
            }
        }
    }
}

/// One sample for every rung.
pub(super) struct Trial<'a, T> {
    pub scores: &'a mut Scores<T>,
    pub coefficients: &'a mut [T],
    pub gains: &'a [T],
    /// The projections.
    pub value: [T; 2],
    pub rate: [T; 2],
    pub gap: T,
    pub leader: usize,
}

impl<T: Real> Trial<'_, T> {
    #[inline(never)]
    pub fn hold(&mut self) {
        run_widest(self);
    }

    #[inline(always)]
    fn group<I: Isa, const GROUP: usize, const N: usize>(
        &mut self,
        [value, rate]: &[[T; ROW]; 2],
    ) -> [T; ROW] {
        let rows = &mut self.coefficients[ROW * GROUPS[GROUP]..][..ROW * N];
        let (gains, mut misses) = (&self.gains[ROW * GROUPS[GROUP]..][..ROW * N], [T::zero(); ROW]);
        for index in 0..ROW / Padded::<I, T>::COUNT {
            let at = index * Padded::<I, T>::COUNT;
            let gains = load::<T, Padded<I, T>, N>(gains, ROW, at);
            let rate = if GROUP > TOP / 4 { Some(Lanes::load(rate, at)) } else { None };
            let sample = (Lanes::load(value, at), rate);
            filter((rows, ROW, at), &gains, Lanes::splat(self.gap), sample)
                .0
                .store(&mut misses, at);
        }
        misses
    }

    #[inline(always)]
    fn score(&mut self, misses: &[[T; ROW]], first: usize, (share, floor): (f32, T)) {
        let is_rough = self.scores.roughness > T::of(SMOOTH);
        for (means, row) in self.scores.means[4 * first..].chunks_exact_mut(4).zip(misses) {
            for (lane, mean) in means.iter_mut().enumerate() {
                let size = (row[lane].abs() + row[lane + 4].abs() + floor).wide() as f32;
                let logarithm = (size.to_bits() & i32::MAX as u32) as i32 as f32 / (1 << 23) as f32;
                let handicap =
                    if first > TOP / 4 && is_rough { HIGHER_GAIN * lane as f32 } else { 0.0 };
                *mean = (1.0 - share) * *mean + share * (logarithm + handicap);
            }
        }
    }
}

impl<T: Real> Job for &mut Trial<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        // The offset keeps a value that rests at zero from being followed down to subnormal numbers.
        let ([a, b], [c, d]) = ([self.value[0] + T::one(), self.value[1] + T::one()], self.rate);
        let sample = &[[a, a, a, a, b, b, b, b], [c, c, c, c, d, d, d, d]];
        let (count, mut share) = (self.scores.count, 0.0);
        if self.scores.age > self.scores.unscored {
            self.scores.count = if count < SCORED + 4 { count + 1 } else { SCORED + 1 };
            share = 3.0 / (count + 3).min(SCORED) as f32;
        }
        // With this added to each miss, the scores compare about as mean squares would.
        let floor = self.scores.level + T::EPSILON;
        let misses = &mut Aligned([[T::zero(); ROW]; 6]).0;
        misses[0] = self.group::<I, 0, 2>(sample);
        misses[1] = self.group::<I, 1, 4>(sample);
        misses[2] = self.group::<I, 2, 7>(sample);
        misses[3] = self.group::<I, 3, 8>(sample);
        self.score(&misses[..4], 0, (share, floor));
        if self.gains.len() > ROW * GROUPS[4] {
            misses[4] = self.group::<I, 4, 6>(sample);
            misses[5] = self.group::<I, 5, 9>(sample);
            self.score(&misses[4..], 4, (share, floor));
        }

        let miss_of = |rung: usize| [misses[rung / 4][rung % 4], misses[rung / 4][rung % 4 + 4]];
        let size = |[a, b]: [T; 2]| a.abs() + b.abs();
        let (scores, miss) = (&mut *self.scores, miss_of(self.leader));
        let level = if count == 0 {
            size(miss)
        } else {
            scores.level + (size(miss) - scores.level) / T::of(8.0)
        };
        scores.level = smaller(level, T::of(8.0) * (size(miss) + size(scores.last)));
        let last = core::mem::replace(&mut scores.last, miss);
        let change = size([miss[0] - last[0], miss[1] - last[1]]) / (size(miss) + size(last));
        if scores.age > MATURE && change <= T::of(2.0) {
            scores.roughness = scores.roughness + (change - scores.roughness) / T::of(8.0);
        }
        let top_miss = size(miss_of(TOP)) + T::of(10.0) * T::EPSILON;
        let height = if scores.age + 1 < MATURE { T::zero() } else { scores.height };
        scores.calm_run = if top_miss < T::of(RELIEF) * height { scores.calm_run + 1 } else { 0 };
        let wins = T::of(OUTCLASSED) * top_miss < size(miss)
            && top_miss < size(miss_of(TOP - 2))
            && scores.age + 1 >= MATURE;
        scores.winning_run = if wins { scores.winning_run + 1 } else { 0 };
        scores.height = larger(top_miss, height * T::of(HEIGHT_FADE));
    }
}
