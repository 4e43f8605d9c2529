//! The planner's choices, and the solvers that a cruising tracker uses, against known solutions.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use znn_dsl::Compiled;
use znn_dsl::source::Source;
use znn_engine::contract::{Fallback, Mixed};
use znn_engine::status::Status;
use znn_engine::track::Stamp;

fn compile(n: usize, body: &str) -> Compiled {
    let source = Source::new("test", format!("model M {{ dim n = {n}; {body} }}"));
    znn_dsl::compile(&source)
        .unwrap_or_else(|errors| panic!("{}", errors[0].render(&source, false)))
}

#[test]
fn an_operator_is_matched_however_it_is_spelled() {
    let cases = [
        ("", "A*X + X*B = C", "Sylvester"),
        ("", "(C - X*B)/2 = 0.5*A*X + 3*X", "Sylvester"),
        ("", "(X^T*A + B*X^T)^T = C", "Sylvester"),
        ("", "X^2 = A", "Sylvester"),
        ("", "A*X*B + C*X*A = B", "Sylvester"),
        ("symmetric", "A^T*X + X*A - X*B*B^T*X + I = 0", "Sylvester"),
        ("", "X = A*X*B + C", "Stein"),
        ("hermitian", "A*X*A^H - X + I = 0", "Stein"),
        ("", "A*X*B = C", "one-sided"),
        ("", "X*A + X*B + X = C", "one-sided"),
        ("", "2*I = X*(A + B)", "no linear solve"),
        ("lower", "A*A^T = X*X^T", "triangular"),
        ("", "unknown d: [n]; X^T*X = I; X*diag(d) = (A + A^T)*X", "all eigenpairs"),
        ("", "X.^3 + X = A", "entry by entry"),
    ];
    for (structure, equations, expected) in cases {
        let plan = compile(
            24,
            &format!("input A, B, C: [n, n]; unknown X: [n, n] {structure}; {equations};"),
        )
        .plan;
        let method = plan.direct_method.or(plan.reusing_method).unwrap_or("none");
        assert!(method.contains(expected), "`{equations}` is solved by {method}");
        assert_eq!(plan.blueprint().fallback, Fallback::Iterative, "{equations}");
    }
}

/// A matrix that swings about `diag(1, …, 2)`.
fn swinging(n: usize, seed: usize, t: f64) -> DMatrix<f64> {
    DMatrix::from_fn(n, n, |i, j| {
        let phase = ((seed + 1 + i * n + j) as f64).powi(2);
        f64::from(i == j) * (1.0 + i as f64 / n as f64)
            + 0.3 * (t + phase).sin() / (n as f64).sqrt()
    })
}

/// The same motion, without the noise that rounding `t` to a large phase adds.
fn gliding(n: usize, seed: usize, t: f64) -> DMatrix<f64> {
    let [start, quarter, half] = [0.0, 0.5, 1.0].map(|turn| swinging(n, seed, turn * PI));
    let centre = (&start + half) / 2.0;
    (start - &centre) * t.cos() + (quarter - &centre) * t.sin() + centre
}

/// Follows `A*X + X*B = C` with a known `X`, and gives each prediction's status and relative error.
fn follow(
    compiled: &Compiled,
    n: usize,
    flow: impl Fn(usize) -> [DMatrix<f64>; 3],
) -> Vec<(Status, f64)> {
    let mut run = compiled.simulate();
    let step = |k: usize| {
        let [a, b, x] = flow(k);
        let c = &a * &x + &x * &b;
        run.step(Stamp::Next, &[a.as_slice(), b.as_slice(), c.as_slice()].concat()).unwrap();
        let (prediction, [.., next]) = (run.prediction(), flow(k + 1));
        (
            prediction.status,
            (DMatrix::from_column_slice(n, n, prediction.values) - &next).norm() / next.norm(),
        )
    };
    (0..400).map(step).collect()
}

const SYLVESTER: &str = "input A, B, C: [n, n]; unknown X: [n, n]; A*X + X*B = C;";

fn worst(results: &[(Status, f64)]) -> f64 {
    assert!(results.iter().all(|&(status, _)| status == Status::Tracking));
    results.iter().fold(0.0, |worst, &(_, error)| error.max(worst))
}

#[test]
fn single_precision_corrections_lose_no_accuracy_in_any_units() {
    for n in [3, 12] {
        let compiled = compile(n, SYLVESTER);
        assert!(matches!(
            compiled.plan.blueprint().mixed,
            Some(Mixed::NewtonSchulz | Mixed::Doubling(_))
        ));
        for unit in [1.0, 1e-9, 1e9, 1e-45, 1e45] {
            let flow = |k: usize| [0, 1, 2].map(|seed| swinging(n, seed, 0.02 * k as f64) * unit);
            let error = worst(&follow(&compiled, n, flow)[30..]);
            assert!(error < 1e-11, "{error:e} at n = {n}, in units of {unit:e}");
        }
    }
}

#[test]
fn a_system_too_ill_conditioned_for_single_precision_is_still_followed() {
    for n in [3, 12] {
        let flow = |k: usize| {
            let t = 0.02 * k as f64;
            let turn = swinging(n, 0, t).qr().q();
            let spectrum = DMatrix::from_fn(n, n, |i, j| {
                if i != j {
                    0.0
                } else if i == 0 {
                    1e-6
                } else {
                    1.0
                }
            });
            [&turn * spectrum * turn.transpose(), DMatrix::identity(n, n) * 1e-7, swinging(n, 2, t)]
        };
        // Rounding, times the condition number, times what extrapolation makes of noise.
        let error = worst(&follow(&compile(n, SYLVESTER), n, flow)[40..]);
        assert!(error < 1e-7, "{error:e} at n = {n}");
    }
}

