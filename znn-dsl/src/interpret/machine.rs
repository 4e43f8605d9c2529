//! Running a schedule's programs, step by step, in one array.

use std::collections::HashMap;

use znn_engine::kernel;
use znn_engine::model::{Call, Routine};
use znn_engine::number::Real;
use znn_engine::simd::{Compact, Isa, Job, run_usual};

use super::aligned::Aligned;
use super::execute::Operation;
use crate::graph::{Graph, Id, Op, Source, Type, offsets};
use crate::lower::{Location, Place, Program, Schedule};

/// Where a value is.
#[derive(Clone, Copy, Debug)]
struct Operand {
    /// The argument that holds it, or `None` for the machine's own array.
    source: Option<Source>,
    offset: usize,
    ty: Type,
    /// The instruction that has it in `f64` too.
    precise: Option<usize>,
}

#[derive(Clone, Debug)]
struct Instruction {
    op: Op,
    operands: Vec<Operand>,
    offset: usize,
    ty: Type,
    timed: bool,
}

#[derive(Clone, Debug, Default)]
struct Code {
    instructions: Vec<Instruction>,
    results: Vec<Operand>,
    doubt: Option<Operand>,
}

/// The operands of one instruction.
pub(super) struct Operands<'a, T> {
    list: &'a [Operand],
    call: &'a Call<'a, T>,
    /// The machine's array on either side of the result, which ends at `end`.
    before: &'a [T],
    after: &'a [T],
    end: usize,
}

impl<'a, T: Real> Operands<'a, T> {
    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn ty(&self, position: usize) -> Type {
        self.list[position].ty
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reals(&self, position: usize) -> &'a [T] {
        let Operand { source, offset, ty, .. } = self.list[position];
        let start = match source {
            Some(source) => &argument(self.call, source)[offset..],
            None if offset < self.end => &self.before[offset..],
            None => &self.after[offset - self.end..],
        };
        &start[..ty.reals()]
    }
}

/// A model's routines, with the memory that they work in.
#[derive(Debug)]
pub(super) struct Machine<T> {
    /// The code of each routine, by its number.
    routines: Vec<Code>,
    values: Aligned<T>,
    precise: Vec<f64>,
    scratch: Vec<T>,
}

/// Matrices start on cache lines.
fn padded(len: usize) -> usize {
    len.next_multiple_of(16)
}

impl<T: Real> Machine<T> {
    pub fn new(graph: &Graph, schedule: &Schedule) -> Self {
        let buffers: Vec<usize> =
            offsets(schedule.buffers.iter().map(|&len| padded(len))).collect();
        let locals = schedule.buffers.iter().map(|&len| padded(len)).sum();
        let (mut routines, mut len, mut longest) = (Vec::new(), locals, 0);
        for program in &schedule.programs {
            let (code, end) = assemble(graph, program, &buffers, locals);
            (len, longest) = (len.max(end), longest.max(code.instructions.len()));
            routines.resize(program.definition.routine as usize, Code::default());
            routines.push(code);
        }
        Self {
            routines,
            values: Aligned::zeros(len),
            precise: vec![0.0; longest],
            scratch: vec![T::zero(); schedule.scratch],
        }
    }

