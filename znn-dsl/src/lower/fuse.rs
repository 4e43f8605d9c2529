//! Merging an operation into the kernel that produces its operand, to save a pass over memory.

use znn_engine::kernel::Pattern;

use crate::graph::{Addend, Binary, Depends, Graph, Id, Node, Op, Type, Unary};

pub(super) fn fuse(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    let roots = &scalings_as_products(graph, roots);
    let roots = &products_last(graph, roots);
    let delicate = delicate(graph, roots);
    let uses = graph.uses(roots);
    graph.rewrite(roots, |graph, id, node| {
        if node.op == Op::Scatter(Pattern::SymmetricHalf) && uses[&graph[id].operands[0]] == 1 {
            return half_product(graph, node);
        }
        let Op::Zip(function) = node.op else { return None };
        if delicate.binary_search(&id).is_ok() && node.ty.is_scalar() {
            return None;
        }
        let unshared = [0, 1].map(|k| uses[&graph[id].operands[k]] == 1);
        by_columns(graph, function, node).or_else(|| {
            [1, 0]
                .into_iter()
                .filter(|&k| unshared[k])
                .find_map(|k| onto_operand(graph, function, node, k))
        })
    })
}

/// A complex multiple of a column is a product too, whose kernel the compiler could not match.
fn scalings_as_products(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    graph.rewrite(roots, |graph, _, node| {
        let (Op::Zip(Binary::Mul), &[scalar, column]) = (&node.op, &node.operands[..]) else {
            return None;
        };
        let fits = node.ty.complex
            && node.ty.columns == 1
            && node.ty.rows > 1
            && graph.ty(scalar).is_scalar();
        fits.then(|| graph.intern(Op::Product, &[column, scalar], node.ty))
    })
}

/// The nodes under a function that has an edge at some value, in order. With one rounding, `a*b - a*b`
/// is not zero, and could fall on the wrong side.
fn delicate(graph: &Graph, roots: &[Id]) -> Vec<Id> {
    use {Binary::*, Unary::*};
    let mut edged = graph.reachable(roots);
    edged.retain(|&id| {
        matches!(
            graph[id].op,
            Op::Map(Sqrt | Log | Asin | Acos | Sign | Step) | Op::Zip(Pow | Atan2 | GuardedMul)
        )
    });
    graph.reachable_through(&edged, |id| graph[id].op != Op::SquaredNorm)
}

/// Turns `(a ± product) ± c` into `(a ± c) ± product`, so that each product of a sum can add the rest.
fn products_last(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    let uses = graph.uses(roots);
    let is_sum = |op: &Op| matches!(op, Op::Zip(Binary::Add | Binary::Sub));
    let is_product = |op: &Op| matches!(op, Op::Product | Op::ProductTransposed);
    graph.rewrite(roots, |graph, id, node| {
        let &[sum, c] = &node.operands[..] else { return None };
        let (old, inner) = (graph[id].operands[0], graph[sum].clone());
        let &[a, product] = &inner.operands[..] else { return None };
        // What could be hoisted out of a routine must not come to depend on its argument.
        let alike = [Depends::ARG, Depends::SAMPLE]
            .iter()
            .all(|&what| graph.depends(a, what) || !graph.depends(c, what));
        let fits = is_sum(&node.op)
            && is_sum(&inner.op)
            && uses[&old] == 1
            && alike
            && is_product(&graph[product].op)
            && !is_product(&graph[c].op)
            && graph.types(&[a, product, c]) == [node.ty; 3];
        fits.then(|| {
            let rest = graph.intern(node.op.clone(), &[a, c], node.ty);
            graph.intern(inner.op, &[rest, product], node.ty)
        })
    })
}

/// The packing of a symmetric product, of which only half is read.
fn half_product(graph: &mut Graph, node: &Node) -> Option<Id> {
    let Node { op, operands, ty } = graph[node.operands[0]].clone();
    let Op::ProductWith { transposed, addend, .. } = op else { return None };
    let half = graph.intern(Op::ProductWith { transposed, addend, lower: true }, &operands, ty);
    Some(graph.intern(node.op.clone(), &[half], node.ty))
}

/// A matrix with a row that is repeated down.
fn by_columns(graph: &mut Graph, function: Binary, node: &Node) -> Option<Id> {
    let (matrix, tiled) = (node.operands[0], &graph[node.operands[1]]);
    let row = *tiled.operands.first().filter(|_| tiled.op == Op::Gather(Pattern::Tile))?;
    let fits = graph.ty(matrix) == node.ty && graph.ty(row).shape() == [1, node.ty.columns];
    fits.then(|| graph.intern(Op::ZipColumns(function), &[matrix, row], node.ty))
}

/// A sum or a difference, made by the kernel of its operand at `position`.
fn onto_operand(graph: &mut Graph, function: Binary, node: &Node, position: usize) -> Option<Id> {
    let (made, other) = (node.operands[position], node.operands[1 - position]);
    let addend = match (function, position) {
        (Binary::Add, _) => Addend::Plus,
        (Binary::Sub, 0) => Addend::Minus,
        (Binary::Sub, _) => Addend::TakenFrom,
        _ => return None,
    };
    // What could be hoisted out of a routine must stay a step of its own.
    let hoistable = [Depends::ARG, Depends::SAMPLE]
        .iter()
        .any(|&what| graph.depends(other, what) && !graph.depends(made, what));
    if hoistable || graph.ty(made) != node.ty || graph.ty(other) != node.ty {
        return None;
    }
    // What follows from the time alone is computed in `f64`, one operation at a time.
    let timeless = graph.depends(made, Depends::INPUTS | Depends::Z | Depends::ARG);
    let op = match graph[made].op {
        Op::Zip(Binary::Mul) if node.ty == Type::SCALAR && timeless => {
            Op::ProductWith { transposed: false, addend, lower: false }
        }
        _ if node.ty.is_scalar() => return None,
        Op::Product => Op::ProductWith { transposed: false, addend, lower: false },
        Op::ProductTransposed => Op::ProductWith { transposed: true, addend, lower: false },
        Op::SpectralDivide if addend == Addend::TakenFrom && graph[made].operands.len() == 2 => {
            Op::SpectralDivide
        }
        _ => return None,
    };
    let operands = [&graph[made].operands[..], &[other]].concat();
    Some(graph.intern(op, &operands, node.ty))
}
