//! Eigenvalue problems: all the pairs of a Hermitian matrix, and one complex pair.

use znn_engine::kernel::Pattern;

use super::{Direct, Freedom, Reusing, Store, Task, checked_inverse, sign_between};
use crate::differentiate::cotangents;
use crate::graph::{Algebra, Depends, Graph, Id, Mirror, Op, Source, Type, Unary};
use crate::plan::operator::{is_identity, sandwiches, terms};
use crate::plan::rank::{has_conjugates, winding};
use crate::syntax::ast::Structure;

/// Which of two unknowns holds the vectors, and which of two equations is `A·V = V·Λ`.
#[derive(Clone, Copy)]
struct Roles {
    vectors: usize,
    main: usize,
}

impl Roles {
    /// Tries `solver` with each assignment.
    fn find<Solver>(
        task: &mut Task,
        solver: fn(&mut Task, Self) -> Option<Solver>,
    ) -> Option<Solver> {
        if task.system.variables.len() != 2 || task.system.equations.len() != 2 {
            return None;
        }
        [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find_map(|(vectors, main)| {
            let packing = task.system.variables[vectors].packing;
            let fits = packing.structure == Structure::General
                && packing == task.system.equations[main].packing;
            if fits { solver(task, Self { vectors, main }) } else { None }
        })
    }

    /// The blocks of `z` in their order.
    fn arrange(self, vectors: Id, values: Id) -> Vec<Id> {
        if self.vectors == 0 { vec![vectors, values] } else { vec![values, vectors] }
    }

    /// The factor on the left of the vectors' change in the main equation.
    fn left_factor(self, task: &mut Task, terms_expected: usize) -> Option<Id> {
        let (g, jacobian) = (&mut *task.graph, task.jacobian);
        let values = jacobian.changes[1 - self.vectors];
        let still = g.zeros(g.ty(values));
        let slope = g.substitute(&[jacobian.slopes[self.main]], &[values], &[still])[0];
        let terms = terms(g, slope, jacobian.deltas[self.vectors])?;
        let (found, mirrored) = sandwiches(g, &terms);
        let left = found.iter().find(|term| is_identity(g, term.right))?.left;
        (mirrored.is_empty() && found.len() == terms_expected).then_some(left)
    }
}

pub(super) fn all_pairs(task: &mut Task) -> Option<Direct> {
    Roles::find(task, refine_by_products)
}

/// `A·V = V·Λ` with `VᴴV = I`, after Ogita and Aishima (2018). With `dV = V·F`, the second equation
/// gives the Hermitian part of `F`, and the first its skew part and `dΛ`.
fn refine_by_products(task: &mut Task, roles: Roles) -> Option<Direct> {
    let (signed_matrix, b) = (roles.left_factor(task, 2)?, task.right_side());
    let (g, system) = (&mut *task.graph, task.system);
    let (v, values) =
        (system.variables[roles.vectors].value, system.variables[1 - roles.vectors].packed);
    let (main, normalisation, ty) =
        (system.equations[roles.main], system.equations[1 - roles.main], g.ty(v));
    if !ty.is_square()
        || ty.is_scalar()
        || g.ty(values) != Type::column(ty.rows)
        || g.depends(signed_matrix, Depends::Z)
    {
        return None;
    }
    let (lambda, identity, v_adjoint) =
        (g.diagonal_matrix(values), g.identity(ty.with_complex(false)), g.adjoint(v));
    let (image, scaled, gram) =
        (g.product(signed_matrix, v), g.product(v, lambda), g.product(v_adjoint, v));
    let (rest, excess) = (g.sub(image, main.error), g.sub(gram, identity));
    let (main_sign, other_sign) =
        (sign_between(g, rest, scaled)?, sign_between(g, normalisation.error, excess)?);

    let (rotated, signed_values) =
        (g.product(v_adjoint, b[roles.main]), g.scale(main_sign, values));
    let (shifts, overlap) =
        (g.diagonal(rotated), normalisation.packing.unpack(g, b[1 - roles.main]));
    let shifts = g.map(Unary::Re, shifts);
    let mixing = if Algebra::new(g).is(signed_matrix, Mirror::Hermitian) {
        // Then the first equation implies the second, off its diagonal.
        let lengths = g.diagonal(overlap);
        let lengths = g.scale(other_sign / 2.0, lengths);
        g.intern(Op::DivideByGaps, &[rotated, signed_values, lengths], ty)
    } else {
        let (mirrored, zeros) = (g.adjoint(rotated), g.zeros(ty.reshaped([ty.rows, 1])));
        let twice_hermitian = g.add(rotated, mirrored);
        let twice_skew = g.intern(Op::DivideByGaps, &[twice_hermitian, signed_values, zeros], ty);
        let signed_overlap = g.scale(other_sign, overlap);
        let twice = g.add(twice_skew, signed_overlap);
        g.scale(0.5, twice)
    };
    let solution = roles.arrange(g.product(v, mixing), g.scale(-main_sign, shifts));

    // The formula holds while the residual, and rounding too, is small beside every gap.
    let [residual, skewness, size] =
        [main.packed, normalisation.packed, values].map(|id| g.norm(id));
    let (rounding, g) = (task.rounding(size), &mut *task.graph);
    let (noise, gap) = (g.add(residual, rounding), g.intern(Op::LeastGap, &[values], Type::SCALAR));
    let mixed = g.div(noise, gap);
    let freedom = ty.complex.then(|| {
        let changes = &task.jacobian.changes;
        let projected = without_phases(g, v, changes[roles.vectors]);
        Freedom {
            dimensions: ty.rows,
            projection: roles.arrange(projected, changes[1 - roles.vectors]),
        }
    });
    Some(Direct {
        method: "all eigenpairs, refined by matrix products alone",
        solution,
        estimate: g.add(mixed, skewness),
        narrows: !ty.complex,
        freedom,
    })
}

/// `change`, without the part that only turns the phase of a column of `vectors`.
fn without_phases(g: &mut Graph, vectors: Id, change: Id) -> Id {
    let ty = g.ty(vectors);
    if ty.columns == 1 {
        return without_phase(g, vectors, change);
    }
    let conjugate = g.conj(vectors);
    let (overlaps, squares) = (g.mul(conjugate, change), g.real_product(vectors, vectors));
    let (ones, turns) =
        (g.constant(1.0, Type::SCALAR.reshaped([1, ty.rows])), g.map(Unary::Im, overlaps));
    let (turns, lengths, unit) =
        (g.product(ones, turns), g.product(ones, squares), g.imaginary(1.0));
    let angles = g.div(turns, lengths);
    let factors = g.mul(unit, angles);
    let factors = g.gather(Pattern::Tile, factors, ty.shape());
    let phases = g.mul(vectors, factors);
    g.sub(change, phases)
}

/// The same for one vector, where it is a projection in real arithmetic.
fn without_phase(g: &mut Graph, vector: Id, change: Id) -> Id {
    let (ty, unit, length) = (g.ty(vector), g.imaginary(1.0), g.squared_norm(vector));
    let (turned, one) = (g.mul(unit, vector), g.number(1.0));
    let [turned, change] = [turned, change].map(|id| g.flatten(id));
    let (overlap, weight) = (g.dot(turned, change), g.div(one, length));
    let direction = g.mul(weight, turned);
    let phase = g.mul(overlap, direction);
    let rest = g.sub(change, phase);
    g.view(rest, 0, ty)
}

pub(super) fn bordered(task: &mut Task) -> Option<Reusing> {
    Roles::find(task, border)
}

/// `L·dx + c·dλ = b` with `re(gᴴ·dx) = β`, where the phase of `x` is free. Asking for
/// `gᴴ·dx = β` fixes the phase, and leaves the complex matrix `[L, c; gᴴ, 0]`.
fn border(task: &mut Task, roles: Roles) -> Option<Reusing> {
    let (matrix, b) = (roles.left_factor(task, 1)?, task.right_side());
    let (g, system, jacobian) = (&mut *task.graph, task.system, task.jacobian);
    let (x, value) =
        (system.variables[roles.vectors].value, g.ty(system.variables[1 - roles.vectors].packed));
    let (ty, errors) = (g.ty(x), [roles.main, 1 - roles.main].map(|k| system.equations[k].packed));
    let shaped =
        ty.complex && ty.columns == 1 && value.is_scalar() && g.ty(errors[1]) == Type::SCALAR;
    if !shaped || winding(g, errors[0], x) != Some(1) || winding(g, errors[1], x) != Some(0) {
        return None;
    }
    let (zero, one, unit) = (g.zeros(value), g.constant(1.0, value), g.number(1.0));
    let nothing = g.zeros(ty);
    let by_value = jacobian.apply(g, &roles.arrange(nothing, one));
    let (column, matrix) = (by_value[roles.main], g.promote(matrix, true));
    // A real eigenvalue has no imaginary part to absorb what any other matrix would ask of it.
    let solvable = if value.complex {
        !has_conjugates(g, &[jacobian.packed[roles.main]], Depends::ARG)
    } else {
        Algebra::new(g).is(matrix, Mirror::Hermitian) && sign_between(g, column, x).is_some()
    };
    if !solvable || !g.is(by_value[1 - roles.main], 0.0) {
        return None;
    }
    let gradient = cotangents(
        g,
        &[jacobian.packed[1 - roles.main]],
        &[unit],
        &[jacobian.changes[roles.vectors]],
    )[0];
    let (row, corner) = (g.adjoint(gradient), g.number(0.0));
    let whole = g.rows_of_blocks(&[vec![matrix, column], vec![row, corner]]);
    let ((inverse, condition), mut store) = (checked_inverse(g, whole), Store::default());
    let inverse = store.keep(g, inverse);
    let precondition = |g: &mut Graph, top: Id, bottom: Id| {
        let stacked = g.rows_of_blocks(&[vec![top], vec![bottom]]);
        g.product(inverse, stacked)
    };

    let term = g.read(Source::Arg, 0, ty.reshaped([ty.rows + 1, 1]));
    let (dx, shift) = (g.part(term, [0, 0], ty.shape()), g.entry(term, ty.rows, 0));
    let (moved, shifted) =
        (jacobian.apply(g, &roles.arrange(dx, zero))[roles.main], g.mul(shift, column));
    let (top, bottom) = (g.add(moved, shifted), g.product(row, dx));
    let undone = precondition(g, top, bottom);
    let shift = if value.complex { shift } else { g.map(Unary::Re, shift) };
    let projected = without_phases(g, x, jacobian.changes[roles.vectors]);
    let upright = without_phases(g, x, dx);
    Some(Reusing {
        method: "the inverse of the bordered matrix of an eigenpair",
        factors: store.0,
        condition,
        first: vec![precondition(g, b[roles.main], b[1 - roles.main])],
        next: vec![g.sub(term, undone)],
        finish: roles.arrange(upright, shift),
        freedom: Some(Freedom {
            dimensions: 1,
            projection: roles.arrange(projected, jacobian.changes[1 - roles.vectors]),
        }),
    })
}
