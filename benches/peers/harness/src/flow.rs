//! The seeded flow of each workload: dense, well conditioned, and far from the identity.

use crate::signal::Signal;
use crate::{Answer, CONSTRAINTS, Workload, arm, reference};
use fastrand::Rng;
use nalgebra::{ComplexField, DMatrix, DVector};
use num_complex::Complex;
use std::cell::RefCell;
use std::collections::HashMap;

/// A workload at one size, sampled at the instants `k·TAU`.
pub struct Flow {
    /// The problem that the samples pose.
    pub workload: Workload,
    /// Its size.
    pub n: usize,
    inputs: Vec<Signal>,
    references: RefCell<HashMap<i64, Vec<f64>>>,
}

impl Flow {
    /// The same flow on every run.
    pub fn new(workload: Workload, n: usize) -> Self {
        let rng = &mut Rng::with_seed(1000 * workload as u64 + n as u64);
        Self { workload, n, inputs: inputs(workload, n, rng), references: RefCell::default() }
    }

    /// How many numbers make a sample.
    pub fn sample_len(&self) -> usize {
        self.inputs.iter().map(Signal::len).sum()
    }

    /// The sample at an instant.
    pub fn sample(&self, instant: i64) -> Vec<f64> {
        let mut sample = vec![0.0; self.sample_len()];
        self.write(instant, &mut sample);
        sample
    }

    pub(crate) fn write(&self, instant: i64, mut out: &mut [f64]) {
        for input in &self.inputs {
            let (part, rest) = out.split_at_mut(input.len());
            input.write(instant, part);
            out = rest;
        }
    }

    /// Exact answers on one continuous branch, newest first: a free start for the peers.
    pub fn answers(&self, instants: std::ops::Range<i64>) -> Vec<Vec<f64>> {
        let mut answers: Vec<Vec<f64>> = Vec::new();
        for instant in instants {
            answers.push(self.exact(instant, answers.last().map(Vec::as_slice)));
        }
        answers.reverse();
        answers
    }

    /// The largest relative error among the unknowns; infinite if one is missing or not a number.
    pub(crate) fn error(&self, instant: i64, answer: Answer) -> f64 {
        let answer = answer.concat();
        let [first, second] = reference::unknown_lens(self.workload, self.n);
        if answer.len() < first + second || answer.iter().any(|entry| !entry.is_finite()) {
            return f64::INFINITY;
        }
        let exact = self.exact(instant, Some(&answer));
        let unknowns = [0..first, first..first + second].into_iter();
        let errors = unknowns.filter(|range| !range.is_empty()).map(|range| {
            let exact = DVector::from_column_slice(&exact[range.clone()]);
            (DVector::from_column_slice(&answer[range]) - &exact).norm() / exact.norm()
        });
        errors
            .fold(0.0, |worst, error| if error.is_nan() { f64::INFINITY } else { worst.max(error) })
    }

    fn exact(&self, instant: i64, near: Option<&[f64]>) -> Vec<f64> {
        let mut references = self.references.borrow_mut();
        let solve = || reference::solve(self.workload, self.n, &self.sample(instant));
        let exact = references.entry(instant).or_insert_with(solve);
        near.map_or_else(
            || exact.clone(),
            |near| reference::nearest(self.workload, self.n, exact, near),
        )
    }
}

