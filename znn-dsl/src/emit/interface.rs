//! The types that a user sees: the tracker, its solution and its rates.

use znn_engine::formula::Formula;
use znn_engine::settings::{Answer, Decay, Settings};

use super::names::{self, Types, identifier};
use super::writer::Writer;
use crate::check::model::Symbol;
use crate::{Compiled, explain};

/// Up to this size a tracker holds its state inline.
const INLINE_BYTES: usize = 64 << 10;

pub(super) struct Interface<'a> {
    pub compiled: &'a Compiled,
    pub types: Types<'a>,
    pub tracker: String,
    pub solution: String,
    pub rate: String,
}

impl Interface<'_> {
    /// The solution's fields: the name and the length in reals of each that a report fills.
    fn reported_fields(&self) -> Vec<(String, usize)> {
        let symbols =
            self.compiled.reported().map(|symbol| (identifier(&symbol.name), symbol.ty().reals()));
        let multipliers =
            Some(("multipliers".into(), self.compiled.multipliers())).filter(|&(_, len)| len > 0);
        symbols.chain(multipliers).collect()
    }

    pub fn write_solution(&self, out: &mut Writer) {
        let Self { compiled, types, tracker, solution, .. } = self;
        let (runtime, real, multipliers) = (types.runtime, types.real(), compiled.multipliers());
        out.lines(format_args!(
            "/// An answer of [`{tracker}`].
            #[derive(Clone, Copy, Debug, PartialEq)]
            #[non_exhaustive]
            pub struct {solution} {{"
        ));
        for symbol in compiled.reported() {
            out.docs(&symbol.docs, format_args!("`{}` at the time `t`.", symbol.name));
            out.lines(format_args!("pub {}: {},", identifier(&symbol.name), types.of(symbol)));
        }
        if multipliers > 0 {
            out.lines(format_args!(
                "/// The Lagrange multipliers: the equations', in order, and then the inequalities'.
                pub multipliers: {runtime}::nalgebra::SVector<{real}, {multipliers}>,"
            ));
        }
        out.lines(format_args!(
            "/// The time that the answer is for, in seconds.
            pub t: f64,
            /// The 2-norm of the error function on the latest sample, at the answer for that sample.
            pub residual: {real},
            /// How far the answer can be trusted.
            pub status: {runtime}::Status,
            }}\n\n"
        ));
        let fields = self.reported_fields();
        let all = fields
            .iter()
            .map(|(name, _)| name.clone())
            .chain(["t", "residual", "status"].map(String::from));
        out.list(&format!("__v2::zeroed!({solution} {{"), &all.collect::<Vec<_>>(), "});");
        out.lines(format_args!(
            "
            impl __v2::Solution<{real}> for {solution} {{
            #[inline(always)]
            fn fill(&mut self, report: &[{real}], outlook: &__v2::Outlook<{real}>) {{"
        ));
        let mut start = 0;
        for (name, len) in fields {
            out.lines(format_args!(
                "__v2::fill(&mut self.{name}, &report[{start}..{}]);",
                start + len
            ));
            start += len;
        }
        out.lines("(self.t, self.residual, self.status) = (outlook.t, outlook.residual, outlook.status);\n}\n}\n\n");
    }

    pub fn write_rate(&self, out: &mut Writer) {
        let Self { compiled, types, tracker, rate, .. } = self;
        out.lines(format_args!(
            "/// The time derivatives of the unknowns of [`{tracker}`], per second.
            #[derive(Clone, Copy, Debug, PartialEq)]
            #[non_exhaustive]
            pub struct {rate} {{"
        ));
        for (symbol, _) in compiled.packed_unknowns() {
            out.lines(format_args!("/// The rate of `{}`.", symbol.name));
            out.lines(format_args!("pub {}: {},", identifier(&symbol.name), types.of(symbol)));
        }
        out.lines("}\n\n");
        let fields: Vec<_> =
            compiled.packed_unknowns().map(|(symbol, _)| identifier(&symbol.name)).collect();
        out.list(&format!("__v2::zeroed!({rate} {{"), &fields, "});\n\n");
    }

    fn write_diagnostics(&self, out: &mut Writer) {
        let (rate, real) = (&self.rate, self.types.real());
        out.lines(format_args!(
            "/// The time derivative of each unknown, at the time of the [`solution`](Self::solution).
            #[must_use]
            pub fn rate(&self) -> {rate} {{
            let mut rate: {rate} = __v2::Zeroable::zeroed();"
        ));
        for (symbol, offset) in self.compiled.packed_unknowns() {
            let (name, place) = (identifier(&symbol.name), names::place(symbol, offset));
            out.lines(format_args!(
                "self.tracker.fill_rate(&mut rate.{name}, {place}, {});",
                symbol.ty().rows
            ));
        }
        out.lines(format_args!(
            "rate
            }}

            /// The relative error that the status was judged on.
            #[must_use]
            pub fn estimated_error(&self) -> {real} {{
            self.tracker.estimated_error()
            }}

            /// How many iterations the latest step took.
            #[must_use]
            pub fn iterations(&self) -> u32 {{
            self.tracker.iterations()
            }}\n\n"
        ));
    }

    pub fn write_tracker(&self, out: &mut Writer) {
        let Self { compiled, types: Types { runtime, .. }, tracker, solution, .. } = self;
        let storage = if compiled.bytes() <= INLINE_BYTES { "Inline" } else { "Boxed" };
        out.docs(
            &compiled.model.docs,
            "Follows the solution of a time-varying problem, one sample ahead.",
        );
        out.lines(
            "///\n/// # Derivation\n///\n/// `znnc explain` gives it in full.\n///\n/// ```text",
        );
        out.docs(&explain::summary(compiled), "");
        out.lines(format_args!(
            "/// ```
            #[derive(Clone, Debug)]
            pub struct {tracker} {{
            tracker: __v2::Tracker<__v2::{storage}<__plan::Routines, __plan::Memory, {solution}>>,
            }}

            impl ::core::default::Default for {tracker} {{
            fn default() -> Self {{
            Self::new()
            }}
            }}

            impl {tracker} {{
            /// The settings that the model gives.
            pub const SETTINGS: {runtime}::Settings = {settings};

            /// A tracker that has had no sample yet.
            #[must_use]
            pub fn new() -> Self {{
            Self {{ tracker: __v2::Tracker::new(Self::SETTINGS) }}
            }}

            /// A tracker with other settings than [`SETTINGS`](Self::SETTINGS).
            ///
            /// # Errors
            ///
            /// If the settings must diverge. The error gives the stable range.
            pub fn with_settings(settings: {runtime}::Settings) -> ::core::result::Result<Self, {runtime}::SettingsError> {{
            __v2::Tracker::with_settings(settings).map(|tracker| Self {{ tracker }})
            }}\n\n",
            settings = settings(compiled.model.options.settings, runtime),
        ));
        self.write_steps(out);
        self.write_setters(out);
        self.write_diagnostics(out);
        out.lines(format_args!(
            "/// The latest answer. After a step that failed, it coasts with the status `Gap`.
            #[must_use]
            pub fn solution(&self) -> &{solution} {{
            self.tracker.solution()
            }}

            /// The settings in use.
            #[must_use]
            pub fn settings(&self) -> &{runtime}::Settings {{
            self.tracker.settings()
            }}

            /// How the latest prediction was made: under `formula = auto`, the leading candidate.
            #[must_use]
            pub fn scheme(&self) -> {runtime}::Scheme {{
            self.tracker.scheme()
            }}

            /// Forgets every sample, and the time. The settings and the parameters stay.
            pub fn reset(&mut self) {{
            self.tracker.reset();
            }}
            }}\n\n"
        ));
    }

    fn arguments<'s>(
        &self,
        symbols: impl Iterator<Item = &'s Symbol> + Clone,
    ) -> (Vec<String>, Vec<String>) {
        let names = names::arguments(symbols.clone());
        names.iter().zip(symbols).map(|(name, symbol)| self.types.argument(name, symbol)).unzip()
    }

    fn write_steps(&self, out: &mut Writer) {
        let inputs = &self.compiled.model.inputs;
        let (arguments, values) = self.arguments(inputs.iter().map(|input| &input.symbol));
        let with_time = |time: &str| -> Vec<String> {
            let names = arguments.iter().filter_map(|argument| argument.split(':').next());
            [time].into_iter().chain(names).map(String::from).collect()
        };
        let returns = format!(
            ") -> ::core::result::Result<&{}, {}::StepError> {{",
            self.solution, self.types.runtime
        );
        out.lines(format_args!("/// {}", step_docs(self.compiled)));
        for symbol in
            inputs.iter().map(|input| &input.symbol).filter(|symbol| !symbol.docs.is_empty())
        {
            out.lines("///");
            out.docs(&[format!("`{}`: {}", symbol.name, symbol.docs.join(" "))], "");
        }
        out.lines(
            "///
            /// # Errors
            ///
            /// If the sample is not finite, or the equations are not on it. The tracker stays usable.
            #[inline]",
        );
        out.list("pub fn step(", &[&["&mut self".into()], &arguments[..]].concat(), &returns);
        out.list("self.take_sample(", &with_time("::core::option::Option::None"), ")");
        out.lines(
            "}

            /// Like [`step`](Self::step), for a sample that was taken at the time `t`, in seconds.
            ///
            /// # Errors
            ///
            /// As for `step`, and if `t` is not after the last sample's time.
            #[inline]",
        );
        out.list(
            "pub fn step_at(",
            &[&["&mut self".into(), "t: f64".into()], &arguments[..]].concat(),
            &returns,
        );
        out.list("self.take_sample(", &with_time("::core::option::Option::Some(t)"), ")");
        // With one closure for both, the step is compiled once.
        out.lines("}\n\n#[inline(always)]");
        out.list(
            "fn take_sample(",
            &[&["&mut self".into(), "t: ::core::option::Option<f64>".into()], &arguments[..]]
                .concat(),
            &returns,
        );
        out.list("self.tracker.step(t, || [", &values, "])");
        out.lines(format_args!(
            "}}

            /// Predicts the solution at the time `t`, from the samples so far. Later steps are not affected.
            ///
            /// # Errors
            ///
            /// Before the first good sample, and if `t` is not finite.
            pub fn predict(&mut self, t: f64{returns}
            self.tracker.predict(t)
            }}\n\n"
        ));
    }

    fn write_setters(&self, out: &mut Writer) {
        let model = &self.compiled.model;
        let (arguments, values) =
            self.arguments(model.unknowns.iter().map(|unknown| &unknown.symbol));
        out.lines("/// Starts again at the next sample, with these values as the first guess. Time goes on.");
        out.list("pub fn start_from(", &[&["&mut self".into()], &arguments[..]].concat(), ") {");
        out.list("self.tracker.start_from(&[", &values, "]);");
        out.lines("}\n\n");
        let mut offset = 0;
        for symbol in model.params.iter().map(|param| &param.symbol) {
            let (name, (argument, value)) = (&symbol.name, self.types.argument("value", symbol));
            out.docs(&symbol.docs, format_args!("Changes `{name}`, from the next sample on."));
            out.lines(format_args!("pub fn set_{name}(&mut self, {argument}) {{\nself.tracker.set_params({offset}, {value});\n}}\n\n"));
            offset += symbol.ty().reals();
        }
    }
}

/// What a step does under the model's own settings.
pub(super) fn step_docs(compiled: &Compiled) -> String {
    let answer = match compiled.model.options.settings.answer {
        Answer::Current => "solves it",
        _ => "predicts the solution one `tau` later",
    };
    format!("Takes the next sample, and {answer}. The first is at `t = 0`.")
}

/// A constant expression for `settings`. A formula is spelled out, so that no later change to the
/// table can change this model.
fn settings(settings: Settings, runtime: &str) -> String {
    let Settings { tau, formula, decay, activation, start, start_decay, tolerance, .. } = settings;
    let default = Settings::DEFAULT;
    let mut text = format!("{runtime}::Settings::DEFAULT.tau({tau:?}).tolerance({tolerance:?})");
    match formula {
        Formula::LookAhead(formula) => {
            text += &format!(".formula(__v2::look_ahead(&{:?}))", formula.numerator())
        }
        Formula::Adams(steps) => text += &format!(".formula({runtime}::Formula::Adams({steps}))"),
        _ => {}
    }
    for (prefix, decay) in [("", decay), ("start_", start_decay)] {
        match decay {
            Some(Decay::Eta(eta)) => text += &format!(".{prefix}eta({eta:?})"),
            Some(Decay::H(h)) => text += &format!(".{prefix}h({h:?})"),
            _ => {}
        }
    }
    if activation != default.activation {
        text += &format!(".activation({runtime}::Activation::{activation:?})");
    }
    if start != default.start {
        text += &format!(".start({runtime}::Start::{start:?})");
    }
    if settings.answer != default.answer {
        text += &format!(".answer({runtime}::Answer::{:?})", settings.answer);
    }
    if let Some(budget) = settings.budget {
        text += &format!(".budget({budget})");
    }
    text
}
