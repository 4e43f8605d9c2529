//! Step 3 at run time: solving `J·x = b` by the cheapest method that can be trusted.
//!
//! In order: the model's own formula, a series on old factors, a series on new ones, and last a
//! method for any rank.

mod dense;
mod doubling;
mod inlined;
mod iterative;
pub(crate) mod krylov;
mod minimum;
mod mixed;
mod orthogonal;
mod series;
#[cfg(test)]
mod tests;

use mixed::{MixedMemory, MixedState};
use orthogonal::{Decomposition, Extent};
use series::{JacobianAge, SeriesMemory};

use crate::contract::{Blueprint, Fallback, Routine, Routines, System};
use crate::kernel::inverse_scratch;
use crate::kernel::vector::{all_finite, norm, root_of};
use crate::kernel::zip;
use crate::memory::{only_if, padded, regions};
use crate::number::Real;
use crate::simd::Compact;

/// The relative error allowed in a Newton step that has no tolerance of its own.
pub(crate) const STEP_TOLERANCE: f64 = 2e-3;

/// The largest error estimate with which the model's own formula is used, where iterations follow.
pub(crate) const MAX_ESTIMATE: f64 = 0.05;

/// The same where the alternative is an iteration, which may take a thousand products. An estimate is
/// a bound, which grows with the order, and the step is tested anyway.
const MAX_VENTURED_ESTIMATE: f64 = 10.0;

/// How the system at the current point is being solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    ClosedForm,
    Series,
    Decomposition,
    Iterative,
}

/// What the solver remembers between samples.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SolverState {
    method: Option<Method>,
    age: JacobianAge,
    mixed: MixedState,
    /// Whether the stored factors are those of a saddle or a maximum.
    saddle: bool,
    /// Whether a root is sought, so that even a least-squares model may weigh its equations.
    seeks_root: bool,
    /// Whether the factors were made at the current point.
    fresh: bool,
    /// Whether a solve with them loses half of its digits.
    ill_conditioned: bool,
    linearised: bool,
    extent: Extent,
    /// The highest rank seen at a solution, for a model that learns it.
    learned_rank: Option<usize>,
}

/// What a solve found out about its system.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Solved<T> {
    pub lost_rank: bool,
    pub saddle: bool,
    /// How much of the right-hand side was out of reach, in the units of the unknowns.
    pub leftover: T,
    /// About the relative error of the solution.
    pub accuracy: T,
}

/// The terms that a residual adds to the Newton step of a least-squares problem.
#[derive(Clone, Copy)]
pub(crate) struct SecondOrder<'a, T> {
    /// The residual that weighs the equations' curvatures.
    pub weights: &'a [T],
    /// What is added to `Jᵀ·b`. It may be empty.
    pub twist: &'a [T],
}

/// The largest error estimate with which the model's own formula is used.
#[inline(always)]
fn largest_estimate<T: Real>(blueprint: &Blueprint) -> T {
    // A linear model's error is rounding, which no iteration on the rate would remove.
    let limit = if blueprint.series.is_none() && blueprint.linear {
        1e-5
    } else if blueprint.fallback == Fallback::Iterative {
        MAX_VENTURED_ESTIMATE
    } else {
        MAX_ESTIMATE
    };
    T::of(limit).max(T::SMALL_STEP)
}

#[inline(always)]
const fn dense_columns(blueprint: &Blueprint) -> usize {
    only_if(!matches!(blueprint.fallback, Fallback::Iterative), blueprint.columns)
}

regions! {
    pub(crate) struct SolverMemory(blueprint: &Blueprint) {
        series: SeriesMemory::len(blueprint),
        /// Single precision, two numbers to each place.
        mixed: padded(MixedMemory::len(blueprint) / 2),
        vectors: Vectors::len(blueprint),
        dense: Decomposition::len(blueprint.rows + blueprint.columns, dense_columns(blueprint)),
    }
}

regions! {
    struct Vectors(blueprint: &Blueprint) {
        narrow: blueprint.columns,
        tall: blueprint.rows + blueprint.columns,
        row_weights: blueprint.rows,
        work: 3 * blueprint.columns + inverse_scratch(dense_columns(blueprint)),
    }
}

/// Solves linear systems at the point of the latest [`residual`](Self::residual).
pub(crate) struct Solver<'a, T> {
    state: &'a mut SolverState,
    series: SeriesMemory<'a, T>,
    mixed: &'a mut [T],
    memory: Vectors<'a, T>,
    dense: Decomposition<'a, T>,
}

