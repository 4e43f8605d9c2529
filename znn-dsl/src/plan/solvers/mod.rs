//! The table of solvers. Each looks at the Jacobian's structure and, if it fits, writes the
//! expressions that solve `J·x = b`.
//!
//! To add one, write a function from a [`Task`] to a [`Direct`] or a [`Reusing`] solver, and list
//! it below. A solver may be approximate: the tracker checks its result and has a fallback.

mod dense;
mod doubling;
mod eigen;
mod one_sided;
mod pencil;
mod small;
mod triangular;

pub(super) use dense::dense;
pub(super) use doubling::{Doubling, doubling};

use super::operator::{self, Sandwich};
use crate::check::model::Precision;
use crate::differentiate::Jacobian;
use crate::formulate::{Packing, System};
use crate::graph::{Algebra, Graph, Id, Op, Source, Unary, offsets};

type Matcher<Solver> = fn(&mut Task) -> Option<Solver>;

/// The solvers that store nothing, best first.
pub(super) const DIRECT: [Matcher<Direct>; 4] =
    [small::entrywise, one_sided::own_inverse, eigen::all_pairs, one_sided::gram];

/// The solvers whose factors are reused, among which the cost model chooses.
pub(super) const REUSING: [Matcher<Reusing>; 4] =
    [one_sided::inverses, pencil::two_terms, triangular::cholesky, eigen::bordered];

pub(super) use small::{columns, explicit};

/// A linear system to write a solver for.
pub(super) struct Task<'a> {
    pub graph: &'a mut Graph,
    pub system: &'a System,
    pub jacobian: &'a Jacobian,
    pub precision: Precision,
}

/// A formula for the solution.
pub(super) struct Direct {
    pub method: &'static str,
    /// The blocks of `x`, from the blocks of `b` in the routine's argument.
    pub solution: Vec<Id>,
    /// An estimate of its relative error.
    pub estimate: Id,
    /// Whether the estimate stands apart from the solution, and stays true in single precision.
    pub narrows: bool,
    pub freedom: Option<Freedom>,
}

/// A preconditioner, and the series that refines it. See [`Routine`](znn_engine::contract::Routine).
#[derive(Clone)]
pub(super) struct Reusing {
    pub method: &'static str,
    pub factors: Vec<Id>,
    pub condition: Id,
    pub first: Vec<Id>,
    pub next: Vec<Id>,
    pub finish: Vec<Id>,
    pub freedom: Option<Freedom>,
}

impl Reusing {
    /// Whether the solution is other than the sum of the terms as it is.
    pub fn finishes(&self, graph: &Graph) -> bool {
        let starts = offsets(self.finish.iter().map(|&id| graph.ty(id).reals()));
        !self
            .finish
            .iter()
            .zip(starts)
            .all(|(&id, start)| graph[id].op == Op::Read(Source::Arg, start))
    }
}

/// The directions that the equations leave free.
#[derive(Clone)]
pub(super) struct Freedom {
    pub dimensions: usize,
    /// A change in `z`, without its part along them.
    pub projection: Vec<Id>,
}

/// One matrix equation in one matrix unknown.
struct MatrixEquation {
    unknown: Packing,
    equation: Packing,
    /// Its terms, if in all of them the unknown stands as it is.
    sandwiches: Vec<Sandwich>,
}

/// The factors that a solver stores.
#[derive(Default)]
struct Store(Vec<Id>);

impl Store {
    /// The value that `id` had when the factors were made.
    fn keep(&mut self, graph: &mut Graph, id: Id) -> Id {
        if operator::is_identity(graph, id) {
            return id;
        }
        let index = self.0.iter().position(|&kept| kept == id).unwrap_or_else(|| {
            self.0.push(id);
            self.0.len() - 1
        });
        graph.read(Source::Factors, graph.reals(&self.0[..index]), graph.ty(id))
    }
}

impl Task<'_> {
    /// The blocks of `b`.
    fn right_side(&mut self) -> Vec<Id> {
        self.graph.read_all(Source::Arg, &self.graph.types(&self.system.e()))
    }

    fn matrix_equation(&mut self) -> Option<MatrixEquation> {
        let ([unknown], [equation]) = (&self.system.variables[..], &self.system.equations[..])
        else {
            return None;
        };
        let terms = operator::terms(self.graph, self.jacobian.slopes[0], self.jacobian.deltas[0])?;
        let (sandwiches, mirrored) = operator::sandwiches(self.graph, &terms);
        let (unknown, equation) = (unknown.packing, equation.packing);
        let uniform = mirrored.is_empty() && unknown.ty.complex == equation.ty.complex;
        uniform.then_some(MatrixEquation { unknown, equation, sandwiches })
    }

    /// A solver whose terms are changes in `z`, given how its factors act on a right-hand side.
    fn preconditioned(
        &mut self,
        method: &'static str,
        (store, condition): (Store, Id),
        precondition: impl Fn(&mut Graph, &[Id]) -> Vec<Id>,
    ) -> Reusing {
        let (b, term) = (self.right_side(), self.jacobian.changes.clone());
        let first = precondition(self.graph, &b);
        let undone = precondition(self.graph, &self.jacobian.packed);
        let next =
            term.iter().zip(undone).map(|(&term, undone)| self.graph.sub(term, undone)).collect();
        Reusing { method, factors: store.0, condition, first, next, finish: term, freedom: None }
    }

    /// The relative error that rounding leaves in a solve with this condition number.
    fn rounding(&mut self, condition: Id) -> Id {
        self.graph.scale(if self.precision == Precision::Single { 5e-7 } else { 1e-14 }, condition)
    }
}

/// The inverse of `a`, and a condition number that no scaling of its rows or columns changes.
fn checked_inverse(g: &mut Graph, a: Id) -> (Id, Id) {
    if operator::is_identity(g, a) {
        return (a, g.number(1.0));
    }
    let (inverse, transpose) = (g.inverse(a), g.transpose(a));
    let products = g.mul(inverse, transpose);
    let sizes = g.map(Unary::Abs, products);
    (inverse, g.sum(sizes))
}

/// 1 if `a` is known to equal `b`, and −1 if it is known to equal `−b`.
fn sign_between(g: &mut Graph, a: Id, b: Id) -> Option<f64> {
    let candidates = [(1.0, b), (-1.0, g.neg(b))];
    let mut algebra = Algebra::new(g);
    candidates.into_iter().find(|&(_, b)| algebra.equal(a, b)).map(|(sign, _)| sign)
}
