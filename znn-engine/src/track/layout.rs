//! Where everything is in a tracker's memory, and how each module is lent its own part.

use core::slice::from_ref;

use super::Modules;
use crate::contract::Blueprint;
use crate::correct::{Corrector, CorrectorMemory};
use crate::linear::{Solver, SolverMemory};
use crate::memory::{padded, regions};
use crate::monitor::{ErrorWeights, WeightsMemory};
use crate::number::Real;
use crate::paper::{PaperMemory, PaperState};
use crate::predict::{Predictor, PredictorMemory, Signal};
use crate::recover::{Recovery, RecoveryMemory};

#[cfg_attr(not(debug_assertions), inline(always))]
const fn solutions(blueprint: &Blueprint) -> Signal {
    Signal {
        len: blueprint.columns,
        blocks: blueprint.unknowns.len(),
        with_rates: blueprint.has_exact_rates(),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
const fn carried_inputs(blueprint: &Blueprint) -> Signal {
    Signal { len: blueprint.carried, blocks: (blueprint.carried > 0) as usize, with_rates: false }
}

regions! {
    pub(super) struct Layout(blueprint: &Blueprint) {
        /// These come first, as a reset keeps them alone.
        params: blueprint.params,
        vectors: Vectors::len(blueprint),
        weights: WeightsMemory::len(blueprint.unknowns.len()),
        corrector: CorrectorMemory::len(blueprint),
        solver: SolverMemory::len(blueprint),
        predictor: PredictorMemory::len(solutions(blueprint)),
        carried: PredictorMemory::len(carried_inputs(blueprint)),
        carried_weights: WeightsMemory::len(carried_inputs(blueprint).blocks),
        paper: PaperMemory::len(blueprint),
        recovery: RecoveryMemory::len(blueprint),
    }
}

regions! {
    pub(super) struct Vectors(blueprint: &Blueprint) {
        /// `z` for one `tau` after the latest stamp, and at that stamp.
        prediction: padded(blueprint.columns),
        solution: padded(blueprint.columns),
        /// `τ·ż`.
        rate: padded(blueprint.columns),
        /// What had been predicted for the latest sample, or `z` for a time that the caller asked for.
        spare: padded(blueprint.columns),
        /// The carried inputs as predicted, as sampled, and for a time that the caller asked for.
        carried: padded(blueprint.carried),
        carried_sample: padded(blueprint.carried),
        carried_aside: padded(blueprint.carried),
        /// The answer's report, one before it is checked, and one that the caller asked for.
        report: blueprint.report,
        draft: blueprint.report,
        aside: blueprint.report,
        /// For an Euler start-up: the sampled inputs, and their rates.
        last_sample: blueprint.sampled,
        input_rates: blueprint.sampled,
        /// The unknowns that the caller gives as a start, before they are packed.
        unpacked: blueprint.unpacked,
    }
}

/// A tracker's state and memory, joined up module by module. What a caller does not use of it
/// costs nothing.
pub(super) struct Parts<'a, T> {
    pub params: &'a mut [T],
    pub vectors: Vectors<'a, T>,
    /// It holds the corrector, which holds the solver and the error weights.
    pub recovery: Recovery<'a, T>,
    pub predictor: Predictor<'a, T>,
    pub carried: Predictor<'a, T>,
    pub carried_weights: ErrorWeights<'a, T>,
    pub paper: (&'a mut PaperState<T>, PaperMemory<'a, T>),
}

impl<'a, T: Real> Parts<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        modules: &'a mut Modules<T>,
        memory: &'a mut [T],
        blueprint: &'a Blueprint<'a>,
    ) -> Self {
        let layout = Layout::carve(memory, blueprint);
        let corrector = Corrector {
            state: &mut modules.corrector,
            memory: CorrectorMemory::carve(layout.corrector, blueprint),
            solver: Solver::new(&mut modules.solver, layout.solver, blueprint),
            weights: ErrorWeights::new(layout.weights, blueprint.unknowns),
        };
        let memory = RecoveryMemory::carve(layout.recovery, blueprint);
        Self {
            params: layout.params,
            vectors: Vectors::carve(layout.vectors, blueprint),
            recovery: Recovery { state: &mut modules.recovery, memory, corrector },
            predictor: Predictor::new(
                &mut modules.predictor,
                layout.predictor,
                solutions(blueprint),
            ),
            carried: Predictor::new(
                &mut modules.carried,
                layout.carried,
                carried_inputs(blueprint),
            ),
            carried_weights: ErrorWeights::new(
                layout.carried_weights,
                &from_ref(&blueprint.carried)[..carried_inputs(blueprint).blocks],
            ),
            paper: (&mut modules.paper, PaperMemory::carve(layout.paper, blueprint)),
        }
    }
}

impl Blueprint<'_> {
    /// How many numbers a tracker of this model needs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn memory_len(&self) -> usize {
        Layout::len(self)
    }
}

/// Where the predictor's memory starts.
pub(super) const fn predictor_offset(blueprint: &Blueprint) -> usize {
    padded(blueprint.params)
        + Vectors::len(blueprint)
        + WeightsMemory::len(blueprint.unknowns.len())
        + CorrectorMemory::len(blueprint)
        + SolverMemory::len(blueprint)
}
