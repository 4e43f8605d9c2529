//! The method of F. Uhlig, arXiv 2008.02724, written by hand: one dense solve a step.

use crate::newton::Equation;
use harness::{Answer, Contender, Flow, Role};

/// The look-ahead formula `4_6`: `z[k+1] = (Σ PAST[i]·z[k−i] + SLOPE·τ·ż[k]) / DIVISOR`.
const PAST: [f64; 9] =
    [-29353.0, 43422.0, 71556.0, 1630.0, -35475.0, -3222.0, 12648.0, 954.0, -2160.0];
const SLOPE: f64 = 158_700.0;
const DIVISOR: f64 = 60_000.0;
/// `h = η·τ`, where this formula converges fastest.
const DECAY: f64 = 0.1785;
/// `τ` times an input's rate from its newest samples, to the order of the formula.
const RATE: [f64; 6] = [137.0 / 60.0, -5.0, 5.0, -10.0 / 3.0, 5.0 / 4.0, -1.0 / 5.0];

/// It takes the stamps for even, as the paper does.
pub struct Paper<E> {
    equation: E,
    /// Newest first, as are the samples before the present one.
    answers: [Vec<f64>; PAST.len()],
    samples: [Vec<f64>; RATE.len() - 1],
    target: Vec<f64>,
    next: Vec<f64>,
}

impl<E: Equation> Paper<E> {
    pub fn new(flow: &Flow) -> Self {
        let first = flow.first_sample(Role::Predicts);
        let answers: [_; PAST.len()] =
            std::array::from_fn(|age| flow.reference().answer(first - age).to_vec());
        Self {
            equation: E::new(flow.n, 0.0),
            next: answers[0].clone(),
            answers,
            samples: std::array::from_fn(|age| flow.sample(first - 1 - age).to_vec()),
            target: flow.sample(first).to_vec(),
        }
    }
}

impl<E: Equation> Contender for Paper<E> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        // E is affine in its inputs, so ∂E/∂t + η·E is η·E at the inputs plus their rates over η.
        let [newest, older @ ..] = RATE.map(|weight| weight / DECAY);
        self.target.copy_from_slice(sample);
        accumulate(&mut self.target, 1.0 + newest, older, &self.samples);
        self.equation.correct(&self.answers[0], sample, &self.target, &mut self.next);
        accumulate(
            &mut self.next,
            SLOPE * DECAY / DIVISOR,
            PAST.map(|weight| weight / DIVISOR),
            &self.answers,
        );

        self.samples.rotate_right(1);
        self.samples[0].copy_from_slice(sample);
        self.answers.rotate_right(1);
        std::mem::swap(&mut self.answers[0], &mut self.next);
        [&self.answers[0], &[]]
    }
}

/// `out = keep·out + Σ weights[i]·terms[i]`, in one pass.
#[inline]
fn accumulate<const N: usize>(
    out: &mut [f64],
    keep: f64,
    weights: [f64; N],
    terms: &[Vec<f64>; N],
) {
    let terms = terms.each_ref().map(|term| &term[..out.len()]);
    for i in 0..out.len() {
        out[i] = weights
            .iter()
            .zip(terms)
            .fold(keep * out[i], |sum, (weight, term)| sum + weight * term[i]);
    }
}
