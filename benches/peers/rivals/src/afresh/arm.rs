use crate::dense::MAX_ITERATIONS;
use crate::newton::Kinematics;
use harness::{Answer, Contender, Flow, Role};
use nalgebra::{SVector, Vector3};
use std::marker::PhantomData;

/// Gauss–Newton to convergence, as a solver of inverse kinematics is called. The arm is redundant
/// and must not jump between its solutions, so it starts from the last angles.
pub struct Arm<K> {
    angles: SVector<f64, 7>,
    accuracy: f64,
    kinematics: PhantomData<K>,
}

impl<K> Arm<K> {
    pub fn new(flow: &Flow, accuracy: f64) -> Self {
        let start = flow.reference().answer(flow.first_sample(Role::Afresh) - 1);
        Self { angles: SVector::from_column_slice(start), accuracy, kinematics: PhantomData }
    }
}

impl<K: Kinematics> Contender for Arm<K> {
    fn step(&mut self, _: f64, target: &[f64]) -> Answer<'_> {
        for _ in 0..MAX_ITERATIONS {
            let (position, jacobian) = K::linearise(self.angles.as_slice());
            let change = K::resolve(&jacobian, &(Vector3::from_column_slice(target) - position));
            self.angles += change;
            // The next change would be about the square of this one.
            if change.norm_squared() < self.accuracy {
                break;
            }
        }
        [self.angles.as_slice(), &[]]
    }
}
