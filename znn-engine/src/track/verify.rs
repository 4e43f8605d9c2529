//! Deciding whether a cruising step may accept a sample, given its residual.

use super::cruise::{Passage, Place};
use super::permit::Permit;
use super::review::Review;
use super::watch::{Watch, make_probe};
use crate::kernel::map;
use crate::kernel::vector::dot;
use crate::model::{Inlined, Model, System};
use crate::number::Real;
use crate::predict::stride::NODE_TOLERANCE;
use crate::simd::Isa;
use crate::solve::{CORRECTION_TOLERANCE, Correction, SolverState};

/// What it takes to check one prediction. An `Err` says why the sample is handed back.
pub(super) struct Verifier<'a, T> {
    pub permit: &'a Permit<T>,
    pub review: &'a mut Review<T>,
    pub watch: Watch<'a, T>,
    pub solver: &'a mut SolverState,
    pub solver_memory: &'a mut [T],
    /// The prediction, and the square of its residual's norm.
    pub z: &'a [T],
    pub square: T,
}

impl<T: Real> Verifier<'_, T> {
    /// Accepts a sample between nodes, whose inputs are steady, by its residual alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn vouch<I: Isa, M: Model<Real = T>>(
        self,
        system: &mut System<T, Inlined<I, M>>,
    ) -> Result<(), Passage> {
        let is_small = self.square <= self.review.residual_bound;
        if !is_small {
            return Err(Passage::Deferred);
        }
        if system.blueprint.rank < system.blueprint.columns {
            self.solver.prepare_projection(system, self.solver_memory, self.z);
        }
        Ok(())
    }

    /// Writes the correction for the residual `e` to `out`, and accepts the sample if that is
    /// small. Returns its squared size. `spare` is at least as long as `e`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve<I: Isa, M: Model<Real = T>>(
        self,
        system: &mut System<T, Inlined<I, M>>,
        place: Place,
        [e, out, spare]: [&mut [T]; 3],
    ) -> Result<T, Passage> {
        let Self { permit, review, mut watch, solver, solver_memory, z, square } = self;
        let blueprint = system.blueprint;
        let probes = blueprint.strides && review.probes;
        if probes {
            make_probe(&mut spare[..e.len()], square.sqrt());
            map(e, spare, |entry| entry);
        }
        let size = rough_root(permit.limit + review.limit);
        let tolerance =
            T::of(if place.is_strided() { NODE_TOLERANCE } else { CORRECTION_TOLERANCE });
        let solved =
            solver.correct(system, solver_memory, Correction { z, e, size, tolerance, out });
        let (own, rest) = out.split_at(blueprint.primal);
        let error = dot::<I, T>(own, own);
        let rest = if rest.is_empty() { T::zero() } else { dot::<I, T>(rest, rest) };
        if probes {
            review.gain = if solved { (error + rest) / square } else { T::infinity() };
            if !place.is_strided() {
                watch.weigh_inputs(system.inputs);
            }
            return Err(Passage::Left);
        }

        let small = (error <= review.limit || error <= permit.limit) && rest <= permit.rest_limit;
        let accepted = solved && small && square < T::max_value();
        if blueprint.rough.is_some() {
            solver.rough.record(accepted);
            // Factors that have lain unused would not show what defeated this solve.
            solver.wear.usable &= solved;
        }
        if !accepted {
            return Err(if solved { Passage::Left } else { Passage::Unsolved });
        }
        // The watch has already seen a sample between nodes, and must see each sample once.
        if place == Place::Node {
            watch.are_steady::<I>(system.inputs);
        }
        if blueprint.strides {
            review.note_solve(place == Place::Between);
        }
        Ok(error)
    }
}

/// A power of two near the square root. Unlike the root, it is there at once.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rough_root<T: Real>(square: T) -> T {
    const EXPONENT: u64 = f64::INFINITY.to_bits();
    T::of(f64::from_bits(square.wide().to_bits().midpoint(1f64.to_bits()) & EXPONENT))
}
