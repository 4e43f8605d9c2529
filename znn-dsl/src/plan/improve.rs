//! Bringing stored inverses up to date, which costs far less than inverting again.

use crate::graph::{Factorisation, Graph, Id, Op, Source};

/// Above this order an inversion runs about as fast as the two products that would replace it.
const LARGEST_IMPROVED: usize = 40;

/// New factors from the old, and a doubt that is below one if they are better.
#[derive(Clone)]
pub(super) struct Improvement {
    pub factors: Vec<Id>,
    pub doubt: Id,
}

/// One Newton-Schulz step for each of `factors`, if they are all inverses.
pub(super) fn improve(g: &mut Graph, factors: &[Id]) -> Option<Improvement> {
    let fits = |&id: &Id| {
        g[id].op == Op::Factor(Factorisation::Inverse) && g.ty(id).rows <= LARGEST_IMPROVED
    };
    if !factors.iter().all(fits) {
        return None;
    }
    let stored = g.read_all(Source::Factors, &g.types(factors));
    let mut improvement = Improvement { factors: Vec::new(), doubt: g.number(0.0) };
    for (&inverse, old) in factors.iter().zip(stored) {
        let (near, identity) = (g.product(old, g[inverse].operands[0]), g.identity(g.ty(old)));
        let defect = g.sub(identity, near);
        let (change, size) = (g.product(defect, old), g.squared_norm(defect));
        improvement.factors.push(g.add(old, change));
        improvement.doubt = g.add(improvement.doubt, size);
    }
    Some(improvement)
}
