//! Step 3: how the linear system is solved, and the routines that a tracker calls.
//!
//! The planner reads the structure of the Jacobian, never a name or a spelling. It decides
//! everything; the back ends only print or run what it gives them.

mod choice;
mod cost;
mod improve;
mod mixed;
mod operator;
mod rank;
mod routines;
mod solvers;
mod sparsity;

use znn_engine::contract::{Blueprint, Equation, Fallback, Input, Problem, Routine};

pub(crate) use operator::{Sandwich, as_sandwiches};

use crate::check::model::Model;
use crate::differentiate::{Jacobian, Motion};
use crate::formulate::System;
use crate::graph::{Depends, Graph, Id};
use crate::lower::{self, Definition, Schedule};

/// All that a back end needs.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The routines.
    pub schedule: Schedule,
    /// The routines of the solver in single precision, if it has any.
    pub mixed_schedule: Schedule,
    /// The solver that stores nothing, in words, if there is one.
    pub direct_method: Option<&'static str>,
    /// The solver whose factors are reused, in words, if there is one.
    pub reusing_method: Option<&'static str>,
    /// The arguments of a step. They have no names, as those would have to be static.
    pub inputs: Vec<Input>,
    /// The blueprint, apart from the lists below.
    sizes: Blueprint<'static>,
    unknowns: Vec<usize>,
    equations: Vec<Equation>,
    places: Vec<u8>,
}

impl Plan {
    /// What the tracker must know.
    #[inline]
    pub fn blueprint(&self) -> Blueprint<'_> {
        Blueprint {
            unknowns: &self.unknowns,
            equations: &self.equations,
            places: &self.places,
            ..self.sizes
        }
    }

    /// How many real numbers a tracker holds.
    pub fn reals(&self) -> usize {
        let held = |schedule: &Schedule| schedule.buffers.iter().sum::<usize>() + schedule.scratch;
        self.blueprint().memory_len() + held(&self.schedule) + held(&self.mixed_schedule) / 2
    }
}

pub(crate) fn plan(
    graph: &mut Graph,
    model: &Model,
    system: &System,
    jacobian: &Jacobian,
    motion: &Motion,
) -> Plan {
    let (rows, columns) = (graph.reals(&system.e()), graph.reals(&system.z()));
    let problem = if model.objective.is_some() {
        Problem::Optimum { equalities: graph.reals(&system.merit[1..=model.equations.len()]) }
    } else if rows > columns && model.inequalities.is_empty() {
        Problem::LeastSquares
    } else {
        Problem::Root
    };
    let linear = jacobian.is_constant(graph);
    let task = &mut solvers::Task { graph, system, jacobian, precision: model.options.precision };
    let choice = choice::choose(task, model.options.kronecker, motion.sampled.contains(&true));

    let mut routines = routines::Routines { graph, definitions: Vec::new() };
    let guess = routines.add_start(model, system, linear);
    routines.add_derivatives(system, jacobian, motion, problem == Problem::LeastSquares);
    routines.add_solvers(&choice);
    let (report, carried) = routines.add_report(model, system);
    let count = routines.definitions.len();
    routines.add_mixed_solver(&choice);
    let mut definitions = optimise(routines.graph, routines.definitions);
    let mixed_definitions = definitions.split_off(count);

    let residual = definitions.iter().filter(|definition| definition.routine == Routine::Residual);
    let residual: Vec<Id> = residual.flat_map(Definition::roots).collect();
    let (needed, mixed_definitions) = mixed::detach(graph, &residual, mixed_definitions);
    let narrow = definitions.iter_mut().find(|definition| definition.routine == Routine::Narrow);
    let mut places = Vec::new();
    let narrowed = narrow.map_or(0, |narrow| {
        if matches!(choice.mixed, Some(choice::MixedChoice::NewtonSchulz(_)))
            && let Some((values, found)) = sparsity::compress(graph, &narrow.results)
        {
            (narrow.results, places) = (vec![values], found);
        }
        narrow.results.extend(needed);
        graph.reals(&narrow.results)
    });
    let exposed = routines::exposed(graph, &residual);
    let inputs = model.inputs.iter().enumerate().map(|(index, input)| Input {
        name: "an input",
        len: input.symbol.ty().reals(),
        sampled: motion.sampled[index],
        carried: carried[index],
        screened: !exposed.contains(&input.given),
    });
    let inputs: Vec<Input> = inputs.collect();
    let total =
        |counts: fn(&&Input) -> bool| inputs.iter().filter(counts).map(|input| input.len).sum();
    let (sampled, carried) = (total(|input| input.sampled), total(|input| input.carried));
    let unknowns: Vec<_> =
        model.unknowns.iter().map(|unknown| graph.ty(unknown.packed).reals()).collect();
    let primal = unknowns.iter().sum();

    // The tracker projects between samples, with whichever solver it used last.
    let mut detached = vec![Routine::Project];
    if choice.rank < columns && choice.fallback != Fallback::Direct {
        detached.extend([Routine::Apply, Routine::Adjoint]);
    }
    Plan {
        schedule: lower::schedule(graph, definitions, &detached),
        mixed_schedule: lower::schedule(graph, mixed_definitions, &[]),
        direct_method: choice.direct.as_ref().map(|direct| direct.method),
        reusing_method: choice.reusing.as_ref().map(|(solver, _)| solver.method),
        inputs,
        unknowns,
        places,
        equations: system
            .equations
            .iter()
            .map(|e| Equation { len: graph.ty(e.packed).reals(), decay: e.decay })
            .collect(),
        sizes: Blueprint {
            primal,
            sampled,
            carried,
            columns,
            rows,
            rank: choice.rank,
            learns_rank: choice.learns_rank,
            problem,
            linear,
            guess_follows_data: !linear
                && guess.iter().any(|&block| graph.depends(block, Depends::INPUTS | Depends::TIME)),
            params: model.params.iter().map(|param| param.symbol.ty().reals()).sum(),
            unpacked: model.unknowns.iter().map(|unknown| unknown.symbol.ty().reals()).sum(),
            report,
            closed_form: choice.direct.is_some(),
            series: choice.reusing.as_ref().map(|&(_, series)| series),
            fallback: choice.fallback,
            mixed: choice.mixed.as_ref().map(choice::MixedChoice::kind),
            narrowed,
            ..Blueprint::EMPTY
        },
    }
}

/// Lowers all the routines in one pass, so that they go on sharing their nodes.
fn optimise(graph: &mut Graph, mut definitions: Vec<Definition>) -> Vec<Definition> {
    let roots: Vec<Id> = definitions.iter().flat_map(Definition::roots).collect();
    Definition::replace_roots(&mut definitions, lower::optimise(graph, &roots));
    definitions
}
