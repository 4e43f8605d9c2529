//! Simple bounds on an unknown, which a prediction must not cross.
//!
//! The solution has a kink where it meets a bound, and extrapolation would carry on through.

use znn_engine::kernel::Pattern;

use crate::check::model::Model;
use crate::differentiate::tangents;
use crate::graph::{Binary, Graph, Id, Op, Source, Unary};

/// Each unknown's free numbers, moved back within any bounds on its entries.
pub(super) fn clamp(graph: &mut Graph, model: &Model) -> Vec<Id> {
    let z: Vec<Id> = model.unknowns.iter().map(|unknown| unknown.packed).collect();
    let changes = graph.read_all(Source::Arg, &graph.types(&z));
    let differences: Vec<Id> =
        model.inequalities.iter().map(|relation| relation.difference).collect();
    let slopes = tangents(graph, &differences, &z, &changes);
    let origin: Vec<Id> = z.iter().map(|&block| graph.zeros(graph.ty(block))).collect();
    let offsets = graph.substitute(&differences, &z, &origin);

    let mut bounded = z.clone();
    for (&slope, &offset) in slopes.iter().zip(&offsets) {
        // The inequality is simple if it reads `factor * x[part] + offset <= 0`.
        let (factor, selection) = without_factor(graph, slope);
        let (corner, change) = match graph[selection].op {
            Op::Gather(Pattern::Part(top, left)) => ([top, left], graph[selection].operands[0]),
            _ => ([0, 0], selection),
        };
        let Some(index) = changes.iter().position(|&block| block == change) else { continue };
        let (whole, divisor) = (bounded[index], graph.number(-factor));
        let (part, bound) =
            (graph.part(whole, corner, graph.ty(selection).shape()), graph.div(offset, divisor));
        let kept = graph.zip(if factor > 0.0 { Binary::Min } else { Binary::Max }, part, bound);
        let [old, new] = [part, kept].map(|value| {
            graph.scatter(Pattern::Part(corner[0], corner[1]), value, graph.ty(whole).shape())
        });
        let rest = graph.sub(whole, old);
        bounded[index] = graph.add(rest, new);
    }
    bounded
}

/// Splits a constant factor off `id`.
fn without_factor(graph: &Graph, mut id: Id) -> (f64, Id) {
    let mut factor = 1.0;
    loop {
        (factor, id) = match (&graph[id].op, &graph[id].operands[..]) {
            (Op::Map(Unary::Neg), &[inner]) => (-factor, inner),
            (Op::Zip(Binary::Mul), &[by, inner]) => match graph.as_constant(by) {
                Some(by) => (factor * by.re, inner),
                None => return (factor, id),
            },
            _ => return (factor, id),
        };
    }
}
