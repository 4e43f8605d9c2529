//! Choosing solvers from the table.

use znn_engine::contract::{Fallback, Mixed, Series};
use znn_engine::kernel::LARGEST_NEWTON_SCHULZ;

use super::improve::improve;
use super::solvers::{self, Direct, Doubling, Freedom, Reusing, Task};
use super::{cost, rank};
use crate::check::model::Precision;
use crate::graph::{Depends, Graph, Id};
use crate::limits::LARGE_GRAPH;

/// Up to this order a matched operator still has a dense fallback. Beyond it, the memory of that
/// would grow faster than the model's own.
const SMALL_ORDER: usize = 100;

/// An operator that matches nothing is formed up to the first order, tried by iteration first up
/// to the second, and never formed beyond that.
const FORMED_ORDER: usize = 256;
const LARGEST_FORMED_ORDER: usize = 1100;

/// From this order on, a direct formula gains by single precision.
const LEAST_MIXED_FORMULA: usize = 200;

/// About how many terms a series has, and how many samples its factors last.
const USUAL_TERMS: f64 = 3.5;
const USUAL_LIFE: f64 = 20.0;

/// The solvers of a model, in the order that the tracker tries them.
pub(super) struct Choice {
    pub direct: Option<Direct>,
    pub reusing: Option<(Reusing, Series)>,
    pub mixed: Option<MixedChoice>,
    pub fallback: Fallback,
    pub rank: usize,
    pub learns_rank: bool,
}

/// The solver in single precision.
pub(super) enum MixedChoice {
    /// A copy of the direct solver.
    ClosedForm,
    Series(Reusing, Series, Option<Id>),
    Doubling(Doubling, Series),
    /// The columns of a small Jacobian, whose inverse the tracker keeps up to date.
    NewtonSchulz(Vec<Id>),
}

impl MixedChoice {
    pub fn kind(&self) -> Mixed {
        match *self {
            Self::ClosedForm => Mixed::ClosedForm,
            Self::Series(_, series, _) => Mixed::Series(series),
            Self::Doubling(_, series) => Mixed::Doubling(series),
            Self::NewtonSchulz(_) => Mixed::NewtonSchulz,
        }
    }
}

impl Choice {
    pub fn freedom(&self) -> Option<&Freedom> {
        match &self.direct {
            Some(direct) => direct.freedom.as_ref(),
            None => self.reusing.as_ref()?.0.freedom.as_ref(),
        }
    }
}

/// A model with no `sampled` input takes its rates at each sample, which needs full precision.
pub(super) fn choose(task: &mut Task, force_dense: bool, sampled: bool) -> Choice {
    let (jacobian, e) = (task.jacobian, task.system.e());
    let (rows, columns) = (task.graph.reals(&e), task.graph.reals(&jacobian.changes));
    let mut choice = Choice {
        direct: None,
        reusing: None,
        mixed: None,
        fallback: Fallback::Direct,
        rank: columns,
        learns_rank: false,
    };
    // Of all the solvers, only the dense inverse can tell a minimum from a saddle.
    let has_objective = !task.system.merit.is_empty();
    let mut candidates = Vec::new();
    if !force_dense && !has_objective {
        choice.direct = solvers::DIRECT.iter().find_map(|matcher| matcher(task));
        candidates.extend(
            solvers::REUSING
                .iter()
                .filter_map(|matcher| matcher(task))
                .map(|solver| (solver, false)),
        );
    }
    let matched = choice.direct.is_some() || !candidates.is_empty();
    let freedom = choice
        .direct
        .iter()
        .map(|direct| &direct.freedom)
        .chain(candidates.iter().map(|(solver, _)| &solver.freedom));
    choice.rank -= freedom.flatten().next().map_or(0, |freedom| freedom.dimensions);
    if !matched {
        choice.rank = rank::generic_rank(task.graph, jacobian);
        let hides_rank = rows > columns || rank::has_conjugates(task.graph, &e, Depends::Z);
        choice.learns_rank = hides_rank && !jacobian.is_constant(task.graph);
    }

    let (order, graph) = (rows.max(columns), &*task.graph);
    let largest_value =
        graph.reachable(&e).into_iter().map(|id| graph.ty(id).reals()).max().unwrap_or(0);
    choice.fallback = match order {
        _ if force_dense || order <= SMALL_ORDER || rows * columns <= 4 * largest_value => {
            Fallback::Direct
        }
        _ if matched || order > LARGEST_FORMED_ORDER => Fallback::Iterative,
        _ if order <= FORMED_ORDER || has_objective => Fallback::Direct,
        _ => Fallback::IterativeThenDirect,
    };
    let regular = choice.rank == rows.min(columns) && !choice.learns_rank;
    if regular && choice.direct.is_none() && !force_dense && !has_objective {
        choice.direct = solvers::explicit(task);
        if choice.direct.is_some() {
            return choice;
        }
    }
    if regular && rows == columns && choice.fallback == Fallback::Direct && choice.direct.is_none()
    {
        candidates.push((solvers::dense(task), true));
    }
    let price =
        |(solver, dense): (Reusing, bool)| (price(task.graph, &solver, dense, columns), solver);
    let mut priced: Vec<_> = candidates.into_iter().map(price).collect();
    priced.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    let mut ranked: Vec<_> =
        priced.into_iter().map(|((_, series), solver)| (solver, series)).collect();
    if sampled && task.precision == Precision::Double {
        choice.mixed = choose_mixed(task, choice.direct.as_ref(), &mut ranked, columns);
    }
    choice.reusing = ranked.into_iter().next();
    choice
}

