//! Saved output builds as a module and under `include!`, clean under strict lints, and runs.
//!
//! `cargo fmt --check` reaches the module, so it also shows that `rustfmt` leaves the output alone.

use znn_runtime::nalgebra::{Matrix2, Vector2};

#[deny(warnings, clippy::pedantic)]
#[path = "../../znn-dsl/tests/emit/snapshots/sylvester.snap.rs"]
mod module;

#[deny(warnings, clippy::pedantic)]
mod included {
    include!("../../znn-dsl/tests/emit/snapshots/projection.snap.rs");
    znn_macros::znn_model!(file = "models/eigenvector.znn");
}

#[test]
fn a_module_runs() {
    let a = |t: f64| Matrix2::new(3.0, t.sin(), -1.0, 2.0);
    let b = |t: f64| Matrix2::new(1.0, 0.5, t.cos(), 4.0);
    let x = |t: f64| Matrix2::new(t.cos(), 1.0, t, -2.0);
    let mut tracker = module::Sylvester::new();
    for t in (0..100).map(|k| 0.02 * f64::from(k)) {
        tracker.step(&a(t), &b(t), &(a(t) * x(t) + x(t) * b(t))).unwrap();
    }
    assert!((tracker.solution().X - x(2.0)).norm() < 1e-8);
}

#[test]
fn an_included_file_runs() {
    let point = |t: f32| Vector2::new(3.0 * t.cos(), 2.0 * t.sin());
    let mut tracker = included::Projection::new();
    tracker.set_radius(1.5);
    (0..100_u8).for_each(|k| _ = tracker.step(&point(0.02 * f32::from(k))).unwrap());
    let next = tracker.solution();
    assert!((next.x - 1.5 * point(2.0).normalize()).norm() < 1e-4);
    assert!((next.distance - (point(2.0).norm() - 1.5)).abs() < 1e-4);
}
