//! Running a schedule's programs, step by step, in one array.

use bytemuck::cast_slice_mut;
use znn_engine::contract::{Call, Routine};
use znn_engine::kernel;
use znn_engine::number::{Complex, Real};
use znn_engine::simd::{Compact, Isa, Job, run_wide};

use super::aligned::Aligned;
use super::code::{Code, Estimate, Instruction, Work, reserve};
use super::execute::arithmetic;
use super::operands::{Bank, Banks, Given};
use crate::graph::Graph;
use crate::lower::Schedule;

/// A model's routines, with the memory that they work in.
#[derive(Debug)]
pub(super) struct Machine<T> {
    /// The code of each routine, by its number.
    routines: Vec<Code>,
    values: Aligned<T>,
    precise: Vec<f64>,
    scratch: Vec<T>,
}

impl<T: Real> Machine<T> {
    pub fn new(graph: &Graph, schedule: &Schedule) -> Self {
        let mut locals = 0;
        let buffers: Vec<_> =
            schedule.buffers.iter().map(|&len| reserve(&mut locals, len)).collect();
        let (mut routines, mut len, mut longest) = (Vec::new(), locals, 0);
        for program in &schedule.programs {
            let (code, end) = Code::new(graph, program, &buffers, locals);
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&mut self, routine: Routine, call: Call<'_, T>) -> T {
        if self.routines.get(routine as usize).is_none_or(Code::is_empty) {
            return T::zero();
        }
        let (given, t, out) = (Given::new(&call), call.t, call.out);
        let mut execution = Execution { machine: self, routine, given, t, out };
        run_wide(&mut execution).unwrap_or_else(|| execution.run_compactly())
    }
}

/// One run of a routine, as work for the processor's own instructions.
struct Execution<'m, 'c, T> {
    machine: &'m mut Machine<T>,
    routine: Routine,
    given: Given<'c, T>,
    t: f64,
    out: &'c mut [T],
}

impl<T: Real> Execution<'_, '_, T> {
    #[inline(never)]
    fn run_compactly(&mut self) -> T {
        self.run::<Compact>()
    }
}

impl<T: Real> Job for &mut Execution<'_, '_, T> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(self) -> T {
        let (Machine { routines, values, precise, scratch }, given) =
            (&mut *self.machine, &self.given);
        let (code, values) = (&routines[self.routine as usize], &mut **values);
        let results = &mut *self.out;
        for (index, Instruction { work, result }) in code.instructions.iter().enumerate() {
            let span = result.span();
            let (out, own) = if result.bank == Bank::OUT {
                (&mut results[span], [&*values, &[], &[]])
            } else {
                let (before, rest) = values.split_at_mut(span.start);
                let (out, after) = rest.split_at_mut(span.end - span.start);
                (out, [&*before, &*after, &*results])
            };
            let banks = &Banks { own, given };
            if let Work::Product(product) = work {
                match (product.complex, product.shape[2]) {
                    (false, 1) => product.run_by_column::<I, T>(banks, out),
                    (true, 1) => product.run_by_column::<I, Complex<T>>(banks, cast_slice_mut(out)),
                    (false, _) => product.run::<T>(banks, out),
                    (true, _) => product.run::<Complex<T>>(banks, cast_slice_mut(out)),
                }
            } else if let Work::SquaredNorm(operand) = work {
                out[0] = kernel::sum_of_squares::<I, T>(banks.reals(*operand));
            } else if let Work::Arithmetic(function, operands, addend) = work {
                out[0] = arithmetic::<I, T>(*function, *operands, *addend, banks);
            } else if let Work::Other(operation) = work {
                operation.run(banks, scratch, out);
            } else if let Work::Precise(operation) = work {
                precise[index] = operation.value(banks, precise, self.t);
                out[0] = T::of(precise[index]);
            }
        }

        match code.estimate {
            Estimate::SquaredNorm(part) => kernel::sum_of_squares::<I, T>(&results[part.span()]),
            Estimate::Zero if code.results.is_empty() => T::zero(),
            _ => {
                let banks = Banks { own: [values, &[], &[]], given };
                for (start, result) in &code.results {
                    let result = banks.reals(*result);
                    match self.routine {
                        Routine::Narrow => kernel::narrow(results, *start, result),
                        _ => results[*start..][..result.len()].copy_from_slice(result),
                    }
                }
                if let Estimate::Value(estimate) = code.estimate {
                    banks.reals(estimate)[0]
                } else {
                    T::zero()
                }
            }
        }
    }
}
