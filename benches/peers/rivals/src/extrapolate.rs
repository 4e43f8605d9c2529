//! Peers that also predict, by the polynomial through their last few answers.

use crate::newton::Kinematics;
use harness::{Answer, Contender, Flow};
use nalgebra::{SVector, Vector3};
use std::marker::PhantomData;

/// The newest answer and its backward differences, whose sum is the prediction.
struct Differences<const LEN: usize, const POINTS: usize>([SVector<f64, LEN>; POINTS]);

impl<const LEN: usize, const POINTS: usize> Differences<LEN, POINTS> {
    /// Returns the prediction for instant 0 too.
    fn new(flow: &Flow) -> (Self, SVector<f64, LEN>) {
        let mut differences = Self([SVector::zeros(); POINTS]);
        let mut prediction = SVector::zeros();
        for answer in flow.answers(-(POINTS as i64)..0).iter().rev() {
            prediction = differences.predict_after(SVector::from_column_slice(answer));
        }
        (differences, prediction)
    }

    #[inline(always)]
    fn predict_after(&mut self, answer: SVector<f64, LEN>) -> SVector<f64, LEN> {
        let (mut difference, mut prediction) = (answer, SVector::zeros());
        for slot in &mut self.0 {
            prediction += difference;
            (*slot, difference) = (difference, difference - *slot);
        }
        prediction
    }
}

/// Extrapolates the `LEN` numbers that `C` answers. `POINTS` is the least that meets the tolerance.
pub struct Extrapolated<C, const LEN: usize, const POINTS: usize> {
    solver: C,
    differences: Differences<LEN, POINTS>,
    prediction: SVector<f64, LEN>,
}

impl<C, const LEN: usize, const POINTS: usize> Extrapolated<C, LEN, POINTS> {
    pub fn new(flow: &Flow, solver: C) -> Self {
        let (differences, prediction) = Differences::new(flow);
        Self { solver, differences, prediction }
    }
}

impl<C: Contender, const LEN: usize, const POINTS: usize> Contender
    for Extrapolated<C, LEN, POINTS>
{
    fn step(&mut self, sample: &[f64]) -> Answer<'_> {
        let [answer, _] = self.solver.step(sample);
        let answer = bytemuck::from_bytes(bytemuck::cast_slice(answer));
        self.prediction = self.differences.predict_after(*answer);
        [self.prediction.as_slice(), &[]]
    }
}

/// One Newton step from the last prediction, then extrapolation of the joint angles.
pub struct PredictingArm<K, const POINTS: usize> {
    differences: Differences<7, POINTS>,
    angles: SVector<f64, 7>,
    kinematics: PhantomData<K>,
}

impl<K, const POINTS: usize> PredictingArm<K, POINTS> {
    pub fn new(flow: &Flow) -> Self {
        let (differences, angles) = Differences::new(flow);
        Self { differences, angles, kinematics: PhantomData }
    }
}

impl<K: Kinematics, const POINTS: usize> Contender for PredictingArm<K, POINTS> {
    fn step(&mut self, target: &[f64]) -> Answer<'_> {
        let (position, jacobian) = K::linearise(self.angles.as_slice());
        let answer =
            self.angles + K::resolve(&jacobian, &(Vector3::from_column_slice(target) - position));
        let increment = self.differences.predict_after(answer) - answer;
        // Nothing corrects motion in the null space, where extrapolation would run away.
        self.angles = answer + K::resolve(&jacobian, &(jacobian * increment));
        [self.angles.as_slice(), &[]]
    }
}
