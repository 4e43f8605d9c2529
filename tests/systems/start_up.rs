//! Starting as users do: with no guess or a poor one, redundant equations and awkward units.

use std::f64::consts::TAU;

use crate::direct::{eigenpair_error, eigenpairs_error, eigenvalues, inverse, square_root};
use crate::flows::{column, eye, hermitian, rows, square, triple, waves};
use crate::harness::*;

/// The statements of a model whose unknown is `x`, and `x` as a function of `s = 2 + sin(t)`.
type Case = (&'static str, fn(f64) -> Matrix);

fn assert_found(cases: &[Case]) {
    let error = |&(text, x): &Case| {
        let answers = run(&format!("let s = 2 + sin(t); {text}"), &[], 200);
        (text, worst(&answers, |p| p.error("x", &x(2.0 + p.t.sin()))))
    };
    assert_within(BOUND, cases.iter().map(error));
}

#[test]
fn with_no_guess() {
    assert_found(&[
        ("unknown x; x^2 = s;", |s| column([s.sqrt()])),
        ("unknown x; 1/x = s;", |s| column([1.0 / s])),
        ("unknown x; log(-x) = s;", |s| column([-s.exp()])),
        ("unknown x; sqrt(x - 100) = s;", |s| column([100.0 + s * s])),
        ("unknown x; exp(x) = 1e-30*s;", |s| column([(1e-30 * s).ln()])),
        ("unknown x: complex; x^2 = -s;", |s| column([Number::I * s.sqrt()])),
        ("unknown x: [2]; maximize sum(log(x)); sum(x) = s;", |s| column([s / 2.0; 2])),
    ]);
}

#[test]
fn from_a_poor_guess() {
    assert_found(&[
        ("unknown x from 100; atan(x) = s/4;", |s| column([(s / 4.0).tan()])),
        ("unknown x from 50; tanh(x) = s/4;", |s| column([(s / 4.0).atanh()])),
        ("unknown x from 300; exp(x) = s;", |s| column([s.ln()])),
        ("unknown x: [2] from [-1.2; 1]; minimize 100*(x[1] - x[0]^2)^2 + (s - x[0])^2;", |s| {
            column([s, s * s])
        }),
    ]);
}

#[test]
fn with_redundant_equations() {
    assert_found(&[
        ("unknown x: [2]; sum(x) = s; 2*sum(x) = 2*s;", |s| column([s / 2.0; 2])),
        ("unknown x: [2] from 1; x^T*x = 2*s; (x^T*x)^2 = 4*s^2;", |s| column([s.sqrt(); 2])),
        ("unknown x: [2]; minimize x^T*x; sum(x) = s; 2*sum(x) = 2*s;", |s| column([s / 2.0; 2])),
    ]);
}

/// Each has two minima, of which `x` shows neither the sign.
#[test]
fn from_a_maximum_or_a_saddle() {
    assert_found(&[
        ("unknown y; minimize y^4 - 2*s*y^2; output x = y^2;", |s| column([s])),
        ("unknown y, z; minimize z^2 - y^2 + s*y^4; output x = y^2;", |s| column([0.5 / s])),
        ("unknown y; y^2 = s; 2*y^2 = 3; output x = y^2;", |s| column([(s + 6.0) / 5.0])),
        (
            "unknown y: [2] from [0; 1]; minimize y[0]^2 + 2*y[1]^2; output x = y.^2;
            y^T*y = s; 2*y^T*y = 2*s;",
            |s| column([s, 0.0]),
        ),
    ]);
}

#[test]
fn linear_programmes() {
    assert_found(&[
        ("unknown x: [2]; maximize 3*x[0] + 2*x[1]; sum(x) <= 4 + s; x[0] <= 2; x >= 0;", |s| {
            column([2.0, 2.0 + s])
        }),
        ("unknown x: [2]; maximize sum(x); x <= s; sum(x) <= 2*s;", |s| column([s; 2])),
        ("unknown x: [3]; minimize dot([2; 1; 3], x); sum(x) = 1e6*s; x >= 0;", |s| {
            column([0.0, 1e6 * s, 0.0])
        }),
    ]);
}

#[test]
fn in_awkward_units() {
    assert_found(&[
        ("unknown x: [2, 2]; x*x = 1e20*s*I;", |s| eye(2).scale(1e10 * s.sqrt())),
        ("unknown x: [2, 2]; x*x = 1e-20*s*I;", |s| eye(2).scale(1e-10 * s.sqrt())),
        ("unknown R from 1e6; unknown x from 1e-12; R*x = 1e-6*s; R/x = 1e18;", |s| {
            column([1e-12 * s.sqrt()])
        }),
        ("unknown x: [2]; minimize 1e-9*x^T*x; sum(x) = s; x[0] <= 0.2;", |s| {
            column([0.2, s - 0.2])
        }),
        // Ranges to five satellites, for an offset in metres and a clock's error in seconds.
        (
            "unknown x: [3]; unknown clock; let place = [100*s; 0; 0];
            fn misfit(at) = norm(x - 1e7*at) - norm(place - 1e7*at) + 3e8*(clock - 1e-7);
            misfit([2; 0; 1]) = 0; misfit([1; 2; 0]) = 0; misfit([1; -1; -1]) = 0;
            misfit([-2; 0; 0]) = 0; misfit([0; -1; 2]) = 0;",
            |s| column([100.0 * s, 0.0, 0.0]),
        ),
    ]);
    let text = "input A: [3, 3]; input b: [3]; unknown y: [3]; let D = diag([1e-9; 1; 1e9]);
        output x = [1e6; 1; 1e-6].*y; D*A*x = D*b;";
    let answers = feed(&compile(text, &[]), 200, |t| vec![square(t), triple(t)]);
    let error = worst(&answers, |p| p.error("x", &(inverse(&square(p.t)) * triple(p.t))));
    assert_within(BOUND, [("rows and columns", error)]);
}

#[test]
fn at_order_one() {
    assert_found(&[
        ("unknown x: [1, 1]; s*x + x*3 = I;", |s| column([1.0 / (s + 3.0)])),
        ("unknown x: [1, 1] lower; x*x^T = s;", |s| column([s.sqrt()])),
        ("unknown x: [1, 1] hermitian; 0.5i*x*(0.5i)^H - x + s*I = 0;", |s| column([s / 0.75])),
        (
            "unknown V from eigvecs(s); unknown x from eigvals(s); s*V = V*diag(x); V^T*V = I;",
            |s| column([s]),
        ),
    ]);
}

/// The point of a regular polygon that is nearest to one on the normal of a side.
#[test]
fn among_many_inequalities() {
    let normal = |side: usize| Number::cis(TAU * side as f64 / 60.0);
    let normals = Matrix::from_fn(60, 2, |k, j| [normal(k).re, normal(k).im][j].into());
    let nearest = |t: f64| column([1.0, 0.04 * t.sin()]);
    let text = "input N: [60, 2]; input p: [2]; unknown x: [2]; minimize norm(x - p)^2; N*x <= 1;";
    let sample = |t| vec![normals.clone(), nearest(t) + column([5.0, 0.0])];
    let answers = feed(&compile(text, &[]), 200, sample);
    assert_within(BOUND, [("x", worst(&answers, |p| p.error("x", &nearest(p.t))))]);
}

/// A real matrix with a pair of complex eigenvalues.
fn spiral(t: f64) -> Matrix {
    let (sin, cos) = t.sin_cos();
    rows([[0.2 * sin, 2.0 + 0.3 * cos, 0.1], [-2.0, 0.5, 0.3 * sin], [0.2, 0.1, 4.0]])
}

fn graded(t: f64) -> Matrix {
    let ramp =
        Matrix::from_fn(12, 12, |i, j| if i == j { 5.0 + 5.0 * i as f64 } else { 0.0 }.into());
    ramp + waves([12, 12], 1.0, t).hermitian_part()
}

#[test]
fn eigenpairs_of_any_matrix() {
    let all = |(declarations, normalisation, flow): (&'static str, &str, Flow)| {
        let text = format!("{declarations} A*V = V*diag(d); {normalisation};");
        let answers = feed(&compile(&text, &[]), 200, |t| vec![flow(t)]);
        (declarations, worst(&answers, |p| eigenpairs_error(&flow(p.t), &p["d"], &p["V"])))
    };
    let cases: [(_, _, Flow); 3] = [
        (
            "input A: [3, 3]; unknown V: [3, 3] complex from eigvecs(A);
            unknown d: [3] complex from eigvals(A);",
            "diag(V^H*V) = ones(3, 1)",
            spiral,
        ),
        (
            "input A: [3, 3] hermitian; unknown V: [3, 3] complex; unknown d: [3];",
            "V^H*V = I",
            hermitian,
        ),
        ("input A: [12, 12] symmetric; unknown V: [12, 12]; unknown d: [12];", "V^T*V = I", graded),
    ];
    assert_within(BOUND, cases.map(all));

    let text = "input A: [3, 3]; unknown x: [3] complex; unknown l: complex; A*x = l*x; x^H*x = 1;";
    let answers = feed(&compile(text, &[]), 200, |t| vec![spiral(t)]);
    let nearest = |p: &Answer| {
        let error = |exact| eigenpair_error(&spiral(p.t), exact, p["l"][0], &p["x"]);
        eigenvalues(&spiral(p.t)).into_iter().map(error).fold(f64::INFINITY, f64::min)
    };
    assert_within(BOUND, [("one pair", worst(&answers, nearest))]);
}

#[test]
fn at_a_larger_order() {
    let flow = |t| eye(40).scale(3.0) + waves([40, 40], 1.0, t);
    let model = compile("input A: [40, 40]; unknown X: [40, 40]; X*X = A;", &[]);
    let answers = feed(&model, 105, |t| vec![flow(t)]);
    assert_within(BOUND, [("X", worst(&answers, |p| p.error("X", &square_root(&flow(p.t)))))]);
}
