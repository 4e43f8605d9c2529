//! Step 3 at run time: solving `J·x = b` by the cheapest method that can be trusted.
//!
//! In order: the model's own formula, a series on old factors, a series on new ones, and last a
//! method for any rank.

mod cruise;
mod direct;
mod doubling;
mod iterative;
pub(crate) mod krylov;
mod minimum;
mod orthogonal;
mod rough;
mod series;

pub(crate) use cruise::Correction;
use orthogonal::{Decomposition, Extent};
pub(crate) use rough::RoughMemory;
use rough::RoughState;
use series::{SeriesMemory, Wear};

use crate::kernel::inverse_scratch;
use crate::kernel::vector::{all_finite, norm};
use crate::kernel::zip;
use crate::memory::{only_if, padded, regions};
use crate::model::{Blueprint, Fallback, Routine, System};
use crate::number::Real;
use crate::simd::Portable;

/// The relative error allowed in a correction. Extrapolation feeds it back up to 255 times over.
pub(crate) const CORRECTION_TOLERANCE: f64 = 2e-3;

/// The most doubt with which the model's own formula is used, where iterations follow.
pub(crate) const MAX_DOUBT: f64 = 0.05;

/// How the system at the current point is being solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Quick,
    Series,
    Direct,
    Iterative,
}

/// What the solver remembers between samples.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SolverState {
    pub method: Option<Method>,
    pub wear: Wear,
    pub rough: RoughState,
    /// Whether the stored factors are those of a saddle or a maximum.
    pub saddle: bool,
    /// Whether a root is sought, so that even a least-squares model may weigh its equations.
    pub seeks_root: bool,
    /// Whether the factors were made at the current point.
    fresh: bool,
    /// Whether a solve with them loses half of its digits.
    frail: bool,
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
}

/// The terms that a residual adds to the Newton step of a least-squares problem.
#[derive(Clone, Copy)]
pub(crate) struct Bend<'a, T> {
    /// The residual that weighs the equations' curvatures.
    pub weights: &'a [T],
    /// What is added to `Jᵀ·b`. It may be empty.
    pub twist: &'a [T],
}

#[inline(always)]
const fn dense_columns(blueprint: &Blueprint) -> usize {
    only_if(!matches!(blueprint.fallback, Fallback::Iterative), blueprint.columns)
}

