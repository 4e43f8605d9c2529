//! Operators of one term, `L·dX·R`, where each side is undone by itself.

use super::small::positive_inverse;
use super::{Direct, Freedom, Reusing, Store, Task, checked_inverse};
use crate::graph::{Depends, Graph, Id, Unary};
use crate::plan::operator::{Sandwich, is_identity};
use crate::syntax::ast::Structure;

fn single_term(task: &mut Task) -> Option<Sandwich> {
    let found = task.matrix_equation()?;
    let general = [found.unknown, found.equation]
        .iter()
        .all(|packing| packing.structure == Structure::General);
    match found.sandwiches[..] {
        [term] if general => Some(term),
        _ => None,
    }
}

/// Square factors, each inverted.
pub(super) fn inverses(task: &mut Task) -> Option<Reusing> {
    let (Sandwich { left, right }, g) = (single_term(task)?, &mut *task.graph);
    if !g.ty(left).is_square() || !g.ty(right).is_square() {
        return None;
    }
    let ((left, left_condition), (right, right_condition)) =
        (checked_inverse(g, left), checked_inverse(g, right));
    let mut store = Store::default();
    let (left, right) = (store.keep(g, left), store.keep(g, right));
    let condition = g.add(left_condition, right_condition);
    let method = "one-sided products: an inverse of each factor";
    Some(
        task.preconditioned(method, (store, condition), |g, b| vec![g.chain(&[left, b[0], right])]),
    )
}

/// `A·X = c·I` or `X·A = c·I`, where `X/c` is the inverse that is needed.
pub(super) fn own_inverse(task: &mut Task) -> Option<Direct> {
    let (Sandwich { left, right }, b) = (single_term(task)?, task.right_side()[0]);
    let (g, x, error) =
        (&mut *task.graph, task.system.variables[0].value, task.system.equations[0].error);
    if !g.ty(x).is_square() || g.ty(x) != g.ty(error) || !task.jacobian.is_constant(g) {
        return None;
    }
    let zero = g.zeros(g.ty(x));
    let rest = g.substitute(&[error], &[x], &[zero])[0];
    let minus_c = g.as_multiple_of_identity(rest).filter(|&scale| !g.depends(scale, Depends::Z))?;
    let product = match (is_identity(g, left), is_identity(g, right)) {
        (false, true) => g.product(x, b),
        (true, false) => g.product(b, x),
        _ => return None,
    };
    let (c, size) = (g.neg(minus_c), g.norm(error));
    let magnitude = g.map(Unary::Abs, c);
    let method = "no linear solve: the unknown is the inverse that is needed";
    Some(Direct {
        method,
        solution: vec![g.div(product, c)],
        estimate: g.div(size, magnitude),
        narrows: true,
        freedom: None,
    })
}

/// Rectangular factors of full rank, each undone through its Gram matrix.
pub(super) fn gram(task: &mut Task) -> Option<Direct> {
    let (Sandwich { left, right }, b) = (single_term(task)?, task.right_side()[0]);
    let g = &mut *task.graph;
    let (l, r, unknown) = (g.ty(left), g.ty(right), g.ty(task.jacobian.changes[0]));
    let tall = l.rows > l.columns || r.columns > r.rows;
    // A residual that must remain bends a nonlinear problem, which this formula does not see.
    if (l.is_square() && r.is_square()) || (tall && !task.jacobian.is_constant(g)) {
        return None;
    }
    let transposed = g.transpose(right);
    let (left, right) = (PseudoInverse::new(g, left), PseudoInverse::new(g, transposed));
    let solve = |g: &mut Graph, b: Id| {
        let half = left.times(g, b);
        let flipped = g.transpose(half);
        let whole = right.times(g, flipped);
        vec![g.transpose(whole)]
    };
    let dimensions =
        unknown.reals() - l.rows.min(l.columns) * r.rows.min(r.columns) * unknown.parts();
    let freedom = (dimensions > 0)
        .then(|| Freedom { dimensions, projection: solve(g, task.jacobian.packed[0]) });
    let (solution, condition) = (solve(g, b), g.add(left.condition, right.condition));
    let method = "one-sided products: a pseudo-inverse of each factor, from its Gram matrix";
    Some(Direct { method, solution, estimate: task.rounding(condition), narrows: false, freedom })
}

/// The pseudo-inverse of a matrix of full rank, as factors that are applied last first.
pub(super) struct PseudoInverse {
    factors: Vec<Id>,
    pub condition: Id,
}

impl PseudoInverse {
    pub fn new(g: &mut Graph, a: Id) -> Self {
        let (ty, adjoint) = (g.ty(a), g.adjoint(a));
        if ty.is_square() {
            let (inverse, condition) = checked_inverse(g, a);
            return Self { factors: vec![inverse], condition };
        }
        let wide = ty.rows < ty.columns;
        let gram = if wide { g.product(a, adjoint) } else { g.product(adjoint, a) };
        let (inverse, condition) = positive_inverse(g, gram);
        Self {
            factors: if wide { vec![adjoint, inverse] } else { vec![inverse, adjoint] },
            condition,
        }
    }

    pub fn times(&self, g: &mut Graph, b: Id) -> Id {
        self.factors.iter().rev().fold(b, |b, &factor| g.product(factor, b))
    }
}
