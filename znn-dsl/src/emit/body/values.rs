//! Expressions for values, wherever they are stored.

use super::{Body, Operand};
use crate::check::model::Precision;
use crate::emit::names::literal;
use crate::graph::{Id, Source};
use crate::lower::{Location, Place};

impl Body<'_> {
    /// Names a variable after the user's symbol, with a mark that keeps it apart from all else.
    pub(super) fn bind(&mut self, id: Id) -> String {
        let own = self
            .compiled
            .model
            .names
            .get(&id)
            .filter(|name| name.is_ascii())
            .map(|name| format!("{name}_"));
        let name = own
            .filter(|name| !self.taken.contains(name))
            .unwrap_or_else(|| format!("v{}", self.taken.len()));
        self.taken.insert(name.clone());
        self.variables.insert(id, name.clone());
        name
    }

    pub(super) fn number(&self, id: Id) -> Option<String> {
        let value = self.compiled.graph.as_constant(id)?;
        let [re, im] = [value.re, value.im].map(|part| literal(part, self.precision));
        Some(if self.ty(id).complex { format!("Complex::new({re}, {im})") } else { re })
    }

    /// An expression for a value that has no variable, as a slice of its entries.
    pub(super) fn fetch(&mut self, (id, Location { place, offset }): Operand) -> String {
        let whole = match place {
            Place::Argument(Source::Input(index)) => format!("call.inputs[{index}]"),
            Place::Argument(Source::Params) => "call.params".into(),
            Place::Argument(Source::Z) => "call.z".into(),
            Place::Argument(Source::Arg) => "call.arg".into(),
            Place::Argument(Source::Factors | Source::Weights) => "call.aux".into(),
            Place::Buffer(buffer) => format!("self.buffer_{buffer}"),
            Place::Step(step) if self.ty(step).complex || self.ty(step).is_scalar() => {
                format!("parts({})", self.slice((step, Location { place, offset: 0 })))
            }
            Place::Step(step) => self.variables[&step].clone(),
        };
        let part = format!("&{whole}[{offset}..{}]", offset + self.ty(id).reals());
        if self.ty(id).complex { format!("complexes({part})") } else { part }
    }

    /// An expression for a value's entries.
    pub(super) fn slice(&mut self, operand @ (id, location): Operand) -> String {
        if self.ty(id).is_scalar() {
            return format!("&[{}]", self.scalar(operand));
        }
        if let Some(variable) = self.variables.get(&id) {
            return variable.clone();
        }
        let values = self.fetch(operand);
        if matches!(location.place, Place::Step(_)) {
            return values;
        }
        let name = self.bind(id);
        self.out.lines(format_args!("let {name} = {values};"));
        name
    }

    /// An expression for a scalar.
    pub(super) fn scalar(&mut self, operand @ (id, _): Operand) -> String {
        match (self.number(id), self.variables.get(&id)) {
            (Some(number), _) => number,
            (_, Some(variable)) if self.precise.contains(&id) => format!("({variable} as Real)"),
            (_, Some(variable)) => variable.clone(),
            _ => {
                let values = self.fetch(operand);
                let entry = match values.strip_prefix('&').and_then(|part| part.rsplit_once("..")) {
                    Some((start, _)) => format!("{start}]"),
                    None => format!("{values}[0]"),
                };
                let name = self.bind(id);
                self.out.lines(format_args!("let {name} = {entry};"));
                name
            }
        }
    }

    /// An expression for a scalar, in `f64`.
    pub(super) fn precise_scalar(&mut self, operand @ (id, _): Operand) -> String {
        match self.compiled.graph.as_constant(id) {
            Some(value) => literal(value.re, Precision::Double),
            None if self.precise.contains(&id) => self.variables[&id].clone(),
            None => format!("f64::from({})", self.scalar(operand)),
        }
    }
}
