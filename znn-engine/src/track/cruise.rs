//! The step that nearly every sample of a smooth flow takes: one residual, and at most one
//! correction and one extrapolation.
//!
//! It is inlined whole, with the model's routines and constant sizes. It decides little: the careful
//! step and the reviews set it limits, and at any doubt it hands the sample back before it has
//! changed the tracker.

use core::marker::PhantomData;

use super::layout::Vectors;
use super::step::{Inputs, Owner, Sample};
use super::verify::Verifier;
use super::watch::{Watch, WatchMemory};
use super::{Stamp, Tracker, gather_carried};

use crate::kernel::vector::{all_finite_by_vectors, dot, is_safe_square, norm};
use crate::kernel::{map, may, zip};
use crate::memory::Aligned;
use crate::model::{Blueprint, Columns, Inlined, Model, Outlined, Routine, System};
use crate::number::Real;
use crate::predict::Predictor;
use crate::predict::stride::{StrideState, Strider};
use crate::simd::{Compact, Isa, Job};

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

/// Where a sample falls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// In a run of which every sample is solved.
    Unstrided,
    Node,
    Between,
}

impl Place {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of<T: Real>(blueprint: &Blueprint, stride: &StrideState<T>) -> Self {
        if !(blueprint.strides && stride.is_striding()) {
            Self::Unstrided
        } else if stride.is_between_nodes() {
            Self::Between
        } else {
            Self::Node
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_strided(self) -> bool {
        self != Self::Unstrided
    }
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
        match take::<I, _, _, SOLVES>(owner.tracker(), inputs.slices().as_ref(), stamp) {
            Ok(taken) => {
                owner.publish();
                taken
            }
            Err(untouched) => untouched,
        }
    }
}

/// Solves a sample in full precision, while the solver in single precision rests. That is rare, and
/// as a branch of the usual step it would keep that step's vectors out of the registers.
#[inline(never)]
pub(super) fn cruise_in_full<'a, O: Owner<Real: 'a>>(
    owner: &mut O,
    Sample { stamp, inputs }: &Sample<impl Inputs<'a, O::Real>>,
) -> Passage {
    let Tracker { model, state, memory } = owner.tracker();
    state.solver.rough.record(true);
    let tracker = Tracker { model: &mut Outlined(model), state, memory };
    let passage = take::<Compact, _, _, true>(tracker, inputs.slices().as_ref(), stamp);
    passage.inspect(|_| owner.publish()).unwrap_or_else(|untouched| untouched)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take<I: Isa, T: Real, M: Model<Real = T>, const SOLVES: bool>(
    Tracker { model, state, memory }: Tracker<M>,
    inputs: &[&[T]],
    stamp: &Stamp,
) -> Result<Passage, Passage> {
    let blueprint = &model.blueprint();
    screen::<I, T>(blueprint, inputs)?;
    let layout = model.partition().carve(memory);
    let (e, step) = (&mut layout.e[..blueprint.rows], &mut layout.step[..blueprint.columns]);
    let spare = layout.spare;
    let (local_e, local_step) =
        (&mut Aligned([T::zero(); LOCAL]).0, &mut Aligned([T::zero(); LOCAL]).0);
    let (e, step) = match const { has_locals(M::BLUEPRINT) } {
        true => (&mut local_e[..e.len()], &mut local_step[..step.len()]),
        false => (e, step),
    };
    let place = if SOLVES { Place::of(blueprint, &state.stride) } else { Place::Between };
    let mut strider = Strider::new(&mut state.stride, layout.stride, blueprint.strided());
    let (tau, free) = (state.tuning.settings.tau, blueprint.rank < blueprint.columns);
    let t = if let Stamp::At { t, .. } = *stamp { t } else { state.clock.time(1.0, tau) };
    let routines = &mut Inlined(model, PhantomData::<I>);
    let system = &mut System { routines, blueprint, t, params: layout.params, inputs };

    let mut watch = Watch { blueprint, memory: WatchMemory::carve(layout.watch, blueprint) };
    if !SOLVES && !watch.are_steady::<I>(inputs) {
        return Err(Passage::Deferred);
    }

    // Vectors are carved where they are needed, which spares the interpreter most of that work.
    let z = match place.is_strided() {
        true => &*strider.prediction(),
        false => Vectors::carve(layout.vectors, blueprint).prediction,
    };
    let square = system.evaluate(Routine::Residual, z, e);
    let verifier = Verifier {
        permit: &state.permit,
        review: &mut state.review,
        watch,
        solver: &mut state.solver,
        solver_memory: layout.solver,
        z,
        square,
    };
    let error = if const { SOLVES } {
        verifier.solve(system, place, [e, step, spare])?
    } else {
        verifier.vouch(system).map(|()| T::zero())?
    };
    if may!(M::BLUEPRINT, |known| known.carried > 0) && blueprint.carried > 0 {
        let Vectors { carried, carried_sample, .. } = Vectors::carve(layout.vectors, blueprint);
        let predictor = Predictor::new(&mut state.carried, layout.carried, carried.len(), false);
        gather_carried(blueprint, inputs, carried_sample);
        carry::<I, T>(predictor, carried, carried_sample, state.permit.carried_limit)?;
    }

    // The sample is accepted, and from here on the tracker changes.
    state.outlook.residual = root_of(square, e, spare);
    if free {
        let Vectors { prediction, solution, .. } = Vectors::carve(layout.vectors, blueprint);
        let z = if place.is_strided() { strider.prediction() } else { prediction };
        match place {
            Place::Between => map(solution, z, |entry| entry),
            _ => zip(solution, z, step, |value, correction| value + correction),
        }
    }
    let mut passage = Passage::Taken;
    if place == Place::Between {
        strider.pass::<I, Columns<M>>();
    } else if const { SOLVES } && place == Place::Unstrided {
        Predictor::new(&mut state.predictor, layout.predictor, step.len(), true)
            .glide::<I>(Vectors::carve(layout.vectors, blueprint).prediction, step);
    } else if const { SOLVES } && !strider.land::<I, Columns<M>>(step, error) {
        passage = Passage::Stop;
    }
    state.clock.advance(*stamp);
    state.permit.samples -= 1;
    state.outlook.t = state.clock.time(1.0, tau);
    if free || blueprint.report > 0 {
        let Vectors { prediction, report, carried, draft, solution, spare, .. } =
            Vectors::carve(layout.vectors, blueprint);
        let z = if place.is_strided() { strider.prediction() } else { prediction };
        if free {
            zip(step, z, solution, |next, last| next - last);
            system.map(Routine::Project, &[], step, spare);
            zip(z, solution, spare, |last, change| last + change);
        }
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
    }
    Ok(passage)
}

const fn has_locals(known: Option<Blueprint>) -> bool {
    matches!(known, Some(Blueprint { rows: ..=LOCAL, columns: ..=LOCAL, .. }))
}

/// Checks that the inputs that could hide a NaN from the residual have none.
#[cfg_attr(not(debug_assertions), inline(always))]
fn screen<I: Isa, T: Real>(blueprint: &Blueprint, inputs: &[&[T]]) -> Result<(), Passage> {
    let mut fit = true;
    for (input, values) in blueprint.inputs.iter().zip(inputs) {
        assert!(values.len() == input.len);
        fit &= !input.screened || all_finite_by_vectors::<I, T>(values);
    }
    if fit { Ok(()) } else { Err(Passage::Left) }
}

/// Predicts the `carried` inputs anew from their `sample`, unless that is too far from what was
/// predicted for it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn carry<I: Isa, T: Real>(
    mut predictor: Predictor<T>,
    carried: &mut [T],
    sample: &mut [T],
    limit: T,
) -> Result<(), Passage> {
    sample.iter_mut().zip(&*carried).for_each(|(sample, &predicted)| *sample -= predicted);
    if dot::<I, T>(sample, sample) > limit {
        return Err(Passage::Left);
    }
    predictor.glide::<I>(carried, sample);
    Ok(())
}

/// The norm of `e`, given its `square`. The rare case works on a copy, so that `e` may be a local.
#[cfg_attr(not(debug_assertions), inline(always))]
fn root_of<T: Real>(square: T, e: &[T], spare: &mut [T]) -> T {
    if is_safe_square(square) {
        return square.sqrt();
    }
    let spare = &mut spare[..e.len()];
    map(spare, e, |entry| entry);
    norm(spare)
}
