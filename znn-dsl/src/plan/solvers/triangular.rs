//! The operator of a Cholesky factor, `dL·Lᵀ + L·dLᵀ`, with `L` triangular.

use znn_engine::kernel::Pattern;

use super::{Reusing, Store, Task, sign_between};
use crate::graph::{Graph, Id};
use crate::syntax::ast::Structure;

/// `dL = L·Φ(L⁻¹·b·L⁻ᵀ)`, where `Φ` keeps the lower triangle and halves the diagonal.
pub(super) fn cholesky(task: &mut Task) -> Option<Reusing> {
    let ([unknown], [equation]) = (&task.system.variables[..], &task.system.equations[..]) else {
        return None;
    };
    let (g, packing) = (&mut *task.graph, unknown.packing);
    // An upper factor `U` of `Uᵀ·U` is a lower one, transposed.
    let as_lower: fn(&mut Graph, Id) -> Id = match packing.structure {
        Structure::Lower => |_, factor| factor,
        Structure::Upper => Graph::transpose,
        _ => return None,
    };
    if packing.ty != equation.packing.ty
        || packing.ty.complex
        || equation.packing.structure != Structure::Symmetric
    {
        return None;
    }
    let (factor, delta) = (as_lower(g, unknown.value), as_lower(g, task.jacobian.deltas[0]));
    let transposed = g.transpose(factor);
    let half = g.product(delta, transposed);
    let other_half = g.transpose(half);
    let expected = g.add(half, other_half);
    let sign = sign_between(g, task.jacobian.slopes[0], expected)?;

    let (inverse, mut store) = (g.inverse(factor), Store::default());
    let sizes = [factor, inverse].map(|matrix| g.norm(matrix));
    let condition = g.mul(sizes[0], sizes[1]);
    let (factor, inverse, mask) =
        (store.keep(g, factor), store.keep(g, inverse), lower_half(g, factor, sign));
    let method = "a triangular factor's operator, by the factor's inverse";
    Some(task.preconditioned(method, (store, condition), |g, b| {
        let (b, transposed) = (equation.packing.unpack(g, b[0]), g.transpose(inverse));
        let middle = g.chain(&[inverse, b, transposed]);
        let lower = g.mul(mask, middle);
        let change = g.product(factor, lower);
        let change = as_lower(g, change);
        vec![packing.pack(g, change)]
    }))
}

/// `sign` below the diagonal, half that on it, and zero above.
fn lower_half(g: &mut Graph, like: Id, sign: f64) -> Id {
    let ty = g.ty(like);
    let packed = g.constant(sign, ty.reshaped([ty.rows * (ty.rows + 1) / 2, 1]));
    let (triangle, identity) = (g.gather(Pattern::Lower, packed, ty.shape()), g.identity(ty));
    let excess = g.scale(sign / 2.0, identity);
    g.sub(triangle, excess)
}
