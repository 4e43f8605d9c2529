//! The solver in words, and its work, counted from the schedule.

use znn_engine::contract::{Fallback, Mixed, Routine};

use super::document::{Block, counted};
use crate::Compiled;
use crate::graph::{Binary, Factorisation, Graph, Id, Op};

/// The real multiplications and divisions of one node. A factorisation has its textbook count.
fn of_node(graph: &Graph, id: Id) -> u128 {
    let node = &graph[id];
    let Some(operand) = node.operands.first().map(|&operand| graph.ty(operand)) else { return 0 };
    let (entries, n) = (node.ty.entries() as u128, operand.rows as u128);
    let each = if operand.complex { 4 } else { 1 };
    match node.op {
        Op::Product | Op::ProductTransposed | Op::ProductWith { .. } => {
            each * entries * operand.columns as u128
        }
        Op::Zip(function) | Op::ZipColumns(function)
            if matches!(function, Binary::Mul | Binary::GuardedMul | Binary::Div) =>
        {
            each * entries
        }
        Op::DivideByGaps => each * entries,
        Op::Reciprocals(_) | Op::SpectralDivide => node.ty.reals() as u128 * 2,
        Op::SquaredNorm => operand.reals() as u128,
        Op::Factor(Factorisation::Determinant | Factorisation::Cholesky) => each * n.pow(3) / 3,
        Op::Factor(Factorisation::Eigenpairs | Factorisation::Eigenbasis) => each * 13 * n.pow(3),
        Op::Factor(_) => each * n.pow(3),
        _ => 0,
    }
}

/// What Step 3 says of the solver.
pub(super) fn solver(Compiled { graph, plan, .. }: &Compiled, error: &str) -> Vec<Block> {
    let count = |routines: &[Routine]| -> u128 {
        let programs = plan.schedule.programs.iter();
        let programs = programs.filter(|program| routines.contains(&program.definition.routine));
        programs.flat_map(|program| &program.steps).map(|step| of_node(graph, step.id)).sum()
    };
    let blueprint = plan.blueprint();
    let (rows, columns) = (blueprint.rows as u128, blueprint.columns as u128);
    let forming = count(&[Routine::Linearise]) + columns * count(&[Routine::Apply]);
    let fallback = match blueprint.fallback {
        Fallback::Direct => "a rank-revealing factorisation of the dense system",
        Fallback::Iterative => "an iteration that never forms the system",
        _ => "an iteration, or a factorisation of the dense system where that stalls",
    };
    let residual = count(&[Routine::Residual]);
    let mut items = vec![format!("{residual} to evaluate `{error}` and its norm")];
    let (solver, solve) = if let Some(method) = plan.direct_method {
        let solve = count(&[Routine::Solve]);
        items.push(format!("{solve} to solve"));
        (format!("{method}. Where that is not accurate, it falls back on {fallback}"), solve)
    } else if let Some((method, series)) = plan.reusing_method.zip(blueprint.series) {
        let solve = count(&[Routine::Setup, Routine::First, Routine::Finish]);
        let fresh = if series.dense { forming + columns.pow(3) } else { count(&[Routine::Factor]) };
        items.push(format!("{solve} to solve with the stored factors"));
        items.push(format!("{} for each refinement of that solution", count(&[Routine::Next])));
        items.push(format!("about {fresh} for new factors, when the old have aged"));
        let reuse = "Its factors serve for many samples, and each solution is refined against the \
                     current system";
        (format!("{method}. {reuse}. Where that fails, it falls back on {fallback}"), solve)
    } else if blueprint.fallback == Fallback::Direct {
        let (long, short) = (rows.max(columns), rows.min(columns));
        let solve = forming + long * short * short - short.pow(3) / 3;
        items.push(format!("about {solve} to form and factorise the system"));
        (fallback.into(), solve)
    } else {
        let solve = count(&[Routine::Apply, Routine::Adjoint]);
        items.push(format!("{solve} for each iteration"));
        (fallback.into(), solve)
    };
    let report = count(&[Routine::Report]);
    items.extend((report > 0).then(|| format!("{report} for what is reported")));
    let total = counted(residual + solve + report, "real multiplication");
    let mixed = match blueprint.mixed {
        Some(Mixed::Doubling(_)) => {
            " Small corrections are solved in single precision, \
by Smith's doubling series where that converges."
        }
        Some(_) => " Small corrections are solved in single precision.",
        None => "",
    };
    vec![
        Block::Prose(format!("Solver: {solver}.{mixed}")),
        Block::Prose(format!(
            "Cost: the system has order {}, and a step with one solve takes {total} before the \
             recursion of Step 6. The counts are:",
            rows.max(columns)
        )),
        Block::List(items),
    ]
}