/// Picks a solver in single precision, where that saves more than narrowing its data costs.
fn choose_mixed(
    task: &mut Task,
    direct: Option<&Direct>,
    ranked: &mut Vec<(Reusing, Series)>,
    order: usize,
) -> Option<MixedChoice> {
    if let Some(direct) = direct {
        return (direct.narrows && order >= LEAST_MIXED_FORMULA).then_some(MixedChoice::ClosedForm);
    }
    if order <= LARGEST_NEWTON_SCHULZ
        && task.graph.size() <= LARGE_GRAPH
        && ranked.iter().any(|(_, series)| series.dense)
    {
        ranked.retain(|(_, series)| series.dense);
        return Some(MixedChoice::NewtonSchulz(solvers::columns(task).concat()));
    }
    let (solver, series) =
        ranked.iter().find(|(_, series)| !series.dense && order > LARGEST_NEWTON_SCHULZ)?;
    if let Some(doubling) = solvers::doubling(task) {
        let (factors, term) =
            (task.graph.reals(&doubling.ratios.fresh), task.graph.reals(&[doubling.next]));
        return Some(MixedChoice::Doubling(doubling, Series { factors, term, ..Series::EMPTY }));
    }
    let (graph, mut series) = (&mut *task.graph, *series);
    let improvement = improve(graph, &solver.factors);
    series.improved = improvement.map_or(0, |panel| graph.ty(panel).reals());
    Some(MixedChoice::Series(solver.clone(), series, improvement))
}

fn term_cycles(graph: &Graph, solver: &Reusing) -> f64 {
    let next = cost::cycles(graph, &solver.next, |id| graph.depends(id, Depends::ARG));
    next + graph.reals(&solver.next) as f64 / 2.0 + 20.0
}

/// The cycles that a solver costs for each sample, and its description for the tracker.
fn price(graph: &Graph, solver: &Reusing, dense: bool, order: usize) -> (f64, Series) {
    let term = term_cycles(graph, solver);
    let all = [&solver.first[..], &solver.next, &solver.finish].concat();
    let once = cost::cycles(graph, &all, |id| graph.depends(id, Depends::SAMPLE));
    let refresh = 300.0
        + if dense {
            cost::inversion(order)
                + order as f64
                    * (term - (order * order) as f64 / 4.0 + 2.0 * order as f64).max(30.0)
        } else {
            cost::cycles(graph, &[&solver.factors[..], &[solver.condition]].concat(), |_| true)
        };
    let series = Series {
        factors: if dense { order * order } else { graph.reals(&solver.factors) },
        term: graph.reals(&solver.next),
        refresh_cost: (refresh / term).clamp(1.0, 1e5) as u32,
        dense,
        improved: 0,
        finishes: solver.finishes(graph),
    };
    (once + (USUAL_TERMS - 1.0) * term + refresh / USUAL_LIFE, series)
}
