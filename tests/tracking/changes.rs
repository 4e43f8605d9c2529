//! Smooth flows that have settled, and what interrupts them.

use znn_dsl::interpret::Simulation;
use znn_engine::track::Stamp;

use crate::cases::{Case, EIGEN, Matrix, ROOT, SYLVESTER, Sample, distance};
use crate::rig::{Row, TAU, assert_none, compile, errors, follow_case, step, worst};

const CASES: [Case; 3] = [SYLVESTER, ROOT, EIGEN];

const SETTLED: usize = 300;
const TOLERANCE: f64 = 1e-3;

fn run_to(run: &mut dyn Simulation, case: &Case, count: usize) -> Row {
    let rows = (0..count).map(|k| step(run, Stamp::Next, &case.sample(k as f64 * TAU).flat()));
    rows.last().expect("some samples")
}

#[test]
fn a_long_smooth_flow_stays_ahead_of_4_5_at_its_worst() {
    for case in CASES {
        let [auto, fixed] = ["", "formula=4_5"].map(|set| follow_case(&case, set, 4000));
        let [auto, fixed] = [auto, fixed].map(|rows| worst(&errors(&case, &rows[200..])));
        println!("{:12} at worst {auto:.1e} against {fixed:.1e}", case.name);
        assert!(auto * 20.0 < fixed, "{}", case.name);
    }
}

#[test]
fn every_sample_has_its_own_residual() {
    let model = compile(&SYLVESTER.text(), "");
    let mut run = model.simulate();
    let mut last = run_to(&mut *run, &SYLVESTER, SETTLED);
    for k in SETTLED..SETTLED + 12 {
        let sample = SYLVESTER.sample(k as f64 * TAU);
        let x = Matrix::from_column_slice(3, 2, &last.values);
        let [a, b, c] = &sample.values[..] else { panic!("three inputs") };
        let expected = (a * &x + &x * b - c).norm();
        last = step(&mut *run, Stamp::Next, &sample.flat());
        assert!((last.residual - expected).abs() < 1e-14, "{} for {expected}", last.residual);
    }
}

#[test]
fn other_times_are_predicted_and_the_run_is_not_affected() {
    for case in CASES {
        let model = compile(&case.text(), "");
        let [mut run, mut untouched] = [(); 2].map(|()| model.simulate());
        run_to(&mut *run, &case, SETTLED);
        run_to(&mut *untouched, &case, SETTLED);
        for k in SETTLED..SETTLED + 12 {
            let (now, sample) = (k as f64 * TAU, case.sample(k as f64 * TAU).flat());
            let row = step(&mut *run, Stamp::Next, &sample);
            assert_eq!(row, step(&mut *untouched, Stamp::Next, &sample));
            assert!(case.error(now, run.solution().unwrap()) < 1e-8, "{}", case.name);
            for ahead in [0.0, 0.4 * TAU, TAU, 2.0 * TAU] {
                let error = case.error(now + ahead, run.ahead(ahead).unwrap().values);
                assert!(error < 1e-8, "{}: {error:e} at {ahead}", case.name);
            }
        }
    }
}

/// A change to the flow that lasts, given the samples since it began.
type Change = fn(&Case, &mut Sample, usize);

const CHANGES: [(&str, Change); 6] = [
    ("a tiny jump", |case, sample, _| case.disturb(sample, |entry| entry + 1e-7)),
    ("a small jump", |case, sample, _| case.disturb(sample, |entry| entry + 3e-4)),
    ("a jump", |case, sample, _| case.disturb(sample, |entry| entry + 0.05)),
    ("a bend", |case, sample, since| case.disturb(sample, |entry| entry + 2e-3 * since as f64)),
    // These two make the residual smaller than it was, though the solution has moved.
    ("a collapse", |case, sample, _| case.disturb(sample, |entry| (entry + 0.05) * 1e-10)),
    ("a collapse of one input", |_, sample, _| sample.values[0] *= 1e-10),
];

#[test]
fn a_lasting_change_is_never_tracked_wrongly() {
    let mut complaints = Vec::new();
    for case in CASES {
        let model = compile(&case.text(), "");
        for (start, (name, change)) in
            (SETTLED..SETTLED + 4).flat_map(|start| CHANGES.map(|change| (start, change)))
        {
            let mut run = model.simulate();
            let mut last = run_to(&mut *run, &case, start);
            for since in 0..80 {
                let mut sample = case.sample((start + since) as f64 * TAU);
                change(&case, &mut sample, since);
                let exact = case.solve(&sample, &last.values).expect("a regular sample");
                let error = distance(&exact, &last.values);
                last = step(&mut *run, Stamp::Next, &sample.flat());
                if (last.tracks() && error > 2.0 * TOLERANCE) || (since >= 60 && error > 1e-8) {
                    let place = format!("{}, {name} at {start}+{since}", case.name);
                    complaints.push(format!("{place}: {error:e}, {:?}", last.status));
                    break;
                }
            }
        }
    }
    assert_none(&complaints);
}
