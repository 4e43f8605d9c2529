//! Transposes, conjugates, blocks, and the other operations that move entries.

use std::ops::{Add, Mul};

use super::{Expr, Kind, Operator};
use crate::graph::{Mirror, Type};

/// An entry among zeros is written out in a matrix of up to this many entries, so that several add
/// up to one matrix.
const WRITTEN_OUT: usize = 16;

impl Expr {
    /// `name(self)`, with the same kind of entries in the given shape.
    fn wrapped(self, name: &'static str, shape: [usize; 2]) -> Self {
        let ty = self.ty.reshaped(shape);
        Self::call(name, vec![self], ty)
    }

    /// A scalar in every entry of a matrix. A matrix stays as it is.
    pub fn filling(self, shape: [usize; 2]) -> Self {
        if self.ty.shape() == shape || !self.ty.is_scalar() {
            self
        } else {
            self * Self::ones(shape)
        }
    }

    pub fn transposed(self) -> Self {
        let shape = [self.ty.columns, self.ty.rows];
        let marked = |expr, conjugate| Self::new(Kind::Transpose(Box::new(expr), conjugate), shape);
        match self.kind {
            _ if self.ty.is_scalar() => self,
            Kind::Identity | Kind::Name(_, Some(Mirror::Symmetric)) => self,
            Kind::Name(_, Some(Mirror::Hermitian)) => self.conjugated(),
            Kind::Ones => Self::ones(shape),
            Kind::Transpose(inner, false) => *inner,
            Kind::Transpose(inner, true) => inner.conjugated(),
            Kind::Call("conj", mut inner) => inner.remove(0).transposed().conjugated(),
            Kind::Call("diag", _) if self.ty.is_square() => self,
            Kind::Term(_, ref factors) if factors.is_empty() => Self::zeros(shape),
            Kind::Term(number, factors) => {
                let (scalars, matrices): (Vec<_>, Vec<_>) =
                    factors.into_iter().partition(|factor| factor.ty.is_scalar());
                let reversed = matrices.into_iter().rev().map(Self::transposed);
                scalars.into_iter().chain(reversed).fold(Self::number(number), Mul::mul)
            }
            Kind::Sum(ref terms) if terms.iter().any(Self::starts_transposed) => {
                terms.iter().cloned().map(Self::transposed).fold(Self::zeros(shape), Add::add)
            }
            Kind::Sum(ref terms) => {
                let inside = terms.iter().cloned().map(Self::transposed);
                narrower(inside.fold(Self::zeros(shape), Add::add), marked(self, false))
            }
            _ => marked(self, false),
        }
    }

    /// Whether it is a row such as `x^T*A`, which reads better as a column.
    fn starts_transposed(&self) -> bool {
        let first = self.factors().1.iter().find(|factor| !factor.ty.is_scalar());
        self.ty.rows == 1 && first.is_some_and(|first| matches!(first.kind, Kind::Transpose(..)))
    }

    pub fn conjugated(self) -> Self {
        let shape = self.ty.shape();
        match self.kind {
            _ if !self.ty.complex => self,
            Kind::Call("conj", mut inner) => inner.remove(0),
            Kind::Transpose(inner, flag) => Self::new(Kind::Transpose(inner, !flag), shape),
            Kind::Term(number, factors) => factors
                .into_iter()
                .map(Self::conjugated)
                .fold(Self::number(number.conj()), Mul::mul),
            Kind::Sum(ref terms) => {
                let inside = terms.iter().cloned().map(Self::conjugated);
                narrower(inside.fold(Self::zeros(shape), Add::add), self.wrapped("conj", shape))
            }
            _ => self.wrapped("conj", shape),
        }
    }

    /// The part with this shape whose first entry is at the corner.
    pub fn part(self, [top, left]: [usize; 2], shape: [usize; 2]) -> Self {
        let ranges = [top..top + shape[0], left..left + shape[1]];
        Self::new(Kind::Part(Box::new(self), ranges), shape)
    }

    /// A matrix of zeros that has `self` at the corner.
    pub fn embedded(self, [top, left]: [usize; 2], [rows, columns]: [usize; 2]) -> Self {
        let written_out = self.ty.is_scalar() && rows * columns <= WRITTEN_OUT;
        // The sizes of the blocks along one axis, and which of them is `self`.
        let cut = |before: usize, own: usize, all: usize| {
            if written_out {
                return (vec![1; all], before);
            }
            let sizes = [before, own, all - before - own].into_iter().filter(|&size| size > 0);
            (sizes.collect(), usize::from(before > 0))
        };
        let (heights, row) = cut(top, self.ty.rows, rows);
        let (widths, column) = cut(left, self.ty.columns, columns);
        let zeros = |&height: &usize| widths.iter().map(|&w| Self::zeros([height, w])).collect();
        let mut grid: Vec<Vec<Self>> = heights.iter().map(zeros).collect();
        grid[row][column] = self;
        Self::blocks(grid)
    }

