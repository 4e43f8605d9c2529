//! The cost model: rough processor cycles, good enough to rank solvers.

use crate::graph::{Binary, Factorisation, Graph, Id, Op, Unary};

/// The cycles to compute those nodes under `roots` that `counts` accepts.
pub(super) fn cycles(graph: &Graph, roots: &[Id], counts: impl Fn(Id) -> bool) -> f64 {
    graph.reachable_through(roots, counts).into_iter().map(|id| of_node(graph, id)).sum()
}

/// The cycles of an inverse of order `n`, in which pivoting counts for much at small sizes.
pub(super) fn inversion(n: usize) -> f64 {
    let n = n as f64;
    n * n * n / 5.0 + 14.0 * n * n
}

fn of_node(graph: &Graph, id: Id) -> f64 {
    let node = &graph[id];
    let reals = node.ty.reals() as f64;
    let Some(operand) = node.operands.first().map(|&operand| graph.ty(operand)) else { return 0.0 };
    let (n, parts) = (operand.rows as f64, operand.parts() as f64);
    match node.op {
        Op::View(_) => 0.0,
        Op::Product | Op::ProductTransposed => {
            // A product with a vector waits for memory; one with a matrix does not.
            let per_cycle = if node.ty.rows.min(node.ty.columns) == 1 { 4.0 } else { 10.0 };
            reals * operand.columns as f64 * parts / per_cycle + 8.0
        }
        Op::Factor(Factorisation::Inverse | Factorisation::Determinant) => {
            inversion(operand.rows) * parts * parts
        }
        Op::Factor(_) => (5.0 * n * n * n + 350.0 * n * n) * parts,
        Op::Reciprocals(_) | Op::DivideByGaps => 6.0 * reals,
        Op::Gather(_) | Op::Scatter(_) | Op::SpectralDivide => reals.max(operand.reals() as f64),
        Op::Map(
            Unary::Neg
            | Unary::Conj
            | Unary::Re
            | Unary::Im
            | Unary::Complex
            | Unary::Abs
            | Unary::Step,
        ) => reals / 4.0,
        Op::Map(_) | Op::Zip(Binary::Pow | Binary::Atan2) => 30.0 * reals,
        _ => reals.max(operand.reals() as f64) / 4.0 + 0.5,
    }
}
