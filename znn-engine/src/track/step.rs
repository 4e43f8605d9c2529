//! Choosing the cheapest step that a sample allows.

use super::cruise::{Cruise, Passage, cruise_in_full};
use super::errands::Errands;
use super::{Stamp, Tracker};
use crate::kernel::may;
use crate::model::Model;
use crate::number::Real;
use crate::simd::{run_usual, run_wide};
use crate::status::StepError;

/// A solve that fails is tried with new factors, and then in full precision.
const RETRIES: usize = 3;

/// Where a tracker lives. A fast step finds all that it needs at fixed offsets from this.
pub trait Owner {
    /// The working precision.
    type Real: Real;
    /// The model.
    type Model: Model<Real = Self::Real>;

    /// Lends out the tracker.
    fn tracker(&mut self) -> Tracker<'_, Self::Model>;

    /// Is told that there is a new prediction.
    fn publish(&mut self);
}

/// What a step is given.
///
/// It is written once and passed by reference. A copy would read it in wider pieces than it was
/// written in, which stalls the processor for longer than a small step takes.
#[derive(Debug)]
pub struct Sample<S> {
    /// When it was taken.
    pub stamp: Stamp,
    /// Its [`Inputs`].
    pub inputs: S,
}

/// A function that gives one slice for each input. Called within a step, it lets the compiler see
/// their lengths.
pub trait Inputs<'a, T: 'a> {
    /// The slices.
    fn slices(&self) -> impl AsRef<[&'a [T]]>;
}

impl<'a, T: 'a, S: AsRef<[&'a [T]]>, F: Fn() -> S> Inputs<'a, T> for F {
    #[inline(always)]
    fn slices(&self) -> impl AsRef<[&'a [T]]> {
        self()
    }
}

/// Takes a sample, and publishes the prediction for the next.
///
/// # Panics
///
/// If the length of an input is wrong.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn step<'a, T: Real + 'a, O: Owner<Real = T>>(
    owner: &mut O,
    sample: &Sample<impl Inputs<'a, T>>,
) -> Result<(), StepError> {
    let Tracker { model, state, .. } = owner.tracker();
    let (blueprint, tau) = (&model.blueprint(), state.settings().tau);
    let passage = if state.permit.samples == 0 || !state.clock.is_due(sample.stamp, tau) {
        Passage::Left
    } else if blueprint.strides && state.stride.is_between_nodes() {
        cruise::<_, _, false>(owner, sample)
    } else if state.solver.is_ready(blueprint)
        && !state.solver.rough.rests(blueprint)
        && !(blueprint.strides && state.review.is_due())
    {
        cruise::<_, _, true>(owner, sample)
    } else {
        Passage::Deferred
    };
    if passage == Passage::Taken { Ok(()) } else { finish(owner, sample, passage) }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn cruise<'a, O: Owner<Real: 'a>, S: Inputs<'a, O::Real>, const SOLVES: bool>(
    owner: &mut O,
    sample: &Sample<S>,
) -> Passage {
    let job = Cruise::<_, _, SOLVES> { owner, sample };
    if may!(O::Model::BLUEPRINT, |known| !known.has_exact_rates() && (SOLVES || known.strides)) {
        if may!(O::Model::BLUEPRINT, |known| known.has_long_vectors()) {
            run_wide(job).unwrap_or(Passage::Left)
        } else {
            run_usual(job).unwrap_or(Passage::Left)
        }
    } else {
        Passage::Left
    }
}

/// Does what the usual step has left to do.
#[cold]
#[inline(never)]
fn finish<'a, T: Real + 'a, O: Owner<Real = T>>(
    owner: &mut O,
    sample: &Sample<impl Inputs<'a, T>>,
    mut passage: Passage,
) -> Result<(), StepError> {
    if passage == Passage::Deferred {
        passage = solve_with_upkeep(owner, sample);
    }
    for _ in 0..RETRIES {
        if passage == Passage::Unsolved {
            passage = solve_with_upkeep(owner, sample);
        }
    }
    if passage == Passage::Stop {
        owner.tracker().lend(&[], T::Errands::stop_striding);
    }
    if matches!(passage, Passage::Taken | Passage::Stop) {
        return Ok(());
    }
    let Sample { stamp, inputs } = sample;
    let taken =
        owner.tracker().lend(inputs.slices().as_ref(), |tracker| T::Errands::step(tracker, *stamp));
    owner.publish();
    taken
}

/// Cruises through a sample on which new factors or a review may be due.
fn solve_with_upkeep<'a, T: Real + 'a, O: Owner<Real = T>>(
    owner: &mut O,
    sample: &Sample<impl Inputs<'a, T>>,
) -> Passage {
    let (mut tracker, inputs) = (owner.tracker(), sample.inputs.slices());
    let (state, blueprint) = (&*tracker.state, tracker.model.blueprint());
    let reviews = blueprint.strides && state.review.is_due() && !state.stride.is_between_nodes();
    if !state.solver.is_ready(&blueprint) && !tracker.lend(inputs.as_ref(), T::Errands::refresh) {
        return Passage::Left;
    }
    let rests = tracker.state.solver.rough.rests(&blueprint);
    let solve = |owner: &mut O| {
        if may!(O::Model::BLUEPRINT, |known| known.rough.is_some()) && rests {
            cruise_in_full(owner, sample)
        } else {
            cruise::<_, _, true>(owner, sample)
        }
    };
    if reviews {
        tracker.state.review.probes = true;
        solve(owner);
        owner.tracker().state.review.probes = false;
    }
    let passage = solve(owner);
    let mut tracker = owner.tracker();
    let samples = tracker.state.permit.samples;
    if reviews
        && passage == Passage::Taken
        && samples > 0
        && !tracker.state.review.renew_briefly(samples)
    {
        tracker.lend(&[], T::Errands::review);
    }
    passage
}