    pub fn run(&mut self, routine: Routine, mut call: Call<'_, T>) -> T {
        let mut execution = Execution { machine: self, routine, call: &mut call };
        run_usual(&mut execution).unwrap_or_else(|| (&mut execution).run::<Compact>())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn execute<I: Isa>(&mut self, routine: Routine, call: &mut Call<'_, T>) -> T {
        let Some(code) = self.routines.get(routine as usize) else { return T::zero() };
        let values = &mut *self.values;
        for (index, Instruction { op, operands, offset, ty, timed }) in
            code.instructions.iter().enumerate()
        {
            let (before, rest) = values.split_at_mut(*offset);
            let (out, after) = rest.split_at_mut(ty.reals());
            let (before, after, end) = (&*before, &*after, offset + out.len());
            let operands = Operands { list: operands, call, before, after, end };
            let precise = |position: usize| {
                operands.list[position]
                    .precise
                    .map_or_else(|| operands.reals(position)[0].wide(), |at| self.precise[at])
            };
            self.precise[index] = match *op {
                Op::Time => call.t,
                Op::Constant(number) if *ty == Type::SCALAR => number.value().re,
                Op::Map(function) if *timed => function.apply(precise(0)).re,
                Op::Zip(function) if *timed => function.apply(precise(0), precise(1)).re,
                _ => {
                    Operation { op, ty: *ty, operands: &operands, scratch: &mut self.scratch }
                        .run::<I>(out);
                    continue;
                }
            };
            out[0] = T::of(self.precise[index]);
        }

        let out = std::mem::take(&mut call.out);
        let read = |operand: &Operand| {
            &operand.source.map_or(&*values, |source| argument(call, source))[operand.offset..]
                [..operand.ty.reals()]
        };
        for (start, result) in
            offsets(code.results.iter().map(|result| result.ty.reals())).zip(&code.results)
        {
            match routine {
                Routine::Narrow => kernel::narrow(out, start, read(result)),
                _ => out[start..][..result.ty.reals()].copy_from_slice(read(result)),
            }
        }
        code.doubt.map_or(T::zero(), |doubt| read(&doubt)[0])
    }
}

/// One run of a routine, as work for the processor's own instructions.
struct Execution<'m, 'c, T> {
    machine: &'m mut Machine<T>,
    routine: Routine,
    call: &'m mut Call<'c, T>,
}

impl<T: Real> Job for &mut Execution<'_, '_, T> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(self) -> T {
        self.machine.execute::<I>(self.routine, self.call)
    }
}

#[inline(always)]
fn argument<'a, T>(call: &Call<'a, T>, source: Source) -> &'a [T] {
    match source {
        Source::Params => call.params,
        Source::Input(index) => call.inputs[index],
        Source::Z => call.z,
        Source::Arg => call.arg,
        Source::Factors | Source::Weights => call.aux,
    }
}

/// Resolves a program's places to offsets, with its locals from `end` on. Returns where they end.
fn assemble(graph: &Graph, program: &Program, buffers: &[usize], mut end: usize) -> (Code, usize) {
    let mut placed: HashMap<Id, (usize, Option<usize>)> = HashMap::new();
    let resolve = |placed: &HashMap<_, _>, (location, &id): (&Location, &Id)| {
        let (source, (start, precise)) = match location.place {
            Place::Argument(source) => (Some(source), (0, None)),
            Place::Step(step) => (None, placed[&step]),
            Place::Buffer(buffer) => (None, (buffers[buffer], None)),
        };
        Operand { source, offset: start + location.offset, ty: graph.ty(id), precise }
    };
    let mut instructions = Vec::new();
    for step in &program.steps {
        let node = &graph[step.id];
        let offset = step.buffer.map_or(end, |buffer| buffers[buffer]);
        end += if step.buffer.is_none() { node.ty.reals() } else { 0 };
        // A copy's one operand is the node itself.
        let ids = node.operands.iter().chain([&step.id]);
        let operands = step.operands.iter().zip(ids).map(|pair| resolve(&placed, pair)).collect();
        let precise = step.timed || (matches!(node.op, Op::Constant(_)) && node.ty == Type::SCALAR);
        placed.insert(step.id, (offset, precise.then_some(instructions.len())));
        instructions.push(Instruction {
            op: node.op.clone(),
            operands,
            offset,
            ty: node.ty,
            timed: step.timed,
        });
    }
    let mut results: Vec<_> = program
        .outputs
        .iter()
        .zip(&program.definition.roots())
        .map(|pair| resolve(&placed, pair))
        .collect();
    let doubt = program.definition.doubt.and_then(|_| results.pop());
    (Code { instructions, results, doubt }, end)
}
