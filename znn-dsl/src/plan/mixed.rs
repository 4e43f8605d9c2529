//! The copy of a solver that works in single precision.

use std::cmp::Reverse;

use crate::graph::{Depends, Graph, Id, Op, Source};
use crate::lower::Definition;

/// Cuts a solver's routines loose from the sample. Returns the values that must be narrowed for
/// them, and the routines as they read those values.
///
/// What the residual has computed is narrowed as it is. All else is computed in single precision.
pub(super) fn detach(
    graph: &mut Graph,
    residual: &[Id],
    mut routines: Vec<Definition>,
) -> (Vec<Id>, Vec<Definition>) {
    let computed = graph.reachable(residual);
    let roots: Vec<Id> = routines.iter().flat_map(Definition::roots).collect();
    let mut narrowed = Vec::new();
    graph.reachable_through(&roots, |id| {
        let own = graph.depends(id, Depends::ARG | Depends::FACTORS)
            || matches!(graph[id].op, Op::View(_));
        let constant = !graph.depends(id, Depends::SAMPLE | Depends::PARAMS);
        let at_hand = computed.binary_search(&id).is_ok()
            || graph[id].operands.is_empty()
            || !graph.depends(id, Depends::SAMPLE);
        let taken = at_hand && !own && !constant;
        narrowed.extend(taken.then_some(id));
        !taken
    });
    // The large ones come first, where they are aligned.
    narrowed.sort_by_key(|&id| (Reverse(graph.ty(id).reals()), id));
    narrowed.dedup();
    let copies = graph.read_all(Source::Z, &graph.types(&narrowed));
    let detached = graph.substitute(&roots, &narrowed, &copies);
    Definition::replace_roots(&mut routines, detached);
    (narrowed, routines)
}
