//! Operators of two terms: Sylvester, Lyapunov, Stein, the square root's and Riccati's.
//!
//! In the eigenvector bases of its two coefficients such an operator is diagonal. In old bases it
//! is nearly so, and the series is summed there, at two products a term.

use znn_engine::kernel::Pencil;

use super::{Reusing, Store, Task, checked_inverse};
use crate::formulate::Packing;
use crate::graph::{Algebra, Factorisation, Graph, Id, Op, Source};
use crate::plan::operator::{Sandwich, is_identity};
use crate::syntax::ast::Structure;

/// `matrix = basis·D·dual`, as it was when the factors were made.
#[derive(Clone, Copy)]
struct Diagonalised {
    basis: Id,
    dual: Id,
    /// The eigenvalues, which are used at once and not stored.
    values: Id,
}

impl Diagonalised {
    fn new(g: &mut Graph, store: &mut Store, matrix: Id) -> Self {
        let (n, all) = (g.ty(matrix).rows, g.factor(Factorisation::Eigenbasis, matrix));
        let [basis, dual] = [0, n].map(|left| g.part(all, [0, left], [n, n]));
        Self {
            basis: store.keep(g, basis),
            dual: store.keep(g, dual),
            values: g.part(all, [0, 2 * n], [n, 2]),
        }
    }

    /// The same for the conjugate transpose, at no cost.
    fn adjoint(self, g: &mut Graph) -> Self {
        let (n, values) = (g.ty(self.values).rows, g.conj(self.values));
        let [first, second] = [0, 1].map(|column| g.part(values, [0, column], [n, 1]));
        let second = g.neg(second);
        Self {
            basis: g.adjoint(self.dual),
            dual: g.adjoint(self.basis),
            values: g.rows_of_blocks(&[vec![first, second]]),
        }
    }

    fn transform(self, g: &mut Graph, matrix: Id) -> Id {
        g.chain(&[self.dual, matrix, self.basis])
    }
}

/// `pencil(left, right)(dX) = before·b·after`, which the equation reduces to.
#[derive(Clone, Copy)]
pub(super) struct Reduced {
    pub pencil: Pencil,
    pub left: Id,
    pub right: Id,

    /// That of both `dX` and `b`.
    pub packing: Packing,
    /// The inverses that the reduction needs, and their condition number.
    pub before: Id,
    pub after: Id,
    pub condition: Id,
}

impl Reduced {
    /// Whether `before` or `after` takes an inversion.
    pub fn has_inverses(&self, g: &Graph) -> bool {
        [self.before, self.after].iter().any(|&id| !g.ty(id).is_scalar() && !is_identity(g, id))
    }
}

/// What the right coefficient is to the left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kinship {
    None,
    Same,
    Adjoint,
}

impl Kinship {
    pub fn of(g: &mut Graph, left: Id, right: Id) -> Self {
        let left_adjoint = g.adjoint(left);
        let mut algebra = Algebra::new(g);
        if algebra.equal(left, right) {
            Self::Same
        } else if algebra.equal(left_adjoint, right) {
            Self::Adjoint
        } else {
            Self::None
        }
    }

    /// A function of each coefficient, from its `values` for the left and, if need be, the right.
    pub fn pair(self, g: &mut Graph, values: &[Id]) -> [Id; 2] {
        match self {
            Self::None => [values[0], values[1]],
            Self::Same => [values[0]; 2],
            Self::Adjoint => [values[0], g.adjoint(values[0])],
        }
    }
}

/// The task's operator, if it has two terms and keeps the unknown's structure.
pub(super) fn reduced(task: &mut Task) -> Option<Reduced> {
    let found = task.matrix_equation()?;
    let (g, packing) = (&mut *task.graph, found.unknown);
    let terms: [Sandwich; 2] = found.sandwiches.try_into().ok()?;
    let closed = matches!(
        packing.structure,
        Structure::General | Structure::Symmetric | Structure::Hermitian
    );
    let square =
        terms.iter().all(|term| g.ty(term.left).is_square() && g.ty(term.right).is_square());
    if packing != found.equation || !closed || !square {
        return None;
    }
    let reduced = reduce(g, terms, packing);
    let [left, right] = [reduced.left, reduced.right].map(|id| g.promote(id, packing.ty.complex));
    Some(Reduced { left, right, ..reduced })
}

