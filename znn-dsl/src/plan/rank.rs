//! What the structure of a system says of its rank.

use std::collections::HashMap;

use znn_engine::kernel::vector::{all_finite, norm, scale};
use znn_engine::kernel::{pseudo_inverse, pseudo_inverse_scratch};
use znn_engine::random::Random;

use crate::differentiate::Jacobian;
use crate::graph::{Binary, Depends, Graph, Id, Op, Unary};
use crate::interpret::Probe;

/// Larger systems are taken to have full rank.
const LARGEST_PROBED: usize = 40;

/// The rank of `J` at random data. It is below full where equations repeat each other for all data,
/// and that is then no fault to report.
pub(super) fn generic_rank(graph: &Graph, jacobian: &Jacobian) -> usize {
    let (rows, columns) = (graph.reals(&jacobian.packed), graph.reals(&jacobian.changes));
    let full = rows.min(columns);
    let nodes = graph.reachable(&jacobian.packed);
    // One branch of a piecewise function says nothing of the others.
    let piecewise =
        nodes.iter().any(|&id| matches!(graph[id].op, Op::Map(Unary::Step | Unary::Sign)));
    let work: usize = nodes.iter().map(|&id| graph.ty(id).reals()).sum();
    if rows.max(columns) > LARGEST_PROBED || piecewise || work > 100_000 || full == 1 {
        return full;
    }
    let mut highest = 0;
    for seed in 0..3 {
        let mut probe = Probe::new(graph, &jacobian.packed, &mut Random::new(seed));
        let unit = |k: usize| (0..columns).map(|index| f64::from(index == k)).collect::<Vec<_>>();
        let matrix = (0..columns).flat_map(|k| probe.evaluate(&unit(k))).collect();
        highest = highest.max(clear_rank(matrix, rows).unwrap_or(full));
        if highest == full {
            break;
        }
    }
    highest.max(1)
}

/// The rank of a matrix, unless a singular value is neither clearly zero nor clearly not.
fn clear_rank(mut matrix: Vec<f64>, rows: usize) -> Option<usize> {
    let columns = matrix.len() / rows;
    for row in 0..rows {
        let size = norm(&matrix[row..].iter().step_by(rows).copied().collect::<Vec<_>>());
        matrix[row..]
            .iter_mut()
            .step_by(rows)
            .filter(|_| size > 0.0)
            .for_each(|entry| *entry /= size);
    }
    for column in matrix.chunks_exact_mut(rows) {
        scale(column, norm(column).max(f64::MIN_POSITIVE).recip());
    }
    if !all_finite(&matrix) {
        return None;
    }
    let (mut inverse, mut scratch) =
        (matrix.clone(), vec![0.0; pseudo_inverse_scratch([rows, columns])]);
    pseudo_inverse(&mut inverse, &matrix, [rows, columns], &mut scratch);
    let trace: f64 =
        (0..rows * columns).map(|k| matrix[k] * inverse[k % rows * columns + k / rows]).sum();
    (norm(&inverse) < 1e4).then_some(trace.round() as usize)
}

/// Whether `roots` use the conjugate of something complex that depends on `what`. Then they are
/// not holomorphic in it, which can hide a free phase.
pub(super) fn has_conjugates(graph: &Graph, roots: &[Id], what: Depends) -> bool {
    graph.reachable_through(roots, |id| graph.depends(id, what)).into_iter().any(|id| {
        let node = &graph[id];
        let conjugates = matches!(
            node.op,
            Op::Map(Unary::Conj | Unary::Re | Unary::Im | Unary::Abs) | Op::SquaredNorm
        );
        conjugates && graph.ty(node.operands[0]).complex
    })
}

/// The `k` for which turning `x` by a phase `θ` turns `root` by `k·θ`, if there is one.
pub(super) fn winding(graph: &Graph, root: Id, x: Id) -> Option<i32> {
    let mut known: HashMap<Id, i32> = HashMap::new();
    for id in graph.reachable(&[root]) {
        let turns: Vec<i32> = graph[id].operands.iter().map(|operand| known[operand]).collect();
        let turn = match (&graph[id].op, &turns[..]) {
            _ if id == x => 1,
            (_, all) if all.iter().all(|&turn| turn == 0) => 0,
            (Op::Map(Unary::Abs) | Op::SquaredNorm, _) => 0,
            (Op::Map(Unary::Conj), &[a]) => -a,
            (Op::Product | Op::Zip(Binary::Mul), &[a, b]) => a.checked_add(b)?,
            (Op::Zip(Binary::Div), &[a, b]) => a.checked_sub(b)?,
            (
                Op::Map(Unary::Neg)
                | Op::Zip(Binary::Add | Binary::Sub)
                | Op::Gather(_)
                | Op::Scatter(_)
                | Op::Sum,
                [a, rest @ ..],
            ) if rest.iter().all(|b| a == b) => *a,
            _ => return None,
        };
        known.insert(id, Some(turn).filter(|turn| turn.unsigned_abs() < 1000)?);
    }
    known.get(&root).copied()
}
