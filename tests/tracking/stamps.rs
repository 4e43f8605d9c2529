//! Real time stamps, and other horizons.

use znn_engine::random::Random;
use znn_engine::status::{Status, StepError};
use znn_engine::track::{Scheme, Stamp};

use crate::cases::{ALL, Case, LINEAR, ROOT};
use crate::rig::{Row, TAU, assert_none, at, compile, errors, follow, gaussian, rms, step, worst};

/// Runs a case with gaps that are given in units of the default `tau`.
fn follow_gaps(case: &Case, settings: &str, mut gap: impl FnMut(usize) -> f64) -> Vec<Row> {
    let (model, mut t) = (compile(&case.text(), settings), 0.0);
    let mut run = model.simulate();
    let row = |k| {
        t += gap(k) * TAU;
        step(&mut *run, at(t), &case.sample(t).flat())
    };
    (0..300).map(row).collect()
}

#[test]
fn uneven_stamps_keep_a_high_order() {
    let mut complaints = Vec::new();
    for case in ALL.into_iter().flat_map(Case::both_ways) {
        for (settings, limit) in [("", 1e-9), ("formula=4_5", 1e-9), ("formula=adams5", 1e-8)] {
            let mut random = Random::new(3);
            let rows = follow_gaps(&case, settings, |_| 1.0 + 0.5 * random.signed::<f64>());
            let error = rms(&errors(&case, &rows[50..]));
            // Without exact rates, uneven steps leave a path that is rough along free directions.
            let limit = if case.is_wide() { 1e-5 } else { limit };
            if error > limit || !rows[15..].iter().all(Row::tracks) {
                complaints.push(format!("{} [{settings}]: {error:.1e}", case.label()));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn a_fixed_formula_says_when_the_stamps_rule_it_out() {
    let rows = follow_gaps(&LINEAR, "formula=4_5", |k| if k == 100 { 1.3 } else { 1.0 });
    assert_eq!([rows[99].scheme, rows[120].scheme], [Scheme::LookAhead; 2]);
    assert!(matches!(rows[100].scheme, Scheme::Fit { .. }));
    assert!(worst(&errors(&LINEAR, &rows[50..])) < 1e-7);
}

#[test]
fn dropouts_and_outages_are_survived() {
    let mut complaints = Vec::new();
    for case in ALL.into_iter().flat_map(Case::both_ways) {
        for gap in [2.0, 11.0, 150.0, 5000.0] {
            let rows = follow_gaps(&case, "", |k| if k == 100 { gap } else { 1.0 });
            let error = worst(&errors(&case, &rows[125..]));
            let ridden = gap > if case.is_wide() { 2.0 } else { 11.0 }
                || rows[100..].iter().all(Row::tracks);
            if error > 1e-9 || !ridden || !rows[115..].iter().all(Row::tracks) {
                complaints.push(format!("{} after {gap}: {error:.1e} {ridden}", case.label()));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn stamps_that_nearly_repeat_do_not_amplify_rounding() {
    for gap in [1e-9, 1e-4] {
        let rows = follow_gaps(&ROOT, "", |k| if k % 7 == 6 { gap } else { 1.0 });
        let error = worst(&errors(&ROOT, &rows[50..]));
        assert!(error < 1e-9, "{gap}: {error:e}");
    }
}

#[test]
fn tau_may_differ_from_the_pace_of_the_stamps() {
    for (settings, limit) in [
        ("tau=0.002", 1e-11),
        ("tau=0.1", 1e-8),
        ("tau=0.03 formula=4_5", 1e-10),
        ("tau=1e-8 precision=f32", 1e-5),
    ] {
        let rows = follow_gaps(&LINEAR, settings, |_| 1.0);
        let error = worst(&errors(&LINEAR, &rows[50..]));
        assert!(error < limit && rows[15..].iter().all(Row::tracks), "{settings}: {error:e}");
    }
}

#[test]
fn unix_times_lose_no_accuracy() {
    for settings in ["", "formula=4_5", "precision=f32"] {
        let model = compile(&ROOT.text(), settings);
        let plain = follow(&model, 200, |t| ROOT.sample(t).flat());
        let mut run = model.simulate();
        for (k, plain) in plain.iter().enumerate() {
            let t = k as f64 * TAU;
            let row = step(&mut *run, at(1.7e9 + t), &ROOT.sample(t).flat());
            assert_eq!(row.values, plain.values, "{settings}, sample {k}");
            assert!((row.t - 1.7e9 - plain.t).abs() < 1e-6);
        }
    }
}

#[test]
fn a_refused_stamp_changes_nothing() {
    let model = compile(&ROOT.text(), "");
    let (plain, mut run) = (follow(&model, 120, |t| ROOT.sample(t).flat()), model.simulate());
    for (k, plain) in plain.iter().enumerate() {
        let t = k as f64 * TAU;
        assert_eq!(step(&mut *run, at(t), &ROOT.sample(t).flat()).values, plain.values);
        for stamp in [t, t - 1.0, f64::NAN] {
            let row = step(&mut *run, at(stamp), &ROOT.sample(9.0).flat());
            assert!(row.result.is_err() && row.values == plain.values);
        }
    }
}

#[test]
fn any_horizon_can_be_asked_for_without_disturbing_the_run() {
    let limits =
        [(0.0, 1e-11), (0.007, 1e-10), (-0.03, 1e-10), (0.1, 1e-7), (0.5, 1e-2), (1e3, 2.0)];
    let mut complaints = Vec::new();
    for case in ALL.into_iter().flat_map(Case::both_ways) {
        let model = compile(&case.text(), "");
        let (plain, mut run) = (follow(&model, 150, |t| case.sample(t).flat()), model.simulate());
        assert_eq!(run.ahead(0.0).err(), Some(StepError::NotStarted));
        for (k, plain) in plain.iter().enumerate() {
            assert_eq!(&step(&mut *run, Stamp::Next, &case.sample(k as f64 * TAU).flat()), plain);
            for (seconds, limit) in limits.into_iter().filter(|_| k % 49 == 48) {
                let ahead = run.ahead(seconds).expect("a started run");
                let error = case.error(ahead.t, ahead.values);
                if error > limit {
                    complaints.push(format!("{} {seconds} at {k}: {error:.1e}", case.label()));
                }
            }
        }
        assert!(run.ahead(1e300).expect("a finite time").values.iter().all(|x| x.is_finite()));
    }
    assert_none(&complaints);
}

#[test]
fn a_long_horizon_on_noisy_data_has_under_an_eighth_of_the_error_of_holding() {
    let (model, mut random) = (compile("input b; unknown x; x = b;", ""), Random::new(8));
    let (mut run, mut predicted, mut held) = (model.simulate(), Vec::new(), Vec::new());
    for t in (0..1000).map(|k| f64::from(k) * TAU) {
        step(&mut *run, Stamp::Next, &[t.sin() + 1e-3 * gaussian(&mut random)]);
        predicted.push(run.ahead(0.2).expect("a started run").values[0] - (t + 0.2).sin());
        held.push(t.sin() - (t + 0.2).sin());
    }
    let ratio = rms(&predicted[100..]) / rms(&held[100..]);
    assert!(ratio < 0.125, "{ratio}");
}

#[test]
fn a_gap_coasts() {
    let model = compile("input b; unknown x; 2*x = b; output y = x + b;", "");
    let missing = |t: f64| (2.99..3.09).contains(&t);
    let rows = follow(&model, 200, |t| vec![if missing(t) { f64::NAN } else { 2.0 * t.sin() }]);
    for row in &rows[50..] {
        assert_eq!(row.status, if missing(row.t - TAU) { Status::Gap } else { Status::Tracking });
        assert!((row.values[0] - row.t.sin()).hypot(row.values[1] - 3.0 * row.t.sin()) < 1e-8);
    }
}
