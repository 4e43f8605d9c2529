//! Inverse kinematics by the pseudo-inverse of the geometric Jacobian.

use super::Equation;
use harness::arm::LINKS;
use nalgebra::{SMatrix, SVector, Vector3};
use std::marker::PhantomData;

type Jacobian = SMatrix<f64, 3, 7>;

pub trait Kinematics: 'static {
    /// The position of the flange, and its Jacobian.
    fn linearise(angles: &[f64]) -> (Vector3<f64>, Jacobian);

    /// The least change of the angles that moves the flange by `motion`.
    #[inline]
    fn resolve(jacobian: &Jacobian, motion: &Vector3<f64>) -> SVector<f64, 7> {
        let gram = jacobian * jacobian.transpose();
        jacobian.tr_mul(&(gram.try_inverse().unwrap_or_default() * motion))
    }
}

/// Carries the frame's axes along the arm, with each twist as an exchange of two of them.
pub struct ByHand;

impl Kinematics for ByHand {
    #[inline]
    fn linearise(angles: &[f64]) -> (Vector3<f64>, Jacobian) {
        let [mut x, mut y, mut z] = [Vector3::x(), Vector3::y(), Vector3::z()];
        let mut origin = Vector3::zeros();
        let mut joints = [(origin, z); 7];
        for (i, link) in LINKS.iter().enumerate() {
            origin += x * link.a;
            (y, z) = match link.twist {
                0 => (y, z),
                1 => (z, -y),
                _ => (-z, y),
            };
            origin += z * link.d;
            joints[i] = (origin, z);
            // The flange lies on the last axis, so the last angle does not move it.
            if i + 1 < LINKS.len() {
                let (sin, cos) = angles[i].sin_cos();
                (x, y) = (x * cos + y * sin, y * cos - x * sin);
            }
        }
        (origin, Jacobian::from_columns(&joints.map(|(joint, axis)| axis.cross(&(origin - joint)))))
    }
}

pub struct Arm<K>(PhantomData<K>);

impl<K: Kinematics> Equation for Arm<K> {
    fn new(_: usize, _: f64) -> Self {
        Self(PhantomData)
    }

    fn correct(&mut self, angles: &[f64], _: &[f64], target: &[f64], out: &mut [f64]) {
        let (position, jacobian) = K::linearise(angles);
        let motion = Vector3::from_column_slice(target) - position;
        out.copy_from_slice(K::resolve(&jacobian, &motion).as_slice());
    }
}