impl<'a, T: Real> Solver<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(state: &'a mut SolverState, memory: &'a mut [T], blueprint: &Blueprint) -> Self {
        let SolverMemory { series, mixed, vectors, dense } = SolverMemory::carve(memory, blueprint);
        let rows = blueprint.rows + blueprint.columns;
        Self {
            state,
            series: SeriesMemory::carve(series, blueprint),
            mixed,
            memory: Vectors::carve(vectors, blueprint),
            dense: Decomposition::carve(dense, rows, dense_columns(blueprint)),
        }
    }

    /// Moves to `z`, writes `E` there, and returns its norm, which is NaN unless all is finite.
    pub fn residual(&mut self, system: &mut System<T>, z: &[T], e: &mut [T]) -> T {
        self.leave_point();
        let residual = root_of(system.evaluate(Routine::Residual, z, e), e);
        if all_finite(z) { residual } else { T::nan() }
    }

    /// Takes note that the next solve is at another point, where the residual has been taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave_point(&mut self) {
        (self.state.method, self.state.fresh, self.state.linearised) = (None, false, false);
    }

    /// Has the next solve make new factors.
    pub fn discard_factors(&mut self) {
        self.state.age.usable = false;
    }

    /// Whether the latest solve was by the model's own formula.
    pub fn used_closed_form(&self) -> bool {
        self.state.method == Some(Method::ClosedForm)
    }

    /// Writes `J⁺·b` to `out`, with a relative error near `tolerance` or below.
    pub fn solve(
        &mut self,
        system: &mut System<T>,
        zb: [&[T]; 2],
        tolerance: T,
        out: &mut [T],
    ) -> Solved<T> {
        let (blueprint, [z, b]) = (system.blueprint, zb);
        if blueprint.closed_form && matches!(self.state.method, None | Some(Method::ClosedForm)) {
            let estimate = system.map(Routine::Solve, z, b, out);
            if estimate <= largest_estimate(blueprint) && all_finite(out) {
                self.state.method = Some(Method::ClosedForm);
                return Solved { accuracy: estimate, ..Solved::default() };
            }
        }
        let given_up = matches!(self.state.method, Some(Method::Decomposition | Method::Iterative));
        if blueprint.series.is_some()
            && !given_up
            && self.solve_by_series(system, zb, tolerance, out)
        {
            let accuracy = if self.state.fresh { tolerance.min(T::SMALL_STEP) } else { tolerance };
            return Solved { saddle: self.state.saddle, accuracy, ..Solved::default() };
        }
        self.solve_at_any_rank(system, zb, None, tolerance, out)
    }

    fn solve_by_series(
        &mut self,
        system: &mut System<T>,
        zb: [&[T]; 2],
        tolerance: T,
        out: &mut [T],
    ) -> bool {
        let z = zb[0];
        let mut ready = self.state.method == Some(Method::Series);
        if !ready && !self.state.age.usable && !self.refresh(system, z) {
            return false;
        }
        loop {
            let (series, age) = (&mut self.series, &mut self.state.age);
            if !ready {
                system.run_with(Routine::Setup, z, [&[], series.factors], &mut []);
            }
            let fits = ready || self.state.fresh || series.probe::<Compact>(system, age, z);
            if fits && series.sum::<Compact>(system, age, zb, tolerance, out) && all_finite(out) {
                self.state.method = Some(Method::Series);
                return true;
            }
            if self.state.fresh || !self.refresh(system, z) {
                self.state.age.usable = false;
                return false;
            }
            ready = false;
        }
    }

    /// Makes new factors at `z`, and tells whether the system there is far from singular.
    fn refresh(&mut self, system: &mut System<T>, z: &[T]) -> bool {
        self.state.linearised = false;
        let condition = if series::shape(system.blueprint).dense {
            self.invert(system, z)
        } else {
            system.evaluate(Routine::Factor, z, self.series.factors)
        };
        self.state.age.renew(system.blueprint, self.series.probe);
        self.state.age.usable = condition * T::RANK_THRESHOLD < T::one();
        (self.state.fresh, self.state.ill_conditioned) =
            (true, condition * T::EPSILON.sqrt() > T::one());
        if system.blueprint.uses_newton_schulz() {
            MixedMemory::within(self.mixed, system.blueprint).adopt(self.series.factors, z.len());
            self.state.mixed.age.usable = self.state.age.usable && !self.state.ill_conditioned;
        }
        self.state.age.usable
    }

    /// Whether factors were made at the current point, and show that it may be a double root of a
    /// system that is small enough to decompose.
    pub fn suspects_fold(&self, blueprint: &Blueprint) -> bool {
        let may_fold = !blueprint.linear && !blueprint.is_least_squares();
        self.state.fresh
            && self.state.ill_conditioned
            && may_fold
            && blueprint.fallback == Fallback::Direct
    }

    /// Like [`solve`](Self::solve), by the method for any rank, and with any least-squares terms.
    pub fn solve_at_any_rank(
        &mut self,
        system: &mut System<T>,
        [z, b]: [&[T]; 2],
        second_order: Option<SecondOrder<T>>,
        tolerance: T,
        out: &mut [T],
    ) -> Solved<T> {
        let blueprint = system.blueprint;
        if self.state.method != Some(Method::Decomposition) {
            if blueprint.fallback != Fallback::Direct {
                let solved =
                    self.solve_iterative(system, [z, b], (second_order, T::zero()), tolerance, out);
                if !solved.lost_rank || blueprint.fallback == Fallback::Iterative {
                    return solved;
                }
            }
            self.decompose(
                system,
                z,
                T::zero(),
                (self.expected_rank(blueprint), T::RANK_THRESHOLD),
            );
        }
        let leftover = match second_order {
            Some(second_order) => self.solve_second_order(system, [z, b], second_order, out),
            None => self.solve_direct(b, out),
        };
        self.judge_direct(system, leftover)
    }

    /// The Levenberg-Marquardt step, which exists at any rank and shortens as `damping` grows.
    /// If it `seeks_root`, even a least-squares model has its equations weighed alike.
    pub fn solve_damped(
        &mut self,
        system: &mut System<T>,
        [z, b]: [&[T]; 2],
        (damping, seeks_root): (T, bool),
        out: &mut [T],
    ) {
        self.state.seeks_root = seeks_root;
        if system.blueprint.fallback == Fallback::Direct {
            self.decompose(system, z, damping, (usize::MAX, T::EPSILON));
            self.solve_direct(b, out);
        } else {
            self.solve_iterative(system, [z, b], (None, damping), T::of(STEP_TOLERANCE), out);
        }
        (self.state.method, self.state.seeks_root) = (None, false);
    }

    /// The norm that the latest damped step reduces.
    pub fn weighted_norm(&mut self, e: &[T]) -> T {
        let weighted = &mut self.memory.tall[..e.len()];
        zip(weighted, e, self.memory.row_weights, |entry, weight| entry * weight);
        norm(weighted)
    }

    /// Writes the part of `e` that the latest solve left over, or `e` if that is not known.
    pub fn leftover(&mut self, e: &[T], out: &mut [T]) {
        match self.state.method {
            Some(Method::Decomposition) => self.unreachable_part(e, out),
            _ => out.copy_from_slice(e),
        }
    }

    /// Removes from `x` what the latest system could not see. It reads no sample.
    pub fn project(&mut self, system: &mut System<T>, x: &mut [T], [narrow, wide]: [&mut [T]; 2]) {
        let declared = system.blueprint.rank < system.blueprint.columns;
        match self.state.method {
            Some(Method::Decomposition) => self.dense.project(self.state.extent, x),
            Some(Method::Iterative) if declared && self.state.linearised => {
                system.map(Routine::Apply, &[], x, wide);
                self.solve_iterative(system, [&[], wide], (None, T::zero()), T::EPSILON, narrow);
                if all_finite(narrow) {
                    x.copy_from_slice(narrow);
                }
            }
            _ => _ = self.project_by_formula(system, x),
        }
    }

    /// The same by the model's own routine. Tells whether that applies.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn project_by_formula<R: Routines<T> + ?Sized>(
        &mut self,
        system: &mut System<T, R>,
        x: &mut [T],
    ) -> bool {
        let blueprint = system.blueprint;
        let method = if blueprint.closed_form { Method::ClosedForm } else { Method::Series };
        let applies = blueprint.rank < blueprint.columns && self.state.method == Some(method);
        if applies {
            system.map(Routine::Project, &[], x, self.memory.narrow);
            if all_finite(self.memory.narrow) {
                x.copy_from_slice(self.memory.narrow);
            }
        }
        applies
    }

    /// Whether the latest system left directions free.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has_free_directions(&self, blueprint: &Blueprint) -> bool {
        match self.state.method {
            Some(Method::Decomposition) => self.state.extent.rank < blueprint.columns,
            _ => blueprint.rank < blueprint.columns,
        }
    }

    /// Whether start-up has yet to find the rank at a solution.
    pub fn must_learn_rank(&self, blueprint: &Blueprint) -> bool {
        blueprint.learns_rank && self.state.learned_rank.is_none()
    }

    /// Notes the rank at `z`, which is a solution. Beside a solution the rank can be higher, by
    /// singular values as small as the error, so from now on no more than this is used.
    pub fn learn_rank(&mut self, system: &mut System<T>, z: &[T]) {
        let mut rank = system.blueprint.rank;
        if system.blueprint.fallback == Fallback::Direct {
            self.decompose(system, z, T::zero(), (rank, T::of(4.0) * T::EPSILON.sqrt()));
            rank = self.state.extent.rank;
        }
        self.state.learned_rank = self.state.learned_rank.max(Some(rank));
        self.state.method = None;
    }

    fn expected_rank(&self, blueprint: &Blueprint) -> usize {
        self.state.learned_rank.unwrap_or(blueprint.rank)
    }

    fn linearise(&mut self, system: &mut System<T>, z: &[T]) {
        if !core::mem::replace(&mut self.state.linearised, true) {
            system.evaluate(Routine::Linearise, z, &mut []);
        }
    }
}