    /// A matrix from rows of blocks.
    pub fn blocks(mut rows: Vec<Vec<Self>>) -> Self {
        if rows.len() == 1 && rows[0].len() == 1 {
            return rows.remove(0).remove(0);
        }
        let height = rows.iter().map(|row| row[0].ty.rows).sum();
        let width = rows[0].iter().map(|block| block.ty.columns).sum();
        Self::new(Kind::Blocks(rows), [height, width])
    }

    /// The sum of two matrices that are cut into the same blocks.
    pub(super) fn blockwise_sum(&self, other: &Self) -> Option<Self> {
        let ((x, [a]), (y, [b])) = (self.factors(), other.factors()) else { return None };
        let (Kind::Blocks(ours), Kind::Blocks(theirs)) = (&a.kind, &b.kind) else { return None };
        let shape = |block: &Self| block.ty.shape();
        let add = |(a, b): (&Self, &Self)| a.clone().scaled(x) + b.clone().scaled(y);
        let rows = ours.iter().zip(theirs).map(|(a, b)| a.iter().zip(b).map(add).collect());
        a.operands().map(shape).eq(b.operands().map(shape)).then(|| Self::blocks(rows.collect()))
    }

    /// The same entries, column after column, in another shape.
    pub fn reshaped(self, shape: [usize; 2]) -> Self {
        let is_vector = |[rows, columns]: [usize; 2]| rows == 1 || columns == 1;
        match self.ty.shape() {
            own if own == shape => return self,
            own if is_vector(own) && is_vector(shape) => return self.transposed(),
            _ => {}
        }
        let (scale, matrix) = self.split_scalars();
        let reshaped = match matrix.kind {
            Kind::Term(_, ref factors) if factors.is_empty() => Self::zeros(shape),
            Kind::Ones => Self::ones(shape),
            Kind::Call("vec" | "reshape", mut inner) => inner.remove(0).reshaped(shape),
            _ if shape[1] == 1 => matrix.wrapped("vec", shape),
            _ => {
                let (ty, sizes) =
                    (matrix.ty.reshaped(shape), shape.map(|n| Self::number(n as f64)));
                Self::call("reshape", [matrix].into_iter().chain(sizes).collect(), ty)
            }
        };
        scale * reshaped
    }

    /// The diagonal of a matrix, or the diagonal matrix of a column.
    pub fn diagonal(self) -> Self {
        let (n, is_column) = (self.ty.rows, self.ty.columns == 1);
        let (scale, matrix) = self.split_scalars();
        scale
            * match matrix.kind {
                Kind::Ones if is_column => Self::identity(n),
                _ => matrix.wrapped("diag", [n, if is_column { n } else { 1 }]),
            }
    }

    /// The sum of the entries.
    pub fn total(self) -> Self {
        let (scale, matrix) = self.split_scalars();
        scale
            * match matrix.kind {
                Kind::Call("diag", mut inner) if matrix.ty.columns == 1 => {
                    inner.remove(0).wrapped("trace", [1, 1])
                }
                _ => matrix.wrapped("sum", [1, 1]),
            }
    }

    /// The square of the Frobenius norm.
    pub fn squared_norm(self) -> Self {
        Self::call("norm", vec![self], Type::SCALAR).power(Self::number(2.0))
    }

    /// An entry-wise function.
    pub fn mapped(self, function: &'static str, complex: bool) -> Self {
        match &self.kind {
            _ if function == "re" && !self.ty.complex => self,
            Kind::Binary(Operator::Power, pair)
                if function == "sqrt" && pair[0].as_call("norm").is_some() && pair[1].is(2.0) =>
            {
                pair[0].clone()
            }
            _ => {
                let ty = self.ty.with_complex(complex);
                Self::call(function, vec![self], ty)
            }
        }
    }

    pub fn kronecker(self, other: Self) -> Self {
        if self.ty.is_scalar() || other.ty.is_scalar() {
            return self * other;
        }
        let shape = [self.ty.rows * other.ty.rows, self.ty.columns * other.ty.columns];
        let [(s, a), (t, b)] = [self, other].map(|side| match &side.kind {
            Kind::Sum(terms) if terms.iter().all(Self::is_negative) => (Self::number(-1.0), -side),
            _ => side.split_scalars(),
        });
        s * t * Self::new(Kind::Call("kron", vec![a, b]), shape)
    }

    /// `a .* b` as the Kronecker product that the graph stores in this way, if it is one.
    pub(super) fn as_kronecker(a: &Self, b: &Self) -> Option<Self> {
        let ([left, stretch], [tiles, right]) = (a.as_call("kron")?, b.as_call("kron")?) else {
            return None;
        };
        let fits = stretch.kind == Kind::Ones && tiles.kind == Kind::Ones;
        (fits && stretch.ty.shape() == right.ty.shape())
            .then(|| left.clone().kronecker(right.clone()))
    }
}

/// The first, unless the second is shorter.
fn narrower(first: Expr, second: Expr) -> Expr {
    if first.width <= second.width { first } else { second }
}
