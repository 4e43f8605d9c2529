//! Names, and what they stand for.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::value::Value;
use super::{Checked, Checker, Reported, calls};
use crate::diagnostic::Diagnostic;
use crate::graph::{Op, Type};
use crate::source::Span;
use crate::syntax::ast::{Function, Name, Statement, StatementKind};

/// A slip is looked for among only so many names, as each comparison takes quadratic time.
const MAX_CANDIDATES: usize = 2000;

/// How far a name's definition has got.
#[derive(Clone, Copy)]
enum Definition {
    Pending,
    Done(Checked<Value>),
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    values: BTreeMap<&'a str, (Span, Definition)>,
    pub functions: BTreeMap<&'a str, &'a Function>,
    /// The arguments of the `fn` being expanded.
    pub locals: BTreeMap<&'a str, Value>,
}

/// The candidate that `name` is most likely a slip for.
pub(super) fn nearest<'n>(
    name: &str,
    candidates: impl IntoIterator<Item = &'n str>,
) -> Option<&'n str> {
    let lower = name.to_lowercase();
    let distance = |candidate: &str| strsim::osa_distance(&lower, &candidate.to_lowercase());
    let allowed = if name.len() > 64 { return None } else { (name.chars().count() + 1) / 3 };
    let close = candidates
        .into_iter()
        .take(MAX_CANDIDATES)
        .filter(|candidate| candidate.len() <= 64 && distance(candidate) <= allowed);
    close.min_by_key(|candidate| distance(candidate))
}

impl<'a> Checker<'a> {
    /// Notes the names that a statement declares.
    pub(super) fn announce(&mut self, statement: &'a Statement) {
        statement.values().into_iter().for_each(|name| self.announce_value(name));
        let StatementKind::Function(function) = &statement.kind else { return };
        if let Some(first) = self.scope.functions.insert(&function.name.text, function) {
            self.report_twice(&function.name, first.name.span);
        }
        let mut seen = BTreeMap::new();
        for name in &function.parameters {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report_twice(name, first);
            }
        }
    }

    fn announce_value(&mut self, name: &'a Name) {
        if name.text == "t" {
            let error = Diagnostic::error(name.span, "`t` is the time, and cannot be declared");
            self.report(error.help("use `t` as it is, or choose another name"));
        }
        if let Some((first, _)) =
            self.scope.values.insert(&name.text, (name.span, Definition::Pending))
        {
            self.report_twice(name, first);
            self.scope.values.insert(&name.text, (first, Definition::Done(Err(Reported))));
        }
    }

    pub(super) fn report_twice(&mut self, name: &Name, first: Span) {
        let error = Diagnostic::error(name.span, format!("`{}` is declared twice", name.text));
        self.report(error.label(first, "first declared here").help("rename one of them"));
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.scope.values.contains_key(name)
    }

    pub(super) fn define(&mut self, name: &'a Name, value: Checked<Value>) {
        if let Some((_, definition @ Definition::Pending)) =
            self.scope.values.get_mut(name.text.as_str())
        {
            *definition = Definition::Done(value);
        }
        if let Ok(Value::Matrix(id)) = value
            && !matches!(self.graph[id].op, Op::Constant(_) | Op::Identity | Op::Time)
        {
            self.model.names.entry(id).or_insert_with(|| name.text.clone());
        }
    }

    pub(super) fn look_up(&mut self, name: &str, span: Span) -> Checked<Value> {
        if let Some(&value) = self.scope.locals.get(name) {
            return Ok(value);
        }
        match (self.scope.values.get(name), name) {
            (Some(&(_, Definition::Done(value))), _) => value,
            (Some(&(place, Definition::Pending)), _) => {
                let error =
                    Diagnostic::error(span, format!("`{name}` is used before it has a value"));
                let error = error.label(place, "it is defined here");
                Err(self
                    .report(error.help("define it above its uses; a size can only use a `dim`")))
            }
            (None, "t") => Ok(Value::Matrix(self.graph.time())),
            (None, "pi") => Ok(Value::Matrix(self.graph.number(PI))),
            (None, "I") => Ok(Value::Identity(self.graph.number(1.0))),
            (None, "random") => {
                let ty = self.only_in_from("random", span)?;
                // Seeds count from zero, so that moving a line does not change the numbers.
                let seed =
                    self.model.unknowns.iter().filter(|unknown| unknown.guess.is_some()).count();
                Ok(Value::Matrix(self.graph.intern(Op::Random(seed as u64), &[], ty)))
            }
            (None, _) => {
                let help = self.advice_on(name);
                self.fail_with(span, format!("`{name}` is not declared"), help)
            }
        }
    }

    fn advice_on(&self, name: &str) -> String {
        let locals = self.scope.locals.keys().copied();
        let known = self.scope.values.keys().copied().chain(locals).chain(["pi", "random"]);
        if self.scope.functions.contains_key(name) || calls::is_built_in(name) {
            format!("`{name}` is a function: call it as `{name}(…)`")
        } else if let Some(near) = nearest(name, known) {
            format!("did you mean `{near}`?")
        } else if matches!(name, "i" | "j") {
            "the imaginary unit is written `1i`".into()
        } else {
            "declare it as an `input`, a `param`, a `let` or an `unknown`".into()
        }
    }

    /// The type of the unknown being guessed, for something that has no derivative.
    pub(super) fn only_in_from(&mut self, name: &str, span: Span) -> Checked<Type> {
        match self.guessing {
            Some(ty) => Ok(ty),
            None => self.fail_with(
                span,
                format!("`{name}` can only be used after `from`"),
                "it gives a first guess; to follow it over time, make it an `unknown` with an equation",
            ),
        }
    }
}
