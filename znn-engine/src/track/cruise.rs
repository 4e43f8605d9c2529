//! The step that nearly every sample of a smooth flow takes: one correction, one extrapolation.
//!
//! It is inlined whole, with the model's routines and constant sizes. It decides nothing: the
//! careful step sets it a limit on the correction, and at any doubt it hands the sample back
//! before it has changed the tracker.

use core::marker::PhantomData;

use super::layout::{Layout, Vectors};
use super::{Stamp, State, gather_carried};
use crate::correct::CorrectorMemory;
use crate::kernel::vector::{all_finite, dot, is_safe_square, norm};
use crate::kernel::{map, zip};
use crate::model::{Inlined, Model, Routine, System};
use crate::number::Real;
use crate::predict::Predictor;
use crate::simd::{Isa, Job};
use crate::solve::Correction;

/// The terms on which a tracker may cruise.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Permit<T> {
    /// For how many samples in all, and for how many more.
    pub granted: u32,
    pub samples: u32,
    /// The largest squared correction of the unknowns, and of the slacks and multipliers.
    pub limit: T,
    pub rest_limit: T,
    /// The largest squared error in predicting the carried inputs.
    pub carried_limit: T,
}

pub(super) struct Cruise<'a, M: Model> {
    pub model: &'a mut M,
    pub state: &'a mut State<M::Real>,
    pub memory: &'a mut [M::Real],
    pub inputs: &'a [&'a [M::Real]],
    pub stamp: Stamp,
}

impl<T: Real, M: Model<Real = T>> Job for Cruise<'_, M> {
    /// Whether the sample was taken.
    type Output = bool;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(self) -> bool {
        let Self { model, state, memory, inputs, stamp } = self;
        let blueprint = &model.blueprint();
        let layout = Layout::carve(&mut memory[..blueprint.memory_len()], blueprint);
        let Vectors { params, prediction, report, carried, carried_sample, draft, spare, .. } =
            Vectors::carve(layout.vectors, blueprint);
        let CorrectorMemory { e, step, .. } = CorrectorMemory::carve(layout.corrector, blueprint);

        let (tau, permit, primal) = (state.tuning.settings.tau, state.permit, blueprint.primal());

        for (input, values) in blueprint.inputs.iter().zip(inputs) {
            if input.screened && !all_finite(&values[..input.len]) {
                return false;
            }
        }
        let t = match stamp {
            Stamp::Next => state.clock.time(1.0, tau),
            Stamp::At { t, .. } => t,
        };
        let routines = &mut Inlined(model, PhantomData::<I>);
        let system = &mut System { routines, blueprint, t, params, inputs };
        let square = system.evaluate(Routine::Residual, prediction, e);
        let correction = Correction { z: prediction, e, size: permit.limit.sqrt(), out: step };
        let solved = state.solver.correct(system, layout.solver, correction);
        let (own, rest) = step.split_at(primal);
        let small = dot::<I, T>(own, own) <= permit.limit
            && (rest.is_empty() || dot::<I, T>(rest, rest) <= permit.rest_limit);
        let accepted = solved && small && square < T::max_value();
        if blueprint.rough.is_some() {
            state.solver.rough.record(accepted);
        }
        if !accepted {
            return false;
        }
        if !carried.is_empty() {
            gather_carried(blueprint, inputs, carried_sample);
            carried_sample
                .iter_mut()
                .zip(&*carried)
                .for_each(|(sample, &predicted)| *sample -= predicted);
            if dot::<I, T>(carried_sample, carried_sample) > permit.carried_limit {
                return false;
            }
            Predictor::new(&mut state.carried, layout.carried, carried.len(), false)
                .glide::<I>(carried, carried_sample);
        }

        let mut predictor =
            Predictor::new(&mut state.predictor, layout.predictor, blueprint.columns, true);
        predictor.glide::<I>(prediction, step);
        if blueprint.rank < blueprint.columns {
            let values = predictor.values();
            zip(step, prediction, values.at(0), |next, last| next - last);
            system.map(Routine::Project, &[], step, spare);
            zip(prediction, values.at(0), spare, |last, change| last + change);
        }
        state.clock.advance(stamp);
        state.permit.samples -= 1;
        state.outlook.t = state.clock.time(1.0, tau);
        state.outlook.residual = if is_safe_square(square) { square.sqrt() } else { norm(e) };
        if !report.is_empty() {
            system.t = state.outlook.t;
            system.map(Routine::Report, prediction, carried, draft);
            if all_finite(draft) {
                map(report, draft, |entry| entry);
            } else {
                state.outlook.accept_report(report, draft);
                state.permit.samples = 0;
            }
        }
        true
    }
}
