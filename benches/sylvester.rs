//! The Sylvester step, beside the paper's Kronecker method written by hand on nalgebra.
//!
//! `cargo bench --bench sylvester` runs it. `benches/peers/run` is the full comparison.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::collections::VecDeque;
use std::f64::consts::TAU as TURN;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use znn_runtime::Formula;
use znn_runtime::nalgebra::{DMatrix, SMatrix};

/// The flow repeats after this many samples, at about 1 rad/s, so that it can be stored.
const PERIOD: usize = 314;

type Sample<const N: usize> = [SMatrix<f64, N, N>; 3];

fn flow<const N: usize>() -> Vec<Sample<N>> {
    let sample = |k: usize| {
        [1.0, 2.0, 3.0].map(|seed: f64| {
            SMatrix::from_fn(|i, j| {
                let phase = seed * ((1 + i * N + j) as f64).powi(2);
                let swing = (TURN * k as f64 / PERIOD as f64 + phase).sin();
                f64::from(i == j) * (2.0 + i as f64 / N as f64) + 0.5 * swing / (N as f64).sqrt()
            })
        })
    };
    (0..PERIOD).map(sample).collect()
}

/// Steps 1 to 6 with the formula `4_6`. `solve` is the LU solve of the Kronecker system.
struct ByHand<const N: usize, Solve> {
    solutions: VecDeque<SMatrix<f64, N, N>>,
    samples: VecDeque<Sample<N>>,
    weights: Vec<f64>,
    rate_weight: f64,
    h: f64,
    solve: Solve,
}

impl<const N: usize, Solve: Fn(&Sample<N>, &mut SMatrix<f64, N, N>)> ByHand<N, Solve> {
    /// The backward difference of six points, which matches the formula's order.
    const RATE: [f64; 6] = [137.0 / 60.0, -5.0, 5.0, -10.0 / 3.0, 1.25, -0.2];

    /// Starts from exact solutions at the end of the period.
    fn new(flow: &[Sample<N>], solve: Solve) -> Self {
        let Some(Formula::LookAhead(formula)) = Formula::named("4_6") else { unreachable!() };
        let weights: Vec<f64> = formula.past_weights().collect();
        let exact = |lag: usize| {
            let sample = &flow[(PERIOD - lag) % PERIOD];
            let mut x = sample[2];
            solve(sample, &mut x);
            x
        };
        Self {
            solutions: (0..weights.len()).map(exact).collect(),
            samples: flow.iter().rev().take(Self::RATE.len()).copied().collect(),
            weights,
            rate_weight: formula.rate_weight(),
            h: formula.best_h().unwrap(),
            solve,
        }
    }

    fn step(&mut self, sample @ [a, b, c]: &Sample<N>) -> &SMatrix<f64, N, N> {
        self.samples.pop_back();
        self.samples.push_front(*sample);
        let change = |k: usize| {
            self.samples
                .iter()
                .zip(Self::RATE)
                .map(|(past, weight)| past[k] * weight)
                .sum::<SMatrix<f64, N, N>>()
        };
        let x = &self.solutions[0];
        let mut push =
            change(2) + c * self.h - (change(0) + a * self.h) * x - x * (change(1) + b * self.h);
        (self.solve)(sample, &mut push);
        let next = self
            .solutions
            .iter()
            .zip(&self.weights)
            .fold(push * self.rate_weight, |sum, (x, &weight)| sum + x * weight);
        self.solutions.pop_back();
        self.solutions.push_front(next);
        &self.solutions[0]
    }
}

/// Adds `I ⊗ A + Bᵀ ⊗ I` to a matrix of zeros, through `add(row, column, value)`.
fn kronecker<const N: usize>([a, b, _]: &Sample<N>, mut add: impl FnMut(usize, usize, f64)) {
    for j in 0..N {
        for k in 0..N {
            for i in 0..N {
                add(j * N + i, j * N + k, a[(i, k)]);
                add(j * N + i, k * N + i, b[(k, j)]);
            }
        }
    }
}

/// Times a step along the flow, once it is seen to predict to 1e-6.
fn time<const N: usize>(
    criterion: &mut Criterion,
    name: &str,
    flow: &[Sample<N>],
    mut step: impl FnMut(&Sample<N>) -> SMatrix<f64, N, N>,
) {
    let mut samples = flow.iter().cycle().peekable();
    let x = (0..30).map(|_| step(samples.next().unwrap())).fold(SMatrix::zeros(), |_, x| x);
    let [a, b, c] = samples.peek().unwrap();
    assert!((a * x + x * b - c).norm() < 1e-6 * c.norm(), "{name} does not track");
    let mut group = criterion.benchmark_group("sylvester");
    group.sample_size(10).bench_function(BenchmarkId::new(name, N), |bencher| {
        bencher.iter(|| step(black_box(samples.next().unwrap())))
    });
}

macro_rules! compare {
    ($criterion:ident, $n:literal, $zeros:expr) => {{
        mod generated {
            znn_macros::znn_model!(file = "examples/sylvester_sampled.znn", m = $n, n = $n);
        }
        let (flow, mut tracker) = (flow::<$n>(), generated::SylvesterSampled::new());
        time($criterion, "znn", &flow, |[a, b, c]| tracker.step(a, b, c).unwrap().X);

        let mut by_hand = ByHand::new(&flow, |sample, right_side| {
            let mut matrix = $zeros;
            kronecker(sample, |row, column, value| matrix[(row, column)] += value);
            let mut column = matrix.column(0).clone_owned();
            column.copy_from_slice(right_side.as_slice());
            matrix.lu().solve_mut(&mut column);
            right_side.copy_from_slice(column.as_slice());
        });
        time($criterion, "kronecker by hand", &flow, |sample| *by_hand.step(sample));
    }};
}

fn sylvester(criterion: &mut Criterion) {
    compare!(criterion, 3, SMatrix::<f64, 9, 9>::zeros());
    compare!(criterion, 8, SMatrix::<f64, 64, 64>::zeros());
    compare!(criterion, 32, DMatrix::<f64>::zeros(1024, 1024));
}

criterion_group!(benches, sylvester);
criterion_main!(benches);
