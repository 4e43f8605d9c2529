//! The step that nearly every sample of a smooth flow takes: one residual, and at most one
//! correction and one extrapolation.
//!
//! It is inlined whole, with the model's routines and constant sizes. It decides little: the careful
//! step and the reviews set it limits, and at any doubt it hands the sample back before it has
//! changed the tracker.

use core::marker::PhantomData;

use super::layout::{Layout, Vectors};
use super::step::{Inputs, Owner, Sample};
use super::watch::{Watch, WatchMemory, make_probe};
use super::{Stamp, Tracker, gather_carried};
use crate::correct::CorrectorMemory;
use crate::kernel::vector::{all_finite_by_vectors, dot, is_safe_square, norm};
use crate::kernel::{map, may, zip};
use crate::model::{Blueprint, Columns, Inlined, Model, Routine, System};
use crate::number::Real;
use crate::predict::Predictor;
use crate::predict::stride::{NODE_TOLERANCE, Strider, pitch};
use crate::simd::{Isa, Job};
use crate::solve::{CORRECTION_TOLERANCE, Correction};

/// Vectors up to this length are locals, which the compiler can keep in registers.
const LOCAL: usize = 32;

/// What became of a sample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passage {
    Taken,
    /// It was taken, and striding must stop.
    Stop,
    /// It is untouched, and needs a solve, perhaps after some upkeep.
    Deferred,
    /// It is untouched, as the solve failed. New factors may help.
    Unsolved,
    /// It is untouched: it was only probed, or it needs the careful step.
    Left,
}

/// A step that `SOLVES`, or else a shorter one for the samples between nodes.
pub(super) struct Cruise<'a, O, S, const SOLVES: bool> {
    pub owner: &'a mut O,
    pub sample: &'a Sample<S>,
}

