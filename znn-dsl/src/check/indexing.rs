//! Entries and parts of a matrix.

use std::ops::Range;

use super::{Checked, Checker};
use crate::graph::Id;
use crate::source::Span;
use crate::syntax::ast::{Expr, Index};

impl<'a> Checker<'a> {
    pub(super) fn index(
        &mut self,
        operand: &'a Expr,
        indices: &'a [Index],
        span: Span,
    ) -> Checked<Id> {
        let whole = self.matrix(operand)?;
        let ty = self.graph.ty(whole);
        let (rows, columns) = match indices {
            [index] if ty.columns == 1 => (self.range(index, ty.rows, "entries")?, 0..1),
            [index] if ty.rows == 1 => (0..1, self.range(index, ty.columns, "entries")?),
            [row, column] => {
                (self.range(row, ty.rows, "rows")?, self.range(column, ty.columns, "columns")?)
            }
            _ => {
                let help =
                    format!("write `[i, j]` for an entry, or `[i, 0..{}]` for a row", ty.columns);
                return self.fail_with(span, format!("{ty} needs two indices"), help);
            }
        };
        Ok(self.graph.part(whole, [rows.start, columns.start], [rows.len(), columns.len()]))
    }

    fn range(&mut self, index: &'a Index, len: usize, what: &str) -> Checked<Range<usize>> {
        let (start, end, span) = match index {
            Index::At(expr) => {
                let at = self.integer(expr, "an index")?;
                if !(0..len as i64).contains(&at) {
                    let message = format!("the index {at} is out of range: there are {len} {what}");
                    return self.fail_with(
                        expr.span,
                        message,
                        format!("indices start at 0, so the last is {}", len - 1),
                    );
                }
                (at, at + 1, expr.span)
            }
            Index::Range(start, end, span) => {
                let start =
                    start.as_ref().map_or(Ok(0), |start| self.integer(start, "an index"))?;
                (
                    start,
                    end.as_ref().map_or(Ok(len as i64), |end| self.integer(end, "an index"))?,
                    *span,
                )
            }
        };
        let help = format!(
            "indices start at 0 and a range excludes its end, so all of them are `0..{len}`"
        );
        if start < 0 || end > len as i64 {
            return self.fail_with(
                span,
                format!("the range {start}..{end} is out of range: there are {len} {what}"),
                help,
            );
        }
        if start >= end {
            return self.fail_with(span, format!("the range {start}..{end} is empty"), help);
        }
        Ok(start as usize..end as usize)
    }
}
