//! Evaluating an expression to a node.

use super::value::Value;
use super::{Checked, Checker, Reported};
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, Id};
use crate::limits::{MAX_EXPANDED_DEPTH, MAX_OPERATIONS};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Function, Link, Name};

impl<'a> Checker<'a> {
    pub(super) fn evaluate(&mut self, expr: &'a Expr) -> Checked<Value> {
        self.spend(expr.span)?;
        self.depth += 1;
        let value = self.evaluate_kind(expr);
        self.depth -= 1;
        self.admit(value?, expr.span)
    }

    fn evaluate_kind(&mut self, expr: &'a Expr) -> Checked<Value> {
        match &expr.kind {
            &ExprKind::Number(value) => Ok(Value::Matrix(self.graph.number(value))),
            &ExprKind::Imaginary(value) => Ok(Value::Matrix(self.graph.imaginary(value))),
            ExprKind::Name(name) => self.look_up(name, expr.span),
            ExprKind::Negate(operand) => self.unary(operand, Graph::neg),
            ExprKind::Transpose(operand) => self.unary(operand, Graph::transpose),
            ExprKind::Adjoint(operand) => self.unary(operand, Graph::adjoint),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Block(rows) => self.block(rows, expr.span).map(Value::Matrix),
            ExprKind::Index(operand, indices) => {
                self.index(operand, indices, expr.span).map(Value::Matrix)
            }
            ExprKind::Call(name, arguments) => match self.scope.functions.get(name.text.as_str()) {
                Some(function) => self.expand(function, name, arguments),
                None => self.call_built_in(name, arguments, expr.span),
            },
        }
    }

    /// Counts an operation against the limits.
    fn spend(&mut self, span: Span) -> Checked<()> {
        self.go_on()?;
        if self.operations > MAX_OPERATIONS {
            return Err(Reported);
        }
        self.operations = self.graph.size().max(self.operations + 1);
        if self.operations > MAX_OPERATIONS {
            return self.fail_with(
                span,
                format!(
                    "the model has more than {MAX_OPERATIONS} operations, with each `fn` expanded"
                ),
                "write it with whole matrices, and give large constant ones as inputs",
            );
        }
        if self.depth >= MAX_EXPANDED_DEPTH {
            let message = format!(
                "expressions nest more than {MAX_EXPANDED_DEPTH} deep, with each `fn` expanded"
            );
            return self.fail_with(span, message, "name the inner parts with `let`");
        }
        Ok(())
    }

    /// Checks a result's size, and that it is finite if it is a constant.
    fn admit(&mut self, value: Value, span: Span) -> Checked<Value> {
        let (Value::Matrix(id) | Value::Identity(id)) = value;
        self.within_limits(self.graph.ty(id).shape(), span)?;
        match self.graph.as_constant(id) {
            Some(constant) if constant.is_nan() => self.fail_with(
                span,
                "this constant is not a number",
                "a real function stays real; for a complex result, give it a complex argument, such as `-1 + 0i`",
            ),
            Some(constant) if !constant.is_finite() => self.fail(span, "this constant is not finite"),
            Some(_) => {
                self.constants.entry(id).or_insert(span);
                Ok(value)
            }
            None => Ok(value),
        }
    }

    fn unary(&mut self, operand: &'a Expr, operation: fn(&mut Graph, Id) -> Id) -> Checked<Value> {
        Ok(match self.evaluate(operand)? {
            Value::Matrix(id) => Value::Matrix(operation(&mut self.graph, id)),
            Value::Identity(scale) => Value::Identity(operation(&mut self.graph, scale)),
        })
    }

    fn chain(&mut self, first: &'a Expr, links: &'a [Link]) -> Checked<Value> {
        let (mut left, mut span) = (self.evaluate(first), first.span);
        for link in links {
            let right = self.evaluate(&link.operand);
            left = left.and_then(|left| {
                let result = self.binary(link, (left, span), right?)?;
                self.admit(result, span.to(link.operand.span))
            });
            span = span.to(link.operand.span);
        }
        left
    }

    /// Evaluates all of `exprs`, so that each reports its own errors.
    pub(super) fn evaluate_all(&mut self, exprs: &'a [Expr]) -> Checked<Vec<Value>> {
        let values: Vec<_> = exprs.iter().map(|expr| self.evaluate(expr)).collect();
        values.into_iter().collect()
    }

    fn expand(
        &mut self,
        function: &'a Function,
        call: &'a Name,
        arguments: &'a [Expr],
    ) -> Checked<Value> {
        let values = self.evaluate_all(arguments)?;
        self.check_call(function, call, values.len())?;
        let key = (function.name.text.as_str(), values);
        if let Some(&value) = self.expansions.get(&key) {
            return Ok(value);
        }
        let names = function.parameters.iter().map(|parameter| parameter.text.as_str());
        let outer =
            std::mem::replace(&mut self.scope.locals, names.zip(key.1.iter().copied()).collect());
        self.calls.push(call);
        let value = self.evaluate(&function.body);
        self.calls.pop();
        self.scope.locals = outer;
        self.expansions.insert(key, value?);
        value
    }

    fn check_call(&mut self, function: &Function, call: &Name, given: usize) -> Checked<()> {
        let (name, expected) = (&call.text, function.parameters.len());
        let error = if self.calls.iter().any(|outer| outer.text == *name) {
            Diagnostic::error(call.span, format!("`{name}` calls itself"))
                .help("a `fn` is expanded where it is called, so it cannot recurse")
        } else if given != expected {
            let error =
                Diagnostic::error(call.span, wrong_count(name, &expected.to_string(), given));
            error.label(function.name.span, "it is defined here")
        } else {
            return Ok(());
        };
        Err(self.report(error))
    }
}

pub(super) fn wrong_count(name: &str, expected: &str, given: usize) -> String {
    let plural = if expected == "1" { "" } else { "s" };
    format!("`{name}` takes {expected} argument{plural}, but is given {given}")
}
