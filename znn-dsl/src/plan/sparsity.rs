//! Leaving the zeros and the repeats out of a small Jacobian that is written entry by entry.

use znn_engine::kernel::{LEAST_SPARSE, NOWHERE};

use crate::graph::{Graph, Id, Op};

/// The distinct entries of the square matrix whose `columns` are given, as one vector, and the place
/// of each entry in it. `None` unless a quarter of them are known to be zero.
pub(super) fn compress(graph: &mut Graph, columns: &[Id]) -> Option<(Id, Vec<u8>)> {
    let mut entries = Vec::new();
    for &block in columns {
        let (node, ty) = (&graph[block], graph.ty(block));
        match node.op {
            _ if ty.complex => return None,
            _ if graph.is(block, 0.0) => entries.extend(vec![None; ty.entries()]),
            _ if ty.is_scalar() => entries.push(Some(block)),
            Op::Block(ref corners) if corners.len() == ty.entries() => {
                let start = entries.len();
                entries.resize(start + ty.entries(), None);
                for (&[row, column], &entry) in corners.iter().zip(&node.operands) {
                    entries[start + column * ty.rows + row] =
                        (!graph.is(entry, 0.0)).then_some(entry);
                }
            }
            _ => return None,
        }
    }
    let mut values: Vec<Id> = entries.iter().flatten().copied().collect();
    if entries.len() < LEAST_SPARSE.pow(2) || 4 * values.len() > 3 * entries.len() {
        return None;
    }
    values.sort();
    values.dedup();
    let place = |entry: Option<Id>| {
        entry.map_or(Some(NOWHERE), |entry| values.binary_search(&entry).ok()?.try_into().ok())
    };
    let places = entries.into_iter().map(place).collect::<Option<_>>()?;
    Some((graph.stack(&values), places))
}
