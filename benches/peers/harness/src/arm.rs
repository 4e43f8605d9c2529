//! The Franka Panda arm, and plain kinematics to check the contenders by.

use nalgebra::{Isometry3, Point3, SMatrix, SVector, Vector3};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

/// Modified Denavit–Hartenberg parameters: the link is `Rx(α)·Tx(a)·Rz(q)·Tz(d)`.
pub struct Link {
    /// In metres.
    pub a: f64,
    /// In metres.
    pub d: f64,
    /// `α` in quarter turns.
    pub twist: i8,
}

/// The links from the base outwards. The last one includes the flange.
pub const LINKS: [Link; 7] = [
    Link { a: 0.0, d: 0.333, twist: 0 },
    Link { a: 0.0, d: 0.0, twist: -1 },
    Link { a: 0.0, d: 0.316, twist: 1 },
    Link { a: 0.0825, d: 0.0, twist: 1 },
    Link { a: -0.0825, d: 0.384, twist: -1 },
    Link { a: 0.0, d: 0.0, twist: 1 },
    Link { a: 0.088, d: 0.107, twist: 1 },
];

/// The angles from which the arm starts.
pub(crate) const HOME: [f64; 7] =
    [0.0, -FRAC_PI_4, 0.0, -3.0 * FRAC_PI_4, 0.0, FRAC_PI_2, FRAC_PI_4];

/// The point round which the target wanders.
pub(crate) const AIM: [f64; 3] = [0.45, 0.1, 0.5];

pub(crate) fn flange(angles: &[f64]) -> Vector3<f64> {
    let pose = LINKS.iter().zip(angles).fold(Isometry3::identity(), |pose, (link, &angle)| {
        let twist = f64::from(link.twist) * FRAC_PI_2;
        pose * Isometry3::new(Vector3::x() * link.a, Vector3::x() * twist)
            * Isometry3::new(Vector3::z() * link.d, Vector3::z() * angle)
    });
    (pose * Point3::origin()).coords
}

/// Angles near `start` that reach `target`, by Gauss–Newton on finite differences.
pub(crate) fn reach(target: &Vector3<f64>, start: &[f64]) -> Vec<f64> {
    const NUDGE: f64 = 1e-7;
    let mut angles = SVector::<f64, 7>::from_column_slice(start);
    for _ in 0..50 {
        let position = flange(angles.as_slice());
        if (target - position).norm() < 1e-14 {
            return angles.as_slice().to_vec();
        }
        let slope =
            |joint| (flange((angles + SVector::ith(joint, NUDGE)).as_slice()) - position) / NUDGE;
        let jacobian = SMatrix::<f64, 3, 7>::from_columns(&[0, 1, 2, 3, 4, 5, 6].map(slope));
        let Some(gram) = (jacobian * jacobian.transpose()).cholesky() else { break };
        angles += jacobian.tr_mul(&gram.solve(&(target - position)));
    }
    vec![f64::NAN; 7]
}

#[test]
fn flange_is_where_the_data_sheet_puts_it() {
    assert!((flange(&[0.0; 7]) - Vector3::new(0.088, 0.0, 0.926)).norm() < 1e-12);
    assert!((flange(&HOME) - Vector3::new(0.3068905666, 0.0, 0.5902820523)).norm() < 1e-9);
}
