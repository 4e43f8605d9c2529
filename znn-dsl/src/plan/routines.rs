//! What each of a model's routines computes.

use std::collections::{BTreeSet, HashMap};

use znn_engine::contract::Routine;
use znn_engine::kernel::Pattern;

use super::choice::{Choice, MixedChoice};
use super::solvers::Reusing;
use crate::check::model::Model;
use crate::differentiate::{Jacobian, Motion, tangents};
use crate::formulate::System;
use crate::graph::{Binary, Graph, Id, Node, Op, Source, Unary};
use crate::lower::{Definition, order_products};

/// Collects definitions.
pub(super) struct Routines<'a> {
    pub graph: &'a mut Graph,
    pub definitions: Vec<Definition>,
}

impl Routines<'_> {
    fn define(&mut self, routine: Routine, results: &[Id], estimate: Option<Id>) {
        if !results.is_empty() {
            self.definitions.push(Definition { routine, results: results.to_vec(), estimate });
        }
    }

    /// The routines of start-up. Returns the first guess.
    pub fn add_start(&mut self, model: &Model, system: &System, linear: bool) -> Vec<Id> {
        let defaults: Vec<Id> = model.params.iter().map(|param| param.default).collect();
        self.define(Routine::Defaults, &defaults, None);
        let (graph, mut guessed, mut guesses) = (&mut *self.graph, HashMap::new(), Vec::new());
        for unknown in &model.unknowns {
            let (packing, ty) = (unknown.symbol.packing, unknown.symbol.ty());
            let guess = match unknown.guess {
                Some(guess) => graph.substitute_in_turn(guess, &mut guessed),
                // Products of a zero matrix with itself have no slope to follow.
                None if ty.is_square() && !ty.is_scalar() && !linear => graph.identity(ty),
                None => graph.zeros(ty),
            };
            let packed = packing.pack(graph, guess);
            guessed.insert(unknown.packed, packed);
            guesses.push(packed);
        }
        let types: Vec<_> = model.unknowns.iter().map(|unknown| unknown.symbol.ty()).collect();
        let given = graph.read_all(Source::Arg, &types).into_iter().zip(&model.unknowns);
        let adopted: Vec<Id> =
            given.map(|(whole, unknown)| unknown.symbol.packing.pack(graph, whole)).collect();
        self.define(Routine::Guess, &guesses, None);
        self.define(Routine::Adopt, &adopted, None);
        self.define(Routine::Complete, &system.first_slacks, None);
        self.define(Routine::Merit, &system.merit, None);
        guesses
    }

    /// The error function and its derivatives.
    pub fn add_derivatives(
        &mut self,
        system: &System,
        jacobian: &Jacobian,
        motion: &Motion,
        least_squares: bool,
    ) {
        let (e, types) = (system.e(), self.graph.types(&jacobian.packed));
        let y = self.graph.read_all(Source::Arg, &types);
        let (adjoint, drift) =
            (jacobian.apply_transposed(self.graph, &y), motion.rates_of(self.graph, &e));
        let zero = self.graph.number(0.0);
        let square = e.iter().fold(zero, |total, &block| {
            let square = self.graph.squared_norm(block);
            self.graph.add(total, square)
        });
        self.define(Routine::Residual, &e, Some(square));
        self.define(Routine::Apply, &jacobian.packed, None);
        self.define(Routine::Adjoint, &adjoint, None);
        self.define(Routine::Drift, &drift, None);
        if least_squares {
            let weights = self.graph.read_all(Source::Weights, &types);
            let gradient = jacobian.apply_transposed(self.graph, &weights);
            let curvature = tangents(self.graph, &gradient, &system.z(), &jacobian.changes);
            let twist = motion.rates_of(self.graph, &gradient);
            self.define(Routine::Curvature, &curvature, None);
            self.define(Routine::Twist, &twist, None);
        }
    }

    pub fn add_solvers(&mut self, choice: &Choice) {
        if let Some(direct) = &choice.direct {
            self.define(Routine::Solve, &direct.solution, Some(direct.estimate));
        }
        if let Some((solver, _)) = &choice.reusing {
            self.add_series(solver);
        }
        match &choice.mixed {
            Some(MixedChoice::NewtonSchulz(columns)) => self.define(Routine::Narrow, columns, None),
            // Its results are known once the solver's routines are lowered.
            Some(_) => {
                let estimate = choice.direct.as_ref().map(|direct| direct.estimate);
                self.definitions.push(Definition {
                    routine: Routine::Narrow,
                    results: Vec::new(),
                    estimate,
                });
            }
            None => {}
        }
        if let Some(freedom) = choice.freedom() {
            self.define(Routine::Project, &freedom.projection, None);
        }
    }

    /// The routines of the solver in single precision, as they would be in full precision.
    pub fn add_mixed_solver(&mut self, choice: &Choice) {
        match (&choice.mixed, &choice.direct) {
            (Some(MixedChoice::ClosedForm), Some(direct)) => {
                self.define(Routine::Solve, &direct.solution, None)
            }
            (Some(MixedChoice::Series(solver, _, improvement)), _) => {
                self.add_series(solver);
                if let Some(panel) = improvement {
                    self.define(Routine::Improve, &[*panel], None);
                }
            }
            (Some(MixedChoice::Doubling(solver, _)), _) => {
                self.define(Routine::Factor, &solver.ratios.fresh, None);
                self.define(Routine::Refine, &solver.ratios.refined, Some(solver.ratios.defect));
                self.define(Routine::First, &[solver.first], None);
                self.define(Routine::Next, &[solver.next], Some(solver.bound));
                self.define(Routine::Square, &solver.squares, None);
                self.define(Routine::Finish, &[solver.finish], None);
            }
            _ => {}
        }
    }

    fn add_series(&mut self, solver: &Reusing) {
        self.define(Routine::Factor, &solver.factors, Some(solver.condition));
        self.define(Routine::First, &solver.first, None);
        self.define(Routine::Next, &solver.next, None);
        if solver.finishes(self.graph) {
            self.define(Routine::Finish, &solver.finish, None);
        }
    }

    /// The report. Returns its length, which is zero if `z` starts with it anyway, and which inputs
    /// it needs.
    pub fn add_report(&mut self, model: &Model, system: &System) -> (usize, Vec<bool>) {
        let (graph, z) = (&mut *self.graph, system.z());
        let symbols = model.unknowns.iter().map(|unknown| &unknown.symbol).chain(&model.outputs);
        let values: Vec<Id> = symbols.map(|symbol| symbol.value).collect();
        let values = order_products(graph, &values);
        let mut report = graph.substitute(&values, &z, &system.bounded);
        if model.objective.is_some() {
            report.extend(&z[model.unknowns.len()..]);
        }
        let needed = graph.reachable(&report);
        let carried: Vec<bool> =
            model.inputs.iter().map(|input| needed.binary_search(&input.given).is_ok()).collect();
        if z.starts_with(&report) {
            return (0, carried);
        }
        let inputs = model.inputs.iter().zip(&carried).filter(|(_, carried)| **carried);
        let sampled: Vec<Id> = inputs.map(|(input, _)| input.given).collect();
        let predicted = graph.read_all(Source::Arg, &graph.types(&sampled));
        let report = graph.substitute(&report, &sampled, &predicted);
        self.define(Routine::Report, &report, None);
        (self.graph.reals(&report), carried)
    }
}

