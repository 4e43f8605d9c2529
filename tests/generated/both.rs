//! Runs a model through generated code and through the interpreter.

use znn_dsl::source::Source;
use znn_engine::number::{Real, Scalar};
use znn_engine::track::Stamp;
use znn_runtime::Status;
use znn_runtime::nalgebra::{self, SMatrix};

/// The default sampling gap.
pub const TAU: f64 = 0.02;

/// What a step left.
#[derive(Debug)]
pub struct Row {
    pub taken: bool,
    pub t: f64,
    /// The unknowns, outputs and multipliers, each column by column.
    pub values: Vec<f64>,
    pub status: Status,
}

impl Row {
    /// Whether the first values are within `tolerance` of `expected`, relative to 1 or to them.
    pub fn is_near(&self, expected: &[f64], tolerance: f64) -> bool {
        let near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs().max(1.0);
        self.values[..expected.len()].iter().zip(expected).all(near)
    }

    #[track_caller]
    pub fn assert_tracks(&self, expected: &[f64], tolerance: f64) {
        let right = self.status == Status::Tracking && self.is_near(expected, tolerance);
        assert!(right, "{self:?} is not tracking {expected:?}");
    }
}

/// Defines `$run(count, sample)`, which gives the rows of both back ends for the inputs
/// `sample(t)`. It also holds every step of generated code to not allocating.
macro_rules! both {
    ($run:ident = $file:literal $(, $name:ident = $value:tt)*;
        $model:ident($($input:ident),*) -> ($($field:ident),*)) => {
        fn $run(count: usize, sample: impl Fn(f64) -> Vec<f64>) -> [Vec<$crate::both::Row>; 2] {
            use $crate::both::*;
            mod generated {
                znn_macros::znn_model!(file = $file $(, $name = $value)*);
            }
            let samples: Vec<_> = (0..count).map(|k| sample(k as f64 * TAU)).collect();
            let mut tracker = generated::$model::new();
            #[allow(unused, non_snake_case, clippy::useless_conversion)]
            let step = |sample: &Vec<f64>| {
                let (mut rest, mut taken, mut values) = (&sample[..], false, Vec::new());
                $(let $input = take(&mut rest);)*
                let heap = allocation_counter::measure(|| taken = tracker.step($(&$input),*).is_ok());
                assert_eq!(heap.count_total, 0, "a step allocates");
                let next = tracker.solution();
                $(values.extend(znn_runtime::v2::reals(&next.$field).iter().map(|&x| f64::from(x)));)*
                Row { taken, t: next.t, values, status: next.status }
            };
            let overrides = [$(concat!(stringify!($name), "=", stringify!($value))),*];
            [samples.iter().map(step).collect(), interpret(include_str!($file), &overrides, &samples)]
        }
    };
}

/// The matrix at the start of `numbers`.
pub fn take<S: Scalar + nalgebra::Scalar, const M: usize, const N: usize>(
    numbers: &mut &[f64],
) -> SMatrix<S, M, N> {
    let entries = numbers.split_off(..M * N * S::PARTS).unwrap().chunks(S::PARTS);
    SMatrix::from_iterator(
        entries.map(|parts| S::from_parts(Real::of(parts[0]), Real::of(parts[1..].iter().sum()))),
    )
}

pub fn interpret(text: &str, overrides: &[&str], samples: &[Vec<f64>]) -> Vec<Row> {
    let overrides = overrides.iter().map(|&each| each.to_owned()).collect();
    let compiled = znn_dsl::compile(&Source { overrides, ..Source::new("m.znn", text) }).unwrap();
    let mut run = compiled.simulate();
    let step = |sample: &Vec<f64>| {
        let (taken, next) = (run.step(Stamp::Next, sample).is_ok(), run.prediction());
        Row { taken, t: next.t, values: next.values.to_vec(), status: next.status }
    };
    samples.iter().map(step).collect()
}

/// The last row of each back end, after enough of one sample to settle.
macro_rules! settled {
    ($run:ident, $sample:expr) => {
        $run(40, |_| $sample.to_vec()).map(|mut rows| rows.pop().unwrap())
    };
}
