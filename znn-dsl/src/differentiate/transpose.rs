//! Transposing a linear map, under the inner product `re(sum(conj(a) .* b))`.

use std::collections::HashMap;

use znn_engine::kernel::Pattern;

use crate::graph::{Binary, Depends, Graph, Id, Node, Op, Type, Unary};

/// Applies to `weights` the transpose of the map from `variables` to `roots`.
///
/// The variables are a routine's argument, and `roots` are linear in them, as tangents are.
pub(crate) fn cotangents(
    graph: &mut Graph,
    roots: &[Id],
    weights: &[Id],
    variables: &[Id],
) -> Vec<Id> {
    let mut totals = HashMap::new();
    for (&root, &weight) in roots.iter().zip(weights) {
        accumulate(graph, &mut totals, root, weight);
    }
    for id in graph.reachable_through(roots, |id| graph.depends(id, Depends::ARG)).into_iter().rev()
    {
        let (node, Some(&weight)) = (graph[id].clone(), totals.get(&id)) else { continue };
        for (position, &operand) in node.operands.iter().enumerate() {
            if graph.depends(operand, Depends::ARG) {
                let share = rule(graph, &node, position, weight);
                accumulate(graph, &mut totals, operand, share);
            }
        }
    }
    let total = |&variable: &Id| {
        totals.get(&variable).copied().unwrap_or_else(|| graph.zeros(graph.ty(variable)))
    };
    variables.iter().map(total).collect()
}

fn accumulate(graph: &mut Graph, totals: &mut HashMap<Id, Id>, id: Id, share: Id) {
    // A scalar that was paired with every entry gets something back from each.
    let share = if graph.ty(id).is_scalar() { graph.sum(share) } else { share };
    let total = totals.get(&id).map_or(share, |&total| graph.add(total, share));
    totals.insert(id, graph.fit(total, graph.ty(id)));
}

/// What the operand at `position` gets of the `weight` on a node.
fn rule(g: &mut Graph, node: &Node, position: usize, weight: Id) -> Id {
    let ty = g.ty(node.operands[position]);
    let other = || node.operands[1 - position];
    match node.op {
        Op::Map(function @ (Unary::Neg | Unary::Conj)) => g.map(function, weight),
        Op::Map(Unary::Complex) => g.map(Unary::Re, weight),
        Op::Map(Unary::Im) => {
            let unit = g.imaginary(1.0);
            g.mul(unit, weight)
        }
        Op::Zip(Binary::Sub) if position == 1 => g.neg(weight),
        Op::Map(Unary::Re) | Op::Zip(Binary::Add | Binary::Sub) | Op::Sum => {
            g.fit(weight, wider(ty, node.ty))
        }
        Op::Zip(function @ (Binary::Mul | Binary::GuardedMul | Binary::Div)) => {
            let factor = g.conj(other());
            g.zip(function, weight, factor)
        }
        Op::Product => {
            let factor = g.adjoint(other());
            if position == 0 { g.product(weight, factor) } else { g.product(factor, weight) }
        }
        Op::Gather(pattern) => g.scatter(pattern, weight, ty.shape()),
        Op::Scatter(pattern) => g.gather(pattern, weight, ty.shape()),
        Op::View(offset) => {
            let flat = g.flatten(weight);
            let embedded = g.scatter(Pattern::Part(offset, 0), flat, [ty.reals(), 1]);
            g.view(embedded, 0, ty)
        }
        Op::Block(ref corners) => g.part(weight, corners[position], ty.shape()),
        ref op => unreachable!("a tangent is never an operand of {op:?}"),
    }
}

/// The operand's type, in the result's shape if that is larger.
fn wider(operand: Type, result: Type) -> Type {
    if operand.is_scalar() { operand.reshaped(result.shape()) } else { operand }
}