/// The nodes of which any entry that is not finite is sure to make `roots` not finite.
pub(super) fn exposed(graph: &Graph, roots: &[Id]) -> BTreeSet<Id> {
    let mut exposed: BTreeSet<Id> = roots.iter().copied().collect();
    // The nodes of which that holds for the diagonal, which a factor's every entry reaches.
    let mut diagonals = BTreeSet::new();
    for id in graph.reachable(roots).into_iter().rev() {
        let (Node { op, operands, ty }, whole) = (&graph[id], exposed.contains(&id));
        match op {
            _ if !whole && !diagonals.contains(&id) => (),
            Op::Product | Op::ProductTransposed | Op::ProductWith { .. } => {
                exposed.extend(&operands[..2]);
                if whole { &mut exposed } else { &mut diagonals }.extend(&operands[2..]);
            }
            Op::Zip(Binary::Add | Binary::Sub) | Op::Gather(Pattern::Transpose) if !whole => {
                diagonals.extend(operands);
            }
            _ if !whole => (),
            Op::Scatter(Pattern::SymmetricHalf) => diagonals.extend(operands),
            Op::Zip(Binary::Div) => exposed.extend(&operands[..1]),
            Op::View(_) if ty.reals() == graph.ty(operands[0]).reals() => exposed.extend(operands),
            Op::Map(Unary::Neg | Unary::Conj | Unary::Complex)
            | Op::Zip(Binary::Add | Binary::Sub | Binary::Mul)
            | Op::Gather(Pattern::Transpose)
            | Op::Scatter(Pattern::Symmetric)
            | Op::ZipColumns(Binary::Mul)
            | Op::Block(_)
            | Op::SquaredNorm
            | Op::Sum => exposed.extend(operands),
            _ => (),
        }
    }
    exposed
}
