//! Matrices written as rows of blocks.

use std::collections::HashMap;

use super::value::Value;
use super::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::graph::{Id, Type};
use crate::source::Span;
use crate::syntax::ast::Expr;

impl<'a> Checker<'a> {
    pub(super) fn block(&mut self, rows: &'a [Vec<Expr>], span: Span) -> Checked<Id> {
        let values: Vec<_> = rows.iter().map(|row| self.evaluate_all(row)).collect();
        let values = values.into_iter().collect::<Checked<Vec<_>>>()?;
        self.assemble(rows, &values, span)
    }

    fn assemble(&mut self, rows: &[Vec<Expr>], values: &[Vec<Value>], span: Span) -> Checked<Id> {
        let (mut parts, mut height, mut width) = (Vec::new(), 0, None);
        let widths = self.widths(values);
        for (exprs, row) in rows.iter().zip(values) {
            let mut ids = Vec::new();
            let beside = row.iter().find_map(|value| match *value {
                Value::Matrix(id) => Some(self.graph.ty(id).rows),
                Value::Identity(_) => None,
            });
            for (position, (expr, &value)) in exprs.iter().zip(row).enumerate() {
                // `I` takes its size from a block beside it, or else from one above or below it.
                ids.push(match beside.or_else(|| widths.get(&(row.len(), position)).copied()) {
                    Some(n) => self.sized_like(value, Type::SCALAR.reshaped([n, n]), expr.span)?,
                    None => self.sized(value, expr.span)?,
                });
            }
            height += self.height_of_row(exprs, &ids)?;
            let columns: usize = ids.iter().map(|&id| self.graph.ty(id).columns).sum();
            let expected = *width.get_or_insert(columns);
            if columns != expected {
                let whole = |row: &[Expr]| row[0].span.to(row[row.len() - 1].span);
                let message =
                    format!("this row is {columns} wide, but the first is {expected} wide");
                let error = Diagnostic::error(whole(exprs), message)
                    .label(whole(&rows[0]), "the first row");
                return Err(
                    self.report(error.help("every row must have the same number of columns"))
                );
            }
            parts.push(ids);
        }
        self.within_limits([height, width.unwrap_or(0)], span)?;
        Ok(self.graph.rows_of_blocks(&parts))
    }

    /// The width of each column of blocks, by the length of its rows and its position in them.
    fn widths(&self, values: &[Vec<Value>]) -> HashMap<(usize, usize), usize> {
        let mut widths = HashMap::new();
        for row in values {
            for (position, value) in row.iter().enumerate() {
                if let &Value::Matrix(id) = value {
                    widths.entry((row.len(), position)).or_insert(self.graph.ty(id).columns);
                }
            }
        }
        widths
    }

    fn height_of_row(&mut self, exprs: &[Expr], ids: &[Id]) -> Checked<usize> {
        let height = self.graph.ty(ids[0]).rows;
        let Some(odd) = ids.iter().position(|&id| self.graph.ty(id).rows != height) else {
            return Ok(height);
        };
        let (first, other) = ((ids[0], exprs[0].span), (ids[odd], exprs[odd].span));
        let error =
            self.mismatch(other.1, first, other, |a, b| format!("cannot put {b} beside {a}"));
        Err(self.report(
            error.help("blocks in a row must be equally tall; a block of zeros is `zeros(m, n)`"),
        ))
    }
}
