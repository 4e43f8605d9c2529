//! Reading a Jacobian as a sum of terms `L·dX·R`, however its equation was spelled.

use std::collections::HashMap;

use znn_engine::kernel::Pattern;

use crate::graph::{Binary, Depends, Graph, Id, Op, Type, Unary};

/// An operator with more terms matches no solver.
const MAX_TERMS: usize = 32;

/// `scale·left·dX·right`, where `dX` may be transposed or conjugated.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    scale: Id,
    left: Id,
    right: Id,
    transposed: bool,
    conjugated: bool,
}

/// `left·dX·right`. A missing factor is an identity node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sandwich {
    /// The left factor.
    pub left: Id,
    /// The right factor.
    pub right: Id,
}

/// The terms of `slope`, which is linear in `delta`, if it has that form.
pub(super) fn terms(graph: &mut Graph, slope: Id, delta: Id) -> Option<Vec<Term>> {
    let mut known: HashMap<Id, Option<Vec<Term>>> = HashMap::new();
    for id in graph.reachable_through(&[slope], |id| graph.depends(id, Depends::ARG)) {
        let found = if id == delta {
            let ty = graph.ty(id).with_complex(false);
            let [left, right] = ty.shape().map(|n| graph.identity(ty.reshaped([n, n])));
            Some(vec![Term {
                scale: graph.number(1.0),
                left,
                right,
                transposed: false,
                conjugated: false,
            }])
        } else {
            combine(graph, id, &known).filter(|terms| terms.len() <= MAX_TERMS)
        };
        known.insert(id, found);
    }
    known.remove(&slope)?
}

fn combine(g: &mut Graph, id: Id, known: &HashMap<Id, Option<Vec<Term>>>) -> Option<Vec<Term>> {
    let node = g[id].clone();
    let position = node.operands.iter().position(|operand| known.contains_key(operand))?;
    let (linear, other) =
        (node.operands[position], node.operands[node.operands.len() - 1 - position]);
    let mut terms = known[&linear].clone()?;
    let same_shape = g.ty(linear).shape() == node.ty.shape();
    if let Op::Zip(function @ (Binary::Add | Binary::Sub)) = node.op {
        let sign = if function == Binary::Add { 1.0 } else { -1.0 };
        let more = known
            .get(&other)?
            .clone()
            .filter(|_| same_shape && g.ty(other).shape() == node.ty.shape())?;
        terms
            .extend(more.into_iter().map(|term| Term { scale: g.scale(sign, term.scale), ..term }));
        return Some(terms);
    }
    for term in &mut terms {
        let Term { scale, left, right, transposed, conjugated } = *term;
        match node.op {
            Op::Map(Unary::Complex) => {}
            Op::Map(Unary::Neg) => term.scale = g.neg(scale),
            Op::Map(Unary::Conj) => {
                *term = Term {
                    scale: g.conj(scale),
                    left: g.conj(left),
                    right: g.conj(right),
                    transposed,
                    conjugated: !conjugated,
                };
            }
            Op::Gather(Pattern::Transpose) => {
                *term = Term {
                    scale,
                    left: g.transpose(right),
                    right: g.transpose(left),
                    transposed: !transposed,
                    conjugated,
                };
            }
            Op::Zip(function @ (Binary::Mul | Binary::Div))
                if same_shape && g.ty(other).is_scalar() =>
            {
                term.scale = g.zip(function, scale, other);
            }
            Op::Product if position == 0 => term.right = g.product(right, other),
            Op::Product => term.left = g.product(other, left),
            _ => return None,
        }
    }
    Some(terms)
}

/// The terms in which `dX` stands as it is, merged where they share a factor; and the others.
pub(super) fn sandwiches(g: &mut Graph, terms: &[Term]) -> (Vec<Sandwich>, Vec<Term>) {
    let (plain, mirrored): (Vec<Term>, Vec<Term>) =
        terms.iter().partition(|term| !term.transposed && !term.conjugated);
    let mut merged: Vec<Sandwich> = Vec::new();
    // Terms with no factor at all come last, so that they join whichever side has one.
    let (bare, dressed): (Vec<Term>, Vec<Term>) =
        plain.iter().partition(|term| is_identity(g, term.left) && is_identity(g, term.right));
    for Term { scale, left, right, .. } in dressed.into_iter().chain(bare) {
        let (scaled_left, scaled_right) = (g.mul(scale, left), g.mul(scale, right));
        if let Some(known) = merged.iter_mut().find(|known| known.right == right) {
            known.left = sum(g, known.left, scaled_left);
        } else if let Some(known) = merged.iter_mut().find(|known| known.left == left) {
            known.right = sum(g, known.right, scaled_right);
        } else if is_identity(g, left) && !is_identity(g, right) {
            merged.push(Sandwich { left, right: scaled_right });
        } else {
            merged.push(Sandwich { left: scaled_left, right });
        }
    }
    (merged, mirrored)
}

/// `slope` as a sum of terms in which `delta` stands as it is, if it has that form.
pub(crate) fn as_sandwiches(graph: &mut Graph, slope: Id, delta: Id) -> Option<Vec<Sandwich>> {
    let terms = terms(graph, slope, delta)?;
    let (sandwiches, mirrored) = sandwiches(graph, &terms);
    mirrored.is_empty().then_some(sandwiches)
}

fn sum(g: &mut Graph, a: Id, b: Id) -> Id {
    let Some((x, y)) = g.as_multiple_of_identity(a).zip(g.as_multiple_of_identity(b)) else {
        return g.add(a, b);
    };
    let (scale, identity) = (g.add(x, y), g.identity(Type { complex: false, ..g.ty(a) }));
    g.mul(scale, identity)
}

pub(super) fn is_identity(graph: &Graph, id: Id) -> bool {
    graph[id].op == Op::Identity || (graph.ty(id).is_scalar() && graph.is(id, 1.0))
}
