//! Operations on whole matrices.

use znn_engine::kernel::Pattern;

use super::{Binary, Factorisation, Graph, Id, Op, Type, Unary};

/// Determinants up to this order are multiplied out, which keeps their derivatives finite at a
/// singular matrix.
const LARGEST_EXPANDED_DETERMINANT: usize = 4;

impl Graph {
    pub(crate) fn identity(&mut self, ty: Type) -> Id {
        if ty.is_scalar() { self.constant(1.0, ty) } else { self.intern(Op::Identity, &[], ty) }
    }

    /// The scalar `s`, if `a` is `s*I`.
    pub(crate) fn as_multiple_of_identity(&mut self, a: Id) -> Option<Id> {
        match (&self[a].op, &self[a].operands[..]) {
            (Op::Identity, _) => Some(self.number(1.0)),
            (Op::Map(Unary::Neg), &[inner]) => {
                self.as_multiple_of_identity(inner).map(|s| self.neg(s))
            }
            (Op::Zip(Binary::Mul), &[s, b])
                if self[b].op == Op::Identity && self.ty(s).is_scalar() =>
            {
                Some(s)
            }
            _ => None,
        }
    }

    /// The matrix product. A scalar scales the other operand.
    pub(crate) fn product(&mut self, a: Id, b: Id) -> Id {
        let (left, right) = (self.ty(a), self.ty(b));
        if left.is_scalar() || right.is_scalar() {
            return self.mul(a, b);
        }
        let ty = Type {
            rows: left.rows,
            columns: right.columns,
            complex: left.complex || right.complex,
        };
        if self.is(a, 0.0) || self.is(b, 0.0) {
            return self.zeros(ty);
        }
        for (factor, other) in [(a, b), (b, a)] {
            if let Some(scale) = self.as_multiple_of_identity(factor) {
                let scaled = self.mul(scale, other);
                return self.fit(scaled, ty);
            }
        }
        let operands = [a, b].map(|operand| self.promote(operand, ty.complex));
        self.intern(Op::Product, &operands, ty)
    }

    /// The product of several matrices, from the left.
    pub(crate) fn chain(&mut self, factors: &[Id]) -> Id {
        factors[1..].iter().fold(factors[0], |product, &factor| self.product(product, factor))
    }

    /// A square matrix to a whole power.
    pub(crate) fn matrix_power(&mut self, a: Id, exponent: i64) -> Id {
        let mut base = if exponent < 0 { self.inverse(a) } else { a };
        let (mut result, mut rest) = (self.identity(self.ty(a)), exponent.unsigned_abs());
        while rest > 0 {
            if rest % 2 == 1 {
                result = self.product(result, base);
            }
            rest /= 2;
            base = if rest > 0 { self.product(base, base) } else { base };
        }
        result
    }

    pub(crate) fn sum(&mut self, a: Id) -> Id {
        let ty = self.ty(a).reshaped([1, 1]);
        match self.as_constant(a) {
            _ if self.ty(a).is_scalar() => a,
            Some(value) => self.constant(value * self.ty(a).entries() as f64, ty),
            None => self.intern(Op::Sum, &[a], ty),
        }
    }

    pub(crate) fn squared_norm(&mut self, a: Id) -> Id {
        match self.as_constant(a) {
            Some(value) => self.number(value.norm_sqr() * self.ty(a).entries() as f64),
            None if self.ty(a).is_scalar() => self.real_product(a, a),
            None => self.intern(Op::SquaredNorm, &[a], Type::SCALAR),
        }
    }

    /// The Frobenius norm.
    pub(crate) fn norm(&mut self, a: Id) -> Id {
        if self.ty(a).is_scalar() {
            return self.map(Unary::Abs, a);
        }
        let square = self.squared_norm(a);
        self.map(Unary::Sqrt, square)
    }

    pub(crate) fn trace(&mut self, a: Id) -> Id {
        let diagonal = self.diagonal(a);
        self.sum(diagonal)
    }