impl<'a, O: Owner<Real: 'a>, S: Inputs<'a, O::Real>, const SOLVES: bool> Job
    for Cruise<'_, O, S, SOLVES>
{
    type Output = Passage;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(self) -> Passage {
        let Self { owner, sample: Sample { stamp, inputs } } = self;
        let passage = take::<I, _, _, SOLVES>(owner.tracker(), inputs.slices().as_ref(), stamp);
        if matches!(passage, Passage::Taken | Passage::Stop) {
            owner.publish();
        }
        passage
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
const fn has_locals(blueprint: &Blueprint, solves: bool) -> bool {
    let inlined = !solves || blueprint.rough.is_none();
    inlined && blueprint.rows <= LOCAL && blueprint.columns <= LOCAL
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take<I: Isa, T: Real, M: Model<Real = T>, const SOLVES: bool>(
    Tracker { model, state, memory }: Tracker<M>,
    inputs: &[&[T]],
    stamp: &Stamp,
) -> Passage {
    let blueprint = &model.blueprint();
    if !is_fit::<I, T>(blueprint, inputs) {
        return Passage::Left;
    }
    let layout = Layout::carve(&mut memory[..blueprint.memory_len()], blueprint);
    let Vectors {
        params, prediction, report, carried, carried_sample, draft, spare, solution, ..
    } = Vectors::carve(layout.vectors, blueprint);
    let CorrectorMemory { e, step, target, .. } =
        CorrectorMemory::carve(layout.corrector, blueprint);
    let (local_e, local_step) = (&mut [T::zero(); LOCAL], &mut [T::zero(); LOCAL]);
    let columns = blueprint.columns;
    let (e, step) = match has_locals(blueprint, SOLVES) {
        true => (&mut local_e[..e.len()], &mut local_step[..pitch(columns)]),
        false => (e, step),
    };
    let mut strider = Strider::new(&mut state.stride, layout.stride, blueprint.strided());
    let mut watch = Watch { blueprint, memory: WatchMemory::carve(layout.watch, blueprint) };
    let striding = !SOLVES || (blueprint.strides && strider.state.is_striding());
    let between = !SOLVES || (blueprint.strides && strider.state.is_between_nodes());
    let (probes, free) =
        (SOLVES && blueprint.strides && state.review.probes, blueprint.rank < columns);

    let tau = state.tuning.settings.tau;
    let t = match *stamp {
        Stamp::Next => state.clock.time(1.0, tau),
        Stamp::At { t, .. } => t,
    };
    let routines = &mut Inlined(model, PhantomData::<I>);
    let system = &mut System { routines, blueprint, t, params, inputs };
    let z = if striding { strider.prediction() } else { &mut *prediction };
    let square = system.evaluate(Routine::Residual, z, e);

    let mut error = T::zero();
    if const { !SOLVES } {
        if !(watch.are_steady::<I>(inputs) && square <= state.review.residual_bound) {
            return Passage::Deferred;
        }
        if free {
            state.solver.prepare_projection(system, layout.solver, z);
        }
    } else {
        if probes {
            make_probe(target, square.sqrt());
            map(e, target, |entry| entry);
        }
        let size = rough_root(state.permit.limit + state.review.limit);
        let tolerance = T::of(if striding { NODE_TOLERANCE } else { CORRECTION_TOLERANCE });
        let correction = Correction { z, e, size, tolerance, out: &mut step[..columns] };
        let solved = state.solver.correct(system, layout.solver, correction);
        let (own, rest) = step[..columns].split_at(blueprint.primal);
        error = dot::<I, T>(own, own);
        let rest = if rest.is_empty() { T::zero() } else { dot::<I, T>(rest, rest) };
        if probes {
            state.review.gain = if solved { (error + rest) / square } else { T::infinity() };
            if !striding {
                watch.weigh_inputs(inputs);
            }
            return Passage::Left;
        }
        let small = (error <= state.review.limit || error <= state.permit.limit)
            && rest <= state.permit.rest_limit;
        let accepted = solved && small && square < T::max_value();
        if blueprint.rough.is_some() {
            state.solver.rough.record(accepted);
        }
        if !accepted {
            return if solved { Passage::Left } else { Passage::Unsolved };
        }
        if striding && !between {
            watch.are_steady::<I>(inputs);
        }
        if blueprint.strides {
            state.review.note_solve(between);
        }
    }
    if may!(M::BLUEPRINT, |known| known.carried > 0) && !carried.is_empty() {
        gather_carried(blueprint, inputs, carried_sample);
        carried_sample
            .iter_mut()
            .zip(&*carried)
            .for_each(|(sample, &predicted)| *sample -= predicted);
        if dot::<I, T>(carried_sample, carried_sample) > state.permit.carried_limit {
            return Passage::Left;
        }
        Predictor::new(&mut state.carried, layout.carried, carried.len(), false)
            .glide::<I>(carried, carried_sample);
    }
    state.outlook.residual = if is_safe_square(square) {
        square.sqrt()
    } else {
        map(target, e, |entry| entry);
        norm(target)
    };

    if free && between {
        map(solution, z, |entry| entry);
    } else if free {
        zip(solution, z, step, |value, correction| value + correction);
    }
    let mut passage = Passage::Taken;
    if between {
        strider.pass::<I, Columns<M>>();
    } else if const { SOLVES } && !striding {
        Predictor::new(&mut state.predictor, layout.predictor, columns, true)
            .glide::<I>(prediction, step);
    } else if const { SOLVES } && !strider.land::<I, Columns<M>>(step, error) {
        passage = Passage::Stop;
    }
    let z = if striding { strider.prediction() } else { prediction };
    if free {
        zip(&mut step[..columns], z, solution, |next, last| next - last);
        system.map(Routine::Project, &[], &step[..columns], spare);
        zip(z, solution, spare, |last, change| last + change);
    }
    state.clock.advance(*stamp);
    state.permit.samples -= 1;
    state.outlook.t = state.clock.time(1.0, tau);
    if !report.is_empty() {
        system.t = state.outlook.t;
        system.map(Routine::Report, z, carried, draft);
        if all_finite_by_vectors::<I, T>(draft) {
            map(report, draft, |entry| entry);
        } else {
            state.outlook.accept_report(report, draft);
            state.permit.samples = 0;
        }
    }
    passage
}

/// A power of two near the square root. Unlike the root, it is there at once.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rough_root<T: Real>(square: T) -> T {
    const EXPONENT: u64 = f64::INFINITY.to_bits();
    T::of(f64::from_bits(square.wide().to_bits().midpoint(1f64.to_bits()) & EXPONENT))
}

/// Whether the inputs that could hide a NaN from the residual have none.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_fit<I: Isa, T: Real>(blueprint: &Blueprint, inputs: &[&[T]]) -> bool {
    let mut fit = true;
    for (input, values) in blueprint.inputs.iter().zip(inputs) {
        // This also spares the routines their checks of each index.
        assert!(values.len() == input.len);
        fit &= !input.screened || all_finite_by_vectors::<I, T>(values);
    }
    fit
}
