//! What the compiler hands to the tracker: sizes, and routines that evaluate the model.
//!
//! The unknowns are packed into one real vector `z`, and the equations into one real vector
//! `E(z, t)`, both in ways that keep 2-norms. `J` is `∂E/∂z`.

mod blueprint;
mod packing;
mod system;

pub use blueprint::{Blueprint, Equation, Fallback, Input, Mixed, Problem, Series};
pub use packing::Packing;
pub(crate) use system::{Inlined, Narrowed, Outlined, Routines, System};

use core::marker::PhantomData;

use crate::kernel::{KnownLen, KnownPlaces};
use crate::number::Real;
use crate::simd::Isa;

/// A compiled model.
pub trait Model {
    /// The working precision.
    type Real: Real;

    /// The blueprint, if it is a constant. What it rules out is then not compiled.
    const BLUEPRINT: Option<Blueprint<'static>> = None;

    /// The model's sizes and solvers.
    fn blueprint<'a>(&self) -> Blueprint<'a>
    where
        Self: 'a;

    /// One of the arguments of a step.
    fn input(&self, index: usize) -> Input;

    /// Runs a routine, and returns its error estimate where it has one, or else zero.
    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, Self::Real>) -> Self::Real;

    /// Runs a routine of the solver in single precision, for a model that has one.
    #[inline(always)]
    fn run_mixed<I: Isa>(&mut self, _routine: Routine, _call: Call<'_, f32>) -> f32 {
        0.0
    }
}

/// The length of `z` in the model `M`.
pub(crate) struct Columns<M>(PhantomData<M>);

impl<M: Model> KnownLen for Columns<M> {
    const LEN: Option<usize> = match M::BLUEPRINT {
        Some(blueprint) => Some(blueprint.columns),
        None => None,
    };
}

impl<M: Model> KnownPlaces for Columns<M> {
    const PLACES: &'static [u8] = match M::BLUEPRINT {
        Some(blueprint) => blueprint.places,
        None => &[],
    };
}

/// The things that a model can compute.
///
/// Some routines keep values in the model for others: "after X" means that X was the last of its
/// kind to run, on the same sample and the same `z`.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Routine {
    /// `out` = the parameters' default values.
    Defaults,
    /// Computes what depends on the parameters alone. Everything else comes after it.
    Prepare,
    /// `out` = the first guess of the unknowns.
    Guess,
    /// `out` = the unknowns in `arg`, packed.
    Adopt,
    /// `out` = slack variables to go with the unknowns in `z`.
    Complete,
    /// `out = E`. It returns `‖E‖²` in place of an estimate.
    Residual,
    /// After `Residual`: `out`, read as `f32`s, = what the [`Mixed`] solver needs of this sample.
    /// The estimate is that of `Solve`.
    Narrow,
    /// After `Residual`: `out ≈ J⁺·arg`, by a formula that needs no stored factors. The estimate is
    /// of its relative error.
    Solve,
    /// `out` = the factors of a preconditioner `P ≈ J⁻¹`. The estimate is a condition number.
    Factor,
    /// `out` = the stretch `arg` of the factors in `aux`, brought up to date.
    Improve,
    /// After `Residual`, with factors in `aux`: prepares the routines of a series.
    Setup,
    /// After `Setup`: `out` = the ratios of a [`Mixed::Doubling`] series, from a guess in `arg`. The
    /// estimate is about their relative error.
    Refine,
    /// `out` = the squares of the ratios in `arg`.
    Square,
    /// After `Setup`: `out = P·arg`, the first term of a series for `J⁻¹·arg`. The terms may be
    /// in a basis of the model's choosing.
    First,
    /// After `Setup`: `out = (I − P·J)·arg`, the term that follows `arg`.
    Next,
    /// After `Setup`: `out` = the sum of terms in `arg`, in the basis of `z`.
    Finish,
    /// After `Solve` if there is one, or else `Setup`: `out = J⁺·J·arg`. It reads no sample.
    Project,
    /// Prepares the next three routines.
    Linearise,
    /// After `Linearise`: `out = J·arg`.
    Apply,
    /// After `Linearise`: `out = Jᵀ·arg`.
    Adjoint,
    /// After `Linearise`: `out = Σ aux[i]·∇²E[i]·arg`.
    Curvature,
    /// `out = ∂E/∂t`, given the rates of the sampled inputs in `arg`.
    Drift,
    /// `out = (∂J/∂t)ᵀ·aux`, given the same rates in `arg`.
    Twist,
    /// `out` = the objective, then the constraints, each as a value that should be 0 or `≤ 0`.
    Merit,
    /// `out` = the unknowns, unpacked and kept within their bounds, then the outputs and the
    /// multipliers. The inputs that it needs are in `arg`, as predicted for the time `t`.
    Report,
}

/// The arguments of a [`Routine`]. Matrices are column-major, and complex entries interleaved.
#[non_exhaustive]
#[derive(Debug)]
pub struct Call<'a, T> {
    /// The time.
    pub t: f64,
    /// The parameters.
    pub params: &'a [T],
    /// The sample: one slice for each [`Input`].
    pub inputs: &'a [&'a [T]],
    /// The unknowns, then any slacks or multipliers.
    pub z: &'a [T],
    /// The routine's own argument.
    pub arg: &'a [T],
    /// Its second argument.
    pub aux: &'a [T],
    /// Its result.
    pub out: &'a mut [T],
}

impl<'a, T> Call<'a, T> {
    /// A call at `t = 0` with no arguments.
    pub fn new(out: &'a mut [T]) -> Self {
        Self { t: 0.0, params: &[], inputs: &[], z: &[], arg: &[], aux: &[], out }
    }
}
