//! Measuring the last prediction against the solution of the sample that it was for.

use super::layout::Vectors;
use super::parts::Parts;
use crate::correct::Verdict;
use crate::kernel::vector::{add_scaled, norm};
use crate::kernel::zip;
use crate::model::{Routine, System};
use crate::number::Real;
use crate::predict::Turn;

/// A solution that the prediction missed by more than this, relatively, breaks the path.
const BREAK: f64 = 0.1;

/// What a sample showed.
pub(super) struct Finding<T> {
    verdict: Verdict<T>,
    /// Whether the sample was solved, at full rank.
    pub regular: bool,
    /// Whether the prediction was within the tolerance.
    good: bool,
    /// Whether the solution has digits of its own, even if it is far smaller than it was.
    resolved: bool,
}

impl<T: Real> Parts<'_, T> {
    /// Sets the status, the error and the residual.
    pub fn assess(
        &mut self,
        system: &mut System<T>,
        verdict: Verdict<T>,
        residual: T,
    ) -> Finding<T> {
        let Self { vectors, corrector, .. } = self;
        let solved = corrector.is_solution(&verdict);
        zip(vectors.spare, vectors.solution, vectors.prediction, |exact, own| exact - own);
        if solved && self.course.started {
            corrector.gauge.credit(vectors.spare, vectors.solution);
        }
        let miss = corrector.gauge.relative(vectors.spare, vectors.solution);
        let clamped = miss_by_bounds(system, vectors) / corrector.gauge.largest(vectors.solution);
        let error = miss.max(clamped).max(if solved { T::zero() } else { verdict.uncertainty });
        let good = self.course.started && solved && error <= corrector.tolerance;

        self.outlook.status = self.course.health.assess(good, verdict.solved.lost_rank);
        // A prediction outside the equations' domain is no closer than any other.
        self.outlook.residual = residual.min(T::max_value());
        self.outlook.error = error.min(T::max_value());
        let resolved = !good && solved && corrector.resolve(system, vectors.solution);
        Finding { verdict, regular: solved && !verdict.solved.lost_rank, good, resolved }
    }

    /// Updates the sizes that errors are measured against, and the point to recover from.
    pub fn keep_bearings(&mut self, finding: &Finding<T>, turn: Turn) {
        let (corrector, z) = (&mut self.corrector, &*self.vectors.solution);
        let far = self.outlook.error > T::of(BREAK);
        if far {
            corrector.note_break();
        }
        let broken = far || turn == Turn::Upset;
        if finding.good {
            corrector.gauge.follow(z, 1);
        } else if broken {
            corrector.gauge.restart(z, finding.resolved);
        }
        let continues = finding.good || (self.course.started && !broken);
        corrector.note_solution(z, &finding.verdict, continues);
    }
}

/// A report keeps the unknowns within bounds that are themselves predicted, so it can be wrong
/// where the prediction is right. This is how far the reported unknowns were from the solution's.
fn miss_by_bounds<T: Real>(system: &mut System<T>, vectors: &mut Vectors<T>) -> T {
    let blueprint = system.blueprint;
    if vectors.carried.is_empty() || blueprint.columns == blueprint.primal {
        return T::zero();
    }
    system.map(Routine::Report, vectors.solution, vectors.carried, vectors.draft);
    system.map(Routine::Report, vectors.solution, vectors.carried_sample, vectors.aside);
    add_scaled(vectors.draft, -T::one(), vectors.aside);
    norm(&vectors.draft[..blueprint.unpacked])
}
