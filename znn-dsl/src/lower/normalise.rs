//! Writing equal products alike, so that they are computed once. The gradient of `x^T*Q*x/2` is
//! then one product, not two.

use znn_engine::kernel::Pattern;

use crate::graph::{Binary, Graph, Id, Mirror, Op, is_power_of_two};

pub(super) fn normalise(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    graph.rewrite(roots, |graph, _, node| match (&node.op, &node.operands[..]) {
        (Op::Product, &[a, b]) if node.ty.is_scalar() && graph.adjoint(b) == a => {
            let square = graph.squared_norm(b);
            Some(graph.promote(square, node.ty.complex))
        }
        (Op::Product, &[a, b]) => {
            let [(left, a), (right, b)] = [a, b].map(|operand| without_scale(graph, operand));
            let product = by_columns(graph, a, b);
            Some(graph.scale(left * right, product))
        }
        (Op::Gather(Pattern::Transpose), &[a]) => {
            let (scale, a) = without_scale(graph, a);
            let transpose = graph.transpose(a);
            Some(graph.scale(scale, transpose))
        }
        _ => None,
    })
}

/// Splits off a factor by which scaling is exact.
fn without_scale(graph: &Graph, id: Id) -> (f64, Id) {
    if let (Op::Zip(Binary::Mul), &[scale, rest]) = (&graph[id].op, &graph[id].operands[..])
        && let Some(scale) = graph.as_constant(scale).filter(|&scale| is_power_of_two(scale))
    {
        return (scale.re, rest);
    }
    (1.0, id)
}

/// A row times a symmetric matrix is a sum of its columns, which needs no sums across a vector.
fn by_columns(graph: &mut Graph, a: Id, b: Id) -> Id {
    if graph.ty(a).rows > 1 || graph.mirror(b) != Some(Mirror::Symmetric) {
        return graph.product(a, b);
    }
    let column = graph.transpose(a);
    let product = graph.product(b, column);
    graph.transpose(product)
}
