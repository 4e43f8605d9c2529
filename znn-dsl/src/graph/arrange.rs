//! Operations that only move entries: transposes, parts, blocks and views.

use znn_engine::kernel::Pattern;

use super::{Graph, Id, Mirror, Op, Source, Type};

impl Graph {
    pub(crate) fn gather(&mut self, pattern: Pattern, a: Id, shape: [usize; 2]) -> Id {
        let (source, ty) = (self.ty(a), self.ty(a).reshaped(shape));
        let copies = matches!(pattern, Pattern::Part(..) | Pattern::Tile | Pattern::Stretch(..));
        if ty == source && (copies || ty.is_scalar()) {
            return a;
        }
        if let Some(value) = self.as_constant(a)
            && (copies
                || matches!(pattern, Pattern::Transpose | Pattern::Diagonal)
                || self.is(a, 0.0))
        {
            return self.constant(value, ty);
        }
        let inner = self[a].operands.first().copied();
        let simpler = match (pattern, &self[a].op) {
            (Pattern::Transpose, Op::Gather(Pattern::Transpose)) => inner,
            (Pattern::Transpose, Op::Identity | Op::Scatter(Pattern::Diagonal)) => Some(a),
            (Pattern::Transpose, _) => match self.mirrors.get(&a) {
                Some(Mirror::Symmetric) => Some(a),
                Some(Mirror::Hermitian) => Some(self.conj(a)),
                None => None,
            },
            (Pattern::Diagonal, Op::Scatter(Pattern::Diagonal)) => inner,
            (Pattern::Part(top, left), &Op::Gather(Pattern::Part(down, across))) => {
                inner.map(|whole| self.part(whole, [top + down, left + across], shape))
            }
            (Pattern::Part(top, left), Op::Block(corners)) => {
                self.within_block(a, corners, [top, left], shape)
            }
            _ => None,
        };
        simpler.unwrap_or_else(|| self.intern(Op::Gather(pattern), &[a], ty))
    }

    /// The block that is exactly the given part, if there is one.
    fn within_block(
        &self,
        block: Id,
        corners: &[[usize; 2]],
        corner: [usize; 2],
        shape: [usize; 2],
    ) -> Option<Id> {
        // Blocks are listed row by row, or column by column.
        let by_column = |&[top, left]: &[usize; 2]| [left, top];
        let position = corners
            .binary_search(&corner)
            .or_else(|_| corners.binary_search_by_key(&by_column(&corner), by_column));
        let part = self[block].operands[position.ok()?];
        (self.ty(part).shape() == shape).then_some(part)
    }

    pub(crate) fn scatter(&mut self, pattern: Pattern, a: Id, shape: [usize; 2]) -> Id {
        let ty = self.ty(a).reshaped(shape);
        match pattern {
            Pattern::Transpose => self.transpose(a),
            Pattern::Part(..) | Pattern::Tile | Pattern::Stretch(..) if ty == self.ty(a) => a,
            _ if self.is(a, 0.0) => self.zeros(ty),
            _ if ty.is_scalar() => self.sum(a),
            _ => self.intern(Op::Scatter(pattern), &[a], ty),
        }
    }

    pub(crate) fn transpose(&mut self, a: Id) -> Id {
        let ty = self.ty(a);
        self.gather(Pattern::Transpose, a, [ty.columns, ty.rows])
    }

    /// The conjugate transpose.
    pub(crate) fn adjoint(&mut self, a: Id) -> Id {
        let transpose = self.transpose(a);
        self.conj(transpose)
    }

    /// The part of `a` with this shape whose first entry is at `corner`.
    pub(crate) fn part(&mut self, a: Id, [top, left]: [usize; 2], shape: [usize; 2]) -> Id {
        self.gather(Pattern::Part(top, left), a, shape)
    }

    pub(crate) fn entry(&mut self, a: Id, row: usize, column: usize) -> Id {
        self.part(a, [row, column], [1, 1])
    }

