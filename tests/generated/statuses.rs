//! What has no answer is never shown as tracked, and a fault does not outlast its cause.

use znn_runtime::Status;

use crate::both::Row;

both!(sylvester = "models/sylvester.znn"; Sylvester(A, B, C) -> (X));
both!(pole = "models/pole.znn"; Pole() -> (x));
both!(square_root = "models/square_root.znn"; SquareRoot(A) -> (X));
both!(infeasible = "models/infeasible.znn"; Infeasible() -> (x));

#[track_caller]
fn assert_never_tracking(runs: [Vec<Row>; 2]) {
    for row in runs.iter().flatten() {
        assert!(
            row.status != Status::Tracking && row.values.iter().all(|x| x.is_finite()),
            "{row:?}"
        );
    }
}

#[test]
fn a_nan_fails_its_own_step_alone() {
    // `A + B` is `2*I`, so `2*X = C`.
    let sample = |t: f64| {
        let entry = if (t - 1.0).abs() < 1e-9 { f64::NAN } else { t.sin() };
        vec![1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 2.0, entry, 4.0, 6.0]
    };
    for rows in sylvester(100, sample) {
        assert!(rows.iter().enumerate().all(|(k, row)| row.taken == (k != 50)));
        assert_eq!(rows[50].status, Status::Gap);
        rows[90].assert_tracks(&[1.0, rows[90].t.sin() / 2.0, 2.0, 3.0], 1e-9);
    }
}

#[test]
fn a_singular_equation_is_not_answered() {
    let sample = [[1.0, 0.0, 0.0, 2.0], [-1.0, 0.0, 0.0, 3.0], [1.0; 4]].concat();
    assert_never_tracking(sylvester(100, |_| sample.clone()));
}

#[test]
fn a_problem_with_no_solution_is_not_answered() {
    assert_never_tracking(square_root(200, |_| vec![0.0, 0.0, 1.0, 0.0]));
    assert_never_tracking(infeasible(200, |_| Vec::new()));
}

#[test]
fn a_pole_is_passed_and_not_tracked() {
    for rows in pole(150, |_| Vec::new()) {
        let mut near = rows.iter().filter(|row| (row.t - 1.0).abs() < 0.03);
        assert!(near.all(|row| row.status != Status::Tracking), "{:?}", &rows[45..55]);
        rows[20].assert_tracks(&[1.0 / (1.0 - rows[20].t)], 1e-5);
        rows[149].assert_tracks(&[-0.5], 1e-8);
    }
}