    /// The entries of `a`, column after column.
    pub(crate) fn vectorise(&mut self, a: Id) -> Id {
        let ty = self.ty(a);
        if ty.rows == 1 {
            self.transpose(a)
        } else {
            self.view(a, 0, ty.reshaped([ty.entries(), 1]))
        }
    }

    /// The sum of `conj(a) .* b`, for operands with as many entries.
    pub(crate) fn dot(&mut self, a: Id, b: Id) -> Id {
        let (a, b) = (self.vectorise(a), self.vectorise(b));
        let row = self.adjoint(a);
        self.product(row, b)
    }

    pub(crate) fn kronecker(&mut self, a: Id, b: Id) -> Id {
        let (left, right) = (self.ty(a), self.ty(b));
        let shape = [left.rows * right.rows, left.columns * right.columns];
        let stretched = self.gather(Pattern::Stretch(right.rows, right.columns), a, shape);
        let tiled = self.gather(Pattern::Tile, b, shape);
        self.mul(stretched, tiled)
    }

    /// The cross product of two vectors of three entries, in the shape of the first.
    pub(crate) fn cross(&mut self, a: Id, b: Id) -> Id {
        let [u, v] = [a, b].map(|vector| {
            let column = self.vectorise(vector);
            [0, 1, 2].map(|k| self.entry(column, k, 0))
        });
        let entries = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| {
            let (forward, backward) = (self.mul(u[i], v[j]), self.mul(u[j], v[i]));
            vec![self.sub(forward, backward)]
        });
        let column = self.rows_of_blocks(&entries);
        if self.ty(a).rows == 1 { self.transpose(column) } else { column }
    }

    pub(crate) fn inverse(&mut self, a: Id) -> Id {
        if self.ty(a).is_scalar() {
            let one = self.number(1.0);
            return self.div(one, a);
        }
        self.factor(Factorisation::Inverse, a)
    }

    pub(crate) fn determinant(&mut self, a: Id) -> Id {
        let all: Vec<usize> = (0..self.ty(a).rows).collect();
        if all.len() > LARGEST_EXPANDED_DETERMINANT {
            return self.factor(Factorisation::Determinant, a);
        }
        self.minor(a, &all, &all)
    }

    /// The determinant of the given rows and columns of `a`, by Laplace's expansion.
    pub(crate) fn minor(&mut self, a: Id, rows: &[usize], columns: &[usize]) -> Id {
        let Some((&row, other_rows)) = rows.split_first() else { return self.number(1.0) };
        let mut total = self.number(0.0);
        for (k, &column) in columns.iter().enumerate() {
            let other_columns = [&columns[..k], &columns[k + 1..]].concat();
            let (entry, minor) =
                (self.entry(a, row, column), self.minor(a, other_rows, &other_columns));
            let term = self.mul(entry, minor);
            total = if k % 2 == 0 { self.add(total, term) } else { self.sub(total, term) };
        }
        total
    }

    pub(crate) fn factor(&mut self, kind: Factorisation, a: Id) -> Id {
        let Type { rows, columns, .. } = self.ty(a);
        let shape = match kind {
            Factorisation::Inverse | Factorisation::Cholesky => [rows, columns],
            Factorisation::Determinant => [1, 1],
            Factorisation::PseudoInverse => [columns, rows],
            Factorisation::Eigenpairs => [rows, columns + 1],
            Factorisation::Eigenbasis => [rows, 2 * columns + 2],
        };
        self.intern(Op::Factor(kind), &[a], self.ty(a).reshaped(shape))
    }
}

impl Factorisation {
    /// The entries of scratch memory that its kernel needs for an operand of type `ty`.
    pub fn scratch(self, ty: Type) -> usize {
        use znn_engine::kernel::{eigen_scratch, inverse_scratch, pseudo_inverse_scratch};
        match self {
            Self::Inverse => inverse_scratch(ty.rows),
            Self::Determinant => ty.entries(),
            Self::PseudoInverse => pseudo_inverse_scratch(ty.shape()),
            Self::Cholesky => 0,
            Self::Eigenpairs | Self::Eigenbasis => eigen_scratch(ty.rows),
        }
    }
}
