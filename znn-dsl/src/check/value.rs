//! What an expression evaluates to, and the ways in which a context constrains it.

use super::{Checked, Checker};
use crate::graph::Algebra;
use crate::graph::{Depends, Id, Mirror, Type, Unary};
use crate::limits::{MAX_DIMENSION, MAX_ENTRIES};
use crate::source::Span;
use crate::syntax::ast::Expr;

/// The value of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Matrix(Id),
    /// This scalar times an identity matrix whose size is not known yet.
    Identity(Id),
}

impl<'a> Checker<'a> {
    /// A value that must have a size by now.
    pub(super) fn sized(&mut self, value: Value, span: Span) -> Checked<Id> {
        match value {
            Value::Matrix(id) => Ok(id),
            Value::Identity(_) => {
                self.fail_with(span, "the size of `I` cannot be inferred here", "write `eye(n)`")
            }
        }
    }

    /// A value, where `I` takes the given shape.
    pub(super) fn sized_like(&mut self, value: Value, ty: Type, span: Span) -> Checked<Id> {
        match value {
            Value::Matrix(id) => Ok(id),
            Value::Identity(scale) if ty.is_square() => {
                let identity = self.graph.identity(ty.with_complex(false));
                Ok(self.graph.mul(scale, identity))
            }
            Value::Identity(_) => {
                self.fail(span, format!("`I` is square, but here it must be {ty}"))
            }
        }
    }

    pub(super) fn matrix(&mut self, expr: &'a Expr) -> Checked<Id> {
        let value = self.evaluate(expr)?;
        self.sized(value, expr.span)
    }

    /// A real number that is known while compiling.
    pub(super) fn constant(&mut self, expr: &'a Expr, what: &str) -> Checked<f64> {
        let id = self.matrix(expr)?;
        let ty = self.graph.ty(id);
        match self.graph.as_constant(id) {
            Some(value) if ty.is_scalar() && value.im == 0.0 => Ok(value.re),
            _ if !ty.is_scalar() => {
                self.fail(expr.span, format!("{what} must be a number, but this is {ty}"))
            }
            Some(_) => self.fail(expr.span, format!("{what} must be real")),
            None if self.graph.depends(id, Depends::PARAMS) => self.fail_with(
                expr.span,
                format!("{what} must be known when the model is compiled"),
                "a `param` can change at run time; use a `dim` or a `let`",
            ),
            None => self.fail(expr.span, format!("{what} must be a constant")),
        }
    }

    pub(super) fn integer(&mut self, expr: &'a Expr, what: &str) -> Checked<i64> {
        match self.constant(expr, what)? {
            value if value.fract() != 0.0 => {
                self.fail(expr.span, format!("{what} must be a whole number, but is {value}"))
            }
            value if value.abs() > 1e15 => {
                self.fail(expr.span, format!("{what} is too large: {value:e}"))
            }
            value => Ok(value as i64),
        }
    }

    /// A number of rows or columns.
    pub(super) fn size(&mut self, expr: &'a Expr) -> Checked<usize> {
        match self.integer(expr, "a size")? {
            size @ ..1 => self.fail(expr.span, format!("a size must be at least 1, but is {size}")),
            size if size > MAX_DIMENSION as i64 => self
                .fail(expr.span, format!("the size {size} is over the limit of {MAX_DIMENSION}")),
            size => Ok(size as usize),
        }
    }

    pub(super) fn within_limits(&mut self, [rows, columns]: [usize; 2], span: Span) -> Checked<()> {
        if rows.saturating_mul(columns) <= MAX_ENTRIES {
            return Ok(());
        }
        self.fail(
            span,
            format!("a {rows}×{columns} matrix is over the limit of {MAX_ENTRIES} entries"),
        )
    }

    /// A value that must be real, though its type may be complex, as that of `x^H*x` is.
    pub(super) fn real(&mut self, id: Id, span: Span, what: &str) -> Checked<Id> {
        if self.graph.ty(id).complex && !Algebra::new(&self.graph).is_real(id) {
            return self.fail_with(
                span,
                format!("{what} must be real, but this is complex"),
                "take `re(…)` or `abs(…)`, or declare its matrices `hermitian`",
            );
        }
        Ok(self.graph.map(Unary::Re, id))
    }

    pub(super) fn is_hermitian(&self, id: Id) -> bool {
        Algebra::new(&self.graph).is(id, Mirror::Hermitian)
    }
}
