//! The system and its derivatives, restated for reading.
//!
//! The tracker works on packed numbers, with products in their cheapest order. Here every symbol
//! is one node for its whole matrix, and products are as they were written, so a `let` is intact.

use std::collections::HashMap;

use super::names::{Names, Rate};
use crate::Compiled;
use crate::differentiate::{cotangents, tangents};
use crate::graph::{Depends, Graph, Id, Mirror, Op, Source, Type, Unary};
use crate::lower::order_products;
use crate::plan::{Sandwich, as_sandwiches};
use crate::syntax::ast::Structure;

/// The Jacobian is written as a matrix if it has no more blocks than this.
const MOST_BLOCKS: usize = 16;

/// A quantity that changes in time, and the node that stands for its rate.
#[derive(Clone, Copy)]
pub(super) struct Moving {
    pub value: Id,
    pub rate: Id,
}

pub(super) struct Equations {
    pub graph: Graph,
    /// The nodes that are never looked into.
    pub symbols: HashMap<Id, String>,
    /// The nodes that the model names.
    pub lets: HashMap<Id, String>,
    /// For a node that is a rate of another, that other.
    pub rates: HashMap<Id, (Id, Rate)>,
    /// The unknowns, and then any slacks or multipliers.
    pub variables: Vec<Moving>,
    /// The objective and the constraints, if there is an objective.
    pub merit: Vec<Id>,
    /// The blocks of `E`.
    pub errors: Vec<Id>,
    /// The rate of each, through the variables.
    pub slopes: Vec<Id>,
    /// The rate of each, through the time and the inputs.
    pub drifts: Vec<Id>,
    /// For each error and each variable, the terms `L*dX*R` of the slope, if all have that form.
    pub sandwiches: Option<Vec<Vec<Vec<Sandwich>>>>,
}

impl Equations {
    pub fn new(compiled: &Compiled, names: &mut Names) -> Self {
        let mut equations = Self {
            graph: compiled.graph.clone(),
            symbols: HashMap::new(),
            lets: HashMap::new(),
            rates: HashMap::new(),
            variables: Vec::new(),
            merit: Vec::new(),
            errors: Vec::new(),
            slopes: Vec::new(),
            drifts: Vec::new(),
            sandwiches: None,
        };
        let (inputs, replacements) = equations.declare(compiled, names);
        equations.restate(compiled, &replacements);
        if !equations.merit.is_empty() {
            equations.take_gradients(compiled);
        }
        equations.differentiate(&inputs);
        equations.sandwiches = equations.find_sandwiches();
        equations
    }

    /// Every node that a derivation prints.
    pub fn roots(&self) -> Vec<Id> {
        let sandwiches = self.sandwiches.iter().flatten().flatten().flatten();
        let mut roots = [&self.merit[..], &self.errors, &self.slopes, &self.drifts].concat();
        roots.extend(sandwiches.flat_map(|sandwich| [sandwich.left, sandwich.right]));
        roots.extend(self.variables.iter().flat_map(|variable| [variable.value, variable.rate]));
        roots
    }

    /// A new symbol. Its offset is past any that a tracker reads, so it is no other node.
    fn symbol(&mut self, name: String, source: Source, ty: Type, mirror: Option<Mirror>) -> Id {
        let id = self.graph.read(source, usize::MAX / 2 + self.symbols.len(), ty);
        mirror.inspect(|&mirror| self.graph.declare(id, mirror));
        self.symbols.insert(id, name);
        id
    }

    fn moving(&mut self, value: Id, names: &mut Names) -> Moving {
        let name = names.rate(&self.symbols[&value], Rate::Total);
        let (ty, mirror) = (self.graph.ty(value), self.graph.mirror(value));
        Moving { value, rate: self.symbol(name, Source::Arg, ty, mirror) }
    }

    /// Makes the symbols. Returns the inputs, and the node that replaces each of the compiler's.
    fn declare(&mut self, compiled: &Compiled, names: &mut Names) -> (Vec<Moving>, Vec<(Id, Id)>) {
        let (model, mut inputs, mut replacements) = (&compiled.model, Vec::new(), Vec::new());
        let given = (model.inputs.iter().map(|input| (&input.symbol, input.given, true)))
            .chain(model.params.iter().map(|param| (&param.symbol, param.given, false)));
        for (symbol, given, moves) in given {
            let source = if moves { Source::Input(0) } else { Source::Params };
            let mirror = mirror(symbol.packing.structure);
            let value = self.symbol(symbol.name.clone(), source, symbol.ty(), mirror);
            replacements.extend([(given, value), (symbol.value, value)]);
            inputs.extend(moves.then(|| self.moving(value, names)));
        }
        for (index, variable) in compiled.system.variables.iter().enumerate() {
            let (name, packing) = (&variable.name, variable.packing);
            let name = if index < model.unknowns.len() { name.clone() } else { names.fresh(name) };
            let value = self.symbol(name, Source::Z, packing.ty, mirror(packing.structure));
            let packed = packing.pack(&mut self.graph, value);
            replacements.extend([(variable.packed, packed), (variable.value, value)]);
            let moving = self.moving(value, names);
            self.variables.push(moving);
        }
        (inputs, replacements)
    }

