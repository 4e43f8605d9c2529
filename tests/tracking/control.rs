//! What a control loop needs: current answers, a budget, rates, and an error estimate.

use znn_engine::random::Random;
use znn_engine::status::Status;
use znn_engine::track::Stamp;

use crate::cases::{ALL, Case, Sample, distance};
use crate::rig::{Row, TAU, assert_none, at, compile, follow, gaussian, step};

/// A sensor's stamps and samples of a case. Its flow skips a second at the hundredth.
fn record(case: &Case, noise: f64) -> Vec<(f64, Sample)> {
    let mut random = Random::new(4);
    let read = |k| {
        let t = TAU * (f64::from(k) + 0.2 * random.signed::<f64>());
        let mut sample = case.sample(if k < 100 { t } else { t + 1.0 });
        case.disturb(&mut sample, |entry| entry + noise * gaussian(&mut random));
        (t, sample)
    };
    (0..200).map(read).collect()
}

fn replay(case: &Case, settings: &str, record: &[(f64, Sample)]) -> Vec<Row> {
    let model = compile(&case.text(), settings);
    let mut run = model.simulate();
    record.iter().map(|(t, sample)| step(&mut *run, at(*t), &sample.flat())).collect()
}

fn error(case: &Case, sample: &Sample, values: &[f64]) -> f64 {
    distance(&case.solve(sample, values).expect("a regular sample"), values)
}