fn reduce(g: &mut Graph, terms: [Sandwich; 2], packing: Packing) -> Reduced {
    let [a, b] = terms;
    for (full, bare) in [(a, b), (b, a)] {
        if is_identity(g, bare.right)
            && !is_identity(g, full.left)
            && let Some(scale) = g.as_multiple_of_identity(bare.left)
        {
            let (one, after) = (g.number(1.0), bare.right);
            let (before, left) = (g.div(one, scale), g.div(full.left, scale));
            return Reduced {
                packing,
                pencil: Pencil::Product,
                left,
                right: full.right,
                before,
                after,
                condition: one,
            };
        }
    }
    // `L₁·dX·R₁ + L₂·dX·R₂` is Sylvester's operator once `L₂` and `R₁` are divided out.
    let identities = |first: Sandwich, second: Sandwich| {
        [first.right, second.left].iter().filter(|&&id| is_identity(g, id)).count()
    };
    let (first, second) = if identities(a, b) >= identities(b, a) { (a, b) } else { (b, a) };
    let ((before, left_condition), (after, right_condition)) =
        (checked_inverse(g, second.left), checked_inverse(g, first.right));
    Reduced {
        packing,
        pencil: Pencil::Sum,
        left: g.product(before, first.left),
        right: g.product(second.right, after),
        before,
        after,
        condition: g.add(left_condition, right_condition),
    }
}

pub(super) fn two_terms(task: &mut Task) -> Option<Reusing> {
    let (operator, b) = (reduced(task)?, task.right_side()[0]);
    let Reduced { pencil, left, right, packing, before, after, condition } = operator;
    let method = match pencil {
        Pencil::Sum => "a Sylvester operator, in the eigenvector bases of its coefficients",
        Pencil::Product => "a Stein operator, in the eigenvector bases of its coefficients",
    };
    let (g, mut store) = (&mut *task.graph, Store::default());
    let (rows, kinship) = (Diagonalised::new(g, &mut store, left), Kinship::of(g, left, right));
    let columns = match kinship {
        Kinship::Same => rows,
        Kinship::Adjoint => rows.adjoint(g),
        Kinship::None => Diagonalised::new(g, &mut store, right),
    };
    let ty = packing
        .ty
        .reshaped([packing.ty.rows, packing.ty.columns * if packing.ty.complex { 1 } else { 4 }]);
    let reciprocals = g.intern(Op::Reciprocals(pencil), &[rows.values, columns.values], ty);
    let [left_size, right_size, gain] =
        [rows.values, columns.values, reciprocals].map(|id| g.norm(id));
    let size = if pencil == Pencil::Sum {
        g.add(left_size, right_size)
    } else {
        g.mul(left_size, right_size)
    };
    let spread = g.mul(size, gain);
    let condition = g.add(condition, spread);

    let reciprocals = store.keep(g, reciprocals);
    let divide = |g: &mut Graph, y: Id| g.intern(Op::SpectralDivide, &[reciprocals, y], packing.ty);
    let into_bases = |g: &mut Graph, [before, after]: [Id; 2], b: Id| {
        let whole = packing.unpack(g, b);
        let rotated = g.chain(&[rows.dual, before, whole, after, columns.basis]);
        divide(g, rotated)
    };
    let out_of_bases = |g: &mut Graph, y: Id| {
        let whole = g.chain(&[rows.basis, y, columns.dual]);
        packing.pack(g, whole)
    };
    if operator.has_inverses(g) {
        // Inverses are too dear to renew at each sample, so the terms go through the equation itself.
        let inverses = [before, after].map(|inverse| store.keep(g, inverse));
        return Some(task.preconditioned(method, (store, condition), |g, b| {
            let y = into_bases(g, inverses, b[0]);
            vec![out_of_bases(g, y)]
        }));
    }

    let term = g.read(Source::Arg, 0, packing.ty);
    let near = [rows.transform(g, left), columns.transform(g, right)];
    let [near_left, near_right] = kinship.pair(g, &near);
    let image = match pencil {
        Pencil::Sum => [g.product(near_left, term), g.product(term, near_right)],
        Pencil::Product => [g.chain(&[near_left, term, near_right]), term],
    };
    let image = g.add(image[0], image[1]);
    let undone = divide(g, image);
    let (first, next, finish) =
        (into_bases(g, [before, after], b), g.sub(term, undone), out_of_bases(g, term));
    Some(Reusing {
        method,
        factors: store.0,
        condition,
        first: vec![first],
        next: vec![next],
        finish: vec![finish],
        freedom: None,
    })
}