#[test]
fn a_fast_flow_outruns_old_factors_and_is_still_followed() {
    for n in [3, 12] {
        let flow = |k: usize| {
            [(0, 0.5), (1, 0.4), (2, 0.02)].map(|(seed, turn)| swinging(n, seed, turn * k as f64))
        };
        let error = worst(&follow(&compile(n, SYLVESTER), n, flow)[30..]);
        assert!(error < 1e-11, "{error:e} at n = {n}");
    }
}

#[test]
fn a_jump_under_old_factors_is_reported_and_recovered_from() {
    for n in [3, 12] {
        let flow = |k: usize| {
            let (sign, offset) = if k < 200 { (1.0, 0) } else { (-3.0, 5) };
            [0, 1, 2].map(|seed| swinging(n, seed + offset, 0.02 * k as f64) * sign)
        };
        let results = follow(&compile(n, SYLVESTER), n, flow);
        assert_ne!(results[200].0, Status::Tracking);
        assert!(worst(&results[240..]) < 1e-11);
    }
}

#[test]
fn a_large_linear_system_is_solved_by_an_inverse_that_is_kept_up_to_date() {
    let n = 32;
    let compiled = compile(n, "input A: [n, n]; input b: [n]; unknown x: [n]; A*x = b;");
    let mixed = compiled.plan.blueprint().mixed;
    assert!(matches!(mixed, Some(Mixed::Series(series)) if series.improved > 0));
    let flow = |k: usize| [0, 1].map(|seed| gliding(n, seed, 0.02 * k as f64));
    let mut run = compiled.simulate();
    for k in 0..1200 {
        let ([a, b], [next_a, next_b]) = (flow(k), flow(k + 1));
        run.step(Stamp::Next, &[a.as_slice(), b.column(0).as_slice()].concat()).unwrap();
        let (prediction, exact) = (run.prediction(), next_a.lu().solve(&next_b.column(0)).unwrap());
        let error = (DVector::from_column_slice(prediction.values) - &exact).norm() / exact.norm();
        assert!(k < 40 || error < 1e-10, "{error:e} at {k}, by {}", prediction.scheme);
    }
}

#[test]
fn all_eigenpairs_are_followed_through_a_jump_that_puts_their_formula_in_doubt() {
    let (n, pairs) = (24, "input A: [n, n] symmetric; unknown V: [n, n] from eigvecs(A);");
    let body = format!("{pairs} unknown d: [n] from eigvals(A); A*V = V*diag(d); V^T*V = I;");
    let compiled = compile(n, &body);
    let mut run = compiled.simulate();
    for k in 0..60 {
        let swing = swinging(n, 0, 0.02 * k as f64 + if k < 30 { 0.0 } else { 0.5 });
        let a = &swing
            + swing.transpose()
            + DMatrix::from_fn(n, n, |i, j| f64::from(i == j) * i as f64);
        run.step(Stamp::Next, a.as_slice()).unwrap();
        let mut exact = a.symmetric_eigenvalues();
        exact.as_mut_slice().sort_by(f64::total_cmp);
        let error = (DVector::from_column_slice(&run.solution().unwrap()[n * n..]) - exact).amax();
        assert!(error < 1e-9, "{error:e} at {k}");
        assert!(k != 30 || run.prediction().status != Status::Tracking);
    }
}

/// Only half of a symmetric residual is read, and a usual step looks for NaN there.
#[test]
fn a_nan_on_either_side_of_the_diagonal_is_refused_once_settled() {
    let body = "input A: [n, n]; input G, Q: [n, n] symmetric;
        unknown X: [n, n] symmetric from 4*eye(n); A^T*X + X*A - X*G*X + Q = 0;";
    for n in [4, 12] {
        let compiled = compile(n, body);
        let (mut run, mut k) = (compiled.simulate(), 0);
        let mut sample = || {
            k += 1;
            let [a, g, q] = [0, 1, 2].map(|seed| gliding(n, seed, 0.02 * f64::from(k)));
            [a, &g + g.transpose(), &q + q.transpose()].map(|m| m.as_slice().to_vec()).concat()
        };
        for place in (0..3).flat_map(|input| [n - 1, n * (n - 1)].map(|at| input * n * n + at)) {
            (0..60).for_each(|_| run.step(Stamp::Next, &sample()).unwrap());
            assert_eq!(run.prediction().iterations, 1, "at n = {n}");
            let mut spoilt = sample();
            spoilt[place] = f64::NAN;
            assert!(run.step(Stamp::Next, &spoilt).is_err(), "entry {place} at n = {n}");
        }
    }
}

/// The right side has nothing along the direction that is lost, so no series shows the loss.
#[test]
fn a_doubling_series_does_not_track_through_a_loss_of_rank() {
    let n = 6;
    let flow = |k: usize| {
        let least = (1.0 - 0.004 * k as f64).max(0.0);
        let [mut a, mut b, mut x] = [0, 1, 2].map(|seed| gliding(n, seed, 0.02 * k as f64));
        for matrix in [&mut a, &mut b, &mut x] {
            matrix.row_mut(0).fill(0.0);
            matrix.column_mut(0).fill(0.0);
        }
        (a[0], b[0]) = (least, least);
        [a, b, x]
    };
    let results = follow(&compile(n, SYLVESTER), n, flow);
    assert!(worst(&results[30..240]) < 1e-9);
    // The rank goes at sample 250, and the next solve is at most a stride later.
    assert!(results[256..].iter().all(|&(status, _)| status != Status::Tracking));
}
