//! Deciding which routine computes each node.
//!
//! Work is hoisted as far as it can go: what depends on the parameters alone into `Prepare`, and
//! what does not depend on a routine's argument into the routine that runs once before it.

use std::collections::{BTreeMap, BTreeSet};

use znn_engine::contract::Routine;

use super::storage;
use crate::graph::{Depends, Graph, Id, Op, Source};

/// Constants of up to this many entries are cheaper to rebuild than to load.
const SMALL_CONSTANT: usize = 16;

/// What a routine computes.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The routine.
    pub routine: Routine,
    /// The values that it writes to `out`, one after another.
    pub results: Vec<Id>,
    /// What it returns.
    pub estimate: Option<Id>,
}

/// Where some numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// In an argument of the routine.
    Argument(Source),
    /// In the result of one of its own steps.
    Step(Id),
    /// In a buffer, where an earlier routine left them.
    Buffer(usize),
}

/// Where a value starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    /// What holds it.
    pub place: Place,
    /// How many real numbers come before it there.
    pub offset: usize,
}

/// The computation of one node.
#[derive(Clone, Debug)]
pub struct Step {
    /// The node. If it only reads an argument, the step copies it.
    pub id: Id,
    /// Where its operands are.
    pub operands: Vec<Location>,
    /// The buffer for its result, if that is large or must outlive the routine.
    pub buffer: Option<usize>,
    /// Whether another routine reads its result.
    pub kept: bool,
    /// Whether it is a real scalar that follows from the time alone. It is computed in `f64`
    /// whatever the precision, as `f32` cannot count the time of a long run.
    pub timed: bool,
}

/// A routine, as straight-line code.
#[derive(Clone, Debug)]
pub struct Program {
    /// What it computes.
    pub definition: Definition,
    /// How.
    pub steps: Vec<Step>,
    /// Where its results are at the end, and then its estimate.
    pub outputs: Vec<Location>,
}

/// All of a model's routines.
#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// The routines, each after those that it relies on.
    pub programs: Vec<Program>,
    /// The length of each buffer, in real numbers.
    pub buffers: Vec<usize>,
    /// The length of the kernels' scratch memory.
    pub scratch: usize,
}

/// Which routines compute which nodes.
pub(super) struct Homes<'g> {
    graph: &'g Graph,
    has_closed_form: bool,
    pub nodes: BTreeMap<Routine, BTreeSet<Id>>,
}

impl Homes<'_> {
    /// The routine that is sure to have run before `routine`, on the same data.
    fn parent(&self, routine: Routine) -> Option<Routine> {
        match routine {
            Routine::Defaults | Routine::Prepare => None,
            Routine::Narrow | Routine::Solve | Routine::Setup => Some(Routine::Residual),
            Routine::Project if self.has_closed_form => Some(Routine::Solve),
            Routine::Refine
            | Routine::First
            | Routine::Next
            | Routine::Finish
            | Routine::Project => Some(Routine::Setup),
            Routine::Apply | Routine::Adjoint | Routine::Curvature => Some(Routine::Linearise),
            _ => Some(Routine::Prepare),
        }
    }

    /// The routine that computes `id` for `routine`, if any does yet.
    pub fn find(&self, routine: Routine, id: Id) -> Option<Routine> {
        let mut lineage = std::iter::successors(Some(routine), |&routine| self.parent(routine));
        lineage.find(|home| self.nodes.get(home).is_some_and(|nodes| nodes.contains(&id)))
    }

    /// The earliest routine that could compute `id` for `routine`.
    fn earliest(&self, routine: Routine, id: Id) -> Routine {
        let (graph, parent) = (self.graph, self.parent(routine));
        let repeats = matches!(parent, Some(Routine::Solve | Routine::Setup | Routine::Linearise));
        let literal = !graph.depends(id, Depends::SAMPLE | Depends::PARAMS)
            && graph.ty(id).entries() <= SMALL_CONSTANT;
        match parent {
            None => routine,
            _ if literal => routine,
            _ if !graph.depends(id, Depends::SAMPLE) => Routine::Prepare,
            Some(parent) if repeats && !graph.depends(id, Depends::ARG) => parent,
            _ => routine,
        }
    }

    fn assign(&mut self, routine: Routine, roots: &[Id], detached: bool) {
        let graph = self.graph;
        let mut pending: Vec<(Routine, Id)> = roots.iter().map(|&root| (routine, root)).collect();
        while let Some((user, id)) = pending.pop() {
            let home = self.earliest(user, id);
            // A literal is not worth a load, even if an earlier routine has it.
            let known = self.find(user, id).is_some_and(|found| {
                found == user || graph.depends(id, Depends::SAMPLE | Depends::PARAMS)
            });
            match graph[id].op {
                Op::View(_) => pending.push((user, graph[id].operands[0])),
                Op::Read(Source::Z | Source::Input(_), _) if detached && user == routine => {
                    self.nodes.entry(home).or_default().insert(id);
                }
                Op::Read(..) => {}
                _ if known => {}
                _ => {
                    if self.nodes.entry(home).or_default().insert(id) {
                        pending.extend(graph[id].operands.iter().map(|&operand| (home, operand)));
                    }
                }
            }
        }
    }
}

impl Definition {
    /// The results, and then the estimate.
    pub fn roots(&self) -> Vec<Id> {
        self.results.iter().copied().chain(self.estimate).collect()
    }

    /// Puts `roots` in the places of the roots of all the `definitions`, in order.
    pub(crate) fn replace_roots(definitions: &mut [Self], roots: Vec<Id>) {
        let places = definitions
            .iter_mut()
            .flat_map(|definition| definition.results.iter_mut().chain(&mut definition.estimate));
        places.zip(roots).for_each(|(place, root)| *place = root);
    }
}

/// Turns definitions into programs. The `detached` routines may run after their sample is gone.
pub(crate) fn schedule(
    graph: &Graph,
    mut definitions: Vec<Definition>,
    detached: &[Routine],
) -> Schedule {
    definitions.sort_by_key(|definition| definition.routine);
    let has_closed_form = definitions.iter().any(|definition| definition.routine == Routine::Solve);
    let mut homes = Homes { graph, has_closed_form, nodes: BTreeMap::new() };
    for definition in &definitions {
        homes.assign(
            definition.routine,
            &definition.roots(),
            detached.contains(&definition.routine),
        );
    }
    for &routine in homes.nodes.keys() {
        if definitions.iter().all(|definition| definition.routine != routine) {
            definitions.push(Definition { routine, results: Vec::new(), estimate: None });
        }
    }
    definitions.sort_by_key(|definition| definition.routine);
    storage::allocate(graph, &homes, definitions)
}
