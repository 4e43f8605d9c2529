//! A program as instructions, with every place resolved to an offset.

use std::collections::{HashMap, HashSet};

use znn_engine::contract::Routine;
use znn_engine::kernel::Shape;

use super::operands::{Bank, Operand, Slot};
use crate::graph::{Addend, Binary, Graph, Id, Op, Type, offsets};
use crate::lower::{Location, Place, Program, Step};

/// One routine.
#[derive(Clone, Debug, Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    /// The results that are yet to be copied at the end, each with its place in `out`.
    pub results: Vec<(usize, Slot)>,
    pub estimate: Estimate,
}

/// What a routine returns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Estimate {
    #[default]
    Zero,
    Value(Slot),
    /// The squared norm of a part of its `out`, as for most residuals. It needs no instruction.
    SquaredNorm(Slot),
}

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub work: Work,
    /// Where its result goes in the machine's array, or in the routine's `out`.
    pub result: Slot,
}

/// What an instruction does. What most steps consist of is decoded beforehand.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Work {
    Product(Multiplication),
    SquaredNorm(Slot),
    /// Of two real scalars, and then any addend.
    Arithmetic(Binary, [Slot; 2], Option<(Addend, Slot)>),
    /// A real constant, or a scalar that follows from the time. It is kept in `f64` too.
    Precise(Box<Operation>),
    Other(Box<Operation>),
}

#[derive(Clone, Debug)]
pub(super) struct Multiplication {
    pub factors: [Slot; 2],
    pub addend: Option<(Addend, Slot)>,
    pub shape: Shape,
    pub complex: bool,
    pub transposed: bool,
    pub lower: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Operation {
    pub op: Op,
    pub ty: Type,
    pub operands: Vec<Operand>,
}

/// Where a step has left its value.
#[derive(Clone, Copy)]
struct Placed {
    start: usize,
    in_out: bool,
    precise: Option<usize>,
}

impl Code {
    /// Places a program's locals from `end` on, and returns where they end.
    pub fn new(
        graph: &Graph,
        program: &Program,
        buffers: &[usize],
        mut end: usize,
    ) -> (Self, usize) {
        let roots = program.definition.roots();
        let starts: Vec<_> = offsets(roots.iter().map(|&root| graph.ty(root).reals())).collect();
        let resolve = |placed: &HashMap<Id, Placed>, split, (location, &id): (&Location, &Id)| {
            let own = |start| Placed { start, in_out: false, precise: None };
            let Placed { start, in_out, precise } = match location.place {
                Place::Argument(_) => own(0),
                Place::Step(step) => placed[&step],
                Place::Buffer(buffer) => own(buffers[buffer]),
            };
            let (bank, start) = match location.place {
                Place::Argument(source) => (Bank::of(source), 0),
                _ if in_out => (Bank::OUT, start),
                _ if start < split => (Bank::BEFORE, start),
                _ => (Bank::AFTER, start - split),
            };
            let (start, ty) = (start + location.offset, graph.ty(id));
            Operand { slot: Slot::new(bank, start, ty), ty, precise }
        };
        let (mut code, mut placed) = (Self::default(), HashMap::new());
        let in_place = results_in_place(graph, program);
        for step in &program.steps {
            let (node, result) = (&graph[step.id], in_place.get(&step.id));
            let own = match step.buffer {
                Some(buffer) => buffers[buffer],
                None if result.is_none() => reserve(&mut end, node.ty.reals()),
                None => 0,
            };
            let (start, in_out) = result.map_or((own, false), |&result| (starts[result], true));

            // A copy's one operand is the node itself.
            let operands = step.operands.iter().zip(node.operands.iter().chain([&step.id]));
            let split = if in_out { usize::MAX } else { start + node.ty.reals() };
            let operands = operands.map(|pair| resolve(&placed, split, pair)).collect();
            let work = decode(step, Operation { op: node.op.clone(), ty: node.ty, operands });
            let precise = matches!(work, Work::Precise(_)).then_some(code.instructions.len());
            placed.insert(step.id, Placed { start, in_out, precise });
            code.instructions.push(Instruction {
                work,
                result: Slot::new(if in_out { Bank::OUT } else { Bank::BEFORE }, start, node.ty),
            });
        }
        let outputs = program.outputs.iter().zip(&roots);
        let outputs = outputs.map(|pair| resolve(&placed, usize::MAX, pair).slot);
        code.results = starts.into_iter().zip(outputs).collect();
        let estimate = program.definition.estimate.and_then(|_| code.results.pop());
        code.results.retain(|(_, result)| result.bank != Bank::OUT);
        // Another routine may read a value that is kept.
        let last_is_kept = program.steps.last().is_some_and(|step| step.kept);
        code.estimate = match estimate {
            None => Estimate::Zero,
            Some((_, value)) if last_is_kept => Estimate::Value(value),
            Some((_, value)) => code.take_doubt(value),
        };
        (code, end)
    }

