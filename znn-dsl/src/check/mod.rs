//! The second stage: names, shapes and settings are checked, and expressions become graph nodes.
//!
//! It reports every error that it can. A name whose definition failed stays declared, and fails
//! silently where it is used, so that one mistake gives one message.

mod blocks;
mod calls;
mod census;
mod declarations;
mod expression;
mod indexing;
pub mod model;
mod operators;
mod relations;
mod scope;
mod settings;
mod value;

use std::collections::{BTreeMap, HashMap};

use model::Model;
use scope::Scope;
use value::Value;

use crate::diagnostic::{Diagnostic, Severity};
use crate::graph::{Graph, Id, Type};
use crate::limits::MAX_ERRORS;
use crate::source::Span;
use crate::syntax::ast::{self, Binding, StatementKind};

/// An error has been reported.
#[derive(Clone, Copy, Debug)]
struct Reported;

type Checked<T> = Result<T, Reported>;

struct Checker<'a> {
    graph: Graph,
    model: Model,
    scope: Scope<'a>,
    /// The last override of each name.
    overrides: BTreeMap<&'a str, &'a Binding>,
    diagnostics: Vec<Diagnostic>,
    /// The type of the unknown whose `from` is being checked.
    guessing: Option<Type>,
    /// The calls of a `fn` that are being expanded, outermost first.
    calls: Vec<&'a ast::Name>,
    /// The result of each expansion so far, by function and arguments.
    expansions: HashMap<(&'a str, Vec<Value>), Value>,
    /// The value of each parameter at first, and of what has been worked out from those.
    defaults: HashMap<Id, Id>,
    /// Where each constant first appeared.
    constants: BTreeMap<Id, Span>,
    depth: usize,
    operations: usize,
    /// How many errors have been found, counting those that were found again.
    errors: usize,
}

/// Checks a model. On success the diagnostics are warnings.
///
/// With no `default_tau` the sampling gap is not known yet, and stability goes unchecked.
pub(crate) fn check(
    tree: &ast::Model,
    overrides: &[Binding],
    default_tau: Option<f64>,
) -> Result<(Graph, Model, Vec<Diagnostic>), Vec<Diagnostic>> {
    let mut checker = Checker {
        graph: Graph::default(),
        model: Model { name: tree.name.text.clone(), docs: tree.docs.clone(), ..Model::default() },
        scope: Scope::default(),
        overrides: overrides.iter().map(|binding| (binding.name.text.as_str(), binding)).collect(),
        diagnostics: Vec::new(),
        guessing: None,
        calls: Vec::new(),
        expansions: HashMap::new(),
        defaults: HashMap::new(),
        constants: BTreeMap::new(),
        depth: 0,
        operations: 0,
        errors: 0,
    };
    checker.run(tree, default_tau);
    let failed = checker.has_failed();
    let Checker { graph, model, mut diagnostics, .. } = checker;
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup();
    if failed {
        diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error);
        return Err(diagnostics);
    }
    Ok((graph, model, diagnostics))
}

impl<'a> Checker<'a> {
    /// Sizes, functions, inputs and unknowns can be used anywhere; other names after their line.
    fn run(&mut self, tree: &'a ast::Model, default_tau: Option<f64>) {
        if let Err(error) = census::check(tree) {
            self.report(error);
            return;
        }
        let statements = &tree.statements;
        statements.iter().for_each(|statement| self.announce(statement));
        for statement in statements {
            if let StatementKind::Dim(bindings) = &statement.kind {
                bindings.iter().for_each(|binding| self.define_dim(binding));
            }
        }
        statements.iter().for_each(|statement| self.declare_signals(statement));
        statements.iter().for_each(|statement| self.define_values(statement));
        statements.iter().for_each(|statement| self.check_guess(statement));
        statements.iter().for_each(|statement| _ = self.check_relation(statement));
        self.check_settings(statements, default_tau);
        if !self.has_failed() {
            self.check_whole(tree.name.span);
        }
    }

    fn has_failed(&self) -> bool {
        self.errors > 0
    }

    /// Fails once no further error would be shown.
    fn go_on(&self) -> Checked<()> {
        if self.errors < MAX_ERRORS { Ok(()) } else { Err(Reported) }
    }

    fn report(&mut self, mut diagnostic: Diagnostic) -> Reported {
        if let Some(call) = self.calls.first() {
            diagnostic = diagnostic.label(call.span, format!("in this call of `{}`", call.text));
        }
        let repeated = |known: &Diagnostic| {
            known.span == diagnostic.span && known.message == diagnostic.message
        };
        let shown = self.go_on().is_ok() && !self.diagnostics.iter().any(repeated);
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        if shown {
            self.diagnostics.push(diagnostic);
        }
        Reported
    }

    fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Checked<T> {
        Err(self.report(Diagnostic::error(span, message)))
    }

    fn fail_with<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Checked<T> {
        Err(self.report(Diagnostic::error(span, message).help(help)))
    }
}
