//! The private module that holds a model's blueprint and its routines.

use znn_engine::contract::{Blueprint, Routine};

use super::body::Body;
use super::names::Types;
use super::writer::Writer;
use crate::Compiled;
use crate::check::model::Precision;
use crate::lower::Schedule;

/// A cache line holds at most this many numbers.
const LINE: usize = 16;

/// What a routine computes, and whether it is part of the usual step, and so worth inlining.
fn describe(routine: Routine) -> (&'static str, bool) {
    match routine {
        Routine::Defaults => ("The parameters' default values.", false),
        Routine::Prepare => ("What depends on the parameters alone.", false),
        Routine::Guess => ("The first guess.", false),
        Routine::Adopt => ("The caller's first guess, packed.", false),
        Routine::Complete => ("First values for the slack variables.", false),
        Routine::Residual => ("Step 1: the error function E, and its squared norm.", true),
        Routine::Narrow => ("What the solver in single precision needs of this sample.", true),
        Routine::Solve => {
            ("Step 3: the solution of J*x = arg, and an estimate of its error.", true)
        }
        Routine::Factor => {
            ("Step 3: the factors of a preconditioner P, and a condition number.", false)
        }
        Routine::Improve => ("Step 3: a stretch of the factors, brought up to date.", true),
        Routine::Setup => ("Step 3: what the terms of the series share.", true),
        Routine::Refine => ("Step 3: the series' ratios, from the guess in arg.", true),
        Routine::Square => ("Step 3: the squares of the ratios.", true),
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

/// Debug builds would only grow their stack frames by inlining.
const INLINED: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

pub(super) fn write(compiled: &Compiled, types: Types, out: &mut Writer) {
    let (plan, runtime) = (&compiled.plan, types.runtime);
    let has_mixed = !plan.mixed_schedule.programs.is_empty();
    out.lines(format_args!(
        "mod __plan {{
        use {runtime}::v2::prelude::*;

        type Real = {};
        pub type Memory = [Real; BLUEPRINT.memory_len()];\n\n",
        types.real()
    ));
    write_blueprint(compiled, out);
    out.lines(format_args!(
        "impl Model for Routines {{
        type Real = Real;

        const BLUEPRINT: Option<Blueprint<'static>> = Some(BLUEPRINT);

        #[inline(always)]
        fn blueprint<'a>(&self) -> Blueprint<'a> {{
        BLUEPRINT
        }}

        #[inline(always)]
        fn input(&self, index: usize) -> Input {{
        INPUTS[index]
        }}

        #[inline(always)]
        fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, Real>) -> Real {{
        self.dispatch::<I>(routine, call)
        }}"
    ));
    if has_mixed {
        out.lines(
            "
            #[inline(always)]
            fn run_mixed<I: Isa>(&mut self, routine: Routine, call: Call<'_, f32>) -> f32 {
            self.mixed.dispatch::<I>(routine, call)
            }",
        );
    }
    out.lines("}\n\n");
    write_struct(&plan.schedule, has_mixed, out);
    write_functions(compiled, &plan.schedule, types.precision, out);
    if has_mixed {
        out.lines(format_args!(
            "
            /// The solver again, for corrections so small that single precision will do.
            mod mixed {{
            use {runtime}::v2::prelude::*;

            type Real = f32;\n\n"
        ));
        write_struct(&plan.mixed_schedule, false, out);
        write_functions(compiled, &plan.mixed_schedule, Precision::Single, out);
        out.lines("}");
    }
    out.lines("}");
}

/// The struct that holds a schedule's buffers.
fn write_struct(schedule: &Schedule, has_mixed: bool, out: &mut Writer) {
    let buffers =
        schedule.buffers.iter().enumerate().map(|(index, &len)| (format!("buffer_{index}"), len));
    let mut arrays: Vec<(String, usize)> =
        buffers.chain([("scratch".into(), schedule.scratch)]).collect();
    // The large ones come first and fill whole cache lines, which keeps each aligned.
    arrays.sort_by_key(|&(_, len)| len < LINE);
    let array = |(name, len): (String, usize)| {
        (name, format!("[Real; {}]", if len < LINE { len } else { len.next_multiple_of(LINE) }))
    };
    let mixed = has_mixed.then(|| ("mixed".into(), "mixed::Routines".into()));
    let fields: Vec<(String, String)> =
        mixed.into_iter().chain(arrays.into_iter().map(array)).collect();
    out.lines("#[derive(Clone, Copy)]\n#[repr(C, align(64))]\npub struct Routines {");
    fields.iter().for_each(|(name, ty)| out.lines(format_args!("{name}: {ty},")));
    out.lines("}\n\n");
    out.list(
        "zeroed!(Routines {",
        &fields.into_iter().map(|(name, _)| name).collect::<Vec<_>>(),
        "});",
    );
}

fn write_functions(
    compiled: &Compiled,
    schedule: &Schedule,
    precision: Precision,
    out: &mut Writer,
) {
    let name = |routine: Routine| format!("{routine:?}").to_lowercase();
    out.lines(format_args!(
        "
        impl Routines {{
        {INLINED}
        pub fn dispatch<I: Isa>(&mut self, routine: Routine, call: Call<'_, Real>) -> Real {{
        match routine {{"
    ));
    for routine in schedule.programs.iter().map(|program| program.definition.routine) {
        let isa = if describe(routine).1 { "I" } else { "Compact" };
        out.lines(format_args!("Routine::{routine:?} => self.{}::<{isa}>(call),", name(routine)));
    }
    out.lines("_ => 0.0,\n}\n}");
    for program in &schedule.programs {
        let routine = program.definition.routine;
        let (description, usual) = describe(routine);
        out.lines(format_args!(
            "
            /// {description}
            {}
            fn {}<I: Isa>(&mut self, call: Call<'_, Real>) -> Real {{",
            if usual { INLINED } else { "#[inline(never)]" },
            name(routine),
        ));
        Body::new(compiled, precision, out).write(program);
        out.lines("}");
    }
    out.lines("}");
}

/// `value` as an expression that stays valid when the struct `name` in it gets more fields.
fn growable(value: impl std::fmt::Debug, name: &str) -> String {
    format!("{value:?}").replace(" }", &format!(", ..{name}::EMPTY }}"))
}

fn write_blueprint(compiled: &Compiled, out: &mut Writer) {
    let Blueprint {
        unknowns,
        equations,
        primal,
        sampled,
        carried,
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
        closed_form,
        series,
        fallback,
        mixed,
        narrowed,
        places,
    } = compiled.plan.blueprint();
    let inputs = compiled.plan.inputs.iter().zip(&compiled.model.inputs).map(|(input, declared)| {
        let (name, len) = (&declared.symbol.name, input.len);
        format!(
            "Input {{ name: {name:?}, len: {len}, sampled: {}, carried: {}, screened: {}, ..Input::EMPTY }}",
            input.sampled, input.carried, input.screened
        )
    });
    out.list("const INPUTS: &[Input] = &[", &inputs.collect::<Vec<_>>(), "];");
    out.lines("\nconst BLUEPRINT: Blueprint<'static> = Blueprint {");
    out.list(
        "equations: &[",
        &equations.iter().map(|equation| growable(equation, "Equation")).collect::<Vec<_>>(),
        "],",
    );
    if !places.is_empty() {
        let column =
            |places: &[u8]| places.iter().map(u8::to_string).collect::<Vec<_>>().join(", ");
        out.list("places: &[", &places.chunks(rows).map(column).collect::<Vec<_>>(), "],");
    }
    out.lines(format_args!(
        "unknowns: &{unknowns:?},
        primal: {primal},
        sampled: {sampled},
        carried: {carried},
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
        closed_form: {closed_form},
        series: {},
        fallback: Fallback::{fallback:?},
        mixed: {},
        narrowed: {narrowed},
        ..Blueprint::EMPTY
        }};\n\n",
        growable(series, "Series"),
        mixed.map_or("None".into(), |mixed| format!("Some(Mixed::{})", growable(mixed, "Series"))),
    ));
}
