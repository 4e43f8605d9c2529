//! Equations, inequalities and the objective, and what must hold of the model as a whole.

use std::collections::BTreeSet;

use super::model::{Precision, Relation};
use super::operators::Operand;
use super::{Checked, Checker, census};
use crate::diagnostic::Diagnostic;
use crate::graph::{Depends, Id, Unary};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Statement, StatementKind};

/// The fields that every solution has, and the names that no Rust field can have.
const SOLUTION_FIELDS: [&str; 2] = ["residual", "status"];
const UNSPELLABLE: [&str; 5] = ["self", "Self", "super", "crate", "_"];

impl<'a> Checker<'a> {
    pub(super) fn check_relation(&mut self, statement: &'a Statement) -> Checked<()> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Equation { left, right, decay } => {
                let (a, b, decay) = (self.evaluate(left), self.evaluate(right), self.decay(decay));
                let [a, b] = self.pair((a?, left.span), (b?, right.span))?;
                // As `X^T = X` does at size 1, in a model that is written for any size.
                if a.0 == b.0 && self.graph.depends(a.0, Depends::Z) {
                    let message = "this equation always holds, and is left out";
                    self.report(Diagnostic::warning(span, message));
                    return Ok(());
                }
                let bare_zero =
                    [left, right].iter().any(|side| matches!(side.kind, ExprKind::Number(0.0)));
                let difference = self.difference(a, b, bare_zero, span)?;
                self.model.equations.push(Relation { difference, decay: decay?, span });
            }
            StatementKind::Inequality { sides, decay } => {
                let (values, decay) = (self.evaluate_all(sides)?, self.decay(decay)?);
                for (values, exprs) in values.windows(2).zip(sides.windows(2)) {
                    let [a, b] =
                        self.pair((values[0], exprs[0].span), (values[1], exprs[1].span))?;
                    let what = "a side of an inequality";
                    let (a, b) =
                        ((self.real(a.0, a.1, what)?, a.1), (self.real(b.0, b.1, what)?, b.1));
                    let broadcast =
                        self.graph.ty(a.0).is_scalar() || self.graph.ty(b.0).is_scalar();
                    let difference = self.difference(a, b, broadcast, span)?;
                    self.model.inequalities.push(Relation { difference, decay, span });
                }
            }
            StatementKind::Objective { maximize, value } => {
                self.check_objective(value, *maximize, span)?
            }
            _ => {}
        }
        Ok(())
    }

    fn decay(&mut self, decay: &'a Option<Expr>) -> Checked<f64> {
        let Some(expr) = decay else { return Ok(1.0) };
        match self.constant(expr, "a decay")? {
            value if value > 0.0 => Ok(value),
            value => self.fail(expr.span, format!("a decay must be positive, but is {value}")),
        }
    }

    fn difference(&mut self, a: Operand, b: Operand, broadcast: bool, span: Span) -> Checked<Id> {
        if !broadcast && self.graph.ty(a.0).shape() != self.graph.ty(b.0).shape() {
            let error =
                self.mismatch(span, a, b, |a, b| format!("the sides differ in shape: {a} and {b}"));
            let error = self.advise_on_scalar(error, "", a.0, b.0);
            return Err(self.report(error));
        }
        let difference = self.graph.sub(a.0, b.0);
        self.expect_unknown(difference, span)
    }

    fn expect_unknown(&mut self, id: Id, span: Span) -> Checked<Id> {
        if self.graph.depends(id, Depends::Z) {
            return Ok(id);
        }
        self.fail_with(
            span,
            "this does not depend on any unknown",
            "declare what is tracked with `unknown`; to name a value, use `let`",
        )
    }

    fn check_objective(&mut self, expr: &'a Expr, maximize: bool, span: Span) -> Checked<()> {
        let value = self.matrix(expr)?;
        let ty = self.graph.ty(value);
        if !ty.is_scalar() {
            let help = "reduce it with `sum`, `trace`, `dot` or `norm`";
            return self.fail_with(
                expr.span,
                format!("an objective must be a scalar, but this is {ty}"),
                help,
            );
        }
        if ty.complex && !self.is_hermitian(value) {
            let warning = Diagnostic::warning(
                expr.span,
                "this objective may be complex; its real part is used",
            );
            self.report(warning.help("declare its matrices `hermitian`, or write `re(…)`"));
        }
        if self.model.objective.is_some() {
            return self.fail_with(
                span,
                "a model can have only one objective",
                "add them up, with weights",
            );
        }
        let value = self.graph.map(Unary::Re, value);
        self.expect_unknown(value, expr.span)?;
        self.model.objective = Some(if maximize { self.graph.neg(value) } else { value });
        Ok(())
    }

    pub(super) fn check_whole(&mut self, name: Span) {
        let model = &self.model;
        let relations =
            model.equations.iter().chain(&model.inequalities).map(|relation| relation.difference);
        let mut roots: Vec<Id> = relations.chain(model.objective).collect();
        let constrained = self.graph.reachable(&roots);
        roots.extend(model.outputs.iter().map(|output| output.value));
        roots.extend(model.unknowns.iter().filter_map(|unknown| unknown.guess));
        roots.extend(model.params.iter().map(|param| param.default));

        let mut errors = self.faults_in_names(name);
        errors.extend(census::check_reals(&self.graph, model, name).err());
        if model.unknowns.is_empty() {
            let error = Diagnostic::error(name, "this model has nothing to track");
            errors.push(error.help("declare an `unknown`, and write an equation for it"));
        }
        for unknown in model
            .unknowns
            .iter()
            .filter(|unknown| constrained.binary_search(&unknown.packed).is_err())
        {
            let message = format!(
                "the unknown `{}` is not used in any equation, inequality or objective",
                unknown.symbol.name
            );
            errors.push(
                Diagnostic::error(unknown.symbol.span, message)
                    .help("write an equation for it, or remove it"),
            );
        }
        if model.options.precision == Precision::Single {
            for id in self.graph.reachable(&roots) {
                let Some((value, &span)) = self.graph.as_constant(id).zip(self.constants.get(&id))
                else {
                    continue;
                };
                if value.l1_norm() > f32::MAX.into() {
                    let error = Diagnostic::error(span, "this constant is not finite in `f32`");
                    errors.push(error.help("rescale the model, or use `precision = f64`"));
                }
            }
        }
        errors.into_iter().for_each(|error| _ = self.report(error));
    }

    /// The names that would clash in generated code or in a CSV file.
    fn faults_in_names(&self, model_name: Span) -> Vec<Diagnostic> {
        let model = &self.model;
        let has_multipliers =
            model.objective.is_some() && model.equations.len() + model.inequalities.len() > 0;
        let mut faults = Vec::new();
        if UNSPELLABLE.contains(&model.name.as_str())
            || matches!(&*model.name, "f32" | "f64")
            || model.name.starts_with("__")
        {
            faults
                .push((model_name, format!("a tracker's type cannot be called `{}`", model.name)));
        }
        for symbol in model.unknowns.iter().map(|unknown| &unknown.symbol).chain(&model.outputs) {
            let name = symbol.name.as_str();
            if UNSPELLABLE.contains(&name) {
                faults.push((
                    symbol.span,
                    format!("a field of a Rust struct cannot be called `{name}`"),
                ));
            } else if SOLUTION_FIELDS.contains(&name) || (has_multipliers && name == "multipliers")
            {
                faults.push((symbol.span, format!("every solution already has a field `{name}`")));
            }
        }
        let mut seen = BTreeSet::new();
        for symbol in model
            .inputs
            .iter()
            .map(|input| &input.symbol)
            .filter(|symbol| !seen.insert(&symbol.name))
        {
            faults.push((
                symbol.span,
                format!("`{}` names both an input and the rate of another", symbol.name),
            ));
        }
        faults
            .into_iter()
            .map(|(span, message)| Diagnostic::error(span, message).help("choose another name"))
            .collect()
    }
}
