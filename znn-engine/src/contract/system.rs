//! A model together with one sample.

use core::marker::PhantomData;

use super::{Blueprint, Call, Input, Model, Routine};
use crate::simd::{Compact, Isa};

/// A model's routines, with the instruction set already chosen.
pub(crate) trait Routines<T> {
    fn input(&self, index: usize) -> Input;
    fn run(&mut self, routine: Routine, call: Call<'_, T>) -> T;
}

/// Routines that are compiled into their caller: those of a step.
pub(crate) struct Inlined<'a, I, M>(pub &'a mut M, pub PhantomData<I>);

impl<I: Isa, M: Model> Routines<M::Real> for Inlined<'_, I, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn input(&self, index: usize) -> Input {
        self.0.input(index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, routine: Routine, call: Call<'_, M::Real>) -> M::Real {
        self.0.run::<I>(routine, call)
    }
}

/// The same for a model's routines in single precision.
pub(crate) struct Narrowed<'a, I, M>(pub &'a mut M, pub PhantomData<I>);

impl<I: Isa, M: Model> Routines<f32> for Narrowed<'_, I, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn input(&self, index: usize) -> Input {
        self.0.input(index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, routine: Routine, call: Call<'_, f32>) -> f32 {
        self.0.run_mixed::<I>(routine, call)
    }
}

/// Routines that are compiled once, so that start-up and recovery are shared between models.
pub(crate) struct Outlined<'a, M>(pub &'a mut M);

impl<M: Model> Routines<M::Real> for Outlined<'_, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn input(&self, index: usize) -> Input {
        self.0.input(index)
    }

    #[inline(never)]
    fn run(&mut self, routine: Routine, call: Call<'_, M::Real>) -> M::Real {
        self.0.run::<Compact>(routine, call)
    }
}

/// For a processor that lacks the instructions that a step is compiled for.
impl<M: Model> Model for Outlined<'_, M> {
    type Real = M::Real;

    const BLUEPRINT: Option<Blueprint<'static>> = M::BLUEPRINT;

    #[inline(always)]
    fn blueprint<'a>(&self) -> Blueprint<'a>
    where
        Self: 'a,
    {
        self.0.blueprint()
    }

    #[inline(always)]
    fn input(&self, index: usize) -> Input {
        self.0.input(index)
    }

    #[inline(always)]
    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, M::Real>) -> M::Real {
        Routines::run(self, routine, call)
    }

    #[inline(never)]
    fn run_mixed<I: Isa>(&mut self, routine: Routine, call: Call<'_, f32>) -> f32 {
        self.0.run_mixed::<Compact>(routine, call)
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

impl<T: Copy, R: Routines<T> + ?Sized> System<'_, T, R> {
    /// Copies the inputs that are `wanted` to `out`, one after another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn gather(&self, wanted: impl Fn(Input) -> bool, mut out: &mut [T]) {
        for (index, values) in self.inputs.iter().enumerate() {
            if wanted(self.routines.input(index)) {
                let place;
                (place, out) = out.split_at_mut(values.len());
                place.copy_from_slice(values);
            }
        }
    }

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
