//! Answers from scratch, by methods that share nothing with a tracker.

use std::f64::consts::FRAC_PI_2;

use znn_runtime::nalgebra::{Isometry3, Vector3};

use crate::flows::{column, eye};
use crate::harness::{Matrix, Number, distance, largest};

pub fn inverse(a: &Matrix) -> Matrix {
    a.clone().lu().try_inverse().expect("a regular matrix")
}

pub fn pseudo_inverse(a: &Matrix) -> Matrix {
    a.clone().pseudo_inverse(1e-10 * a.norm()).expect("a threshold that is not negative")
}

/// Solves `Σ left·X·right = c`, as one linear system.
pub fn sandwiches(terms: &[(&Matrix, &Matrix)], c: &Matrix) -> Matrix {
    let operator: Matrix =
        terms.iter().map(|(left, right)| right.transpose().kronecker(left)).sum();
    let stacked = Matrix::from_column_slice(c.len(), 1, c.as_slice());
    let x = operator.lu().solve(&stacked).expect("a regular operator");
    Matrix::from_column_slice(c.nrows(), c.ncols(), x.as_slice())
}

pub fn sylvester(a: &Matrix, b: &Matrix, c: &Matrix) -> Matrix {
    sandwiches(&[(a, &eye(b.nrows())), (&eye(a.nrows()), b)], c)
}

/// The principal square root, by the Denman-Beavers iteration.
pub fn square_root(a: &Matrix) -> Matrix {
    let (mut root, mut reciprocal) = (a.clone(), eye(a.nrows()));
    for _ in 0..12 {
        (root, reciprocal) =
            ((&root + inverse(&reciprocal)).scale(0.5), (&reciprocal + inverse(&root)).scale(0.5));
    }
    root
}

/// The eigenvalues, ascending by real part.
pub fn eigenvalues(a: &Matrix) -> Vec<Number> {
    let mut values: Vec<Number> = a.clone().schur().unpack().1.diagonal().iter().copied().collect();
    values.sort_by(|a, b| a.re.total_cmp(&b.re));
    values
}

/// How far `(lambda, x)` is from the eigenvalue `exact` and its unit eigenvector, at any phase.
pub fn eigenpair_error(a: &Matrix, exact: Number, lambda: Number, x: &Matrix) -> f64 {
    // Inverse iteration keeps the phase, and one step with so near a shift converges.
    let shift = exact + 1e-14 * a.norm();
    let vector = (inverse(&(a - eye(a.nrows()) * shift)) * x).normalize();
    let overlap = vector.dotc(x);
    let aligned = vector * (overlap / overlap.norm());
    largest([distance(x, &aligned), (lambda - exact).norm() / exact.norm()])
}

/// The same for all the eigenpairs, whose values `d` may come in any order.
pub fn eigenpairs_error(a: &Matrix, d: &Matrix, v: &Matrix) -> f64 {
    largest(eigenvalues(a).into_iter().map(|exact| {
        let (k, _) = d.map(|value| -(value - exact).norm()).column(0).argmax();
        eigenpair_error(a, exact, d[k], &v.columns(k, 1).into_owned())
    }))
}

/// How far `left <= right` is from holding.
pub fn violation(left: &Matrix, right: &Matrix) -> f64 {
    largest((left - right).iter().map(|excess| excess.re.max(0.0))) / right.norm()
}

/// Minimises `x^T·q·x/2 + price·x` for three shares of 1 in `0..=limit`, by trying each active set.
pub fn allocation(q: &Matrix, price: &Matrix, limit: f64) -> Matrix {
    let candidate = |choice: usize| {
        let mut kkt = q.clone().insert_row(3, Number::ONE).insert_column(3, Number::ONE);
        let mut right = (-price).insert_row(3, Number::ONE);
        kkt[(3, 3)] = Number::ZERO;
        for (k, state) in [choice % 3, choice / 3 % 3, choice / 9].into_iter().enumerate() {
            if let Some(&bound) = [0.0, limit].get(state) {
                kkt.set_row(k, &eye(4).row(k));
                right[k] = bound.into();
            }
        }
        let x = kkt.lu().solve(&right)?.remove_row(3);
        x.iter().all(|share| (-1e-12..=limit + 1e-12).contains(&share.re)).then_some(x)
    };
    let cost = |x: &Matrix| x.dot(&((q * x).scale(0.5) + price)).re;
    let feasible = (0..27).filter_map(candidate);
    feasible.min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("a feasible point")
}

/// The position of the Panda's flange, from Franka's modified Denavit-Hartenberg parameters.
pub fn flange(q: &Matrix) -> Matrix {
    let a = [0.0, 0.0, 0.0, 0.0825, -0.0825, 0.0, 0.088];
    let d = [0.333, 0.0, 0.316, 0.0, 0.384, 0.0, 0.0];
    let quarter_turns = [0.0, -1.0, 1.0, 1.0, -1.0, 1.0, 1.0];
    let (x, z, mut pose) = (Vector3::x(), Vector3::z(), Isometry3::identity());
    for k in 0..7 {
        pose *= Isometry3::new(x * a[k], x * quarter_turns[k] * FRAC_PI_2);
        pose *= Isometry3::new(z * d[k], z * q[k].re);
    }
    let position = pose.translation.vector + pose.rotation * z * 0.107;
    column([position.x, position.y, position.z])
}
