//! Equations that the compiler was not written for.

use crate::direct::{inverse, square_root};
use crate::flows::{column, hermitian, rows, symmetric};
use crate::harness::*;

/// Follows a model on sampled inputs, by the default and by a fixed formula.
fn follow(text: &str, sample: fn(f64) -> Vec<Matrix>, judge: impl Fn(&Answer) -> f64) {
    let error = |formula| (formula, worst(&feed(&compile(text, &[formula]), 500, sample), &judge));
    assert_within(BOUND, ["formula = auto", "formula = 4_6"].map(error));
}

#[test]
fn keplers_equation() {
    let anomaly = |t: f64| (0..40).fold(t, |anomaly, _| t + 0.2 * anomaly.sin());
    follow(
        "input M; unknown E; E - 0.2*sin(E) = M;",
        |t| vec![column([t])],
        |p| p.error("E", &column([anomaly(p.t)])),
    );
}

/// One equation is redundant and one scale is free, but the balanced matrix is unique.
#[test]
fn sinkhorns_scaling() {
    fn kernel(t: f64) -> Matrix {
        rows([[3.0 + t.sin(), 1.0, 0.5], [1.0, 2.0, 2.0 + t.cos()], [0.3, 1.5, 4.0]])
    }
    let balance = |mut k: Matrix, _| {
        k.column_iter_mut().for_each(|mut column| column /= column.sum());
        k.transpose()
    };
    follow(
        "input K: [3, 3]; unknown u, v: [3] from 1; output P = diag(u)*K*diag(v);
        u.*(K*v) = ones(3, 1); v.*(K^T*u) = ones(3, 1);",
        |t| vec![kernel(t)],
        |p| p.error("P", &(0..100).fold(kernel(p.t), balance)),
    );
}

#[test]
fn the_geometric_mean_of_two_matrices() {
    let mean = |a: Matrix, b: Matrix| &a * square_root(&(inverse(&a) * b));
    follow(
        "input A, B: [3, 3] hermitian; unknown X: [3, 3] hermitian; X*inv(A)*X = B;",
        |t| vec![symmetric(t), hermitian(t)],
        |p| p.error("X", &mean(symmetric(p.t), hermitian(p.t))),
    );
}

/// The voltage at a load that draws the power `S` through a line. It is not holomorphic.
#[test]
fn a_power_flow() {
    fn load(t: f64) -> Number {
        Number::new(0.8 + 0.3 * t.sin(), 0.3 + 0.1 * t.cos())
    }
    let voltage = |t| {
        let drop = load(t) * Number::new(0.05, -0.15);
        Number::new(0.5 + (0.25 - drop.re - drop.im.powi(2)).sqrt(), drop.im)
    };
    follow(
        "input S: complex; unknown V: complex from 1; V*conj((1 - V)/(0.05 + 0.15i)) = S;",
        |t| vec![column([load(t)])],
        |p| p.error("V", &column([voltage(p.t)])),
    );
}

/// Power is poured onto channels up to a common level, which the third's noise stays above.
#[test]
fn water_filling() {
    fn noise(t: f64) -> Matrix {
        column([1.0 + 0.3 * t.sin(), 0.8 + 0.2 * t.cos(), 3.0])
    }
    let shares = |noise: Matrix| {
        let level = (2.0 + noise[0].re + noise[1].re) / 2.0;
        noise.map(|floor| (level - floor.re).max(0.0).into())
    };
    follow(
        "input noise: [3]; unknown p: [3]; maximize sum(log(noise + p)); sum(p) = 2; p >= 0;",
        |t| vec![noise(t)],
        |p| p.error("p", &shares(noise(p.t))),
    );
}
