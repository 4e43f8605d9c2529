//! Step 1: the error function `E(z, t)`, whose root is what is tracked.
//!
//! - Equations are their differences, without the entries that symmetry repeats.
//! - With no objective, an inequality `g ≤ 0` is `g + s.^2 = 0`, with slack variables `s`.
//! - With one, `E` is the gradient of `L = f + Σ λ·c + Σ μ·g`, the equations `c`, and `min(−g, μ)`
//!   for each inequality. That is zero exactly where `g ≤ 0`, `μ ≥ 0` and one of them is zero.

mod bounds;
mod packing;

pub use packing::Packing;

use crate::check::model::Model;
use crate::differentiate::{cotangents, tangents};
use crate::graph::{Algebra, Binary, Graph, Id, Mirror, Op, Source, Unary};
use crate::lower::order_products;
use crate::syntax::ast::Structure;

/// The equations `E(z, t) = 0`.
#[derive(Clone, Debug)]
pub struct System {
    /// The blocks of `z`: the unknowns, then any slacks or multipliers.
    pub variables: Vec<Variable>,
    /// The blocks of `E`.
    pub equations: Vec<Equation>,
    /// The objective `f`, and the constraints `c` and `g`, packed. Empty if there is no objective.
    pub merit: Vec<Id>,
    /// A first value for each block of slacks, given the unknowns.
    pub first_slacks: Vec<Id>,
    /// Each unknown's free numbers, kept within its simple bounds.
    pub bounded: Vec<Id>,
}

/// A block of `z`.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name, which is made up for a slack or a multiplier.
    pub name: String,
    /// How it is stored.
    pub packing: Packing,
    /// Its free numbers in `z`.
    pub packed: Id,
    /// The whole matrix.
    pub value: Id,
}

/// A block of `E`.
#[derive(Clone, Copy, Debug)]
pub struct Equation {
    /// The whole matrix that must vanish.
    pub error: Id,
    /// Which of its entries count.
    pub packing: Packing,
    /// Those entries.
    pub packed: Id,
    /// Its multiple of the model's decay constant.
    pub decay: f64,
}

impl Equation {
    fn new(graph: &mut Graph, error: Id, structure: Structure, decay: f64) -> Self {
        let packing = Packing { ty: graph.ty(error), structure };
        Self { error, packing, packed: packing.pack(graph, error), decay }
    }
}

impl System {
    /// The blocks of `z`, packed.
    pub fn z(&self) -> Vec<Id> {
        self.variables.iter().map(|variable| variable.packed).collect()
    }

    /// The blocks of `E`, packed.
    pub fn e(&self) -> Vec<Id> {
        self.equations.iter().map(|equation| equation.packed).collect()
    }

    fn add_variable(&mut self, graph: &mut Graph, name: String, packing: Packing) -> Variable {
        let offset = self.variables.last().map_or(0, |last| graph.end_of(last.packed));
        let packed = graph.read(Source::Z, offset, packing.packed());
        let variable = Variable { name, packing, packed, value: packing.unpack(graph, packed) };
        self.variables.push(variable.clone());
        variable
    }
}

pub(crate) fn formulate(graph: &mut Graph, model: &Model) -> System {
    let variables = model.unknowns.iter().map(|unknown| {
        let symbol = &unknown.symbol;
        Variable {
            name: symbol.name.clone(),
            packing: symbol.packing,
            packed: unknown.packed,
            value: symbol.value,
        }
    });
    let mut system = System {
        variables: variables.collect(),
        equations: Vec::new(),
        merit: Vec::new(),
        first_slacks: Vec::new(),
        bounded: bounds::clamp(graph, model),
    };
    let differences: Vec<Id> = model.equations.iter().map(|relation| relation.difference).collect();
    let overdetermined = model.objective.is_none()
        && model.inequalities.is_empty()
        && graph.reals(&differences) > graph.reals(&system.z());
    let distinct = differences.iter().map(|&error| distinct_entries(graph, error, overdetermined));
    let bounds = model.inequalities.iter().map(|bound| (bound.difference, Structure::General));
    let (errors, structures): (Vec<Id>, Vec<Structure>) = distinct.chain(bounds).unzip();
    // All in one pass, so that a product that several share stays shared.
    let errors = order_products(graph, &errors);
    let relations = model.equations.iter().chain(&model.inequalities);
    let mut equations: Vec<Equation> = (errors.into_iter().zip(structures).zip(relations))
        .map(|((error, structure), relation)| {
            Equation::new(graph, error, structure, relation.decay)
        })
        .collect();
    let inequalities = equations.split_off(model.equations.len());
    match model.objective {
        Some(objective) => add_optimality(graph, &mut system, objective, &equations, &inequalities),
        None => add_feasibility(graph, &mut system, &equations, &inequalities),
    }
    system
}

