//! Every example, by both back ends, driven by time and by samples, in both precisions.

use znn_runtime::Status;
use znn_runtime::nalgebra::{Matrix2, Matrix3, Matrix3x2};

use crate::catalogue::{Example, SMOOTH, SPECIAL, SylvesterSampled, example, sylvester};
use crate::harness::*;

fn assert_all_within(bound: f64, track: impl Fn(&Example) -> Vec<Answer>) {
    let figure = |example: &Example| (example.name, worst(&track(example), example.judge));
    assert_within(bound, SMOOTH.iter().map(figure));
}

#[test]
fn generated() {
    assert_all_within(BOUND, |example| (example.generated)(SAMPLES));
}

#[test]
fn interpreted() {
    assert_all_within(BOUND, |example| run(example.text, &[], SAMPLES));
}

#[test]
fn sampled() {
    assert_all_within(BOUND, |example| example.sampled(&[], SAMPLES));
}

/// The lower half are the examples that stride, which the others must not be left to make up for.
#[test]
fn at_its_worst_auto_is_twenty_times_below_4_5() {
    let gain = |example: &Example| {
        let settings: [&[&str]; 2] = [&[], &["formula = 4_5"]];
        let [auto, fixed] =
            settings.map(|set| worst(&example.sampled(set, SAMPLES), example.judge));
        println!("{} {auto:.1e} against {fixed:.1e}", example.name);
        fixed / auto
    };
    // One example has no error, and one defeats the formula.
    let mut gains: Vec<f64> = SMOOTH.iter().map(gain).filter(|gain| gain.is_normal()).collect();
    gains.sort_by(f64::total_cmp);
    let mean = |gains: &[f64]| gains.iter().product::<f64>().powf(1.0 / gains.len() as f64);
    let (all, lower_half) = (mean(&gains), mean(&gains[..gains.len() / 2]));
    println!("geometric mean of the gain: {all:.0}, or {lower_half:.0} over the lower half");
    assert!(all >= 20.0 && lower_half >= 15.0);
}

#[test]
fn sampled_under_4_6() {
    assert_all_within(BOUND, |example| match example.name {
        // Its Jacobian turns faster than a look-ahead formula can follow at 50 Hz.
        "Mvdr" => example.sampled(&["formula = 4_6", "tau = 0.002"], 10 * SAMPLES),
        // The formula's own error on this path is 1.4e-7 at 50 Hz.
        "MixedConstraints" => example.sampled(&["formula = 4_6", "tau = 0.01"], 2 * SAMPLES),
        _ => example.sampled(&["formula = 4_6"], SAMPLES),
    });
}

/// Four digits of the seven that `f32` has.
const SINGLE_BOUND: f64 = 1e-4;

#[test]
fn single_precision() {
    assert_all_within(SINGLE_BOUND, |example| run(example.text, &["precision = f32"], SAMPLES));
}

#[test]
fn sampled_in_single_precision() {
    assert_all_within(SINGLE_BOUND, |example| example.sampled(&["precision = f32"], SAMPLES));
}

#[test]
fn no_example_passes_by_standing_still() {
    for example in SMOOTH {
        let mut answers = (example.generated)(300);
        let held = answers[100].values.clone();
        answers.iter_mut().for_each(|answer| answer.values = held.clone());
        assert!(worst(&answers, example.judge) > 1e-2, "{}", example.name);
    }
}

#[test]
fn back_ends_agree() {
    let difference = |example: &Example| {
        let (generated, interpreted) = ((example.generated)(300), run(example.text, &[], 300));
        let pairs = settled(&generated).zip(settled(&interpreted));
        let differences =
            pairs.flat_map(|(a, b)| a.values.iter().map(|(name, value)| b.error(name, value)));
        (example.name, largest(differences))
    };
    assert_within(1e-9, SMOOTH.iter().chain(SPECIAL).map(difference));
}

#[test]
fn the_inverse_needs_no_solve() {
    let method = compile(example("InverseByProducts").text, &[]).plan.direct_method;
    assert!(method.is_some_and(|method| method.starts_with("no linear solve")));
}

#[test]
fn the_table_holds_the_sylvester_flow() {
    let mut tracker = SylvesterSampled::new();
    let step = |line: &str| {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let (a, b) = (Matrix3::from_row_slice(&row[1..10]), Matrix2::from_row_slice(&row[10..14]));
        answer!(tracker.step(&a, &b, &Matrix3x2::from_row_slice(&row[14..])).unwrap(), X)
    };
    let table = include_str!("../../examples/sylvester_sampled.csv");
    let answers: Vec<Answer> = table.lines().skip(1).map(step).collect();
    assert_within(BOUND, [("X", worst(&answers, |p| p.error("X", &sylvester(p.t))))]);
}

/// An example's predictions by each way of running it.
pub fn every_way(example: &Example) -> [(&'static str, Vec<Answer>); 4] {
    [
        ("generated", (example.generated)(SAMPLES)),
        ("interpreted", run(example.text, &[], SAMPLES)),
        ("sampled", example.sampled(&[], SAMPLES)),
        ("4_6", example.sampled(&["formula = 4_6"], SAMPLES)),
    ]
}

#[test]
fn a_changing_active_set_is_followed_within_the_bounds() {
    let example = example("QuadraticProgramme");
    let ways = every_way(example);
    let at_limit = |answer: &Answer| answer["x"].map(|share| share.re > 0.5 - 1e-9);
    let changes = ways[0].1.windows(2).filter(|pair| at_limit(&pair[0]) != at_limit(&pair[1]));
    assert!(changes.count() >= 6);
    for (way, answers) in &ways {
        let shares = answers.iter().flat_map(|answer| answer["x"].iter());
        let excess = largest(shares.map(|share| share.re - share.re.clamp(0.0, 0.5)));
        let tracked = answers.iter().filter(|answer| answer.status == Status::Tracking);
        assert!(tracked.count() > SAMPLES * 9 / 10, "{way}");
        assert_within(
            1e-6,
            [(*way, median(answers.iter().map(example.judge))), ("excess", excess)],
        );
    }
}
