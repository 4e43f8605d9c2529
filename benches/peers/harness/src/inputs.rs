//! The inputs of each workload: dense, well conditioned, and far from the identity.

use crate::signal::Signal;
use crate::{CONSTRAINTS, Workload, arm};
use fastrand::Rng;
use nalgebra::{ComplexField, DMatrix, DVector};
use num_complex::Complex;

/// The same signals on every run, in the order of a sample.
pub fn of(workload: Workload, n: usize) -> Vec<Signal> {
    let rng = &mut Rng::with_seed(1000 * workload as u64 + n as u64);
    // Scaled so that the moving part has a spectral norm of about 0.5 at every size.
    let swing = 0.5 / (n as f64).sqrt();
    let general = |centre: DMatrix<f64>, rng: &mut Rng| Signal::general(&centre, swing, rng);
    let definite = |rng: &mut Rng| Signal::symmetric(&symmetric(n, 4.0, rng), swing, rng);
    let right_side =
        |rows, columns, rng: &mut Rng| Signal::general(&random(rows, columns, rng), 0.5, rng);
    match workload {
        Workload::Sylvester => vec![
            general(positive_real(n, rng), rng),
            general(positive_real(n, rng), rng),
            right_side(n, n, rng),
        ],
        Workload::Sqrt => vec![general(positive_real(n, rng), rng)],
        Workload::Riccati => {
            vec![general(random(n, n, rng) / (n as f64).sqrt(), rng), definite(rng), definite(rng)]
        }
        Workload::Linear => vec![general(regular(n, rng), rng), right_side(n, 1, rng)],
        Workload::Inverse => vec![general(regular(n, rng), rng)],
        // Eigenvalues a unit apart, so that each eigenvector turns as much at every size.
        Workload::Eigen => vec![Signal::symmetric(&symmetric(n, n as f64, rng), 0.15, rng)],
        Workload::Hermitian => vec![Signal::hermitian(&hermitian(n, rng), swing, rng)],
        Workload::Qp => vec![
            definite(rng),
            right_side(n, 1, rng),
            general(regular(n, rng).rows(0, CONSTRAINTS).into_owned(), rng),
            right_side(CONSTRAINTS, 1, rng),
        ],
        Workload::Panda => {
            vec![Signal::general(&DMatrix::from_row_slice(3, 1, &arm::AIM), 0.1, rng)]
        }
        Workload::Product => vec![right_side(n, n, rng), right_side(n, n, rng)],
    }
}

fn random(rows: usize, columns: usize, rng: &mut Rng) -> DMatrix<f64> {
    DMatrix::from_fn(rows, columns, |_, _| 2.0 * rng.f64() - 1.0)
}

/// `Q·diag(spectrum)·Qᴴ`, for the unitary factor `Q` of `basis`.
fn with_spectrum<T: ComplexField<RealField = f64>>(
    basis: DMatrix<T>,
    spectrum: &DVector<f64>,
) -> DMatrix<T> {
    let q = basis.qr().q();
    &q * DMatrix::from_diagonal(&spectrum.map(T::from_real)) * q.adjoint()
}

fn evenly_from_one(n: usize, largest: f64) -> DVector<f64> {
    DVector::from_fn(n, |i, _| 1.0 + (largest - 1.0) * i as f64 / (n - 1) as f64)
}

fn symmetric(n: usize, largest: f64, rng: &mut Rng) -> DMatrix<f64> {
    with_spectrum(random(n, n, rng), &evenly_from_one(n, largest))
}

/// Singular values from 1 to 4, and eigenvalues all round the origin.
fn regular(n: usize, rng: &mut Rng) -> DMatrix<f64> {
    random(n, n, rng).qr().q() * symmetric(n, 4.0, rng)
}

/// Not normal, with complex eigenvalues whose real parts lie between 1 and 4.
fn positive_real(n: usize, rng: &mut Rng) -> DMatrix<f64> {
    let twist = random(n, n, rng) / (n as f64).sqrt();
    symmetric(n, 4.0, rng) + &twist - twist.transpose()
}

/// Eigenvalues from 1 to 4 but for the largest, which is 5.
fn hermitian(n: usize, rng: &mut Rng) -> DMatrix<f64> {
    let mut spectrum = evenly_from_one(n, 4.0);
    spectrum[n - 1] = 5.0;
    let basis = random(n, n, rng).zip_map(&random(n, n, rng), Complex::new);
    let centre = with_spectrum(basis, &spectrum);
    DMatrix::from_column_slice(2 * n, n, bytemuck::cast_slice(centre.as_slice()))
}