    /// Puts the system in terms of the symbols, and of the products as they were written.
    fn restate(&mut self, Compiled { model, system, .. }: &Compiled, replacements: &[(Id, Id)]) {
        let graph = &mut self.graph;
        let relations = model.equations.iter().chain(&model.inequalities);
        let written: Vec<Id> = relations.map(|relation| relation.difference).collect();
        let mut merit = Vec::new();
        if model.objective.is_some() {
            let equalities = &system.equations[model.unknowns.len()..][..model.equations.len()];
            merit.push(system.merit[0]);
            merit.extend(equalities.iter().map(|equation| equation.error));
            merit.extend(&written[equalities.len()..]);
        }
        let mut roots: Vec<Id> = system.equations.iter().map(|equation| equation.error).collect();
        roots.extend(&merit);

        let written: Vec<Id> = written.into_iter().chain(model.objective).collect();
        let ordered: Vec<Id> = written.iter().map(|&id| order_products(graph, &[id])[0]).collect();
        roots = graph.substitute(&roots, &ordered, &written);
        roots.extend(model.names.keys());
        let (old, new): (Vec<Id>, Vec<Id>) = replacements.iter().copied().unzip();
        let mut restated = graph.substitute(&roots, &old, &new).into_iter();
        self.errors = restated.by_ref().take(system.equations.len()).collect();
        self.merit = restated.by_ref().take(merit.len()).collect();
        for (id, name) in restated.zip(model.names.values()) {
            // A `dim` or a named number would lend its name to every equal number.
            if !graph[id].operands.is_empty() {
                self.lets.entry(id).or_insert_with(|| name.clone());
            }
        }
    }

    /// Replaces the gradients in the packed unknowns by those in the whole matrices.
    fn take_gradients(&mut self, Compiled { model, .. }: &Compiled) {
        let (graph, (unknowns, multipliers)) =
            (&mut self.graph, self.variables.split_at(model.unknowns.len()));
        let (values, changes) = values_and_rates(unknowns);
        let weights = [vec![graph.number(1.0)], values_and_rates(multipliers).0].concat();
        let slopes = tangents(graph, &self.merit, &values, &changes);
        let gradients = cotangents(graph, &slopes, &weights, &changes);
        for (index, unknown) in model.unknowns.iter().enumerate() {
            self.errors[index] = unknown.symbol.packing.nearest(graph, gradients[index]);
        }
    }

    fn differentiate(&mut self, inputs: &[Moving]) {
        let graph = &mut self.graph;
        let time = Moving { value: graph.time(), rate: graph.number(1.0) };
        let stated = graph.reachable(&[&self.errors[..], &self.merit].concat());
        let nodes = graph.reachable(&self.errors);
        let outside = [inputs, &[time]].concat();
        let [slopes, drifts] = [&self.variables, &outside].map(|moving| {
            let (values, rates) = values_and_rates(moving);
            tangents(graph, &nodes, &values, &rates)
        });
        for (index, &id) in nodes.iter().enumerate() {
            let both =
                graph.depends(id, Depends::Z) && graph.depends(id, Depends::TIME | Depends::INPUTS);
            for (rate, part) in [(slopes[index], Rate::Unknowns), (drifts[index], Rate::Time)] {
                // The `cos(t)` that a model states is not to be called the rate of its `sin(t)`.
                if stated.binary_search(&rate).is_err() {
                    let known = self.rates.get(&rate);
                    if known.is_none_or(|(other, _)| !self.lets.contains_key(other)) {
                        self.rates.insert(rate, (id, if both { part } else { Rate::Total }));
                    }
                }
            }
        }
        let position = |error: &Id| nodes.partition_point(|id| id < error);
        self.slopes = self.errors.iter().map(|error| slopes[position(error)]).collect();
        self.drifts = self.errors.iter().map(|error| drifts[position(error)]).collect();
    }

    fn find_sandwiches(&mut self) -> Option<Vec<Vec<Vec<Sandwich>>>> {
        if self.errors.len() * self.variables.len() > MOST_BLOCKS {
            return None;
        }
        let graph = &mut self.graph;
        let mut block = |error: Id, &Moving { value, rate }: &Moving| {
            let slope = tangents(graph, &[error], &[value], &[rate])[0];
            if graph.is(slope, 0.0) {
                Some(Vec::new())
            } else if graph.ty(rate) == Type::SCALAR {
                let one = graph.number(1.0);
                let column = graph.substitute(&[slope], &[rate], &[one])[0];
                Some(vec![Sandwich { left: graph.vectorise(column), right: one }])
            } else {
                as_sandwiches(graph, slope, rate)
            }
        };
        let mut row = |&error: &Id| self.variables.iter().map(|by| block(error, by)).collect();
        self.errors.iter().map(&mut row).collect()
    }

    /// Whether a function acts on each entry of a matrix where it could be read as acting on the
    /// whole.
    pub fn maps_square_matrices(&self) -> bool {
        self.graph.reachable(&self.errors).into_iter().any(|id| {
            let (node, ty) = (&self.graph[id], self.graph.ty(id));
            let plain = [Unary::Neg, Unary::Conj, Unary::Complex, Unary::Re, Unary::Im];
            let function = matches!(node.op, Op::Map(function) if !plain.contains(&function));
            function && ty.is_square() && !ty.is_scalar()
        })
    }
}

fn values_and_rates(moving: &[Moving]) -> (Vec<Id>, Vec<Id>) {
    moving.iter().map(|moving| (moving.value, moving.rate)).unzip()
}

fn mirror(structure: Structure) -> Option<Mirror> {
    match structure {
        Structure::Symmetric | Structure::Diagonal => Some(Mirror::Symmetric),
        Structure::Hermitian => Some(Mirror::Hermitian),
        _ => None,
    }
}