#[test]
fn every_current_answer_is_its_own_samples_solution() {
    let mut complaints = Vec::new();
    for case in ALL.into_iter().flat_map(Case::both_ways) {
        for (settings, limit) in
            [("", 1e-12), ("formula=4_5 start=euler", 1e-12), ("precision=f32", 1e-5)]
        {
            for noise in [0.0, 1e-4, 0.1] {
                let record = record(&case, noise);
                let rows = replay(&case, &format!("answer=current {settings}"), &record);
                let wrong = rows.iter().zip(&record).position(|(row, (t, sample))| {
                    !row.tracks()
                        || row.t != *t
                        || error(&case, sample, &row.values) > limit
                        || (row.residual > 100.0 * limit && case.name != "least squares")
                });
                complaints.extend(wrong.map(|k| {
                    format!("{} [{settings}] {noise} at {k}: {:?}", case.label(), rows[k])
                }));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn current_outputs_are_of_the_samples_own_inputs() {
    let text = "input b; unknown x; minimize (x - b)^2; output gap = x - b; output twice = 2*b;";
    let mut random = Random::new(1);
    let samples: Vec<f64> =
        (0..200).map(|k| 2.0 + f64::from(k) * TAU + 0.01 * gaussian(&mut random)).collect();
    let rows = follow(&compile(text, "answer=current"), 200, |t| {
        vec![samples[(t / TAU).round() as usize]]
    });
    for (row, b) in rows.iter().zip(samples) {
        assert!(
            (row.values[0] - b).abs() < 1e-14
                && row.values[1].abs() < 1e-14
                && row.values[2] == 2.0 * b
        );
    }
}

#[test]
fn no_step_passes_its_budget_and_the_work_is_done_later() {
    let mut complaints = Vec::new();
    for (case, budget) in ALL.into_iter().flat_map(|case| [1, 2, 5].map(|budget| (case, budget))) {
        let record = record(&case, 1e-5);
        for answer in ["next", "current"] {
            let rows = replay(&case, &format!("budget={budget} answer={answer}"), &record);
            let wrong = rows.iter().zip(&record).enumerate().position(|(k, (row, (_, sample)))| {
                let is_false =
                    answer == "current" && row.tracks() && error(&case, sample, &row.values) > 2e-3;
                row.iterations > budget || is_false || (k % 100 >= 40 && !row.tracks())
            });
            complaints.extend(
                wrong.map(|k| format!("{} {budget} {answer} at {k}: {:?}", case.name, rows[k])),
            );
        }
    }
    assert_none(&complaints);
}

#[test]
fn the_estimated_error_is_the_last_predictions_miss() {
    // These have no one answer to compare with, or one that is clamped to its bounds afterwards.
    let incomparable = ["eigenvector", "wide", "bounded"];
    for case in ALL.into_iter().filter(|case| !incomparable.contains(&case.name)) {
        let (model, mut random) = (compile(&case.text(), ""), Random::new(2));
        let (mut run, mut last) = (model.simulate(), Vec::new());
        for k in 0..200 {
            let mut sample = case.sample(f64::from(k) * TAU);
            case.disturb(&mut sample, |entry| entry + 1e-5 * gaussian(&mut random));
            let row = step(&mut *run, Stamp::Next, &sample.flat());
            // It is relative to the recent peak, which is up to twice the present size.
            let ratio = if k > 20 { row.error / error(&case, &sample, &last) } else { 1.0 };
            assert!((0.4..1.3).contains(&ratio), "{} at {k}: {ratio}", case.name);
            last = row.values;
        }
    }
}

#[test]
fn rates_are_of_the_unpacked_unknowns_at_the_time_of_the_answer() {
    for structure in ["", "symmetric", "hermitian", "diagonal", "lower", "upper", "complex"] {
        let base = match structure {
            "symmetric" => "[1, 2; 2, 3]",
            "hermitian" | "complex" => "[1, 2 + 4i; 2 - 4i, 3]",
            "diagonal" => "[1, 0; 0, 3]",
            "lower" => "[1, 0; 2, 3]",
            _ => "[1, 2; 0, 3]",
        };
        let text =
            format!("input a; unknown s; unknown X: [2, 2] {structure}; s = a^2; X = a*{base};");
        for settings in ["", "answer=current", "formula=4_5"] {
            let (model, mut rates) = (compile(&text, settings), Vec::new());
            let mut run = model.simulate();
            let rows = (0..60).map(|k| step(&mut *run, Stamp::Next, &[(f64::from(k) * TAU).exp()]));
            let row = rows.last().expect("some rows");
            run.rates(&mut rates);
            let exact = row
                .values
                .iter()
                .enumerate()
                .map(|(k, value)| if k == 0 { 2.0 * value } else { *value });
            assert_eq!(rates.len(), row.values.len());
            assert!(
                exact.zip(&rates).all(|(a, b)| (a - b).abs() < 1e-4),
                "{structure} [{settings}]: {rates:?}"
            );
        }
    }
}

#[test]
fn scatter_above_the_tolerance_is_noisy_and_a_lag_is_not() {
    for case in ALL {
        let rows = replay(&case, "tolerance=1e-6", &record(&case, 1e-3));
        let settled = rows.iter().enumerate().filter(|(k, _)| k % 100 >= 40);
        assert!(settled.into_iter().all(|(_, row)| row.status == Status::Noisy), "{}", case.name);
    }
    let rows =
        follow(&compile("input b: [2]; unknown x: [2]; x = b;", "tolerance=1e-9"), 200, |t| {
            vec![(10.0 * t).cos(), (10.0 * t).sin()]
        });
    assert!(rows[60..].iter().all(|row| row.status == Status::Lost));
}

#[test]
fn a_small_step_beside_a_large_offset_is_no_root() {
    for settings in ["", "answer=current", "budget=1"] {
        let model = compile(
            "unknown x from 10001; (x - 10000)^2 = 1 - 2*t;",
            &format!("tau=0.01 {settings}"),
        );
        let rows = follow(&model, 150, |_| Vec::new());
        assert!(
            rows[10..45].iter().all(Row::tracks) && !rows[51..].iter().any(Row::tracks),
            "[{settings}]"
        );
    }
}

#[test]
fn an_euler_start_is_settling_for_as_long_as_it_converges() {
    let model =
        compile("unknown x from 5; x = sin(t);", "formula=euler start=euler h=0.05 tolerance=0.01");
    let rows = follow(&model, 200, |_| Vec::new());
    let first = rows.iter().position(Row::tracks).expect("convergence");
    assert!(first > 80 && rows[..first].iter().all(|row| row.status == Status::Settling));
}
