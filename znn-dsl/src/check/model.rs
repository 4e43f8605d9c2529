//! A model whose names, shapes and settings have been checked.

use std::collections::BTreeMap;

use znn_engine::settings::Settings;

use crate::formulate::Packing;
use crate::graph::{Id, Type};
use crate::source::Span;

/// What a model declares, as nodes of a graph.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Its name.
    pub name: String,
    /// The lines of its documentation.
    pub docs: Vec<String>,
    /// The arguments of a step, in order.
    pub inputs: Vec<Input>,
    /// The parameters, in order.
    pub params: Vec<Param>,
    /// The unknowns, in order.
    pub unknowns: Vec<Unknown>,
    /// The outputs, in order.
    pub outputs: Vec<Symbol>,
    /// The equations, each as an expression that must be zero.
    pub equations: Vec<Relation>,
    /// The inequalities, each as an expression that must not be positive.
    pub inequalities: Vec<Relation>,
    /// What is minimised. For `maximize`, it is the negative of what was written.
    pub objective: Option<Id>,
    /// The settings.
    pub options: Options,
    /// The first name that was given to each node that has one.
    pub names: BTreeMap<Id, String>,
}

/// A named value that callers see.
#[derive(Clone, Debug)]
pub struct Symbol {
    /// Its name.
    pub name: String,
    /// The lines of its documentation.
    pub docs: Vec<String>,
    /// Where it is declared.
    pub span: Span,
    /// How many indices an entry has. `[1]` and `[1, 1]` keep theirs.
    pub indices: usize,
    /// Its type and structure.
    pub packing: Packing,
    /// The whole matrix.
    pub value: Id,
}

impl Symbol {
    /// The type of the whole matrix.
    pub fn ty(&self) -> Type {
        self.packing.ty
    }
}

/// An argument of a step.
#[derive(Clone, Debug)]
pub struct Input {
    /// What it is called. A rate is called `name_dot`.
    pub symbol: Symbol,
    /// The matrix as the caller gives it.
    pub given: Id,
    /// Where its rate comes from.
    pub role: Role,
}

/// Where an input's rate comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// From its past samples.
    Sampled,
    /// From the next argument.
    WithRate,
    /// It is the rate of the argument before it.
    Rate,
}

/// A constant that can be changed at run time.
#[derive(Clone, Debug)]
pub struct Param {
    /// What it is called.
    pub symbol: Symbol,
    /// The matrix as it is stored.
    pub given: Id,
    /// Its first value, which reads no parameter.
    pub default: Id,
}

/// What is tracked.
#[derive(Clone, Debug)]
pub struct Unknown {
    /// What it is called.
    pub symbol: Symbol,
    /// Its free numbers in `z`.
    pub packed: Id,
    /// Its `from` expression, which may use the unknowns before it.
    pub guess: Option<Id>,
}

/// An equation or an inequality.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    /// The left side, or the lesser one, minus the other.
    pub difference: Id,
    /// Its multiple of the model's decay constant.
    pub decay: f64,
    /// Where it is written.
    pub span: Span,
}

/// What `set` statements and overrides chose.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The settings of the tracker.
    pub settings: Settings,
    /// Whether `tau` was given, and is not merely the default.
    pub tau_is_set: bool,
    /// The working precision.
    pub precision: Precision,
    /// Whether the paper's dense vectorised system is forced.
    pub kronecker: bool,
}

/// A working precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    /// `f64`.
    #[default]
    Double,
    /// `f32`.
    Single,
}
