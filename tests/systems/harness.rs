//! Running a model by either back end, with all its values as complex matrices.

use std::ops::Index;

use znn_dsl::Compiled;
use znn_dsl::source::Source;
use znn_engine::track::Stamp;
use znn_runtime::Status;
use znn_runtime::nalgebra::{Complex, DMatrix, SMatrix};

pub type Number = Complex<f64>;
pub type Matrix = DMatrix<Number>;

/// A matrix as a function of time.
pub type Flow = fn(f64) -> Matrix;

/// The relative error that predictions of a smooth flow must stay within.
pub const BOUND: f64 = 1e-7;

/// Twenty seconds at the default `tau`.
pub const SAMPLES: usize = 1000;

/// The time from which a tracker counts as settled.
const SETTLED: f64 = 2.0;

/// A prediction, indexed by the names of its values.
#[derive(Clone, Debug)]
pub struct Answer {
    pub t: f64,
    pub status: Status,
    pub residual: f64,
    pub values: Vec<(String, Matrix)>,
}

impl Index<&str> for Answer {
    type Output = Matrix;

    fn index(&self, name: &str) -> &Matrix {
        &self.values.iter().find(|(known, _)| known == name).expect(name).1
    }
}

impl Answer {
    /// The relative error of the value `name`.
    pub fn error(&self, name: &str, expected: &Matrix) -> f64 {
        distance(&self[name], expected)
    }
}

pub fn distance(found: &Matrix, expected: &Matrix) -> f64 {
    (found - expected).norm() / expected.norm()
}

/// The largest of some errors, where NaN is the largest of all.
pub fn largest(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors.into_iter().map(f64::abs).max_by(f64::total_cmp).expect("an error to compare")
}

pub fn median(errors: impl IntoIterator<Item = f64>) -> f64 {
    let mut errors: Vec<f64> = errors.into_iter().collect();
    errors.sort_by(f64::total_cmp);
    errors[errors.len() / 2]
}

pub fn settled(run: &[Answer]) -> impl Iterator<Item = &Answer> {
    run.iter().filter(|answer| answer.t >= SETTLED)
}

/// The largest error of a settled run. It is infinite unless all of that was shown as tracking.
pub fn worst(run: &[Answer], judge: impl Fn(&Answer) -> f64) -> f64 {
    let error = |answer: &Answer| match answer.status {
        Status::Tracking => judge(answer),
        _ => f64::INFINITY,
    };
    largest(settled(run).map(error))
}

/// Prints each figure, and then fails if any is over `bound`.
#[track_caller]
pub fn assert_within<'a>(bound: f64, figures: impl IntoIterator<Item = (&'a str, f64)>) {
    let figures: Vec<_> = figures.into_iter().collect();
    let test = std::thread::current();
    for (name, figure) in &figures {
        println!("{} {name} {figure:.1e}", test.name().unwrap_or_default());
    }
    let over: Vec<_> = figures.iter().filter(|(_, e)| e.is_nan() || *e > bound).collect();
    assert!(over.is_empty(), "over {bound:e}: {over:?}");
}

/// Compiles a model, or the statements of one.
pub fn compile(text: &str, overrides: &[&str]) -> Compiled {
    let text = if text.contains('{') { text.into() } else { format!("model Test {{ {text} }}") };
    let mut source = Source::new("test.znn".to_owned(), text);
    source.overrides = overrides.iter().map(|&setting| setting.into()).collect();
    znn_dsl::compile(&source)
        .unwrap_or_else(|errors| panic!("{}", errors[0].render(&source, false)))
}

/// Interprets a model that has no inputs.
pub fn run(text: &str, overrides: &[&str], samples: usize) -> Vec<Answer> {
    feed(&compile(text, overrides), samples, |_| Vec::new())
}

/// Interprets a model on the inputs that `sample` gives for each time.
pub fn feed(model: &Compiled, samples: usize, sample: impl Fn(f64) -> Vec<Matrix>) -> Vec<Answer> {
    let mut simulation = model.simulate();
    let step = |k: usize| {
        let mut reals = Vec::new();
        let matrices = sample(k as f64 * model.model.options.settings.tau);
        for (matrix, input) in matrices.iter().zip(&model.model.inputs) {
            let parts = 1 + usize::from(input.symbol.ty().complex);
            reals.extend(matrix.iter().flat_map(|z| [z.re, z.im].into_iter().take(parts)));
        }
        simulation.step(Stamp::Next, &reals).expect("a sample on which the model is defined");
        let prediction = simulation.prediction();
        let mut rest = prediction.values.iter().copied();
        let mut take = |rows, columns, complex: bool| {
            let mut next = || rest.next().expect("a whole prediction");
            let entry = |_, _| Number::new(next(), if complex { next() } else { 0.0 });
            Matrix::from_fn(rows, columns, entry)
        };
        let mut values = Vec::new();
        for symbol in model.reported() {
            let ty = symbol.ty();
            values.push((symbol.name.clone(), take(ty.rows, ty.columns, ty.complex)));
        }
        values.push(("multipliers".into(), take(model.multipliers(), 1, false)));
        Answer { t: prediction.t, status: prediction.status, residual: prediction.residual, values }
    };
    (0..samples).map(step).collect()
}

/// A field of a generated solution.
pub trait Field {
    fn to_matrix(&self) -> Matrix;
}

impl Field for f64 {
    fn to_matrix(&self) -> Matrix {
        Number::from(self).to_matrix()
    }
}

impl Field for Number {
    fn to_matrix(&self) -> Matrix {
        Matrix::from_element(1, 1, *self)
    }
}

impl<T: Copy + Into<Number>, const R: usize, const C: usize> Field for SMatrix<T, R, C> {
    fn to_matrix(&self) -> Matrix {
        Matrix::from_fn(R, C, |row, column| self[(row, column)].into())
    }
}

/// The [`Answer`] in the named fields of a generated solution.
macro_rules! answer {
    ($solution:expr, $($field:ident),+) => {{
        let solution = $solution;
        let value = |name: &str, field: &dyn $crate::harness::Field| (name.into(), field.to_matrix());
        $crate::harness::Answer {
            t: solution.t,
            status: solution.status,
            residual: solution.residual,
            values: vec![$(value(stringify!($field), &solution.$field)),+],
        }
    }};
}
pub(crate) use answer;
