//! The cheapest order for chains of products.

use std::collections::HashMap;

use znn_engine::kernel::Pattern;

use crate::graph::{Graph, Id, Op};
use crate::limits::LARGE_GRAPH;

/// Longer chains are ordered in pieces, as the search takes cubic time.
const LONGEST_CHAIN: usize = 24;

/// Reassociates products that nothing else shares. A part of a product becomes a product of parts,
/// so that the position of a robot's hand costs products with a vector, not with a matrix.
pub(crate) fn order_products(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    if graph.size() > LARGE_GRAPH {
        return roots.to_vec();
    }
    let uses = graph.uses(roots);
    let mut chains: HashMap<Id, Vec<Id>> = HashMap::new();
    graph.rewrite(roots, |graph, id, node| {
        let old = graph[id].operands.clone();
        let chain_of = |k: usize| {
            chains
                .get(&old[k])
                .filter(|chain| uses[&old[k]] == 1 && chain.len() < LONGEST_CHAIN / 2)
                .cloned()
        };
        let factors = match node.op {
            Op::Product => {
                [0, 1].map(|k| chain_of(k).unwrap_or_else(|| vec![node.operands[k]])).concat()
            }
            Op::Gather(Pattern::Part(top, left)) => {
                let mut factors = chain_of(0)?;
                let (first, last) = (factors[0], factors.len() - 1);
                factors[0] = graph.part(first, [top, 0], [node.ty.rows, graph.ty(first).columns]);
                factors[last] = graph.part(
                    factors[last],
                    [0, left],
                    [graph.ty(factors[last]).rows, node.ty.columns],
                );
                factors
            }
            _ => return None,
        };
        let product = cheapest(graph, &factors);
        // A scalar in a chain would scale its neighbours whatever their shapes.
        if !node.ty.is_scalar() {
            chains.insert(id, factors);
        }
        Some(product)
    })
}

/// The product of `factors`, bracketed by the classic dynamic programme. Ties go to the left.
fn cheapest(graph: &mut Graph, factors: &[Id]) -> Id {
    let (count, types) = (factors.len(), graph.types(factors));
    let mut best = vec![vec![(0u128, 0); count]; count];
    for width in 1..count {
        for first in 0..count - width {
            let last = first + width;
            let cost = |split: usize| {
                let work = (types[first].rows * types[split].columns) as u128
                    * types[last].columns as u128;
                (best[first][split].0 + best[split + 1][last].0 + work, split)
            };
            best[first][last] =
                (first..last).rev().map(cost).min_by_key(|&(cost, _)| cost).unwrap_or_default();
        }
    }
    build(graph, factors, &best, 0, count - 1)
}

fn build(
    graph: &mut Graph,
    factors: &[Id],
    best: &[Vec<(u128, usize)>],
    first: usize,
    last: usize,
) -> Id {
    if first == last {
        return factors[first];
    }
    let split = best[first][last].1;
    let (left, right) =
        (build(graph, factors, best, first, split), build(graph, factors, best, split + 1, last));
    graph.product(left, right)
}
