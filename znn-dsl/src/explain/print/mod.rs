//! Spelling a derivation. The brackets and the signs are decided here, once, for every notation.

mod escape;
pub(super) mod latex;
mod math;
pub(super) mod text;

use num_complex::Complex64;

use super::expr::{Expr, Kind, Operator};

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Sum,
    Product,
    Power,
    Atom,
}

fn level(expr: &Expr) -> Level {
    match &expr.kind {
        Kind::Sum(_) => Level::Sum,
        Kind::Term(number, factors) => match factors[..] {
            _ if expr.is_negative() => Level::Sum,
            [] if has_two_parts(*number) => Level::Sum,
            [] if number.im == 0.0 && !super::expr::decimal(number.re).contains('e') => Level::Atom,
            _ => Level::Product,
        },
        Kind::Chain(_) | Kind::Binary(Operator::Divide | Operator::EntryMultiply, _) => {
            Level::Product
        }
        Kind::Binary(..) | Kind::Transpose(..) => Level::Power,
        _ => Level::Atom,
    }
}

fn has_two_parts(number: Complex64) -> bool {
    number.re != 0.0 && number.im != 0.0
}

/// A way to spell expressions.
trait Notation {
    /// What stands between two factors.
    const TIMES: &str;

    fn real(&self, value: f64) -> String;

    fn imaginary(&self, value: f64) -> String;

    fn bracketed(&self, expr: &Expr) -> String;

    /// Whether this notation writes the function that `expr` calls as a sign between operands.
    fn binds_loosely(&self, _expr: &Expr) -> bool {
        false
    }

    /// Anything but a sum or a product.
    fn other(&self, expr: &Expr) -> String;

    /// `expr`, in brackets unless it holds together at least this tightly.
    fn operand(&self, expr: &Expr, least: Level) -> String {
        let own = if self.binds_loosely(expr) { Level::Product } else { level(expr) };
        if own < least { self.bracketed(expr) } else { self.spell(expr) }
    }

    fn spell(&self, expr: &Expr) -> String {
        match &expr.kind {
            Kind::Sum(terms) => self.sum(terms),
            Kind::Term(..) if expr.is_negative() => {
                format!("-{}", self.operand(&-expr.clone(), Level::Product))
            }
            Kind::Term(number, factors) if factors.is_empty() && expr.ty.is_scalar() => {
                self.number(*number)
            }
            Kind::Term(number, factors) if !factors.is_empty() => self.term(*number, factors),
            Kind::Chain(factors) => self.term(Complex64::ONE, factors),
            _ => self.other(expr),
        }
    }

    fn number(&self, Complex64 { re, im }: Complex64) -> String {
        match (re, im) {
            (_, 0.0) => self.real(re),
            (0.0, _) => self.imaginary(im),
            _ => {
                let sign = if im < 0.0 { '-' } else { '+' };
                format!("{} {sign} {}", self.real(re), self.imaginary(im.abs()))
            }
        }
    }

    /// The first positive term leads. An identity takes its size from the terms beside it.
    fn sum(&self, terms: &[Expr]) -> String {
        let is_identity = |term: &Expr| term.factors().1.iter().any(|f| f.kind == Kind::Identity);
        let sized = !terms.iter().all(is_identity);
        let lead = terms.iter().position(|term| !term.is_negative()).unwrap_or(0);
        let mut text = String::new();
        for term in [&terms[lead..=lead], &terms[..lead], &terms[lead + 1..]].into_iter().flatten()
        {
            text += match (text.is_empty(), term.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let mut term = if term.is_negative() { -term.clone() } else { term.clone() };
            if sized && is_identity(&term) {
                let identity = Expr::name("I", term.ty, None);
                term = term.split_scalars().0 * identity;
            }
            text += &self.operand(&term, Level::Product);
        }
        text
    }

    fn term(&self, number: Complex64, factors: &[Expr]) -> String {
        // A number in front of a quotient belongs to its numerator.
        if let [quotient @ Expr { kind: Kind::Binary(Operator::Divide, pair), .. }] = factors {
            let [above, below] = (**pair).clone();
            let kind = Kind::Binary(Operator::Divide, Box::new([above.scaled(number), below]));
            return self.other(&Expr { kind, ..*quotient });
        }
        let least = if factors.len() == 1 { Level::Product } else { Level::Power };
        let number = (number != Complex64::ONE).then(|| Expr::number(number));
        let number = number.map(|number| self.operand(&number, Level::Product));
        let factors = factors.iter().map(|factor| self.operand(factor, least));
        number.into_iter().chain(factors).collect::<Vec<_>>().join(Self::TIMES)
    }

    fn list(&self, items: &[Expr], separator: &str) -> String {
        items.iter().map(|item| self.spell(item)).collect::<Vec<_>>().join(separator)
    }
}

/// `k`, `k+1` or `k-2`.
fn offset(index: &str, offset: i64) -> String {
    if offset == 0 { index.into() } else { format!("{index}{offset:+}") }
}

/// The indices of a part: one for a vector, and two for a matrix.
fn indices(whole: &Expr, ranges: &[std::ops::Range<usize>; 2], [to, comma]: [&str; 2]) -> String {
    let ranges = match whole.ty.shape() {
        [_, 1] => &ranges[..1],
        [1, _] => &ranges[1..],
        _ => ranges,
    };
    let spelled = ranges.iter().map(|range| match range.len() {
        1 => range.start.to_string(),
        _ => format!("{}{to}{}", range.start, range.end),
    });
    spelled.collect::<Vec<_>>().join(comma)
}

/// Adds `text` to `out` in lines of at most `width` characters, where its spaces allow that.
fn wrap(out: &mut String, text: &str, width: usize, [first, later]: [&str; 2]) {
    *out += first;
    let (mut column, mut is_empty) = (first.len(), true);
    for word in text.split_ascii_whitespace() {
        let len = word.chars().count();
        if !is_empty && column + 1 + len > width {
            *out += "\n";
            *out += later;
            column = later.len();
        } else if !is_empty {
            *out += " ";
            column += 1;
        }
        *out += word;
        (column, is_empty) = (column + len, false);
    }
    *out += "\n";
}
