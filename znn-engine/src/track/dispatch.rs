//! Running a step with the best instructions that the processor has.

use core::marker::PhantomData;

use super::outlined::Precision;
use super::step::Step;
use super::{Stamp, Tracker};
use crate::contract::{Model, Outlined};
use crate::kernel::may;
use crate::simd::{Compact, Isa, Job, run_usual, run_wide};
use crate::status::StepError;

/// Where a tracker lives. A step finds all that it needs at fixed offsets from this.
pub trait Owner {
    /// The working precision.
    type Real: Precision;
    /// The model.
    type Model: Model<Real = Self::Real>;

    /// Lends out the tracker.
    fn tracker(&mut self) -> Tracker<'_, Self::Model>;

    /// Is told that there may be a new answer.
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

/// Takes a sample, and publishes the answer.
///
/// # Panics
///
/// If the length of an input is wrong.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn step<'a, O: Owner<Real: 'a>>(
    owner: &mut O,
    sample: &Sample<impl Inputs<'a, O::Real>>,
) -> Result<(), StepError> {
    let job = Take { owner, sample };
    let taken = if may!(O::Model::BLUEPRINT, |known| known.has_long_vectors()) {
        run_wide(job)
    } else {
        run_usual(job)
    };
    match taken {
        Some(taken) => taken,
        None if cfg!(all(target_arch = "x86_64", not(debug_assertions))) => {
            step_plainly(owner, sample)
        }
        None => unreachable!("only an x86 processor can lack the usual instructions"),
    }
}

/// The same on a processor that lacks the usual instructions.
#[cold]
#[inline(never)]
fn step_plainly<'a, O: Owner<Real: 'a>>(
    owner: &mut O,
    sample: &Sample<impl Inputs<'a, O::Real>>,
) -> Result<(), StepError> {
    let Tracker { model, state, memory } = owner.tracker();
    let taken = take::<Compact, _, _>(
        Tracker { model: &mut Outlined(model), state, memory },
        &sample.inputs,
        sample.stamp,
    );
    owner.publish();
    taken
}

struct Take<'a, O, S> {
    owner: &'a mut O,
    sample: &'a Sample<S>,
}

impl<'a, O: Owner<Real: 'a>, S: Inputs<'a, O::Real>> Job for Take<'_, O, S> {
    type Output = Result<(), StepError>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(self) -> Self::Output {
        let Self { owner, sample } = self;
        let taken = take::<I, _, _>(owner.tracker(), &sample.inputs, sample.stamp);
        owner.publish();
        taken
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take<'a, I: Isa, M: Model<Real: Precision + 'a>, S: Inputs<'a, M::Real>>(
    tracker: Tracker<M>,
    inputs: &S,
    stamp: Stamp,
) -> Result<(), StepError> {
    // Read from a constant, the sizes are known to the compiler whatever else it loses sight of.
    let own = tracker.model.blueprint();
    let blueprint = const { &M::BLUEPRINT }.as_ref().unwrap_or(&own);
    Step { blueprint, tracker, inputs, isa: PhantomData::<I> }.take(stamp)
}
