//! Systems so simple that solving them afresh costs less than checking old factors.

use super::one_sided::PseudoInverse;
use super::{Direct, Freedom, MatrixEquation, Task, checked_inverse};
use crate::graph::{Binary, Depends, Graph, Id, Op, Type, Unary};
use crate::limits::LARGE_GRAPH;

/// The largest order that is inverted by cofactors.
const LARGEST_ADJUGATE: usize = 3;

/// The most that the shorter and the longer side of an explicit Jacobian may measure.
const SHORT_SIDE: usize = 6;
const LONG_SIDE: usize = 24;

/// Equations in which each entry involves only the same entry of the unknown.
pub(super) fn entrywise(task: &mut Task) -> Option<Direct> {
    let (&[change], &[slope]) = (&task.jacobian.changes[..], &task.jacobian.packed[..]) else {
        return None;
    };
    let (b, g) = (task.right_side()[0], &mut *task.graph);
    let ty = g.ty(change);
    let diagonal =
        g.reachable_through(&[slope], |id| g.depends(id, Depends::ARG)).into_iter().all(|id| {
            g.ty(id) == ty && (id == change || matches!(g[id].op, Op::Map(Unary::Neg) | Op::Zip(_)))
        });
    if !diagonal || g.ty(slope) != ty {
        return None;
    }
    let ones = g.constant(1.0, ty);
    let slopes = task.jacobian.apply(g, &[ones])[0];
    // A zero slope makes the solution not finite, which the tracker checks for itself.
    let method = "a division, entry by entry";
    Some(Direct {
        method,
        solution: vec![g.div(b, slopes)],
        estimate: g.number(0.0),
        narrows: false,
        freedom: None,
    })
}

/// Any system of full rank with a few equations or a few unknowns, from its Jacobian written out.
pub(in crate::plan) fn explicit(task: &mut Task) -> Option<Direct> {
    let (b, g, jacobian) = (task.right_side(), &mut *task.graph, task.jacobian);
    let (rows, columns) = (g.reals(&jacobian.packed), g.reals(&jacobian.changes));
    let small = rows.min(columns) <= SHORT_SIDE
        && rows.max(columns) <= LONG_SIDE
        && g.size() <= LARGE_GRAPH;
    if !small
        || (rows == columns && rows > LARGEST_ADJUGATE)
        || (rows > columns && !jacobian.is_constant(g))
    {
        return None;
    }
    let matrix = if rows < columns {
        let units = unit_vectors(g, &jacobian.packed);
        let gradients: Vec<_> =
            units.iter().map(|unit| jacobian.apply_transposed(g, unit)).collect();
        let transpose = side_by_side(g, &gradients);
        g.transpose(transpose)
    } else {
        let images = self::columns(task);
        side_by_side(task.graph, &images)
    };
    let g = &mut *task.graph;
    let (types, b) = (g.types(&jacobian.changes), g.stack(&b));
    if rows == columns {
        let sizes = g.map(Unary::Abs, matrix);
        let ones = g.constant(1.0, Type::column(rows));
        let row_sizes = g.product(sizes, ones);
        let (inverse, condition) = adjugate_inverse(g, matrix, row_sizes);
        let x = g.product(inverse, b);
        let solution = g.unstack(x, &types);
        return Some(Direct {
            method: "Cramer's rule on the Jacobian, written out",
            solution,
            estimate: task.rounding(condition),
            narrows: false,
            freedom: None,
        });
    }
    let inverse = PseudoInverse::new(g, matrix);
    let solve = |g: &mut Graph, b: Id| {
        let x = inverse.times(g, b);
        g.unstack(x, &types)
    };
    let freedom = (rows < columns).then(|| {
        let change = g.stack(&jacobian.changes);
        let image = g.product(matrix, change);
        Freedom { dimensions: columns - rows, projection: solve(g, image) }
    });
    let (method, solution) = ("the Gram matrix of the Jacobian, written out", solve(g, b));
    Some(Direct {
        method,
        solution,
        estimate: task.rounding(inverse.condition),
        narrows: false,
        freedom,
    })
}

/// The columns of the Jacobian, each in the blocks of the equations.
pub(in crate::plan) fn columns(task: &mut Task) -> Vec<Vec<Id>> {
    let units = unit_vectors(task.graph, &task.jacobian.changes);
    let found = task.matrix_equation().filter(|found| !found.sandwiches.is_empty());
    let Some(MatrixEquation { unknown, equation, sandwiches }) = found else {
        return units.iter().map(|unit| task.jacobian.apply(task.graph, unit)).collect();
    };
    // The terms have their coefficients multiplied out, which all the columns then share.
    let column = |unit: &Vec<Id>| {
        let g = &mut *task.graph;
        let (change, zero) = (unknown.unpack(g, unit[0]), g.zeros(equation.ty));
        let image = sandwiches.iter().fold(zero, |total, term| {
            let image = g.chain(&[term.left, change, term.right]);
            g.add(total, image)
        });
        vec![equation.pack(g, image)]
    };
    units.iter().map(column).collect()
}

/// Each unit vector of the space that `blocks` make up, split into such blocks.
fn unit_vectors(g: &mut Graph, blocks: &[Id]) -> Vec<Vec<Id>> {
    let (types, len) = (g.types(blocks), g.reals(blocks));
    let unit = |k: usize| {
        let mut position = 0;
        let block = |&ty: &Type| {
            let entries: Vec<_> = (position..position + ty.reals())
                .map(|index| vec![g.number(f64::from(index == k))])
                .collect();
            position += ty.reals();
            let column = g.rows_of_blocks(&entries);
            g.view(column, 0, ty)
        };
        types.iter().map(block).collect()
    };
    (0..len).map(unit).collect()
}

fn side_by_side(g: &mut Graph, columns: &[Vec<Id>]) -> Id {
    let columns = columns.iter().map(|blocks| g.stack(blocks)).collect();
    g.rows_of_blocks(&[columns])
}

/// The inverse of a positive definite matrix, and a condition number that ignores its scaling.
pub(super) fn positive_inverse(g: &mut Graph, a: Id) -> (Id, Id) {
    if g.ty(a).rows > LARGEST_ADJUGATE {
        return checked_inverse(g, a);
    }
    let diagonal = g.diagonal(a);
    adjugate_inverse(g, a, diagonal)
}

/// The inverse by cofactors. Its condition number is Hadamard's ratio: the product of `sizes`,
/// which bounds the determinant, over the determinant.
fn adjugate_inverse(g: &mut Graph, a: Id, sizes: Id) -> (Id, Id) {
    let n = g.ty(a).rows;
    let without = |k: usize| (0..n).filter(|&other| other != k).collect::<Vec<_>>();
    let mut cofactor = |row: usize, column: usize| {
        let minor = g.minor(a, &without(column), &without(row));
        g.scale(if (row + column).is_multiple_of(2) { 1.0 } else { -1.0 }, minor)
    };
    let rows: Vec<Vec<Id>> =
        (0..n).map(|row| (0..n).map(|column| cofactor(row, column)).collect()).collect();
    let (adjugate, determinant, one) = (g.rows_of_blocks(&rows), g.determinant(a), g.number(1.0));
    let reciprocal = g.div(one, determinant);
    let ratio = (0..n).fold(reciprocal, |ratio, k| {
        let size = g.entry(sizes, k, 0);
        g.zip(Binary::Mul, ratio, size)
    });
    (g.mul(reciprocal, adjugate), g.map(Unary::Abs, ratio))
}
