//! Polynomial least-squares predictors, and the choice of the best after the fact.

use std::ops::Range;

/// How many of the latest answers a polynomial may be fitted to.
const WINDOWS: [usize; 23] =
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 17, 20, 24, 28, 33, 40, 48, 57, 68, 80, HISTORY];

/// The longest window.
pub const HISTORY: usize = 96;

const MAX_DEGREE: usize = 8;

/// The choice looks at about this many entries and steps, so that it is quick at every size.
const ENTRIES: usize = 32;
const STEPS: usize = 400;

/// Direct solutions of the samples, and the truth one `tau` after each.
pub struct Record<'a> {
    pub tau: f64,
    pub stamps: &'a [f64],
    pub solved: &'a [Vec<f64>],
    pub ahead: &'a [Vec<f64>],
}

/// A polynomial of some degree, fitted to a window of the latest answers.
#[derive(Clone, Copy)]
pub struct Fit {
    window: usize,
    degree: usize,
}

impl Fit {
    /// Keeps the last answer.
    pub const HOLD: Self = Self { window: 1, degree: 0 };
}

impl Record<'_> {
    /// The fit that best predicts the first `len` entries over `steps`.
    pub fn best_fit(&self, steps: Range<usize>, len: usize) -> Fit {
        // A few entries vary much from step to step, so then no step is skipped.
        let stride = if len < 8 { 1 } else { steps.len().div_ceil(STEPS) };
        // Odd, so as not to stay in one row of a matrix.
        let spacing = (len / ENTRIES) | 1;
        let pick = |answers: &[Vec<f64>]| -> Vec<Vec<f64>> {
            let entries = |all: &Vec<f64>| all.iter().take(len).step_by(spacing).copied().collect();
            answers.iter().map(entries).collect()
        };
        let (solved, ahead) = (pick(self.solved), pick(self.ahead));
        let mut best = (f64::INFINITY, Fit::HOLD);
        for window in WINDOWS {
            let mut squares = vec![0.0; window.min(MAX_DEGREE + 1)];
            for k in steps.clone().step_by(stride) {
                for (sum, weights) in squares.iter_mut().zip(self.weights(k, window)) {
                    let prediction = combine(&weights, &solved[k + 1 - window..=k]);
                    let misses = prediction.iter().zip(&ahead[k]).map(|(a, b)| (a - b).powi(2));
                    *sum += misses.sum::<f64>();
                }
            }
            for (degree, sum) in squares.into_iter().enumerate() {
                if sum < best.0 {
                    best = (sum, Fit { window, degree });
                }
            }
        }
        best.1
    }

    /// What `fit` predicts at sample `k`.
    pub fn predict(&self, fit: Fit, k: usize) -> Vec<f64> {
        let weights = self.weights(k, fit.window).nth(fit.degree).expect("degrees never end");
        combine(&weights, &self.solved[k + 1 - fit.window..=k])
    }

    /// The weights of the window's answers, for degree 0, 1 and so on. They come from polynomials
    /// that are orthogonal on the stamps, which stays accurate where normal equations would not.
    fn weights(&self, k: usize, window: usize) -> impl Iterator<Item = Vec<f64>> {
        // With the origin at the predicted time, the last slot holds a polynomial's value there.
        let origin = self.stamps[k] + self.tau;
        let stamps = self.stamps[k + 1 - window..=k].iter().chain([&origin]);
        let times: Vec<_> = stamps.map(|stamp| (stamp - origin) / self.tau).collect();
        let (mut older, mut newer) = (vec![0.0; window + 1], vec![1.0; window + 1]);
        let (mut weights, mut older_norm) = (vec![0.0; window], 1.0);
        std::iter::repeat_with(move || {
            let squares = newer[..window].iter().map(|value| value * value);
            let norm: f64 = squares.clone().sum();
            let centre = squares.zip(&times).map(|(square, t)| square * t).sum::<f64>() / norm;
            let (share, growth) = (newer[window] / norm, norm / older_norm);
            weights.iter_mut().zip(&newer).for_each(|(weight, value)| *weight += share * value);
            for ((older, newer), t) in older.iter_mut().zip(&mut newer).zip(&times) {
                (*older, *newer) = (*newer, (t - centre) * *newer - growth * *older);
            }
            older_norm = norm;
            weights.clone()
        })
    }
}

/// `Σ weights[i]·answers[i]`.
pub fn combine(weights: &[f64], answers: &[Vec<f64>]) -> Vec<f64> {
    let mut sum = vec![0.0; answers[0].len()];
    for (weight, answer) in weights.iter().zip(answers) {
        sum.iter_mut().zip(answer).for_each(|(sum, entry)| *sum += weight * entry);
    }
    sum
}

#[test]
fn a_cubic_at_uneven_stamps_is_predicted_exactly() {
    let stamps: Vec<_> = (0..120).map(|k| 0.1 * f64::from(k) + 0.01 * f64::from(k).sin()).collect();
    let cubic =
        |shift: f64| -> Vec<_> { stamps.iter().map(|t| vec![(t + shift).powi(3)]).collect() };
    let record = Record { tau: 0.1, stamps: &stamps, solved: &cubic(0.0), ahead: &cubic(0.1) };
    let miss = |fit| (record.predict(fit, 110)[0] - record.ahead[110][0]).abs();
    assert!(miss(Fit { window: 20, degree: 3 }) < 1e-9);
    assert!(miss(Fit { window: 20, degree: 2 }) > 1e-3);
    assert!(miss(record.best_fit(100..120, 1)) < 1e-9);
}
