//! How a model described itself in the first contract, and what that is in the engine's terms.
#![allow(missing_docs, reason = "the engine's types have the same fields, or had them")]

use bytemuck::Zeroable;
use znn_engine::contract::{self as engine, Call, Equation, Fallback, Problem};
use znn_engine::number::Real;
use znn_engine::simd::Isa;

pub trait Model {
    type Real: Real;

    /// Every generated file gives it.
    const BLUEPRINT: Option<Blueprint<'static>>;

    fn blueprint<'a>(&self) -> Blueprint<'a>;

    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, Self::Real>) -> Self::Real;

    fn run_rough<I: Isa>(&mut self, _routine: Routine, _call: Call<'_, f32>) -> f32 {
        0.0
    }
}

macro_rules! routines {
    (same: $($same:ident)*; renamed: $($old:ident => $new:ident)*; unused: $($unused:ident)*;) => {
        #[non_exhaustive]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Routine { $($same,)* $($old,)* $($unused,)* }

        #[inline(always)]
        fn first_name(routine: engine::Routine) -> Option<Routine> {
            match routine {
                $(engine::Routine::$same => Some(Routine::$same),)*
                $(engine::Routine::$new => Some(Routine::$old),)*
                _ => None,
            }
        }
    };
}

routines! {
    same: Defaults Prepare Guess Adopt Complete Residual Factor Setup First Next Finish Project
        Linearise Apply Adjoint Curvature Drift Twist Merit Report;
    renamed: Quick => Solve;
    unused: Narrow Improve Follow Square;
}

#[derive(Clone, Copy, Debug)]
pub struct Blueprint<'a> {
    pub inputs: &'a [Input],
    pub unknowns: &'a [usize],
    pub equations: &'a [Equation],
    pub primal: usize,
    pub sampled: usize,
    pub carried: usize,
    pub columns: usize,
    pub rows: usize,
    pub rank: usize,
    pub learns_rank: bool,
    pub problem: Problem,
    pub linear: bool,
    pub guess_follows_data: bool,
    pub params: usize,
    pub unpacked: usize,
    pub report: usize,
    pub quick: bool,
    pub series: Option<Series>,
    pub fallback: Fallback,
    pub rough: Option<Rough>,
    pub narrowed: usize,
    pub places: &'a [u8],
    pub strides: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Input {
    pub name: &'static str,
    pub len: usize,
    pub sampled: bool,
    pub carried: bool,
    pub screened: bool,
    pub steers: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Series {
    pub factors: usize,
    pub term: usize,
    pub refresh_cost: u32,
    pub dense: bool,
    pub improves: bool,
    pub finishes: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Rough {
    Quick,
    Series(Series),
    Doubling(Series),
    Inverse,
}

impl Input {
    pub const EMPTY: Self =
        Self { name: "", len: 0, sampled: false, carried: false, screened: false, steers: false };
}

impl Series {
    pub const EMPTY: Self = Self {
        factors: 0,
        term: 0,
        refresh_cost: 0,
        dense: false,
        improves: false,
        finishes: true,
    };
}

impl<'a> Blueprint<'a> {
    pub const EMPTY: Blueprint<'static> = Blueprint {
        inputs: &[],
        unknowns: &[],
        equations: &[],
        primal: 0,
        sampled: 0,
        carried: 0,
        columns: 0,
        rows: 0,
        rank: 0,
        learns_rank: false,
        problem: Problem::Root,
        linear: false,
        guess_follows_data: false,
        params: 0,
        unpacked: 0,
        report: 0,
        quick: false,
        series: None,
        fallback: Fallback::Direct,
        rough: None,
        narrowed: 0,
        places: &[],
        strides: false,
    };

    pub const fn memory_len(&self) -> usize {
        self.current().memory_len()
    }

    const fn current(&self) -> engine::Blueprint<'a> {
        let series = match self.series {
            Some(Series { factors, term, refresh_cost, dense, finishes, .. }) => {
                Some(engine::Series {
                    factors,
                    term,
                    refresh_cost,
                    dense,
                    finishes,
                    ..engine::Series::EMPTY
                })
            }
            None => None,
        };
        engine::Blueprint {
            unknowns: self.unknowns,
            equations: self.equations,
            primal: self.primal,
            sampled: self.sampled,
            carried: self.carried,
            columns: self.columns,
            rows: self.rows,
            rank: self.rank,
            learns_rank: self.learns_rank,
            problem: self.problem,
            linear: self.linear,
            guess_follows_data: self.guess_follows_data,
            params: self.params,
            unpacked: self.unpacked,
            report: self.report,
            closed_form: self.quick,
            series,
            fallback: self.fallback,
            ..engine::Blueprint::EMPTY
        }
    }
}

/// Such a model, as the engine drives it.
#[derive(Clone, Copy)]
pub struct Adapter<M>(M);

#[allow(unsafe_code, reason = "a large model is allocated as zeros")]
// SAFETY: its one field is valid as zeros.
unsafe impl<M: Zeroable> Zeroable for Adapter<M> {}

impl<M: Model> engine::Model for Adapter<M> {
    type Real = M::Real;

    const BLUEPRINT: Option<engine::Blueprint<'static>> = Some(M::BLUEPRINT.unwrap().current());

    #[inline(always)]
    fn blueprint<'a>(&self) -> engine::Blueprint<'a>
    where
        Self: 'a,
    {
        const { <Self as engine::Model>::BLUEPRINT.unwrap() }
    }

    #[inline(always)]
    fn input(&self, index: usize) -> engine::Input {
        let Input { name, len, sampled, carried, screened, .. } = self.0.blueprint().inputs[index];
        engine::Input { name, len, sampled, carried, screened }
    }

    #[inline(always)]
    fn run<I: Isa>(&mut self, routine: engine::Routine, call: Call<'_, M::Real>) -> M::Real {
        match first_name(routine) {
            Some(routine) => self.0.run::<I>(routine, call),
            None => M::Real::of(0.0),
        }
    }
}