    /// The diagonal of a square matrix, as a column.
    pub(crate) fn diagonal(&mut self, a: Id) -> Id {
        self.gather(Pattern::Diagonal, a, [self.ty(a).rows, 1])
    }

    /// The square matrix with the column `a` on its diagonal.
    pub(crate) fn diagonal_matrix(&mut self, a: Id) -> Id {
        self.scatter(Pattern::Diagonal, a, [self.ty(a).rows; 2])
    }

    /// The real numbers of `a` from `offset` on, as a value of type `ty`.
    pub(crate) fn view(&mut self, a: Id, offset: usize, ty: Type) -> Id {
        if ty == self.ty(a) {
            return a;
        }
        match self[a].op {
            Op::Constant(number) if self.is(a, 0.0) || (ty.complex == self.ty(a).complex) => {
                self.constant(number.value(), ty)
            }
            Op::View(start) => self.view(self[a].operands[0], start + offset, ty),
            Op::Read(source @ Source::Factors, start) => self.read(source, start + offset, ty),
            _ => self.intern(Op::View(offset), &[a], ty),
        }
    }

    /// The real numbers of `a`, as a column.
    pub(crate) fn flatten(&mut self, a: Id) -> Id {
        self.view(a, 0, Type::column(self.ty(a).reals()))
    }

    /// A matrix of the given shape, which `parts` cover exactly from their `corners`.
    pub(crate) fn block(&mut self, corners: &[[usize; 2]], parts: &[Id], shape: [usize; 2]) -> Id {
        let complex = parts.iter().any(|&part| self.ty(part).complex);
        let parts: Vec<Id> = parts.iter().map(|&part| self.promote(part, complex)).collect();
        let ty = self.ty(parts[0]).reshaped(shape);
        match self.as_constant(parts[0]) {
            _ if parts.len() == 1 => parts[0],
            Some(value) if parts.iter().all(|&part| self.as_constant(part) == Some(value)) => {
                self.constant(value, ty)
            }
            _ => self.intern(Op::Block(corners.to_vec()), &parts, ty),
        }
    }

    /// A matrix from rows of blocks, whose sizes must fit.
    pub(crate) fn rows_of_blocks(&mut self, rows: &[Vec<Id>]) -> Id {
        let (mut corners, mut top, mut left) = (Vec::new(), 0, 0);
        for row in rows {
            left = 0;
            for &part in row {
                corners.push([top, left]);
                left += self.ty(part).columns;
            }
            top += self.ty(row[0]).rows;
        }
        self.block(&corners, &rows.concat(), [top, left])
    }

    /// The real numbers of all `parts`, as one column.
    pub(crate) fn stack(&mut self, parts: &[Id]) -> Id {
        let rows: Vec<Vec<Id>> = parts.iter().map(|&part| vec![self.flatten(part)]).collect();
        self.rows_of_blocks(&rows)
    }

    /// Splits the real numbers of `whole` into values of the given types.
    pub(crate) fn unstack(&mut self, whole: Id, types: &[Type]) -> Vec<Id> {
        let offsets = offsets(types.iter().map(|ty| ty.reals()));
        offsets.zip(types).map(|(offset, &ty)| self.view(whole, offset, ty)).collect()
    }

    /// Values of the given types, one after another in `source`.
    pub(crate) fn read_all(&mut self, source: Source, types: &[Type]) -> Vec<Id> {
        let offsets = offsets(types.iter().map(|ty| ty.reals()));
        offsets.zip(types).map(|(offset, &ty)| self.read(source, offset, ty)).collect()
    }

    /// The type of each node.
    pub fn types(&self, ids: &[Id]) -> Vec<Type> {
        ids.iter().map(|&id| self.ty(id)).collect()
    }

    /// How many real numbers the nodes hold together.
    pub fn reals(&self, ids: &[Id]) -> usize {
        ids.iter().map(|&id| self.ty(id).reals()).sum()
    }
}

/// Where each of some lengths starts, if they are laid end to end.
pub(crate) fn offsets(lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    lengths.scan(0, |next, len| Some(std::mem::replace(next, *next + len)))
}
