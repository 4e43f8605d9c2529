//! Builds expressions from a parse tree that fits the grammar, and bounds their height.

use std::collections::HashMap;

use super::ast::{Expr, ExprKind, Index, Link, Name, Operator};
use super::grammar::{Pair, Rule, next, parts, required};
use super::screen::too_deep;
use super::tokens::Tokens;
use super::{MAX_DEPTH, Parsed};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// Builds a `sum`. What is in brackets is built first, so the stack does not grow with the nesting.
pub fn expression(tokens: &Tokens, pair: Pair) -> Parsed<Expr> {
    let mut inner = Inner::default();
    let sums = pair.clone().into_inner().flatten().filter(|part| part.as_rule() == Rule::sum);
    for sum in sums.collect::<Vec<_>>().into_iter().rev() {
        let start = sum.as_span().start();
        let built = chain(tokens, &mut inner, sum);
        inner.0.insert(start, built);
    }
    Ok(chain(tokens, &mut inner, pair)?.expr)
}

pub fn name(tokens: &Tokens, pair: &Pair) -> Name {
    Name { text: pair.as_str().to_owned(), span: tokens.span(pair) }
}

/// An expression, with the number of levels below its root.
struct Tree {
    expr: Expr,
    height: usize,
}

/// The bracketed sums that are built and wait for their parents, by their first byte.
#[derive(Default)]
struct Inner(HashMap<usize, Parsed<Tree>>);

impl Inner {
    fn take(&mut self, sum: &Pair) -> Parsed<Tree> {
        self.0.remove(&sum.as_span().start()).expect("a sum is built before the one around it")
    }
}

/// A node whose children are being built. Every [`Tree`] comes from one, so none is too high.
#[derive(Default)]
struct Node {
    height: usize,
}

impl Node {
    fn adopt(&mut self, child: Tree) -> Expr {
        self.height = self.height.max(child.height + 1);
        child.expr
    }

    fn adopt_all(&mut self, inner: &mut Inner, list: &Pair) -> Parsed<Vec<Expr>> {
        parts(list, Rule::sum).map(|part| Ok(self.adopt(inner.take(&part)?))).collect()
    }

    fn finish(self, kind: ExprKind, span: Span) -> Parsed<Tree> {
        if self.height > MAX_DEPTH {
            return Err(too_deep(span));
        }
        Ok(Tree { expr: Expr { kind, span }, height: self.height })
    }
}

fn tree(tokens: &Tokens, inner: &mut Inner, pair: Pair) -> Parsed<Tree> {
    match pair.as_rule() {
        Rule::product => chain(tokens, inner, pair),
        Rule::factor => factor(tokens, inner, pair),
        Rule::group => {
            let mut sum = inner.take(&required(&pair, Rule::sum))?;
            sum.expr.span = tokens.span(&pair);
            Ok(sum)
        }
        _ => primary(tokens, inner, &pair),
    }
}

fn primary(tokens: &Tokens, inner: &mut Inner, pair: &Pair) -> Parsed<Tree> {
    let mut node = Node::default();
    let number = || pair.as_str().trim_end_matches('i').parse().expect("Rust reads our numbers");
    let kind = match pair.as_rule() {
        Rule::number => ExprKind::Number(number()),
        Rule::imaginary => ExprKind::Imaginary(number()),
        Rule::call => {
            ExprKind::Call(name(tokens, &required(pair, Rule::name)), node.adopt_all(inner, pair)?)
        }
        Rule::block => {
            let mut rows = Vec::new();
            for row in parts(pair, Rule::row) {
                refuse_loose_signs(tokens, &row)?;
                rows.push(node.adopt_all(inner, &row)?);
            }
            ExprKind::Block(rows)
        }
        _ => ExprKind::Name(pair.as_str().to_owned()),
    };
    node.finish(kind, tokens.span(pair))
}

/// MATLAB reads `[1 -2]` as two entries, so to read it as one would be a silent trap.
fn refuse_loose_signs(tokens: &Tokens, row: &Pair) -> Parsed<()> {
    let operators = parts(row, Rule::sum).flat_map(|entry| entry.into_inner().skip(1).step_by(2));
    for index in operators.map(|operator| tokens.index_of(&operator)) {
        let sign = tokens.get(index);
        if !tokens.before(index).touches(&sign) && sign.touches(&tokens.get(index + 1)) {
            let (span, sign) = (sign.span, sign.text);
            let message = format!("this `{sign}` could start a new entry, or go on with the last");
            let help = format!("write `[a, {sign}b]` for two entries, or `[a {sign} b]` for one");
            return Err(Diagnostic::error(span, message).help(help));
        }
    }
    Ok(())
}

fn chain(tokens: &Tokens, inner: &mut Inner, pair: Pair) -> Parsed<Tree> {
    let span = tokens.span(&pair);
    let mut parts = pair.into_inner();
    let first = tree(tokens, inner, next(&mut parts))?;
    if parts.peek().is_none() {
        return Ok(first);
    }
    let mut node = Node::default();
    let first = Box::new(node.adopt(first));
    let mut links = Vec::new();
    while let Some(symbol) = parts.next() {
        let operand = node.adopt(tree(tokens, inner, next(&mut parts))?);
        links.push(link(tokens, &symbol, operand));
    }
    node.finish(ExprKind::Chain(first, links), span)
}

