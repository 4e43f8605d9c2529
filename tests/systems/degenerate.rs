//! Systems that lose rank, or change it.

use znn_runtime::Status;

use crate::catalogue::example;
use crate::direct::pseudo_inverse;
use crate::examples::every_way;
use crate::flows::{column, crossing, deficient, eye, rows, tall};
use crate::harness::*;

#[test]
fn a_square_root_goes_on_through_a_singular_system() {
    let example = example("SquareRootSingular");
    for (way, run) in every_way(example) {
        let untracked = settled(&run).filter(|answer| answer.status != Status::Tracking);
        assert!(untracked.map(|answer| answer.t).all(|t| (4.9..5.2).contains(&t)), "{way}");
        // A look-ahead formula divides its own error by the vanishing eigenvalue, and is upset.
        let counts = |answer: &&Answer| way != "4_6" || !(4.9..7.0).contains(&answer.t);
        assert_within(BOUND, [(way, largest(settled(&run).filter(counts).map(example.judge)))]);
    }
}

/// Whether the singular sample looks singular depends on rounding, and so on the axes.
#[test]
fn a_double_root_costs_no_digits_however_its_axes_are_turned() {
    let model = compile("input A: [2, 2]; unknown X: [2, 2] from I; X*X = A;", &[]);
    for turn in 0..100 {
        let (sin, cos) = (f64::from(turn) / 50.0).sin_cos();
        let axes = rows([[cos, -sin], [sin, cos]]);
        let root = |t: f64| &axes * crossing(t) * axes.transpose();
        let answers = feed(&model, 300, |t| vec![root(t).pow(2)]);
        let errors = answers[200..].iter().map(|p| p.error("X", &root(p.t)));
        assert_within(BOUND, [(format!("turn {turn}").as_str(), largest(errors))]);
    }
}

/// The roots of `s²·I` that have both signs as eigenvalues form a surface. The least velocity
/// takes a symmetric one along its own ray.
#[test]
fn a_square_root_that_is_always_singular_takes_the_least_norm_step() {
    let text = "unknown X: [2, 2] from [0.6, 0.8; 0.8, -0.6]; X*X = (1 + sin(t)/2)*I;";
    let answers = run(text, &[], SAMPLES);
    assert!(settled(&answers).all(|answer| answer.status == Status::Singular));
    let root = |t: f64| rows([[0.6, 0.8], [0.8, -0.6]]).scale((1.0 + t.sin() / 2.0).sqrt());
    assert_within(BOUND, [("X", largest(settled(&answers).map(|p| p.error("X", &root(p.t)))))]);
}

/// Rank 2, then 3, then 2, then 1, then 2, for four seconds each.
fn changing_rank(t: f64) -> Matrix {
    match (t / 4.0 + 1e-9) as usize {
        1 => deficient(t) + column([0.0, 0.0, 1.0, -2.0]) * rows([[1.0, 0.0, -1.0]]),
        3 => tall(t).columns(0, 1) * eye(3).rows(0, 1),
        _ => deficient(t),
    }
}

#[test]
fn a_change_of_rank_is_reported_and_recovered_from() {
    let text = "input M: [4, 3]; unknown X: [3, 4] from pinv(M);
        M*X*M = M; X*M*X = X; (M*X)^T = M*X; (X*M)^T = X*M;";
    for formula in ["formula = auto", "formula = 4_6"] {
        let answers = feed(&compile(text, &[formula]), SAMPLES, |t| vec![changing_rank(t)]);
        for stretch in answers.chunks(200) {
            assert_ne!(stretch[0].status, Status::Tracking, "{formula} at {}", stretch[0].t);
            let judge = |p: &Answer| p.error("X", &pseudo_inverse(&changing_rank(p.t)));
            // The last prediction is for a sample of the next rank.
            assert_within(1e-3, [("soon", worst(&stretch[20..199], judge))]);
            assert_within(BOUND, [(formula, worst(&stretch[120..199], judge))]);
        }
    }
}

#[test]
fn a_minimum_that_splits_in_two_is_followed_along_one_branch() {
    let answers = run("unknown x; minimize x^4 + (1 - t)*x^2;", &[], 400);
    let side = answers[200]["x"][0].re.signum();
    let judge = |p: &Answer| p.error("x", &column([side * ((p.t - 1.0) / 2.0).sqrt()]));
    assert_within(BOUND, [("x", worst(&answers[150..], judge))]);
}

#[test]
fn a_saddle_is_never_shown_as_tracking() {
    for constraints in ["", "x[1] = 1;", "x[1] = 1; 2*x[1] = 2;"] {
        let text = format!("unknown x: [2]; minimize x[1]^2 - x[0]^2 + sin(t)*x[0]; {constraints}");
        let answers = run(&text, &[], 60);
        assert!(answers.iter().all(|answer| answer.status != Status::Tracking), "{constraints}");
    }
}
