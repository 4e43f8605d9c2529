//! A model written by hand, and the memory to solve it with, for the modules' own tests.

use std::vec::Vec;
use std::{array, vec};

use crate::contract::{Blueprint, Call, Equation, Input, Model, Outlined, Routine, Series, System};
use crate::correct::{Corrector, CorrectorMemory, CorrectorState};
use crate::linear::{Solver, SolverMemory, SolverState};
use crate::monitor::{ErrorWeights, WeightsMemory};
use crate::recover::{Recovery, RecoveryMemory, RecoveryState};
use crate::settings::Settings;
use crate::simd::Isa;

/// `x² − y = a` and `c·y = b`, for the sample `[a, b, c]`. Its first guess is `(1, 1)`.
#[derive(Default)]
pub struct Parabola {
    pub residuals: usize,
    pub factorisations: usize,
}

pub const BLUEPRINT: Blueprint<'static> = Blueprint {
    unknowns: &[2],
    equations: &[Equation { len: 2, decay: 1.0 }],
    primal: 2,
    unpacked: 2,
    sampled: 3,
    columns: 2,
    rows: 2,
    rank: 2,
    series: Some(Series {
        factors: 4,
        term: 2,
        refresh_cost: 20,
        dense: true,
        improved: 0,
        finishes: false,
    }),
    ..Blueprint::EMPTY
};

/// The root whose `x` is positive.
pub fn root([a, b, c]: [f64; 3]) -> [f64; 2] {
    [(a + b / c).sqrt(), b / c]
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |distance, (a, b)| distance.hypot(a - b))
}

impl Model for Parabola {
    type Real = f64;

    fn blueprint<'a>(&self) -> Blueprint<'a> {
        BLUEPRINT
    }

    fn input(&self, _: usize) -> Input {
        Input { name: "sample", len: 3, sampled: true, ..Input::EMPTY }
    }

    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, f64>) -> f64 {
        let Call { inputs, z, arg, aux, out, .. } = call;
        let apply = || [2.0 * z[0] * arg[0] - arg[1], inputs[0][2] * arg[1]];
        let precondition = |b: &[f64]| array::from_fn(|row| aux[row] * b[0] + aux[2 + row] * b[1]);
        self.residuals += usize::from(routine == Routine::Residual);
        self.factorisations += usize::from(routine == Routine::Linearise);
        let result: [f64; 2] = match routine {
            Routine::Guess => [1.0, 1.0],
            Routine::Adopt => [arg[0], arg[1]],
            Routine::Residual => {
                [z[0] * z[0] - z[1] - inputs[0][0], inputs[0][2] * z[1] - inputs[0][1]]
            }
            Routine::Apply => apply(),
            Routine::First => precondition(arg),
            Routine::Next => array::from_fn(|row| arg[row] - precondition(&apply())[row]),
            _ => return 0.0,
        };
        out[..2].copy_from_slice(&result);
        result[0] * result[0] + result[1] * result[1]
    }
}

/// All that it takes to solve that model.
pub struct Rig {
    pub model: Parabola,
    solver: SolverState,
    pub corrector: CorrectorState<f64>,
    recovery: RecoveryState<f64>,
    memory: [Vec<f64>; 4],
}

impl Rig {
    pub fn new(settings: Settings) -> Self {
        let lens = [
            SolverMemory::len(&BLUEPRINT),
            CorrectorMemory::len(&BLUEPRINT),
            WeightsMemory::len(1),
            RecoveryMemory::len(&BLUEPRINT),
        ];
        Self {
            model: Parabola::default(),
            solver: SolverState::default(),
            corrector: CorrectorState::new(&settings),
            recovery: RecoveryState::default(),
            memory: lens.map(|len| vec![0.0; len]),
        }
    }

    /// Does some `work` on a new sample, with a new budget.
    pub fn on<R>(
        &mut self,
        sample: [f64; 3],
        work: impl FnOnce(&mut Recovery<f64>, &mut System<f64>) -> R,
    ) -> R {
        self.corrector.begin_step();
        self.recovery.admit();
        let [solver, corrector, weights, recovery] = &mut self.memory;
        let corrector = Corrector {
            state: &mut self.corrector,
            memory: CorrectorMemory::carve(corrector, &BLUEPRINT),
            solver: Solver::new(&mut self.solver, solver, &BLUEPRINT),
            weights: ErrorWeights::new(weights, BLUEPRINT.unknowns),
        };
        let (memory, routines) =
            (RecoveryMemory::carve(recovery, &BLUEPRINT), &mut Outlined(&mut self.model));
        let system = &mut System {
            routines: routines as _,
            blueprint: &BLUEPRINT,
            t: 0.0,
            params: &[],
            inputs: &[&sample],
        };
        work(&mut Recovery { state: &mut self.recovery, memory, corrector }, system)
    }
}
