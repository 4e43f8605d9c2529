//! The functions that a model exports to C.

use super::Spelling;
use crate::Compiled;
use crate::check::model::Symbol;
use crate::emit::interface::step_docs;
use crate::emit::names::{identifier, place};
use crate::graph::{Type, offsets};

/// The type of a parameter or a result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A status or an error code.
    Code,
    Size,
    Double,
    /// A number of the model's precision.
    Real,
    Memory,
    Array,
    OutArray,
    Tracker,
    ConstTracker,
    OutTracker,
}

#[derive(Clone)]
pub(super) struct Parameter {
    pub name: String,
    pub kind: Kind,
    /// The matrix that an array holds.
    pub ty: Option<Type>,
}

pub(super) struct Function {
    /// Its name, after the model's prefix.
    pub name: String,
    pub docs: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub returns: Kind,
    /// Its Rust, in which `tracker` is not null.
    pub body: String,
}

impl Parameter {
    fn new(name: &str, kind: Kind) -> Self {
        Self { name: name.into(), kind, ty: None }
    }

    /// A real scalar is passed by value. Returns the parameter, and its Rust as a `c::Array`.
    fn of(name: String, symbol: &Symbol) -> (Self, String) {
        let ty = symbol.ty();
        if symbol.indices == 0 && !ty.complex {
            return (Self::new(&name, Kind::Real), format!("(&raw const {name}, {})", shape(ty)));
        }
        let array = format!("({name}, {})", shape(ty));
        (Self { name, kind: Kind::Array, ty: Some(ty) }, array)
    }

    fn all<'a>(symbols: impl Iterator<Item = &'a Symbol>) -> (Vec<Self>, String) {
        let mut spelling = Spelling::default();
        let (parameters, arrays): (Vec<Self>, Vec<String>) = symbols
            .map(|symbol| Self::of(format!("in_{}", spelling.of(&symbol.name)), symbol))
            .unzip();
        (parameters, format!("[{}]", arrays.join(", ")))
    }
}

impl Function {
    fn new(name: &str, docs: &str, parameters: Vec<Parameter>, body: impl Into<String>) -> Self {
        let docs = docs.lines().map(|line| line.trim().to_owned()).collect();
        Self { name: name.into(), docs, parameters, returns: Kind::Code, body: body.into() }
    }

    fn returning(self, returns: Kind) -> Self {
        Self { returns, ..self }
    }

    fn documented(mut self, docs: &[String]) -> Self {
        self.docs.extend_from_slice(docs);
        self
    }
}

fn shape(ty: Type) -> String {
    format!("{:?}", [ty.rows, ty.columns, ty.parts()])
}

/// The most numbers that one call passes.
pub(super) fn staging(Compiled { model, .. }: &Compiled) -> usize {
    let inputs = model.inputs.iter().map(|input| input.symbol.ty().reals()).sum();
    let unknowns = model.unknowns.iter().map(|unknown| unknown.symbol.ty().reals()).sum();
    let params = model.params.iter().map(|param| param.symbol.ty().reals());
    params.fold(usize::max(inputs, unknowns), usize::max)
}

pub(super) fn functions(compiled: &Compiled) -> impl Iterator<Item = Function> {
    let groups = [creation(), stepping(compiled), setters(compiled), readers(compiled)];
    groups.into_iter().flatten()
}

fn creation() -> Vec<Function> {
    let memory = [Parameter::new("memory", Kind::Memory), Parameter::new("size", Kind::Size)];
    let settings = ["tau", "tolerance"].map(|name| Parameter::new(name, Kind::Double));
    let out = [Parameter::new("tracker", Kind::OutTracker)];
    vec![
        Function::new("size", "The bytes that a tracker needs, at any alignment.", vec![], "Handle::SIZE")
            .returning(Kind::Size),
        Function::new(
            "init",
            "Makes a tracker in the caller's memory, and points *tracker at it, or at NULL on failure.
            Nothing is allocated, and nothing needs freeing. The memory must not move.",
            [&memory[..], &out].concat(),
            "unsafe { Handle::init(memory, size, SETTINGS, tracker) }",
        ),
        Function::new(
            "init_with",
            "The same, with another sampling gap in seconds and another tolerance than the model's.",
            [&memory[..], &settings, &out].concat(),
            "unsafe { Handle::init(memory, size, SETTINGS.tau(tau).tolerance(tolerance), tracker) }",
        ),
    ]
}

