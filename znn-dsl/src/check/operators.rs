//! The binary operators, and the shapes that they accept.

use super::value::Value;
use super::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::graph::{Binary, Id, Type};
use crate::source::Span;
use crate::syntax::ast::{Link, Operator};

/// The largest power of a matrix.
const MAX_EXPONENT: f64 = 1e6;

/// An operand, and where it is written.
pub(super) type Operand = (Id, Span);

impl Checker<'_> {
    pub(super) fn binary(
        &mut self,
        link: &Link,
        (left, span): (Value, Span),
        right: Value,
    ) -> Checked<Value> {
        if let Some(result) = self.with_identity(link.operator, left, right) {
            return Ok(result);
        }
        let [a, b] = self.pair((left, span), (right, link.operand.span))?;
        let result = match link.operator {
            Operator::Add => self.add(Binary::Add, link.span, a, b),
            Operator::Subtract => self.add(Binary::Sub, link.span, a, b),
            Operator::Multiply => self.multiply(link.span, a, b),
            Operator::Divide if !self.graph.ty(b.0).is_scalar() => {
                let error =
                    self.mismatch(link.span, a, b, |a, b| format!("cannot divide {a} by {b}"));
                Err(self.report(error.help(
                    "`/` divides by a scalar; use `./` for each entry, or multiply by `inv(…)`",
                )))
            }
            Operator::Divide | Operator::EntryDivide if self.graph.is(b.0, 0.0) => {
                self.fail(span.to(b.1), "this divides by zero, and is not finite")
            }
            Operator::Divide | Operator::EntryDivide => {
                self.entrywise(Binary::Div, link.span, a, b)
            }
            Operator::Power => self.power(link.span, a, b),
            Operator::EntryMultiply => self.entrywise(Binary::Mul, link.span, a, b),
            Operator::EntryPower => self.entrywise(Binary::Pow, link.span, a, b),
        };
        result.map(Value::Matrix)
    }

    /// The operations in which `I` needs no size.
    fn with_identity(&mut self, operator: Operator, left: Value, right: Value) -> Option<Value> {
        use Value::{Identity, Matrix};
        let graph = &mut self.graph;
        Some(match (operator, left, right) {
            (Operator::Add, Identity(a), Identity(b)) => Identity(graph.add(a, b)),
            (Operator::Subtract, Identity(a), Identity(b)) => Identity(graph.sub(a, b)),
            (Operator::Multiply, Identity(a), Identity(b)) => Identity(graph.mul(a, b)),
            (Operator::Multiply, Identity(scale), Matrix(other))
            | (Operator::Multiply, Matrix(other), Identity(scale)) => {
                let product = graph.mul(scale, other);
                if graph.ty(other).is_scalar() { Identity(product) } else { Matrix(product) }
            }
            (Operator::Divide, Identity(a), Matrix(b))
                if graph.ty(b).is_scalar() && !graph.is(b, 0.0) =>
            {
                Identity(graph.div(a, b))
            }
            _ => return None,
        })
    }

    /// Two values side by side, where `I` takes the other's size.
    pub(super) fn pair(
        &mut self,
        (a, a_span): (Value, Span),
        (b, b_span): (Value, Span),
    ) -> Checked<[Operand; 2]> {
        let ty = match (a, b) {
            (Value::Matrix(id), _) | (_, Value::Matrix(id)) => self.graph.ty(id),
            _ => Type::SCALAR,
        };
        Ok([(self.sized_like(a, ty, a_span)?, a_span), (self.sized_like(b, ty, b_span)?, b_span)])
    }

    /// An error that shows both operands' shapes.
    pub(super) fn mismatch(
        &self,
        span: Span,
        a: Operand,
        b: Operand,
        message: impl FnOnce(Type, Type) -> String,
    ) -> Diagnostic {
        let (left, right) = (self.graph.ty(a.0), self.graph.ty(b.0));
        let error = Diagnostic::error(span, message(left, right));
        let error =
            error.label(a.1, format!("this is {left}")).label(b.1, format!("this is {right}"));
        if left.shape() == [right.columns, right.rows] {
            error.help("transpose one of them with `^T`")
        } else {
            error.help("their shapes must be the same")
        }
    }

    fn add(&mut self, function: Binary, span: Span, a: Operand, b: Operand) -> Checked<Id> {
        let (left, right) = (self.graph.ty(a.0), self.graph.ty(b.0));
        if left.shape() == right.shape() {
            return Ok(self.graph.zip(function, a.0, b.0));
        }
        let error = self.mismatch(span, a, b, |a, b| match function {
            Binary::Add => format!("cannot add {a} and {b}"),
            _ => format!("cannot subtract {b} from {a}"),
        });
        let sign = if function == Binary::Add { "+ " } else { "- " };
        let error = self.advise_on_scalar(error, sign, a.0, b.0);
        Err(self.report(error))
    }

    /// If one of `a` and `b` is a scalar, says how to make a matrix of it.
    pub(super) fn advise_on_scalar(
        &self,
        error: Diagnostic,
        prefix: &str,
        a: Id,
        b: Id,
    ) -> Diagnostic {
        let (scalar, matrix) = if self.graph.ty(a).is_scalar() { (a, b) } else { (b, a) };
        let Type { rows, columns, .. } = self.graph.ty(matrix);
        let text = match (self.graph.as_constant(scalar), self.model.names.get(&scalar)) {
            (Some(value), _) if value.im == 0.0 => value.re.to_string(),
            (_, Some(name)) => name.clone(),
            _ => "s".into(),
        };
        let fill = format!("`{prefix}{text}*ones({rows}, {columns})` for every entry");
        match self.graph.ty(scalar).is_scalar() {
            true if rows == columns => {
                error.help(format!("write `{prefix}{text}*I` for the diagonal, or {fill}"))
            }
            true => error.help(format!("write {fill}")),
            false => error,
        }
    }

    fn multiply(&mut self, span: Span, a: Operand, b: Operand) -> Checked<Id> {
        let (left, right) = (self.graph.ty(a.0), self.graph.ty(b.0));
        if left.is_scalar() || right.is_scalar() || left.columns == right.rows {
            return Ok(self.graph.product(a.0, b.0));
        }
        let mut help = format!(
            "the left's columns ({}) must match the right's rows ({})",
            left.columns, right.rows
        );
        if left.shape() == right.shape() {
            help += "; transpose one with `^T`, or multiply entry by entry with `.*`";
        }
        let error = self.mismatch(span, a, b, |a, b| format!("cannot multiply {a} by {b}"));
        Err(self.report(error.help(help)))
    }

    pub(super) fn entrywise(
        &mut self,
        function: Binary,
        span: Span,
        a: Operand,
        b: Operand,
    ) -> Checked<Id> {
        let (left, right) = (self.graph.ty(a.0), self.graph.ty(b.0));
        if left.is_scalar() || right.is_scalar() || left.shape() == right.shape() {
            return Ok(self.graph.zip(function, a.0, b.0));
        }
        let error =
            self.mismatch(span, a, b, |a, b| format!("cannot pair the entries of {a} and {b}"));
        Err(self.report(error))
    }

    fn power(&mut self, span: Span, base: Operand, exponent: Operand) -> Checked<Id> {
        let (left, right) = (self.graph.ty(base.0), self.graph.ty(exponent.0));
        if left.is_scalar() && right.is_scalar() {
            return Ok(self.graph.zip(Binary::Pow, base.0, exponent.0));
        }
        if !right.is_scalar() || !left.is_square() {
            let error = self.mismatch(span, base, exponent, |a, b| {
                format!("cannot raise {a} to the power of {b}")
            });
            return Err(self.report(error.help("use `.^` for the power of each entry")));
        }
        match self.graph.as_constant(exponent.0) {
            Some(power)
                if power.im == 0.0 && power.re.fract() == 0.0 && power.re.abs() <= MAX_EXPONENT =>
            {
                Ok(self.graph.matrix_power(base.0, power.re as i64))
            }
            _ => self.fail_with(
                exponent.1,
                format!(
                    "the power of a matrix must be a constant whole number, up to {MAX_EXPONENT}"
                ),
                "use `.^` for the power of each entry; a root is an `unknown`, as in `X*X = A`",
            ),
        }
    }
}
