//! Compiling a model and recording what it predicts.

use znn_dsl::Compiled;
use znn_dsl::interpret::{Prediction, Simulation};
use znn_dsl::source::Source;
use znn_engine::random::Random;
use znn_engine::status::{Status, StepError};
use znn_engine::track::{Scheme, Stamp};

use crate::cases::Case;

/// The default sampling gap.
pub const TAU: f64 = 0.02;

/// Compiles a model's statements, with settings such as `"formula=4_5 tau=0.01"`.
pub fn compile(statements: &str, settings: &str) -> Compiled {
    let mut source = Source::new("test.znn", format!("model Test {{ {statements} }}"));
    source.overrides = settings.split_whitespace().map(String::from).collect();
    znn_dsl::compile(&source)
        .unwrap_or_else(|errors| panic!("{}", errors[0].render(&source, false)))
}

/// What one step gave.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub result: Result<(), StepError>,
    pub t: f64,
    pub values: Vec<f64>,
    pub residual: f64,
    pub error: f64,
    pub status: Status,
    pub scheme: Scheme,
    pub iterations: u32,
}

impl Row {
    pub fn tracks(&self) -> bool {
        self.result.is_ok() && self.status == Status::Tracking
    }
}

/// Takes one sample. Whatever that holds, all that comes back must be finite.
pub fn step(run: &mut dyn Simulation, stamp: Stamp, sample: &[f64]) -> Row {
    let result = run.step(stamp, sample);
    let Prediction { t, values, residual, error, status, scheme, iterations, .. } =
        run.prediction();
    let row =
        Row { result, t, values: values.to_vec(), residual, error, status, scheme, iterations };
    assert!(values.iter().chain([&t, &residual, &error]).all(|x| x.is_finite()), "{row:?}");
    row
}

pub fn at(t: f64) -> Stamp {
    Stamp::At { t, clock: t }
}

/// Runs `count` even samples, each made from its time.
pub fn follow(model: &Compiled, count: usize, mut sample: impl FnMut(f64) -> Vec<f64>) -> Vec<Row> {
    let (mut run, tau) = (model.simulate(), model.model.options.settings.tau);
    (0..count).map(|k| step(&mut *run, Stamp::Next, &sample(k as f64 * tau))).collect()
}

/// Runs a case's own flow.
pub fn follow_case(case: &Case, settings: &str, count: usize) -> Vec<Row> {
    follow(&compile(&case.text(), settings), count, |t| case.sample(t).flat())
}

pub fn errors(case: &Case, rows: &[Row]) -> Vec<f64> {
    rows.iter().map(|row| case.error(row.t, &row.values)).collect()
}

pub fn rms(errors: &[f64]) -> f64 {
    (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt()
}

pub fn worst(errors: &[f64]) -> f64 {
    errors.iter().copied().max_by(f64::total_cmp).expect("some errors")
}

/// Normal noise of unit variance.
pub fn gaussian(random: &mut Random) -> f64 {
    let radius = (-2.0 * (1.0 - random.unit::<f64>()).ln()).sqrt();
    radius * (std::f64::consts::PI * random.signed::<f64>()).cos()
}

/// Fails with all the complaints at once, if there are any.
pub fn assert_none(complaints: &[String]) {
    assert!(complaints.is_empty(), "{} faults:\n{}", complaints.len(), complaints.join("\n"));
}
