//! Writing out small operations entry by entry, where that lets known zeros and ones fold away.
//!
//! It starts from matrices that are written as scalars, such as a robot's link transforms, and
//! spreads to what is computed from them while the work stays small.

use znn_engine::kernel::Pattern;

use crate::graph::{Graph, Id, Node, Op, Type};
use crate::limits::LARGE_GRAPH;

/// The most entries of an unrolled matrix.
const MAX_ENTRIES: usize = 24;

/// The most entries of an operand. A product with a unit vector reads only a few of them.
const MAX_OPERAND_ENTRIES: usize = 256;

/// The most multiplications of a product that is always unrolled, and of one that ever is.
const FEW_MULTIPLICATIONS: usize = 12;
const MAX_MULTIPLICATIONS: usize = 64;

pub(super) fn unroll(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    graph.rewrite(roots, |graph, _, node| {
        let small = |ty: Type| ty.entries() <= MAX_ENTRIES;
        let modest = |&operand: &Id| graph.ty(operand).entries() <= MAX_OPERAND_ENTRIES;
        if graph.size() > LARGE_GRAPH || !small(node.ty) || !node.operands.iter().all(modest) {
            return None;
        }
        let embeds_scalar =
            matches!(node.op, Op::Scatter(_)) && graph.ty(node.operands[0]).is_scalar();
        if !embeds_scalar && !node.operands.iter().any(|&operand| is_grid(graph, operand)) {
            return None;
        }
        let operands: Vec<Vec<Id>> =
            node.operands.iter().map(|&operand| entries(graph, operand)).collect();
        let result = expand(graph, node, &operands)?;
        let corners: Vec<_> = positions(node.ty).map(|(row, column)| [row, column]).collect();
        let result: Vec<Id> =
            result.into_iter().map(|entry| graph.promote(entry, node.ty.complex)).collect();
        Some(graph.block(&corners, &result, node.ty.shape()))
    })
}

/// Whether a node is a block of scalars.
fn is_grid(graph: &Graph, id: Id) -> bool {
    matches!(graph[id].op, Op::Block(_)) && graph[id].operands.len() == graph.ty(id).entries()
}

/// Every row and column, in the order of storage.
fn positions(ty: Type) -> impl Iterator<Item = (usize, usize)> {
    (0..ty.entries()).map(move |index| (index % ty.rows, index / ty.rows))
}

fn entries(graph: &mut Graph, id: Id) -> Vec<Id> {
    let ty = graph.ty(id);
    let entry = |(row, column)| match graph[id].op {
        Op::Identity => graph.constant(f64::from(row == column), ty.reshaped([1, 1])),
        _ => graph.entry(id, row, column),
    };
    positions(ty).map(entry).collect()
}

/// The entries of a node's result, from those of its operands.
fn expand(graph: &mut Graph, node: &Node, operands: &[Vec<Id>]) -> Option<Vec<Id>> {
    let (ty, source, zero) = (node.ty, graph.ty(node.operands[0]), graph.number(0.0));
    let a = &operands[0];
    let mut result = vec![zero; ty.entries()];
    match node.op {
        Op::Map(function) => result = a.iter().map(|&entry| graph.map(function, entry)).collect(),
        Op::Zip(function) => {
            for (k, entry) in result.iter_mut().enumerate() {
                *entry = graph.zip(function, a[k % a.len()], operands[1][k % operands[1].len()]);
            }
        }
        Op::Product => {
            let scattered = is_grid(graph, node.operands[0]);
            return multiply(graph, [a, &operands[1]], ty, scattered);
        }
        Op::Gather(pattern) => {
            for (entry, position) in result.iter_mut().zip(positions(ty)) {
                if let Some((index, weight)) = pattern.source(position, ty.shape(), source.shape())
                {
                    *entry = graph.scale(weight, a[index]);
                }
            }
        }
        Op::Scatter(pattern) => scatter(graph, pattern, (a, source), (&mut result, ty)),
        Op::View(offset) if ty.complex == source.complex => {
            result.copy_from_slice(&a[offset / ty.parts()..][..ty.entries()])
        }
        Op::Block(ref corners) => {
            for ((&[top, left], part), &operand) in corners.iter().zip(operands).zip(&node.operands)
            {
                for (&entry, (row, column)) in part.iter().zip(positions(graph.ty(operand))) {
                    result[(left + column) * ty.rows + top + row] = entry;
                }
            }
        }
        Op::Sum | Op::SquaredNorm => {
            for &entry in a {
                let term = if node.op == Op::Sum { entry } else { graph.squared_norm(entry) };
                result[0] = graph.add(result[0], term);
            }
        }
        _ => return None,
    }
    Some(result)
}

fn scatter(
    graph: &mut Graph,
    pattern: Pattern,
    (a, source): (&[Id], Type),
    (result, ty): (&mut [Id], Type),
) {
    for (&entry, position) in a.iter().zip(positions(source)) {
        if let Some((index, weight)) = pattern.source(position, source.shape(), ty.shape()) {
            let term = graph.scale(weight, entry);
            result[index] = graph.add(result[index], term);
        }
    }
}

/// A kernel would have to gather the entries of `a` into vectors first, if they are `scattered`.
fn multiply(graph: &mut Graph, [a, b]: [&[Id]; 2], ty: Type, scattered: bool) -> Option<Vec<Id>> {
    let depth = a.len() / ty.rows;
    let pairs = |(row, column): (usize, usize)| {
        (0..depth).map(move |k| (a[k * ty.rows + row], b[column * depth + k]))
    };
    let trivial = |entry: Id| [0.0, 1.0, -1.0].iter().any(|&value| graph.is(entry, value));
    let needed = positions(ty).flat_map(pairs).filter(|&(a, b)| !trivial(a) && !trivial(b)).count();
    // A kernel does several multiplications at once, so it wins unless many fold away.
    if needed > FEW_MULTIPLICATIONS
        && (needed > MAX_MULTIPLICATIONS || (!scattered && 2 * needed > ty.entries() * depth))
    {
        return None;
    }
    let zero = graph.number(0.0);
    let entry = |position| {
        pairs(position).fold(zero, |total, (a, b)| {
            let term = graph.mul(a, b);
            graph.add(total, term)
        })
    };
    Some(positions(ty).map(entry).collect())
}
