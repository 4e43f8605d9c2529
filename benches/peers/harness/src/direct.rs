//! Answers to near rounding error, by slow methods that no contender uses.

use crate::{Answer, CONSTRAINTS, Workload, arm};
use nalgebra::{ComplexField, DMatrix, DVector, DVectorView};
use num_complex::Complex;

/// How many numbers the unknowns that are checked take in an answer.
pub fn unknown_lens(workload: Workload, n: usize) -> [usize; 2] {
    match workload {
        Workload::Linear | Workload::Qp | Workload::Panda => [n, 0],
        Workload::Eigen => [n * n, n],
        Workload::Hermitian => [2 * n, 1],
        _ => [n * n, 0],
    }
}

/// The largest relative error among the unknowns; infinite if one is missing or not a number.
pub fn error(workload: Workload, n: usize, exact: &[f64], answer: Answer) -> f64 {
    let answer = answer.concat();
    let [first, second] = unknown_lens(workload, n);
    if answer.len() < first + second || answer.iter().any(|entry| !entry.is_finite()) {
        return f64::INFINITY;
    }
    let exact = nearest(workload, n, exact, &answer);
    let unknowns = [0..first, first..first + second].into_iter();
    let errors = unknowns.filter(|range| !range.is_empty()).map(|range| {
        let view = |entries| DVectorView::<f64>::from_slice(entries, range.len());
        let exact = view(&exact[range.clone()]);
        view(&answer[range.clone()]).metric_distance(&exact) / exact.norm()
    });
    errors.fold(0.0, |worst, error| if error.is_nan() { f64::INFINITY } else { worst.max(error) })
}

/// An exact answer for one sample. With a `guess`, an iteration only gains four digits on it.
pub fn solve(workload: Workload, n: usize, sample: &[f64], guess: Option<&[f64]>) -> Vec<f64> {
    let mut rest = sample;
    let mut input = |rows, columns| {
        let entries = rest.split_off(..rows * columns).expect("the sample holds every input");
        DMatrix::from_column_slice(rows, columns, entries)
    };
    let by_qr = |a: DMatrix<f64>, b| a.qr().solve(&b).expect("the flow is regular");
    let answer = match workload {
        Workload::Sylvester => {
            let (a, b, c) = (input(n, n), input(n, n), input(n, n));
            settle(n, guess, 0.18, |x| &c - &a * x - x * &b)
        }
        Workload::Sqrt => {
            let a = input(n, n);
            settle(n, guess, 0.28, |x| &a - x * x)
        }
        Workload::Riccati => {
            let (a, g, q) = (input(n, n), input(n, n), input(n, n));
            settle(n, guess, 0.12, |x| a.transpose() * x + x * &a - x * &g * x + &q)
        }
        Workload::Linear => by_qr(input(n, n), input(n, 1)),
        Workload::Inverse => by_qr(input(n, n), DMatrix::identity(n, n)),
        #[expect(clippy::toplevel_ref_arg, reason = "inside `stack!`")]
        Workload::Qp => {
            let (q, c) = (input(n, n), input(n, 1));
            let (a, b) = (input(CONSTRAINTS, n), input(CONSTRAINTS, 1));
            let system = nalgebra::stack![q, a.transpose(); a, 0];
            by_qr(system, nalgebra::stack![-c; b].resize_horizontally(1, 0.0))
        }
        Workload::Product => input(n, n) * input(n, n),
        Workload::Eigen => return eigenpairs(input(n, n)),
        Workload::Hermitian => {
            return largest_eigenpair(&DMatrix::from_column_slice(
                n,
                n,
                bytemuck::cast_slice(sample),
            ));
        }
        Workload::Panda => {
            return arm::reach(&input(3, 1).fixed_view::<3, 1>(0, 0).into(), &arm::HOME);
        }
    };
    answer.data.into()
}

/// Among the answers as good as `exact`, the one closest to `near`.
pub fn nearest(workload: Workload, n: usize, exact: &[f64], near: &[f64]) -> Vec<f64> {
    let mut exact = exact.to_vec();
    match workload {
        Workload::Eigen => {
            for (vector, near) in exact[..n * n].chunks_mut(n).zip(near.chunks(n)) {
                turn_towards(vector, near);
            }
        }
        Workload::Hermitian => turn_towards::<Complex<f64>>(
            bytemuck::cast_slice_mut(&mut exact[..2 * n]),
            bytemuck::cast_slice(&near[..2 * n]),
        ),
        Workload::Panda => return arm::reach(&arm::flange(&exact), near),
        _ => {}
    }
    exact
}

/// Gives an eigenvector the sign or phase of `near`.
fn turn_towards<T: ComplexField + Copy>(vector: &mut [T], near: &[T]) {
    let n = vector.len();
    let phase = DVectorView::from_slice(vector, n).dotc(&DVectorView::from_slice(near, n)).signum();
    vector.iter_mut().for_each(|entry| *entry *= phase);
}

/// Follows `Ẋ = drift(X)` to rest. The wanted roots are its stable points.
fn settle(
    n: usize,
    guess: Option<&[f64]>,
    step: f64,
    drift: impl Fn(&DMatrix<f64>) -> DMatrix<f64>,
) -> DMatrix<f64> {
    let start = guess.map(|guess| DMatrix::from_column_slice(n, n, guess));
    let enough = start.as_ref().map_or(0.0, |start| 1e-4 * step * drift(start).norm());
    let mut x = start.unwrap_or_else(|| DMatrix::identity(n, n));
    for _ in 0..10_000 {
        let change = drift(&x) * step;
        x += &change;
        if change.norm() < enough.max(1e-14 * x.norm()) {
            return x;
        }
    }
    panic!("the reference iteration does not settle at size {n}");
}

/// The matrix is positive definite, so its singular pairs are its eigenpairs.
fn eigenpairs(a: DMatrix<f64>) -> Vec<f64> {
    let svd = a.svd(true, false);
    let vectors = svd.u.expect("the vectors were asked for");
    let ascending = vectors.as_slice().chunks(vectors.nrows()).rev().flatten();
    ascending.chain(svd.singular_values.iter().rev()).copied().collect()
}

/// The power method. The other eigenvalues are under 0.9 of the largest.
fn largest_eigenpair(a: &DMatrix<Complex<f64>>) -> Vec<f64> {
    let start = DVector::repeat(a.nrows(), Complex::ONE);
    let x = (0..300).fold(start, |x, _| (a * x).normalize());
    [bytemuck::cast_slice(x.as_slice()), &[(a * &x).norm()][..]].concat()
}
