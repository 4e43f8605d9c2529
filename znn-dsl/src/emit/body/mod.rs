//! One program, as the body of a function.

mod kernels;
mod values;

use std::collections::{BTreeSet, HashMap};

use znn_engine::contract::Routine;

use super::writer::Writer;
use crate::Compiled;
use crate::check::model::Precision;
use crate::graph::{Id, Type, offsets};
use crate::lower::{Location, Place, Program, Step};

/// A shorter local stays in registers.
const LEAST_ALIGNED: usize = 16;

/// A node, and where it is.
type Operand = (Id, Location);

pub(super) struct Body<'a> {
    compiled: &'a Compiled,
    precision: Precision,
    out: &'a mut Writer,
    /// The variable of each node that has one.
    variables: HashMap<Id, String>,
    taken: BTreeSet<String>,
    /// The variables that are `f64` though the routine is not.
    precise: BTreeSet<Id>,
}

impl<'a> Body<'a> {
    pub fn new(compiled: &'a Compiled, precision: Precision, out: &'a mut Writer) -> Self {
        Self {
            compiled,
            precision,
            out,
            variables: HashMap::new(),
            taken: BTreeSet::new(),
            precise: BTreeSet::new(),
        }
    }

    pub fn write(mut self, program: &Program) {
        let definition = &program.definition;
        let mut results: Vec<Operand> =
            definition.roots().into_iter().zip(program.outputs.iter().copied()).collect();
        let estimate = definition.estimate.and_then(|_| results.pop());
        let lengths: Vec<usize> = results.iter().map(|&(id, _)| self.ty(id).reals()).collect();
        let narrows = definition.routine == Routine::Narrow;
        let mut places: Vec<Option<String>> =
            (0..results.len()).map(|index| Some(format!("out_{index}"))).collect();
        for (index, len) in lengths.iter().enumerate().filter(|_| !narrows) {
            let whole = if index == 0 { "call.out" } else { "rest" };
            let rest = if index + 1 == lengths.len() { "_" } else { "rest" };
            self.out
                .lines(format_args!("let (out_{index}, {rest}) = {whole}.split_at_mut({len});"));
        }
        for step in &program.steps {
            // A matrix that is a result is computed where it belongs.
            let in_place = !narrows && !step.kept && !self.ty(step.id).is_scalar();
            let index = results.iter().position(|&(id, _)| id == step.id).filter(|_| in_place);
            self.step(step, index.and_then(|index| places[index].take()));
        }
        for ((result, place), start) in
            results.into_iter().zip(places).zip(offsets(lengths.into_iter()))
        {
            let Some(place) = place else { continue };
            let values = self.slice(result);
            self.out.lines(if narrows {
                format!("k::narrow(call.out, {start}, {values});")
            } else {
                format!("copy({place}, {values});")
            });
        }
        let estimate = estimate.map_or("0.0".into(), |estimate| self.scalar(estimate));
        self.out.lines(estimate);
    }

    fn ty(&self, id: Id) -> Type {
        self.compiled.graph.ty(id)
    }

    fn step(&mut self, step: &Step, place: Option<String>) {
        let node = &self.compiled.graph[step.id];
        // A copy's one operand is the node itself.
        let ids = node.operands.iter().copied().chain([step.id]);
        let operands: Vec<Operand> = ids.zip(step.operands.iter().copied()).collect();
        let buffer =
            step.buffer.map(|buffer| format!("&mut self.buffer_{buffer}[..{}]", node.ty.reals()));
        if node.ty.is_scalar() {
            return self.scalar_step(step, &operands, buffer);
        }
        let storage = match place.or(buffer) {
            Some(reals) if node.ty.complex => format!("complexes_mut({reals})"),
            Some(reals) => reals,
            None => zeros(node.ty),
        };
        let name = self.bind(step.id);
        let calls = self.kernel_calls(step.id, &name, &operands);
        self.out.lines(format_args!("let {name} = {storage};"));
        calls.iter().for_each(|call| self.out.lines(format_args!("{call};")));
    }

    fn scalar_step(&mut self, step: &Step, operands: &[Operand], buffer: Option<String>) {
        if self.number(step.id).is_none() {
            let precise = step.timed && self.precision == Precision::Single;
            let value = self.scalar_value(step.id, operands, precise);
            let name = self.bind(step.id);
            self.out.lines(format_args!("let {name} = {value};"));
            self.precise.extend(precise.then_some(step.id));
        }
        if let Some(buffer) = buffer {
            let value = self.slice((step.id, Location { place: Place::Step(step.id), offset: 0 }));
            self.out.lines(format_args!("copy({buffer}, {value});"));
        }
    }
}

/// A local for a value of type `ty`.
fn zeros(ty: Type) -> String {
    let zero = if ty.complex { "Complex::<Real>::ZERO" } else { "0.0 as Real" };
    let array = format!("[{zero}; {}]", ty.entries());
    if ty.reals() < LEAST_ALIGNED {
        format!("&mut {array}")
    } else {
        format!("&mut Aligned({array}).0")
    }
}