fn stepping(compiled @ Compiled { model, .. }: &Compiled) -> Vec<Function> {
    let (tracker, t) =
        ([Parameter::new("tracker", Kind::Tracker)], [Parameter::new("t", Kind::Double)]);
    let (inputs, sample) = Parameter::all(model.inputs.iter().map(|input| &input.symbol));
    let (unknowns, guess) = Parameter::all(model.unknowns.iter().map(|unknown| &unknown.symbol));
    let documented = model.inputs.iter().map(|input| &input.symbol).filter(|s| !s.docs.is_empty());
    let docs = documented.map(|symbol| format!("{}: {}", symbol.name, symbol.docs.join(" ")));
    vec![
        Function::new(
            "step",
            &step_docs(compiled).replace('`', ""),
            [&tracker[..], &inputs].concat(),
            format!("unsafe {{ tracker.step(None, {sample}) }}"),
        )
        .documented(&docs.collect::<Vec<_>>()),
        Function::new(
            "step_at",
            "The same, for a sample that was taken at the time t, in seconds.",
            [&tracker[..], &t, &inputs].concat(),
            format!("unsafe {{ tracker.step(Some(t), {sample}) }}"),
        ),
        Function::new(
            "predict",
            "Makes the prediction for the time t the one that is read. Later steps are not affected.",
            [&tracker[..], &t].concat(),
            "tracker.predict(t)",
        ),
        Function::new(
            "start_from",
            "Starts again at the next sample, with these values as the first guess. Time goes on.",
            [&tracker[..], &unknowns].concat(),
            format!("unsafe {{ tracker.start_from({guess}) }}"),
        ),
        Function::new(
            "reset",
            "Forgets every sample, and the time. The settings and the parameters stay.",
            tracker.to_vec(),
            "tracker.reset()",
        ),
    ]
}

fn setters(Compiled { model, .. }: &Compiled) -> Vec<Function> {
    let (symbols, mut spelling) =
        (model.params.iter().map(|param| &param.symbol), Spelling::default());
    let starts = offsets(symbols.clone().map(|symbol| symbol.ty().reals()));
    let setter = |(symbol, start): (&Symbol, usize)| {
        let (value, array) = Parameter::of("value".into(), symbol);
        Function::new(
            &format!("set_{}", spelling.of(&symbol.name)),
            &format!("Changes {}, from the next sample on.", symbol.name),
            vec![Parameter::new("tracker", Kind::Tracker), value],
            format!("unsafe {{ tracker.set({start}, {array}) }}"),
        )
        .documented(&symbol.docs)
    };
    symbols.zip(starts).map(setter).collect()
}

fn readers(compiled: &Compiled) -> Vec<Function> {
    let (tracker, mut spelling) =
        (Parameter::new("tracker", Kind::ConstTracker), Spelling::default());
    let mut getter = |name: &str, ty: Type, docs: &[String]| {
        let field = format!("reals(&tracker.solution().{})", identifier(name));
        Function::new(
            &format!("get_{}", spelling.of(name)),
            &format!("Copies the answer for {name} to out."),
            vec![
                tracker.clone(),
                Parameter { ty: Some(ty), ..Parameter::new("out", Kind::OutArray) },
            ],
            format!("unsafe {{ c::copy_out({field}, out, {}) }}", shape(ty)),
        )
        .documented(docs)
    };
    let mut functions: Vec<Function> =
        compiled.reported().map(|symbol| getter(&symbol.name, symbol.ty(), &symbol.docs)).collect();
    if compiled.multipliers() > 0 {
        let order = ["The equations' come first, in order, and then the inequalities'.".into()];
        functions.push(getter("multipliers", Type::column(compiled.multipliers()), &order));
    }
    let mut spelling = Spelling::default();
    functions.extend(compiled.packed_unknowns().map(|(symbol, offset)| {
        let (ty, place) = (symbol.ty(), place(symbol, offset));
        Function::new(
            &format!("rate_{}", spelling.of(&symbol.name)),
            &format!("Copies the time derivative of {}, per second, to out.", symbol.name),
            vec![
                tracker.clone(),
                Parameter { ty: Some(ty), ..Parameter::new("out", Kind::OutArray) },
            ],
            format!("unsafe {{ tracker.copy_rate({place}, out, {}) }}", shape(ty)),
        )
    }));
    let fields = [
        (
            "status",
            "How far the answer can be trusted: a znn_status.",
            "solution().status as c_int",
            Kind::Code,
        ),
        ("time", "The time that the answer is for. NaN for NULL.", "solution().t", Kind::Double),
        (
            "residual",
            "The 2-norm of the error on the latest sample, at the answer for it. NaN for NULL.",
            "solution().residual.into()",
            Kind::Double,
        ),
        (
            "estimated_error",
            "The relative error that the status was judged on. NaN for NULL.",
            "estimated_error().into()",
            Kind::Double,
        ),
        ("iterations", "How many iterations the latest step took.", "iterations()", Kind::Code),
    ];
    functions.extend(fields.map(|(name, docs, value, returns)| {
        Function::new(name, docs, vec![tracker.clone()], format!("tracker.{value}"))
            .returning(returns)
    }));
    functions
}