fn link(tokens: &Tokens, symbol: &Pair, operand: Expr) -> Link {
    let operator = match symbol.as_rule() {
        Rule::plus => Operator::Add,
        Rule::minus => Operator::Subtract,
        Rule::times => Operator::Multiply,
        Rule::over => Operator::Divide,
        Rule::power => Operator::Power,
        Rule::entry_times => Operator::EntryMultiply,
        Rule::entry_over => Operator::EntryDivide,
        _ => Operator::EntryPower,
    };
    Link { operator, span: tokens.span(symbol), operand }
}

/// What has been read of a factor, and waits for everything on its right.
enum Pending<'a> {
    Sign(Pair<'a>),
    /// A base, and its `^` or `.^`.
    Base(Tree, Pair<'a>),
}

/// Groups signs, powers, transposes and subscripts, without recursion.
fn factor(tokens: &Tokens, inner: &mut Inner, pair: Pair) -> Parsed<Tree> {
    let mut parts = pair.into_inner();
    // The leading signs are kept apart, as a transpose does not reach them.
    let (mut signs, mut powers) = (Vec::new(), Vec::new());
    let mut last = operand(tokens, inner, next(&mut parts), &mut signs)?;
    while let Some(part) = parts.next() {
        last = match part.as_rule() {
            Rule::subscript => subscript(tokens, inner, last, &part)?,
            Rule::transpose | Rule::adjoint => {
                transpose(tokens, settle(tokens, &mut powers, last)?, &part)?
            }
            _ => {
                powers.push(Pending::Base(last, part));
                operand(tokens, inner, next(&mut parts), &mut powers)?
            }
        };
    }
    signs.append(&mut powers);
    settle(tokens, &mut signs, last)
}

/// The primary of an operand, whose signs are left pending.
fn operand<'a>(
    tokens: &Tokens,
    inner: &mut Inner,
    pair: Pair<'a>,
    pending: &mut Vec<Pending<'a>>,
) -> Parsed<Tree> {
    let mut parts = pair.into_inner();
    let primary = next(&mut parts.by_ref().rev());
    pending.extend(parts.map(Pending::Sign));
    tree(tokens, inner, primary)
}

/// Applies all that is pending to `right`, the nearest first.
fn settle(tokens: &Tokens, pending: &mut Vec<Pending>, mut right: Tree) -> Parsed<Tree> {
    while let Some(left) = pending.pop() {
        let (mut node, end) = (Node::default(), right.expr.span);
        match left {
            Pending::Sign(sign) if sign.as_rule() == Rule::plus => {
                right.expr.span = tokens.span(&sign).to(end);
            }
            Pending::Sign(sign) => {
                let kind = ExprKind::Negate(Box::new(node.adopt(right)));
                right = node.finish(kind, tokens.span(&sign).to(end))?;
            }
            Pending::Base(base, symbol) => {
                let span = base.expr.span.to(end);
                let exponent = link(tokens, &symbol, node.adopt(right));
                let kind = ExprKind::Chain(Box::new(node.adopt(base)), vec![exponent]);
                right = node.finish(kind, span)?;
            }
        }
    }
    Ok(right)
}

fn transpose(tokens: &Tokens, matrix: Tree, mark: &Pair) -> Parsed<Tree> {
    let (mut node, span) = (Node::default(), matrix.expr.span.to(tokens.span(mark)));
    let kind =
        if mark.as_rule() == Rule::adjoint { ExprKind::Adjoint } else { ExprKind::Transpose };
    let matrix = Box::new(node.adopt(matrix));
    node.finish(kind(matrix), span)
}

fn subscript(tokens: &Tokens, inner: &mut Inner, matrix: Tree, pair: &Pair) -> Parsed<Tree> {
    let (mut node, span) = (Node::default(), matrix.expr.span.to(tokens.span(pair)));
    let matrix = Box::new(node.adopt(matrix));
    let mut indices = Vec::new();
    for part in parts(pair, Rule::index) {
        if indices.len() == 2 {
            return Err(Diagnostic::error(tokens.span(&part), "a matrix has only two indices")
                .help("write `x[i]` or `A[i, j]`"));
        }
        indices.push(index(tokens, inner, part, &mut node)?);
    }
    node.finish(ExprKind::Index(matrix, indices), span)
}

fn index(tokens: &Tokens, inner: &mut Inner, pair: Pair, node: &mut Node) -> Parsed<Index> {
    let span = tokens.span(&pair);
    let (mut start, mut end, mut is_range) = (None, None, false);
    for part in pair.into_inner() {
        match part.as_rule() {
            Rule::dots => is_range = true,
            _ if is_range => end = Some(node.adopt(inner.take(&part)?)),
            _ => start = Some(node.adopt(inner.take(&part)?)),
        }
    }
    Ok(match start {
        Some(at) if !is_range => Index::At(at),
        start => Index::Range(start, end, span),
    })
}
