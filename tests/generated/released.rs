//! Files that the first release generated, which every later runtime must build and run.
//!
//! Never generate them again. Between them they name every routine, solver and kernel that the
//! release could print. The bounds are those that any sound tracker meets.

mod c_caller;

use znn_runtime::Status;
use znn_runtime::nalgebra::{Complex, Matrix3, SMatrix, SVector, Vector2};

include!("released/chain.rs");
include!("released/cholesky.rs");
include!("released/crank.rs");
include!("released/crowd.rs");
include!("released/eigenpair.rs");
include!("released/fit.rs");
include!("released/functions.rs");
include!("released/inverse.rs");
include!("released/quotient.rs");
include!("released/root.rs");
include!("released/spectrum.rs");
include!("released/stein.rs");
include!("released/sylvester.rs");

const TAU: f64 = 0.02;
const SETTLING: u32 = 200;
const STEPS: u32 = 500;

/// The relative error allowed under `formula = auto`, and under a fixed formula of lower order.
const AUTO: f64 = 1e-7;
const FIXED: f64 = 1e-5;

/// Has `step` take the sample of each time, and give its status and its errors at the next time.
/// Once settled, every one must be `tracking` and within `allowed`.
#[track_caller]
fn follow<const N: usize>(allowed: f64, mut step: impl FnMut(f64, f64) -> (Status, [f64; N])) {
    for row in 0..STEPS {
        let (status, errors) = step(TAU * f64::from(row), TAU * f64::from(row + 1));
        let right = status == Status::Tracking && errors.iter().all(|&error| error < allowed);
        assert!(row < SETTLING || right, "row {row} is {status}, with errors of {errors:?}");
    }
}

/// The error of a matrix, relative to the exact one.
macro_rules! error {
    ($found:expr, $exact:expr) => {{
        let exact = $exact;
        ($found - exact).norm() / exact.norm()
    }};
}

/// A matrix that swings about `diag(1, 2, …)`.
fn swinging<const M: usize, const N: usize>(seed: f64, t: f64) -> SMatrix<f64, M, N> {
    SMatrix::from_fn(|i, j| {
        let phase = (seed + (i * N + j) as f64).powi(2) % 6.0;
        f64::from(i == j) * (1.0 + i as f64) + 0.1 * (t + phase).sin()
    })
}

fn symmetric<const N: usize>(t: f64) -> SMatrix<f64, N, N> {
    swinging::<N, N>(0.0, t) + swinging::<N, N>(0.0, t).transpose()
}

fn hermitian<const N: usize>(t: f64) -> SMatrix<Complex<f64>, N, N> {
    let im = swinging::<N, N>(1.0, t);
    symmetric::<N>(t).zip_map(&(im - im.transpose()), Complex::new)
}

fn angles<const N: usize>(t: f64) -> SVector<f64, N> {
    SVector::from_fn(|i, _| 0.3 * (t + i as f64).sin())
}

#[test]
fn a_sylvester_equation() {
    let mut tracker = Sylvester::new();
    follow(AUTO, |t, next| {
        let [a, b, x] = [0.0, 1.0, 2.0].map(|seed| swinging::<5, 5>(seed, t));
        let found = tracker.step(&a, &b, &(a * x + x * b)).unwrap();
        (found.status, [error!(found.X, swinging::<5, 5>(2.0, next))])
    });
}

#[test]
fn a_symmetric_stein_equation() {
    let mut tracker = Stein::new();
    follow(AUTO, |t, next| {
        let (a, x) = (swinging::<12, 12>(1.0, t) / 20.0, symmetric::<12>(t));
        let found = tracker.step(&a, &(x - a * x * a.transpose())).unwrap();
        let exact = symmetric::<12>(next);
        (found.status, [error!(found.X, exact), (found.total / exact.trace() - 1.0).abs()])
    });
}

#[test]
fn a_complex_square_root() {
    let root = |t| swinging::<6, 6>(0.0, t).zip_map(&(swinging(1.0, t) / 4.0), Complex::new);
    let mut tracker = Root::new();
    follow(AUTO, |t, next| {
        let found = tracker.step(&(root(t) * root(t))).unwrap();
        (found.status, [error!(found.X, root(next))])
    });
}

#[test]
fn an_inverse() {
    let mut tracker = Inverse::new();
    follow(AUTO, |t, next| {
        let found = tracker.step(&swinging(0.0, t)).unwrap();
        (found.status, [error!(found.X, swinging::<15, 15>(0.0, next).try_inverse().unwrap())])
    });
}

#[test]
fn a_triangular_system_with_an_output_of_its_input() {
    let (u, b) = (|t| swinging::<5, 5>(0.0, t), |t| swinging::<5, 4>(1.0, t));
    let mut tracker = Quotient::new();
    follow(AUTO, |t, next| {
        let found = tracker.step(&u(t), &b(t)).unwrap();
        let exact = u(next).solve_upper_triangular(&b(next)).unwrap();
        let scaled = exact * SMatrix::from_diagonal(&b(next).fixed_view::<4, 1>(0, 0));
        (found.status, [error!(found.X, exact), error!(found.scaled, scaled)])
    });
}

