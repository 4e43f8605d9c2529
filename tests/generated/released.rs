//! Saved files, which every later runtime must build and run.
//!
//! Once a release holds them, never generate them again. Between them they use a followed inverse,
//! a series and doubling.

use znn_runtime::Status;
use znn_runtime::nalgebra::{Complex, SMatrix, SVector};

include!("released/sylvester.rs");
include!("released/eigenpair.rs");
include!("released/crank.rs");

const STEPS: u32 = 400;

fn time(step: u32) -> f64 {
    0.02 * f64::from(step)
}

/// A matrix that swings about `diag(1, 2, …)`.
fn swinging<const N: usize>(seed: f64, t: f64) -> SMatrix<f64, N, N> {
    SMatrix::from_fn(|i, j| {
        let phase = (seed + (i * N + j) as f64).powi(2) % 6.0;
        f64::from(i == j) * (1.0 + i as f64) + 0.1 * (t + phase).sin()
    })
}

#[test]
fn a_matrix_equation_runs() {
    let mut tracker = Sylvester::new();
    for t in (0..STEPS).map(time) {
        let [a, b, x] = [0.0, 1.0, 2.0].map(|seed| swinging::<5>(seed, t));
        tracker.step(&a, &b, &(a * x + x * b)).unwrap();
    }
    assert!((tracker.solution().X - swinging::<5>(2.0, time(STEPS))).norm() < 1e-8);
    assert_eq!(tracker.solution().status, Status::Tracking);
}

#[test]
fn a_complex_eigenpair_runs() {
    let matrix = |t: f64| {
        let [re, im] = [0.0, 1.0].map(|seed| swinging::<8>(seed, t));
        (re + re.transpose()).zip_map(&(im - im.transpose()), Complex::new)
    };
    let mut tracker = Eigenpair::new();
    (0..STEPS).for_each(|step| _ = tracker.step(&matrix(time(step))).unwrap());
    let largest = matrix(time(STEPS)).symmetric_eigenvalues().max();
    assert!((tracker.solution().lambda - largest).abs() < 1e-8);
    assert_eq!(tracker.solution().status, Status::Tracking);
}

#[test]
fn a_small_nonlinear_model_runs() {
    let angles = |t: f64| SVector::<f64, 4>::from_fn(|i, _| 0.3 * (t + i as f64).sin());
    let mut tracker = Crank::new();
    tracker.set_gain(0.5);
    for t in (0..STEPS).map(time) {
        let (a, q) = (swinging::<4>(0.0, t), angles(t));
        tracker.step(&a, &(a * q + q.map(f64::sin) * 0.5)).unwrap();
    }
    let (next, exact) = (tracker.solution(), angles(time(STEPS)));
    assert!((next.q - exact).norm() < 1e-8);
    assert!((next.reach - exact[0].cos() - exact[1].cos() * exact[2]).abs() < 1e-8);
}
