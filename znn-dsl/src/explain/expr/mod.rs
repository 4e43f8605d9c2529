//! Expressions as a person writes them: trees with flat sums and products, which simplify as they
//! are built. Unlike the graph's rules, theirs may change a value's rounding.
//!
//! Functions on a tree recurse. That is safe because the translator names any tree that grows wide.

mod algebra;
mod arrange;

use std::ops::Range;

use num_complex::Complex64;

use crate::graph::{Mirror, Type};

/// A name counts as no wider than this, so that a long one does not get its formula cut up.
const WIDEST_NAME: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Expr {
    pub kind: Kind,
    pub ty: Type,
    /// About how many characters it takes to print.
    pub width: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name(String, Option<Mirror>),
    /// A quantity at a sample: its name, the index's name, and the offset from that index.
    Sample(String, String, i64),
    Identity,
    Ones,
    /// Two or more terms, none of them a sum.
    Sum(Vec<Expr>),
    /// A number, times scalars, times matrices in order. With no factors it is a number, or a
    /// matrix of zeros.
    Term(Complex64, Vec<Expr>),
    /// A product of matrices that is a scalar.
    Chain(Vec<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// The transpose, which the flag makes the conjugate one.
    Transpose(Box<Expr>, bool),
    /// Some rows and columns.
    Part(Box<Expr>, [Range<usize>; 2]),
    Call(&'static str, Vec<Expr>),
    /// Rows of blocks.
    Blocks(Vec<Vec<Expr>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    /// Entry by entry, or by a scalar.
    Divide,
    /// Of a scalar or of a square matrix.
    Power,
    EntryMultiply,
    EntryPower,
}

impl Expr {
    /// It is complex if any operand is.
    fn new(kind: Kind, shape: [usize; 2]) -> Self {
        let (own, complex) = match &kind {
            Kind::Name(name, _) => (name.chars().count().min(WIDEST_NAME), false),
            Kind::Sample(..) | Kind::Ones | Kind::Identity | Kind::Part(..) => (4, false),
            Kind::Sum(terms) => (3 * (terms.len() - 1), false),
            Kind::Term(number, factors) => {
                let digits = |part: f64| if part == 0.0 { 0 } else { decimal(part).len() };
                (digits(number.re) + digits(number.im) + factors.len().max(1), number.im != 0.0)
            }
            Kind::Chain(factors) => (factors.len(), false),
            Kind::Binary(..) | Kind::Transpose(..) => (2, false),
            Kind::Call(name, _) => (name.len() + 2, false),
            Kind::Blocks(rows) => (2 * rows.iter().map(Vec::len).sum::<usize>(), false),
        };
        let mut expr = Self { kind, ty: Type::SCALAR.reshaped(shape), width: own };
        expr.width += expr.operands().map(|operand| operand.width).sum::<usize>();
        let inherited = expr.operands().any(|operand| operand.ty.complex);
        expr.ty.complex = complex || inherited;
        expr
    }

    pub fn name(name: &str, ty: Type, mirror: Option<Mirror>) -> Self {
        Self { ty, ..Self::new(Kind::Name(name.into(), mirror), ty.shape()) }
    }

    /// A name whose shape does not matter.
    pub fn scalar(name: &str) -> Self {
        Self::name(name, Type::SCALAR, None)
    }

    /// `name[index + offset]`. It counts as a column, so that scalars stand before it.
    pub fn sample(name: &str, index: &str, offset: i64) -> Self {
        Self::new(Kind::Sample(name.into(), index.into(), offset), [2, 1])
    }

    pub fn number(value: impl Into<Complex64>) -> Self {
        Self::new(Kind::Term(value.into(), Vec::new()), [1, 1])
    }

    pub fn zeros(shape: [usize; 2]) -> Self {
        Self::new(Kind::Term(Complex64::ZERO, Vec::new()), shape)
    }

    pub fn ones(shape: [usize; 2]) -> Self {
        if shape == [1, 1] { Self::number(1.0) } else { Self::new(Kind::Ones, shape) }
    }

    pub fn identity(n: usize) -> Self {
        if n == 1 { Self::number(1.0) } else { Self::new(Kind::Identity, [n, n]) }
    }

    pub fn call(name: &'static str, arguments: Vec<Self>, ty: Type) -> Self {
        Self { ty, ..Self::new(Kind::Call(name, arguments), ty.shape()) }
    }

    fn binary(operator: Operator, a: Self, b: Self) -> Self {
        let shape = if a.ty.is_scalar() { b.ty.shape() } else { a.ty.shape() };
        Self::new(Kind::Binary(operator, Box::new([a, b])), shape)
    }

    pub fn operands(&self) -> impl Iterator<Item = &Self> {
        let (list, rows): (&[Self], &[Vec<Self>]) = match &self.kind {
            Kind::Sum(list) | Kind::Term(_, list) | Kind::Chain(list) | Kind::Call(_, list) => {
                (list, &[])
            }
            Kind::Binary(_, pair) => (&pair[..], &[]),
            Kind::Transpose(one, _) | Kind::Part(one, _) => (std::slice::from_ref(one), &[]),
            Kind::Blocks(rows) => (&[], rows),
            Kind::Name(..) | Kind::Sample(..) | Kind::Identity | Kind::Ones => (&[], &[]),
        };
        list.iter().chain(rows.iter().flatten())
    }

    /// The value of every entry, if it is a number or a matrix of zeros.
    pub fn as_number(&self) -> Option<Complex64> {
        match &self.kind {
            Kind::Term(number, factors) if factors.is_empty() => Some(*number),
            _ => None,
        }
    }

    /// The name that it is, or nothing.
    pub fn as_name(&self) -> &str {
        if let Kind::Name(name, _) = &self.kind { name } else { "" }
    }

    pub fn is(&self, value: f64) -> bool {
        self.as_number() == Some(value.into())
    }

    /// The arguments, if it is a call of `function`.
    pub fn as_call(&self, function: &str) -> Option<&[Self]> {
        match &self.kind {
            Kind::Call(name, arguments) if *name == function => Some(arguments),
            _ => None,
        }
    }

    /// Its number, and its other factors.
    pub fn factors(&self) -> (Complex64, &[Self]) {
        match &self.kind {
            Kind::Term(number, factors) => (*number, factors),
            _ => (Complex64::ONE, std::slice::from_ref(self)),
        }
    }

    /// Whether it is printed with a minus sign in front.
    pub fn is_negative(&self) -> bool {
        let (number, _) = self.factors();
        number.re * number.im == 0.0 && number.re + number.im < 0.0
    }
}

/// The shortest decimal that reads back as `value`.
pub(super) fn decimal(value: f64) -> String {
    let plain = value == 0.0 || (1e-4..1e6).contains(&value.abs());
    let (fixed, scientific) = (format!("{value}"), format!("{value:e}"));
    if plain || fixed.len() <= scientific.len() + 2 { fixed } else { scientific }
}
