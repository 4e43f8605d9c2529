//! The private module that holds a model's blueprint and its routines.

use znn_engine::model::{Blueprint, Routine};

use super::names::Types;
use super::routine::Body;
use super::writer::Writer;
use crate::Compiled;

/// What a routine computes, and whether it is part of the usual step, and so worth inlining.
fn describe(routine: Routine) -> (&'static str, bool) {
    match routine {
        Routine::Defaults => ("The parameters' default values.", false),
        Routine::Prepare => ("What depends on the parameters alone.", false),
        Routine::Guess => ("The first guess.", false),
        Routine::Adopt => ("The caller's first guess, packed.", false),
        Routine::Complete => ("First values for the slack variables.", false),
        Routine::Residual => ("Step 1: the error function E.", true),
        Routine::Quick => {
            ("Step 3: the solution of J*x = arg, and an estimate of its error.", true)
        }
        Routine::Factor => {
            ("Step 3: the factors of a preconditioner P, and a condition number.", false)
        }
        Routine::Setup => ("Step 3: what the terms of the series share.", true),
        Routine::First => ("Step 3: P*arg, the first term of the series for J*x = arg.", true),
        Routine::Next => ("Step 3: (I - P*J)*arg, the next term.", true),
        Routine::Finish => ("Step 3: the solution, from the sum of the terms.", true),
        Routine::Project => {
            ("A change in the unknowns, without its part along the free directions.", true)
        }
        Routine::Linearise => ("Step 2: what the products with the Jacobian J share.", false),
        Routine::Apply => ("Step 2: J*arg.", false),
        Routine::Adjoint => ("Step 2: J^T*arg.", false),
        Routine::Curvature => {
            ("Step 2: the equations' second derivatives, weighted, times arg.", false)
        }
        Routine::Drift => ("Step 2: the derivative of E in time.", false),
        Routine::Twist => ("Step 2: the derivative of J^T in time, times the weights.", false),
        Routine::Merit => ("The objective and the constraints.", false),
        _ => ("The unknowns and the outputs, as the caller sees them.", true),
    }
}

pub(super) fn write(compiled: &Compiled, types: Types, out: &mut Writer) {
    let (schedule, real) = (&compiled.plan.schedule, types.real());
    out.lines(format_args!(
        "mod __plan {{
        use {}::v1::prelude::*;

        type Real = {real};
        pub type Memory = [Real; BLUEPRINT.memory_len()];\n\n",
        types.runtime
    ));
    write_blueprint(compiled, out);

    let buffers =
        schedule.buffers.iter().enumerate().map(|(index, &len)| (format!("buffer_{index}"), len));
    let mut fields: Vec<(String, usize)> =
        buffers.chain([("scratch".into(), schedule.scratch)]).collect();
    fields.sort_by_key(|&(_, len)| len < 8);
    out.lines("#[derive(Clone, Copy)]\n#[repr(C, align(64))]\npub struct Routines {");
    // Whole cache lines keep each large buffer aligned.
    fields.iter().for_each(|(name, len)| {
        out.lines(format_args!(
            "{name}: [Real; {}],",
            if *len < 8 { *len } else { len.next_multiple_of(8) }
        ))
    });
    out.lines("}\n\n");
    out.list(
        "zeroed!(Routines {",
        &fields.into_iter().map(|(name, _)| name).collect::<Vec<_>>(),
        "});",
    );
    out.lines(
        "
        impl Model for Routines {
        type Real = Real;

        #[inline(always)]
        fn blueprint<'a>(&self) -> Blueprint<'a> {
        BLUEPRINT
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, Real>) -> Real {
        match routine {",
    );
    let name = |routine: Routine| format!("{routine:?}").to_lowercase();
    for routine in schedule.programs.iter().map(|program| program.definition.routine) {
        let isa = if describe(routine).1 { "I" } else { "Compact" };
        out.lines(format_args!("Routine::{routine:?} => self.{}::<{isa}>(call),", name(routine)));
    }
    out.lines("_ => 0.0,\n}\n}\n}\n\nimpl Routines {");
    for (index, program) in schedule.programs.iter().enumerate() {
        let routine = program.definition.routine;
        let (description, usual) = describe(routine);
        if index > 0 {
            out.blank();
        }
        out.lines(format_args!(
            "/// {description}
            #[{}]
            fn {}<I: Isa>(&mut self, call: Call<'_, Real>) -> Real {{",
            if usual { "cfg_attr(not(debug_assertions), inline(always))" } else { "inline(never)" },
            name(routine),
        ));
        Body::write(compiled, program, out);
        out.lines("}");
    }
    out.lines("}\n}");
}

fn write_blueprint(compiled: &Compiled, out: &mut Writer) {
    let Blueprint {
        inputs,
        unknowns,
        equations,
        columns,
        rows,
        rank,
        learns_rank,
        problem,
        linear,
        guess_follows_data,
        params,
        unpacked,
        report,
        quick,
        series,
        fallback,
    } = compiled.plan.blueprint();
    let inputs = inputs.iter().zip(&compiled.model.inputs).map(|(input, declared)| {
        let (name, len) = (&declared.symbol.name, input.len);
        format!(
            "Input {{ name: {name:?}, len: {len}, sampled: {}, carried: {}, screened: {} }}",
            input.sampled, input.carried, input.screened
        )
    });
    out.lines("const BLUEPRINT: Blueprint<'static> = Blueprint {");
    out.list("inputs: &[", &inputs.collect::<Vec<_>>(), "],");
    out.list(
        "equations: &[",
        &equations.iter().map(|equation| format!("{equation:?}")).collect::<Vec<_>>(),
        "],",
    );
    out.lines(format_args!(
        "unknowns: &{unknowns:?},
        columns: {columns},
        rows: {rows},
        rank: {rank},
        learns_rank: {learns_rank},
        problem: Problem::{problem:?},
        linear: {linear},
        guess_follows_data: {guess_follows_data},
        params: {params},
        unpacked: {unpacked},
        report: {report},
        quick: {quick},
        series: {series:?},
        fallback: Fallback::{fallback:?},
        ..Blueprint::EMPTY
        }};\n\n"
    ));
}