regions! {
    pub(crate) struct SolverMemory(blueprint: &Blueprint) {
        series: SeriesMemory::len(blueprint),
        /// Single precision, two numbers to each place.
        rough: padded(RoughMemory::len(blueprint) / 2),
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
    pub state: &'a mut SolverState,
    series: SeriesMemory<'a, T>,
    rough: &'a mut [T],
    memory: Vectors<'a, T>,
    dense: Decomposition<'a, T>,
}

impl<'a, T: Real> Solver<'a, T> {
    pub fn new(state: &'a mut SolverState, memory: &'a mut [T], blueprint: &Blueprint) -> Self {
        let SolverMemory { series, rough, vectors, dense } = SolverMemory::carve(memory, blueprint);
        let rows = blueprint.rows + blueprint.columns;
        Self {
            state,
            series: SeriesMemory::carve(series, blueprint),
            rough,
            memory: Vectors::carve(vectors, blueprint),
            dense: Decomposition::carve(dense, rows, dense_columns(blueprint)),
        }
    }

    /// Moves to `z`, writes `E` there, and returns its norm, which is NaN unless all is finite.
    pub fn residual(&mut self, system: &mut System<T>, z: &[T], e: &mut [T]) -> T {
        (self.state.method, self.state.fresh, self.state.linearised) = (None, false, false);
        // What the solver in single precision holds will be stale by the time that it runs again.
        self.state.rough.wear.usable &= !system.blueprint.follows_inverse();
        system.evaluate(Routine::Residual, z, e);
        if all_finite(z) { norm(e) } else { T::nan() }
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
        if blueprint.quick && matches!(self.state.method, None | Some(Method::Quick)) {
            let doubt = system.map(Routine::Quick, z, b, out);
            // A linear model's doubt is rounding, which no iteration on the rate would remove.
            let limit =
                if blueprint.series.is_none() && blueprint.linear { 1e-5 } else { MAX_DOUBT };
            if doubt <= T::of(limit).max(T::SMALL_STEP) && all_finite(out) {
                self.state.method = Some(Method::Quick);
                return Solved::default();
            }
        }
        let given_up = matches!(self.state.method, Some(Method::Direct | Method::Iterative));
        if blueprint.series.is_some()
            && !given_up
            && self.solve_by_series(system, zb, tolerance, out)
        {
            return Solved { saddle: self.state.saddle, ..Solved::default() };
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
        if !ready && !self.state.wear.usable && !self.refresh(system, z) {
            return false;
        }
        loop {
            let (series, wear) = (&mut self.series, &mut self.state.wear);
            if !ready {
                system.run_with(Routine::Setup, z, [&[], series.factors], &mut []);
            }
            let fits = ready || self.state.fresh || series.probe::<Portable>(system, wear, z);
            if fits && series.sum::<Portable>(system, wear, zb, tolerance, out) && all_finite(out) {
                self.state.method = Some(Method::Series);
                return true;
            }
            if self.state.fresh || !self.refresh(system, z) {
                self.state.wear.usable = false;
                return false;
            }
            ready = false;
        }
    }

    /// Makes new factors at `z`, and tells whether the system there is far from singular.
    pub fn refresh(&mut self, system: &mut System<T>, z: &[T]) -> bool {
        self.state.linearised = false;
        let condition = if series::shape(system.blueprint).dense {
            self.invert(system, z)
        } else {
            system.evaluate(Routine::Factor, z, self.series.factors)
        };
        self.state.wear.renew(system.blueprint, self.series.probe);
        self.state.wear.usable = condition * T::RANK_THRESHOLD < T::one();
        (self.state.fresh, self.state.frail) = (true, condition * T::EPSILON.sqrt() > T::one());
        if system.blueprint.follows_inverse() {
            RoughMemory::within(self.rough, system.blueprint).adopt(self.series.factors, z.len());
            self.state.rough.wear.usable = self.state.wear.usable;
        }
        self.state.wear.usable
    }

    /// Whether factors were made at the current point, and show that it may be a double root of a
    /// system that is small enough to decompose.
    pub fn suspects_fold(&self, blueprint: &Blueprint) -> bool {
        let may_fold = !blueprint.linear && !blueprint.is_least_squares();
        self.state.fresh && self.state.frail && may_fold && blueprint.fallback == Fallback::Direct
    }

    /// Like [`solve`](Self::solve), by the method for any rank, and with any least-squares terms.
    pub fn solve_at_any_rank(
        &mut self,
        system: &mut System<T>,
        [z, b]: [&[T]; 2],
        bend: Option<Bend<T>>,
        tolerance: T,
        out: &mut [T],
    ) -> Solved<T> {
        let blueprint = system.blueprint;
        if self.state.method != Some(Method::Direct) {
            if blueprint.fallback != Fallback::Direct {
                let solved =
                    self.solve_iterative(system, [z, b], (bend, T::zero()), tolerance, out);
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
        let leftover = match bend {
            Some(bend) => self.solve_bent(system, [z, b], bend, out),
            None => self.solve_direct(b, out),
        };
        self.judge_direct(system, leftover)
    }

    /// The Levenberg-Marquardt step, which exists at any rank and shortens as `damping` grows.
    pub fn solve_damped(
        &mut self,
        system: &mut System<T>,
        [z, b]: [&[T]; 2],
        damping: T,
        out: &mut [T],
    ) {
        if system.blueprint.fallback == Fallback::Direct {
            self.decompose(system, z, damping, (usize::MAX, T::EPSILON));
            self.solve_direct(b, out);
        } else {
            self.solve_iterative(system, [z, b], (None, damping), T::of(CORRECTION_TOLERANCE), out);
        }
        self.state.method = None;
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
            Some(Method::Direct) => self.unreachable_part(e, out),
            _ => out.copy_from_slice(e),
        }
    }

    /// Removes from `x` what the latest system could not see. It reads no sample.
    pub fn project(&mut self, system: &mut System<T>, x: &mut [T], spare: [&mut [T]; 2]) {
        let (blueprint, [narrow, wide]) = (system.blueprint, spare);
        let declared = blueprint.rank < blueprint.columns;
        match self.state.method {
            Some(Method::Direct) => return self.dense.project(self.state.extent, x),
            Some(Method::Series) if declared && !blueprint.quick => {
                system.map(Routine::Project, &[], x, narrow);
            }
            Some(Method::Quick) if declared => _ = system.map(Routine::Project, &[], x, narrow),
            Some(Method::Iterative) if declared && self.state.linearised => {
                system.map(Routine::Apply, &[], x, wide);
                self.solve_iterative(system, [&[], wide], (None, T::zero()), T::EPSILON, narrow);
            }
            _ => return,
        }
        if all_finite(narrow) {
            x.copy_from_slice(narrow);
        }
    }

    /// Whether the latest system left directions free.
    pub fn has_free_directions(&self, blueprint: &Blueprint) -> bool {
        match self.state.method {
            Some(Method::Direct) => self.state.extent.rank < blueprint.columns,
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
