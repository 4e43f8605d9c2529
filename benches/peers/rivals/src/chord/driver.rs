//! The loop round a chord step: extrapolation, and the schedule of factorisations.

use super::Chord;
use harness::{Answer, Contender, Flow, Role};
use std::array::from_fn;

/// More points amplify a rough correction so much that the loop diverges.
pub const MAX_POINTS: usize = 5;

/// What the engineer chooses for the data at hand.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// The polynomial goes through this many answers.
    pub points: usize,
    /// Whether it takes their stamps into account, or takes them for even.
    pub uses_stamps: bool,
    /// Steps between factorisations.
    pub interval: usize,
}

/// Answers each sample by one step of `C` from an extrapolated guess. It does not predict.
pub struct Extrapolating<C> {
    chord: C,
    tuning: Tuning,
    /// A ring of answers and their stamps, with the oldest at `oldest`.
    answers: Vec<f64>,
    stamps: [f64; MAX_POINTS],
    oldest: usize,
    /// The weights of the ring's slots for even stamps, for each value of `oldest`.
    even_weights: [[f64; MAX_POINTS]; MAX_POINTS],
    age: usize,
    guess: Vec<f64>,
    correction: Vec<f64>,
}

impl<C: Chord> Extrapolating<C> {
    pub fn new(flow: &Flow, mut chord: C, tuning: Tuning) -> Self {
        let (first, points) = (flow.first_sample(Role::Warm), tuning.points);
        let answer = |k| flow.reference().answer(k);
        chord.factorise(answer(first - 1), flow.sample(first - 1));
        let even_weights = from_fn(|oldest| {
            let ranks = (0..points).map(|slot| ((slot + points - oldest % points) % points) as f64);
            let ranks: Vec<_> = ranks.collect();
            from_fn(|slot| if slot < points { lagrange(&ranks, slot, points as f64) } else { 0.0 })
        });
        Self {
            tuning,
            answers: (first - points..first).flat_map(answer).copied().collect(),
            stamps: from_fn(|slot| flow.stamps[first - points + slot]),
            oldest: 0,
            even_weights,
            age: 0,
            guess: vec![0.0; chord.unknowns()],
            correction: vec![0.0; chord.unknowns()],
            chord,
        }
    }

    #[inline(always)]
    fn extrapolate<const POINTS: usize>(&mut self, stamp: f64) {
        let len = self.chord.unknowns();
        let weights: [f64; POINTS] = if self.tuning.uses_stamps {
            from_fn(|slot| lagrange(&self.stamps[..POINTS], slot, stamp))
        } else {
            from_fn(|slot| self.even_weights[self.oldest][slot])
        };
        let answers: [_; POINTS] = from_fn(|slot| &self.answers[slot * len..][..len]);
        weigh(&mut self.guess[..len], weights, answers);
    }
}

impl<C: Chord> Contender for Extrapolating<C> {
    fn step(&mut self, stamp: f64, sample: &[f64]) -> Answer<'_> {
        match self.tuning.points {
            1 => self.extrapolate::<1>(stamp),
            2 => self.extrapolate::<2>(stamp),
            3 => self.extrapolate::<3>(stamp),
            4 => self.extrapolate::<4>(stamp),
            _ => self.extrapolate::<MAX_POINTS>(stamp),
        }
        let len = self.chord.unknowns();
        let (guess, correction) = (&self.guess[..len], &mut self.correction[..len]);
        self.age += 1;
        if self.age == self.tuning.interval {
            self.age = 0;
            self.chord.factorise(guess, sample);
        }
        self.chord.correct(guess, sample, correction);

        let answer = &mut self.answers[self.oldest * len..][..len];
        weigh(answer, [1.0; 2], [guess, correction]);
        self.stamps[self.oldest] = stamp;
        self.oldest = if self.oldest + 1 == self.tuning.points { 0 } else { self.oldest + 1 };
        [answer, &[]]
    }
}

/// The weight of the point at `times[own]` in the polynomial's value at `t`.
#[inline(always)]
fn lagrange(times: &[f64], own: usize, t: f64) -> f64 {
    let (mut above, mut below) = (1.0, 1.0);
    for (other, time) in times.iter().enumerate() {
        if other != own {
            above *= t - time;
            below *= times[own] - time;
        }
    }
    above / below
}

/// `out = Σ weights[i]·terms[i]`, in one pass.
#[inline(always)]
fn weigh<const N: usize>(out: &mut [f64], weights: [f64; N], terms: [&[f64]; N]) {
    for (i, out) in out.iter_mut().enumerate() {
        *out = (1..N).fold(weights[0] * terms[0][i], |sum, j| sum + weights[j] * terms[j][i]);
    }
}