#[test]
fn a_cholesky_factor_with_outputs_of_its_parts() {
    let mut tracker = Cholesky::new();
    follow(AUTO, |t, next| {
        let found = tracker.step(&symmetric(t)).unwrap();
        let l = symmetric::<5>(next).cholesky().unwrap().l();
        let product = l.fixed_view::<2, 2>(0, 0).kronecker(&l.fixed_view::<3, 2>(1, 0));
        let volume = (found.volume / l.diagonal().product() - 1.0).abs();
        let blocks = error!(found.blocks, product.insert_column(4, 1.0));
        (found.status, [error!(found.L, l), volume, blocks])
    });
}

#[test]
fn one_complex_eigenpair() {
    let mut tracker = Eigenpair::new();
    follow(AUTO, |t, next| {
        let (found, a) = (tracker.step(&hermitian(t)).unwrap(), hermitian::<8>(next));
        let largest = a.symmetric_eigenvalues().max();
        let vector = error!(a * found.x, found.x.scale(largest));
        (found.status, [(found.lambda / largest - 1.0).abs(), vector, (found.x.norm() - 1.0).abs()])
    });
}

#[test]
fn all_complex_eigenpairs() {
    let mut tracker = Spectrum::new();
    follow(AUTO, |t, next| {
        let (found, a) = (tracker.step(&hermitian(t)).unwrap(), hermitian::<3>(next));
        let mut values = a.symmetric_eigenvalues();
        values.as_mut_slice().sort_by(f64::total_cmp);
        let rebuilt =
            found.V * Matrix3::from_diagonal(&values.map(Complex::from)) * found.V.adjoint();
        (found.status, [error!(found.d, values), error!(rebuilt, a)])
    });
}

#[test]
fn a_small_nonlinear_system_with_a_parameter() {
    let mut tracker = Crank::new();
    tracker.set_gain(0.5);
    follow(AUTO, |t, next| {
        let (a, q, exact) = (swinging::<4, 4>(0.0, t), angles::<4>(t), angles::<4>(next));
        let found = tracker.step(&a, &(a * q + q.map(f64::sin) * 0.5)).unwrap();
        let reach = exact[0].cos() + exact[1].cos() * exact[2];
        (found.status, [error!(found.q, exact), (found.reach / reach - 1.0).abs()])
    });
}

#[test]
fn a_sparse_system() {
    let mut tracker = Chain::new();
    follow(AUTO, |t, next| {
        let x = angles::<12>(t);
        let b = SVector::from_fn(|i, _| x[i] + x[(i + 1) % 12].sin() / 4.0);
        let found = tracker.step(&b).unwrap();
        (found.status, [error!(found.x, angles::<12>(next))])
    });
}

#[test]
fn a_system_so_large_that_it_is_boxed_and_solved_by_iteration() {
    let exact = |t| angles::<260>(t).add_scalar(1.0);
    let mut tracker = Crowd::new();
    follow(AUTO, |t, next| {
        let x = exact(t);
        let found = tracker.step(&(x + x.map(f64::sin) * x.sum() / 1000.0)).unwrap();
        (found.status, [error!(found.x, exact(next))])
    });
}

#[test]
fn least_squares_with_given_rates_by_a_look_ahead_formula() {
    let angle = |t: f64| 0.5 + 0.3 * t.sin();
    let mut tracker = Fit::new();
    follow(FIXED, |t, next| {
        // The point is off the circle, so a residual remains.
        let (sin, cos) = angle(t).sin_cos();
        let (y, rate) = (Vector2::new(cos, sin) * 1.2, Vector2::new(-sin, cos) * 0.36 * t.cos());
        let found = tracker.step(&y, &rate).unwrap();
        (found.status, [(found.angle / angle(next) - 1.0).abs()])
    });
}

#[test]
fn every_function_and_a_slack_by_an_adams_formula() {
    // The two entries take opposite branches of `min` and `max`.
    let exact = |t: f64| Vector2::new(0.6 + 0.2 * t.sin(), 0.05 + 0.02 * t.cos());
    let mut tracker = Functions::new();
    follow(FIXED, |t, next| {
        let found = tracker.step(&exact(t).map(|x| 2.0 * x + x.max(0.1))).unwrap();
        let x = exact(next);
        let circular = x.map(|x| x.tan() + x.asin() * x.acos() - x.atan() / x.atan2(2.0));
        let hyperbolic = x.map(|x| 2.0 * x.sinh() - x.exp() * x.ln() + x.min(0.3));
        let errors = [
            error!(found.x, x),
            error!(found.circular, circular),
            error!(found.hyperbolic, hyperbolic),
            error!(found.parts, x.map(|x| x * x - x.powi(3) - x.powf(1.5))),
        ];
        (found.status, errors)
    });
}