/// An equation's error, and the structure that says which of its entries repeat others.
///
/// In a least-squares problem only the terms with an unknown need be symmetric: no step can change
/// the skew part of the rest.
fn distinct_entries(graph: &mut Graph, mut error: Id, overdetermined: bool) -> (Id, Structure) {
    let mut algebra = Algebra::new(graph);
    let ty = graph.ty(error);
    let real = ty.complex && algebra.is_real(error);
    let mut is = |mirror| {
        !ty.is_scalar()
            && if overdetermined {
                algebra.is_in_unknowns(error, mirror)
            } else {
                algebra.is(error, mirror)
            }
    };
    let structure = if is(Mirror::Symmetric) {
        Structure::Symmetric
    } else if ty.complex && is(Mirror::Hermitian) {
        Structure::Hermitian
    } else {
        Structure::General
    };
    if real && structure != Structure::Hermitian {
        error = graph.map(Unary::Re, error);
    }
    (error, structure)
}

fn numbered(stem: &str, index: usize, count: usize) -> String {
    if count == 1 { stem.into() } else { format!("{stem}{}", index + 1) }
}

fn add_feasibility(
    graph: &mut Graph,
    system: &mut System,
    equations: &[Equation],
    inequalities: &[Equation],
) {
    system.equations.extend(equations);
    for (index, g) in inequalities.iter().enumerate() {
        let slack = system
            .add_variable(graph, numbered("slack", index, inequalities.len()), g.packing)
            .value;
        let square = graph.square(slack);
        let error = graph.add(g.error, square);
        system.equations.push(Equation::new(graph, error, Structure::General, g.decay));

        // A slack of zero could never move, so one that starts on its bound starts off it.
        let (distance, margin) = (graph.map(Unary::Abs, g.error), graph.number(1e-4));
        let root = graph.map(Unary::Sqrt, distance);
        system.first_slacks.push(graph.zip(Binary::Max, root, margin));
    }
}

fn add_optimality(
    graph: &mut Graph,
    system: &mut System,
    objective: Id,
    equations: &[Equation],
    inequalities: &[Equation],
) {
    let unknowns = system.variables.clone();
    let mut objective = order_products(graph, &[objective])[0];
    // A norm has a kink at its least value, and its square has the same minimum without one.
    if equations.is_empty()
        && inequalities.is_empty()
        && graph
            .as_map(objective, Unary::Sqrt)
            .is_some_and(|inner| graph[inner].op == Op::SquaredNorm)
    {
        objective = graph.square(objective);
    }
    system.merit.push(objective);
    let mut weights = vec![graph.number(1.0)];
    for (stem, constraints) in [("lambda", equations), ("mu", inequalities)] {
        for (index, constraint) in constraints.iter().enumerate() {
            system.merit.push(constraint.packed);
            weights.push(
                system
                    .add_variable(
                        graph,
                        numbered(stem, index, constraints.len()),
                        constraint.packing,
                    )
                    .packed,
            );
        }
    }
    let z: Vec<Id> = unknowns.iter().map(|unknown| unknown.packed).collect();
    let changes = graph.read_all(Source::Arg, &graph.types(&z));
    let slopes = tangents(graph, &system.merit, &z, &changes);
    for gradient in cotangents(graph, &slopes, &weights, &changes) {
        system.equations.push(Equation::new(graph, gradient, Structure::General, 1.0));
    }
    system.equations.extend(equations);
    for (g, &multiplier) in inequalities.iter().zip(&weights[1 + equations.len()..]) {
        let room = graph.neg(g.error);
        let error = graph.zip(Binary::Min, room, multiplier);
        system.equations.push(Equation::new(graph, error, Structure::General, g.decay));
    }
}
