//! Choosing the kernels that move the least data.

use std::collections::HashMap;

use znn_engine::kernel::Pattern;

use crate::graph::{Algebra, Graph, Id, Mirror, Node, Op, Unary};

pub(super) fn streamline(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    let mut algebra = Algebra::new(graph);
    let mut halved = graph.reachable(roots);
    halved.retain(|&id| {
        graph[id].op == Op::Scatter(Pattern::Symmetric)
            && algebra.is(graph[id].operands[0], Mirror::Symmetric)
    });
    let mut products = HashMap::new();
    let with_products = graph.rewrite(roots, |graph, id, node| match halved.binary_search(&id) {
        Ok(_) => Some(graph.intern(Op::Scatter(Pattern::SymmetricHalf), &node.operands, node.ty)),
        Err(_) if node.op == Op::Product => Some(shared_product(graph, node, &mut products)),
        Err(_) => squared_norm(graph, node),
    });
    graph.rewrite(&with_products, |graph, _, node| view(graph, node))
}

/// A product, as the transpose of one in `known` if it can be, as `Aᵀ*X` is of `X*A` for a symmetric
/// `X`. `known` has the products so far, by their factors.
fn shared_product(graph: &mut Graph, node: &Node, known: &mut HashMap<[Id; 2], Id>) -> Id {
    let (a, b) = (node.operands[0], node.operands[1]);
    let symmetric = [a, b].iter().any(|&factor| graph.mirror(factor) == Some(Mirror::Symmetric));
    if symmetric && let Some(&mirrored) = known.get(&[graph.transpose(b), graph.transpose(a)]) {
        return graph.transpose(mirrored);
    }
    let transposed = operand_of(graph, a, &Op::Gather(Pattern::Transpose));
    if let (Some(matrix), Some(Mirror::Symmetric)) = (transposed, graph.mirror(b)) {
        // This takes one transpose too, and what it multiplies is often needed as it is.
        let mirrored = graph.product(b, matrix);
        return graph.transpose(mirrored);
    }
    let result = product(graph, node).unwrap_or_else(|| graph.product(a, b));
    known.insert([a, b], result);
    result
}

/// Avoids forming a diagonal matrix or a transpose only to multiply by it.
fn product(graph: &mut Graph, node: &Node) -> Option<Id> {
    let (Op::Product, &[a, b]) = (&node.op, &node.operands[..]) else { return None };
    for (diagonal, other, on_right) in [(b, a, true), (a, b, false)] {
        let inner = graph.as_map(diagonal, Unary::Complex).unwrap_or(diagonal);
        if let Some(entries) = operand_of(graph, inner, &Op::Scatter(Pattern::Diagonal)) {
            let entries = graph.promote(entries, node.ty.complex);
            let line = if on_right { graph.transpose(entries) } else { entries };
            let factors = graph.gather(Pattern::Tile, line, node.ty.shape());
            return Some(graph.mul(other, factors));
        }
    }
    let transpose = Op::Gather(Pattern::Transpose);
    if node.ty.columns == 1 && node.ty.rows > 1 {
        // `A^H*x` is `(x^H*A)^H`, which reads `A` where it lies.
        let conjugated = graph.as_map(a, Unary::Conj);
        let matrix = operand_of(graph, conjugated.unwrap_or(a), &transpose)?;
        let flip = if conjugated.is_some() { Graph::adjoint } else { Graph::transpose };
        let row = flip(graph, b);
        let product = graph.product(row, matrix);
        return Some(flip(graph, product));
    }
    let matrix = operand_of(graph, b, &transpose).filter(|_| node.ty.rows > 1)?;
    Some(graph.intern(Op::ProductTransposed, &[a, matrix], node.ty))
}

/// The norm of a small symmetric matrix need not wait for it to be packed, entry by entry.
fn squared_norm(graph: &mut Graph, node: &Node) -> Option<Id> {
    let packed = *node.operands.first().filter(|_| node.op == Op::SquaredNorm)?;
    let whole = operand_of(graph, packed, &Op::Scatter(Pattern::SymmetricHalf))?;
    (graph.ty(whole).rows <= 8).then(|| graph.squared_norm(whole))
}

fn operand_of(graph: &Graph, id: Id, op: &Op) -> Option<Id> {
    (graph[id].op == *op).then(|| graph[id].operands[0])
}

/// Reads in place whatever is already contiguous.
fn view(graph: &mut Graph, node: &Node) -> Option<Id> {
    let Op::Gather(pattern) = node.op else { return None };
    let (source, ty) = (graph.ty(node.operands[0]), node.ty);
    if pattern == Pattern::Diagonal
        && let Some(packed) = operand_of(graph, node.operands[0], &Op::Gather(Pattern::Symmetric))
    {
        return Some(graph.gather(Pattern::PackedDiagonal, packed, ty.shape()));
    }
    let first = match pattern {
        Pattern::Transpose if ty.rows == 1 || ty.columns == 1 => 0,
        Pattern::Part(top, left) if ty.columns == 1 || ty.rows == source.rows => {
            left * source.rows + top
        }
        _ => return None,
    };
    Some(graph.view(node.operands[0], first * ty.parts(), ty))
}