    /// Describes the estimate that is at `value`, and drops any instruction that this makes needless.
    fn take_doubt(&mut self, value: Slot) -> Estimate {
        match self.instructions.last() {
            Some(&Instruction { work: Work::SquaredNorm(operand), result })
                if result == value && operand.bank == Bank::OUT && self.results.is_empty() =>
            {
                self.instructions.pop();
                Estimate::SquaredNorm(operand)
            }
            _ => Estimate::Value(value),
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.instructions.is_empty()
            && self.results.is_empty()
            && matches!(self.estimate, Estimate::Zero)
    }
}

/// The steps that can write straight to `out`, and which result each is. No step but a norm may
/// read one, and so none that writes there.
fn results_in_place(graph: &Graph, program: &Program) -> HashMap<Id, usize> {
    let mut uses: HashMap<Id, usize> = HashMap::new();
    let readers = program.steps.iter().filter(|step| graph[step.id].op != Op::SquaredNorm);
    for location in readers.flat_map(|step| &step.operands).chain(&program.outputs) {
        if let Place::Step(id) = location.place {
            *uses.entry(id).or_default() += 1;
        }
    }
    let fits = |step: &&Step| {
        !step.kept && !graph.ty(step.id).is_scalar() && uses.get(&step.id) == Some(&1)
    };
    let steps: HashSet<Id> = program.steps.iter().filter(fits).map(|step| step.id).collect();
    let results = program.definition.results.iter().zip(&program.outputs).enumerate();
    let whole = results.filter_map(|(result, (&root, location))| match location.place {
        Place::Step(id) if graph.ty(id).reals() == graph.ty(root).reals() => Some((id, result)),
        _ => None,
    });
    let narrows = program.definition.routine == Routine::Narrow;
    whole.filter(|(id, _)| !narrows && steps.contains(id)).collect()
}

/// Finds a place for `len` numbers from `end` on. Enough for a vector start on a cache line.
pub(super) fn reserve(end: &mut usize, len: usize) -> usize {
    let start = if len < 8 { *end } else { end.next_multiple_of(16) };
    *end = start + len;
    start
}

fn decode(step: &Step, operation: Operation) -> Work {
    let Operation { op, ty, operands } = &operation;
    let scalars =
        *ty == Type::SCALAR && operands.iter().all(|operand| operand.ty == *ty) && !step.timed;
    let pair = || [operands[0].slot, operands[1].slot];
    match op {
        &Op::Zip(function @ (Binary::Add | Binary::Sub | Binary::Mul | Binary::Div)) if scalars => {
            Work::Arithmetic(function, pair(), None)
        }
        &Op::ProductWith { addend, .. } if scalars => {
            Work::Arithmetic(Binary::Mul, pair(), Some((addend, operands[2].slot)))
        }
        Op::Product | Op::ProductTransposed | Op::ProductWith { .. } => {
            let (transposed, addend) = op.product_options();
            Work::Product(Multiplication {
                factors: pair(),
                addend: addend.zip(operands.get(2).map(|operand| operand.slot)),
                shape: [ty.rows, operands[0].ty.columns, ty.columns],
                complex: ty.complex,
                transposed,
                lower: op.is_lower_product(),
            })
        }
        Op::SquaredNorm => Work::SquaredNorm(operands[0].slot),
        Op::Constant(_) if *ty == Type::SCALAR => Work::Precise(Box::new(operation)),
        _ if step.timed => Work::Precise(Box::new(operation)),
        _ => Work::Other(Box::new(operation)),
    }
}
