//! Inverse kinematics on a stored pseudo-inverse.

use super::Chord;
use crate::newton::{ByHand, Kinematics};
use harness::arm::LINKS;
use nalgebra::{SMatrix, Vector3};

#[derive(Default)]
pub struct Arm(SMatrix<f64, 7, 3>);

impl Chord for Arm {
    fn unknowns(&self) -> usize {
        LINKS.len()
    }

    fn factorise(&mut self, angles: &[f64], _: &[f64]) {
        let (_, jacobian) = ByHand::linearise(angles);
        let gram = jacobian * jacobian.transpose();
        self.0 = jacobian.tr_mul(&gram.try_inverse().unwrap_or_default());
    }

    #[inline]
    fn correct(&mut self, angles: &[f64], target: &[f64], out: &mut [f64]) {
        let motion = Vector3::from_column_slice(target) - flange(angles);
        out.copy_from_slice((self.0 * motion).as_slice());
    }
}

/// Carries one point from the flange to the base, which is cheaper than carrying frames outwards.
#[inline(always)]
fn flange(angles: &[f64]) -> Vector3<f64> {
    let (mut x, mut y, mut z) = (0.0, 0.0, 0.0);
    for (i, link) in LINKS.iter().enumerate().rev() {
        // The flange lies on the last axis, so the last angle does not move it.
        if i + 1 < LINKS.len() {
            let (sin, cos) = angles[i].sin_cos();
            (x, y) = (x * cos - y * sin, x * sin + y * cos);
        }
        (x, z) = (x + link.a, z + link.d);
        (y, z) = match link.twist {
            0 => (y, z),
            1 => (-z, y),
            _ => (z, -y),
        };
    }
    Vector3::new(x, y, z)
}