fn inputs(workload: Workload, n: usize, rng: &mut Rng) -> Vec<Signal> {
    // Scaled so that the moving part has a spectral norm of about 0.5 at every size.
    let swing = 0.5 / (n as f64).sqrt();
    let general = |centre: DMatrix<f64>, rng: &mut Rng| Signal::general(&centre, swing, rng);
    let definite = |rng: &mut Rng| Signal::symmetric(&symmetric(n, 4.0, rng), swing, rng);
    let right_side =
        |rows, columns, rng: &mut Rng| Signal::general(&random(rows, columns, rng), 0.5, rng);
    match workload {
        Workload::Sylvester => vec![
            general(positive_real(n, rng), rng),
            general(positive_real(n, rng), rng),
            right_side(n, n, rng),
        ],
        Workload::Sqrt => vec![general(positive_real(n, rng), rng)],
        Workload::Riccati => {
            vec![general(random(n, n, rng) / (n as f64).sqrt(), rng), definite(rng), definite(rng)]
        }
        Workload::Linear => vec![general(regular(n, rng), rng), right_side(n, 1, rng)],
        Workload::Inverse => vec![general(regular(n, rng), rng)],
        // Eigenvalues a unit apart, so that each eigenvector turns as much at every size.
        Workload::Eigen => vec![Signal::symmetric(&symmetric(n, n as f64, rng), 0.15, rng)],
        Workload::Hermitian => vec![Signal::hermitian(&hermitian(n, rng), swing, rng)],
        Workload::Qp => vec![
            definite(rng),
            right_side(n, 1, rng),
            general(regular(n, rng).rows(0, CONSTRAINTS).into_owned(), rng),
            right_side(CONSTRAINTS, 1, rng),
        ],
        Workload::Panda => {
            vec![Signal::general(&DMatrix::from_row_slice(3, 1, &arm::AIM), 0.1, rng)]
        }
        Workload::Product => vec![right_side(n, n, rng), right_side(n, n, rng)],
    }
}

fn random(rows: usize, columns: usize, rng: &mut Rng) -> DMatrix<f64> {
    DMatrix::from_fn(rows, columns, |_, _| 2.0 * rng.f64() - 1.0)
}

/// `Q·diag(spectrum)·Qᴴ`, for the unitary factor `Q` of `basis`.
fn with_spectrum<T: ComplexField<RealField = f64>>(
    basis: DMatrix<T>,
    spectrum: &DVector<f64>,
) -> DMatrix<T> {
    let q = basis.qr().q();
    &q * DMatrix::from_diagonal(&spectrum.map(T::from_real)) * q.adjoint()
}

fn evenly_from_one(n: usize, largest: f64) -> DVector<f64> {
    DVector::from_fn(n, |i, _| 1.0 + (largest - 1.0) * i as f64 / (n - 1) as f64)
}

fn symmetric(n: usize, largest: f64, rng: &mut Rng) -> DMatrix<f64> {
    with_spectrum(random(n, n, rng), &evenly_from_one(n, largest))
}

/// Singular values from 1 to 4, and eigenvalues all round the origin.
fn regular(n: usize, rng: &mut Rng) -> DMatrix<f64> {
    random(n, n, rng).qr().q() * symmetric(n, 4.0, rng)
}

/// Not normal, with complex eigenvalues whose real parts lie between 1 and 4.
fn positive_real(n: usize, rng: &mut Rng) -> DMatrix<f64> {
    let twist = random(n, n, rng) / (n as f64).sqrt();
    symmetric(n, 4.0, rng) + &twist - twist.transpose()
}

/// Eigenvalues from 1 to 4 but for the largest, which is 5.
fn hermitian(n: usize, rng: &mut Rng) -> DMatrix<f64> {
    let mut spectrum = evenly_from_one(n, 4.0);
    spectrum[n - 1] = 5.0;
    let basis = random(n, n, rng).zip_map(&random(n, n, rng), Complex::new);
    let centre = with_spectrum(basis, &spectrum);
    DMatrix::from_column_slice(2 * n, n, bytemuck::cast_slice(centre.as_slice()))
}

#[test]
fn only_a_whole_answer_for_the_right_instant_passes() {
    for workload in Workload::ALL {
        let flow = Flow::new(workload, workload.sizes()[0]);
        let [now, before] = flow.answers(9..11).try_into().unwrap();
        assert!(flow.error(10, [&now, &[]]) < 1e-12, "{workload:?}");
        assert!(flow.error(10, [&before, &[]]) > 1e-4, "{workload:?}");
        assert_eq!(flow.error(10, [&now[..2], &[]]), f64::INFINITY, "{workload:?}");
        assert_eq!(
            flow.error(10, [&vec![f64::NAN; now.len()], &[]]),
            f64::INFINITY,
            "{workload:?}"
        );
    }
}
