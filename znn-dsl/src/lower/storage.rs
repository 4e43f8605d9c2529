//! Giving each value a place: a local if it is small and brief, or else a buffer in the model.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use znn_engine::contract::Routine;

use super::schedule::Homes;
use super::{Definition, Location, Place, Program, Schedule, Step};
use crate::graph::{Depends, Graph, Id, Op, Type};

/// The most real numbers in a local, and in all the local matrices of a routine. Beyond
/// that, buffers keep the stack small.
const LARGEST_LOCAL: usize = 64;
const LOCALS_PER_ROUTINE: usize = 1024;

struct Allocator<'a> {
    graph: &'a Graph,
    homes: &'a Homes<'a>,
    /// The buffer of each value that another routine reads.
    kept: BTreeMap<(Routine, Id), usize>,
    /// The buffers that hold nothing between routines.
    shared: BTreeSet<usize>,
    schedule: Schedule,
}

pub(super) fn allocate(graph: &Graph, homes: &Homes, definitions: Vec<Definition>) -> Schedule {
    let mut allocator = Allocator {
        graph,
        homes,
        kept: BTreeMap::new(),
        shared: BTreeSet::new(),
        schedule: Schedule::default(),
    };
    let programs: Vec<Program> =
        definitions.into_iter().map(|definition| allocator.program(definition)).collect();
    for mut program in programs {
        allocator.place_results(&mut program);
        allocator.schedule.programs.push(program);
    }
    allocator.schedule
}

impl Allocator<'_> {
    fn program(&mut self, definition: Definition) -> Program {
        let (graph, routine) = (self.graph, definition.routine);
        let mut steps = Vec::new();
        let mut timed = BTreeSet::new();
        for &id in self.homes.nodes.get(&routine).into_iter().flatten() {
            let node = &graph[id];
            let operands = match node.op {
                Op::Read(source, offset) => {
                    vec![Location { place: Place::Argument(source), offset }]
                }
                _ => node.operands.iter().map(|&operand| self.locate(routine, operand)).collect(),
            };
            if let Op::Factor(kind) = node.op {
                let ty = graph.ty(node.operands[0]);
                self.schedule.scratch = self.schedule.scratch.max(kind.scratch(ty) * ty.parts());
            }
            let scalar = matches!(node.op, Op::Map(_) | Op::Zip(_))
                && node.ty == Type::SCALAR
                && graph.types(&node.operands).iter().all(|&ty| ty == Type::SCALAR);
            let follows_time = node.operands.iter().any(|operand| timed.contains(operand));
            let other = Depends::INPUTS | Depends::Z | Depends::ARG | Depends::FACTORS;
            if node.op == Op::Time || (scalar && follows_time && !graph.depends(id, other)) {
                timed.insert(id);
            }
            steps.push(Step {
                id,
                operands,
                buffer: None,
                kept: false,
                timed: timed.contains(&id),
            });
        }
        let outputs =
            definition.roots().into_iter().map(|root| self.locate(routine, root)).collect();
        Program { definition, steps, outputs }
    }

    fn locate(&mut self, routine: Routine, mut id: Id) -> Location {
        let mut offset = 0;
        if let Op::View(start) = self.graph[id].op {
            (offset, id) = (start, self.graph[id].operands[0]);
        }
        let place = match (self.homes.find(routine, id), &self.graph[id].op) {
            (Some(home), _) if home == routine => Place::Step(id),
            (Some(home), _) => {
                let buffers = &mut self.schedule.buffers;
                Place::Buffer(*self.kept.entry((home, id)).or_insert_with(|| {
                    buffers.push(self.graph.ty(id).reals());
                    buffers.len() - 1
                }))
            }
            (None, &Op::Read(source, start)) => {
                offset += start;
                Place::Argument(source)
            }
            (None, op) => unreachable!("{op:?} was given no routine"),
        };
        Location { place, offset }
    }

    /// Gives buffers to a program's steps. Large values take turns in the shared ones.
    fn place_results(&mut self, program: &mut Program) {
        let mut last_use = HashMap::new();
        let uses = program.steps.iter().map(|step| &step.operands).chain([&program.outputs]);
        for (position, operands) in uses.enumerate() {
            for location in operands {
                if let Place::Step(id) = location.place {
                    last_use.insert(id, position);
                }
            }
        }
        let (mut free, mut locals) = (self.shared.clone(), 0);
        let mut due: HashMap<usize, Vec<usize>> = HashMap::new();
        for (position, step) in program.steps.iter_mut().enumerate() {
            let ty = self.graph.ty(step.id);
            step.buffer = self.kept.get(&(program.definition.routine, step.id)).copied();
            step.kept = step.buffer.is_some();
            if step.buffer.is_none() && !ty.is_scalar() {
                if ty.reals() <= LARGEST_LOCAL && locals + ty.reals() <= LOCALS_PER_ROUTINE {
                    locals += ty.reals();
                } else {
                    let buffer = self.borrow(&mut free, ty.reals());
                    due.entry(last_use.get(&step.id).copied().unwrap_or(position))
                        .or_default()
                        .push(buffer);
                    step.buffer = Some(buffer);
                }
            }
            free.extend(due.remove(&position).into_iter().flatten());
        }
    }

    fn borrow(&mut self, free: &mut BTreeSet<usize>, len: usize) -> usize {
        let buffers = &mut self.schedule.buffers;
        if let Some(&buffer) = free.iter().find(|&&buffer| buffers[buffer] == len) {
            free.remove(&buffer);
            return buffer;
        }
        buffers.push(len);
        self.shared.insert(buffers.len() - 1);
        buffers.len() - 1
    }
}
