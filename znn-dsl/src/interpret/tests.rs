//! Which solver follows a flow. That shows only in the routines that run, so these tests count them.

use nalgebra::{Complex, DMatrix};

use super::*;
use crate::source::Source;

type Matrix = DMatrix<Complex<f64>>;

/// A model that counts its solves in full precision.
struct Counting<'p> {
    interpreter: Interpreter<'p, f64>,
    full_solves: usize,
}

impl Model for Counting<'_> {
    type Real = f64;

    fn blueprint<'a>(&self) -> Blueprint<'a>
    where
        Self: 'a,
    {
        self.interpreter.blueprint()
    }

    fn input(&self, index: usize) -> Input {
        self.interpreter.input(index)
    }

    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, f64>) -> f64 {
        self.full_solves += usize::from(routine == Routine::First);
        self.interpreter.run::<I>(routine, call)
    }

    fn run_mixed<I: Isa>(&mut self, routine: Routine, call: Call<'_, f32>) -> f32 {
        self.interpreter.run_mixed::<I>(routine, call)
    }
}

struct Counted<'p>(Counting<'p>, State<f64>, Aligned<f64>);

impl<'p> Owner for Counted<'p> {
    type Real = f64;
    type Model = Counting<'p>;

    fn tracker(&mut self) -> Tracker<'_, Self::Model> {
        Tracker { model: &mut self.0, state: &mut self.1, memory: &mut self.2 }
    }

    fn publish(&mut self) {}
}

/// A dense matrix of about unit norm that turns at 1 rad/s.
fn turning([rows, columns]: [usize; 2], seed: usize, t: f64) -> Matrix {
    Matrix::from_fn(rows, columns, |i, j| {
        let phase = ((seed + 1 + i * columns + j) as f64).powi(2);
        Complex::cis(t) * Complex::cis(phase) / (2.0 * rows as f64).sqrt()
    })
}

/// Follows `equation` for a known `X`, with coefficients that swing about these spectra. Returns the
/// worst error and the solves in full precision, once it has settled.
fn follow(
    (kind, equation): (&str, &str),
    spectra: [&[f64]; 2],
    right_side: fn([&Matrix; 3]) -> Matrix,
) -> (f64, usize) {
    let ([m, n], complex) = (spectra.map(<[f64]>::len), kind == "complex");
    let text = format!(
        "model M {{ input A: [{m}, {m}] {kind}; input B: [{n}, {n}] {kind};
        input C: [{m}, {n}] {kind}; unknown X: [{m}, {n}] {kind}; {equation}; }}"
    );
    let compiled = crate::compile(&Source::new("test", text)).unwrap();
    let tuning = Tuning::new(Settings::default(), 1.0).unwrap();
    let Core { model, state, memory } = Run::<f64>::new(&compiled, tuning).core;
    let mut run = Counted(Counting { interpreter: model, full_solves: 0 }, state, memory);

    let moving = |shape, seed, t| {
        turning(shape, seed, t).map(|entry| if complex { entry } else { entry.re.into() })
    };
    let reals = |matrix: &Matrix| -> Vec<f64> {
        matrix
            .iter()
            .flat_map(|z| [z.re, z.im].into_iter().take(1 + usize::from(complex)))
            .collect()
    };
    let mut worst = 0.0_f64;
    for k in 0..600 {
        let [t, next] = [k, k + 1].map(|k| 0.02 * f64::from(k));
        let [a, b] = [0, 1].map(|side| {
            let centre =
                spectra[side].iter().map(|&value| Complex::from(value)).collect::<Vec<_>>();
            let swing = moving([centre.len(); 2], side, t).scale(0.1);
            Matrix::from_diagonal(&centre.into()) + swing
        });
        let c = right_side([&a, &b, &moving([m, n], 2, t)]);
        let inputs = [&a, &b, &c].map(reals);
        let inputs = || inputs.each_ref().map(Vec::as_slice);
        track::step(&mut run, &Sample { stamp: Stamp::Next, inputs }).unwrap();
        if k < 100 {
            run.0.full_solves = 0;
            continue;
        }
        assert_eq!(run.1.outlook().status, Status::Tracking, "`{equation}` at {k}");
        let exact = reals(&moving([m, n], 2, next));
        let misses = run.tracker().report().iter().zip(exact).map(|(x, exact)| (x - exact).abs());
        worst = misses.fold(worst, f64::max);
    }
    (worst, run.0.full_solves)
}

const SYLVESTER: &str = "A*X + X*B = C";

fn sylvester([a, b, x]: [&Matrix; 3]) -> Matrix {
    a * x + x * b
}

#[test]
fn doubling_follows_spectra_that_lie_apart_in_single_precision_alone() {
    let (near, negative) = ([1.0, 1.5, 2.0, 3.0, 4.0, 2.5], [-1.0, -2.0, -4.0, -1.5, -3.0]);
    let (stiff, shifted) = ([0.5, 2.0, 8.0, 30.0, 100.0], [9.0, 10.0, 11.0, 12.0]);
    let cases: [[&[f64]; 2]; 5] = [
        [&near, &near],
        [&negative, &negative],
        [&stiff, &stiff],
        [&near, &stiff],
        [&shifted, &negative],
    ];
    for (spectra, kind) in cases.into_iter().flat_map(|case| [(case, ""), (case, "complex")]) {
        let (error, full_solves) = follow((kind, SYLVESTER), spectra, sylvester);
        assert!(error < 1e-9 && full_solves == 0, "{error:e}, {full_solves}: {kind} {spectra:?}");
    }
}

#[test]
fn doubling_follows_lyapunov_and_stein_operators_too() {
    let (stable, inside) = ([-1.0, -2.0, -4.0, -1.5, -9.0], [0.8, -0.5, 0.1, 0.6, -0.7]);
    for kind in ["", "complex"] {
        let results = [
            follow((kind, "A*X + X*A^H = C"), [&stable; 2], |[a, _, x]| a * x + x * a.adjoint()),
            follow((kind, "A*X + X*A = C"), [&stable; 2], |[a, _, x]| a * x + x * a),
            follow((kind, "X - A*X*B = C"), [&inside; 2], |[a, b, x]| x - a * x * b),
            follow((kind, "A*X*A^H - X = C"), [&inside; 2], |[a, _, x]| a * x * a.adjoint() - x),
        ];
        assert!(results.iter().all(|&(error, solves)| error < 1e-9 && solves == 0), "{results:?}");
    }
}

#[test]
fn spectra_that_no_line_parts_are_followed_in_full_precision() {
    let spectra: [&[f64]; 2] = [&[1.0, -3.0, 5.0, -7.0, 9.0], &[1.0, 5.0, -3.0, 9.0]];
    let (error, full_solves) = follow(("", SYLVESTER), spectra, sylvester);
    assert!(error < 1e-9 && full_solves > 50, "{error:e}, {full_solves}");
}
