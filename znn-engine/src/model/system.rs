//! A model together with one sample.

use core::marker::PhantomData;

use super::{Blueprint, Call, Model, Routine};
use crate::simd::{Compact, Isa};
use crate::track::Partition;

/// A model's routines, with the instruction set already chosen.
pub(crate) trait Routines<T> {
    fn run(&mut self, routine: Routine, call: Call<'_, T>) -> T;
}

/// Routines that are compiled into their caller, for the path that most samples take.
pub(crate) struct Inlined<'a, I, M>(pub &'a mut M, pub PhantomData<I>);

impl<I: Isa, M: Model> Routines<M::Real> for Inlined<'_, I, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, routine: Routine, call: Call<'_, M::Real>) -> M::Real {
        self.0.run::<I>(routine, call)
    }
}

/// The same for a model's routines in single precision.
pub(crate) struct Narrowed<'a, I, M>(pub &'a mut M, pub PhantomData<I>);

impl<I: Isa, M: Model> Routines<f32> for Narrowed<'_, I, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, routine: Routine, call: Call<'_, f32>) -> f32 {
        self.0.run_rough::<I>(routine, call)
    }
}

/// Routines that are compiled once, so that all the other paths are shared between models.
pub(crate) struct Outlined<'a, M>(pub &'a mut M);

impl<M: Model> Routines<M::Real> for Outlined<'_, M> {
    #[inline(never)]
    fn run(&mut self, routine: Routine, call: Call<'_, M::Real>) -> M::Real {
        self.0.run::<Compact>(routine, call)
    }
}

/// As a model, it has no solver in single precision. Its memory is divided as if it had.
impl<M: Model> Model for Outlined<'_, M> {
    type Real = M::Real;

    const BLUEPRINT: Option<Blueprint<'static>> = match M::BLUEPRINT {
        Some(blueprint) => Some(Blueprint { rough: None, ..blueprint }),
        None => None,
    };

    #[inline(always)]
    fn blueprint<'a>(&self) -> Blueprint<'a>
    where
        Self: 'a,
    {
        Blueprint { rough: None, ..self.0.blueprint() }
    }

    #[inline(always)]
    fn partition(&self) -> Partition {
        self.0.partition()
    }

    #[inline(always)]
    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, M::Real>) -> M::Real {
        Routines::run(self, routine, call)
    }
}

/// The equations at one instant.
pub(crate) struct System<'a, T, R: ?Sized = dyn Routines<T> + 'a> {
    pub routines: &'a mut R,
    pub blueprint: &'a Blueprint<'a>,
    pub t: f64,
    pub params: &'a [T],
    pub inputs: &'a [&'a [T]],
}

impl<T, R: Routines<T> + ?Sized> System<'_, T, R> {
    /// Runs a routine of two arguments.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_with(
        &mut self,
        routine: Routine,
        z: &[T],
        [arg, aux]: [&[T]; 2],
        out: &mut [T],
    ) -> T {
        let Self { t, params, inputs, .. } = *self;
        self.routines.run(routine, Call { t, params, inputs, z, arg, aux, out })
    }

    /// Runs a routine of one argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map(&mut self, routine: Routine, z: &[T], arg: &[T], out: &mut [T]) -> T {
        self.run_with(routine, z, [arg, &[]], out)
    }

    /// Runs a routine of no argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn evaluate(&mut self, routine: Routine, z: &[T], out: &mut [T]) -> T {
        self.map(routine, z, &[], out)
    }
}
