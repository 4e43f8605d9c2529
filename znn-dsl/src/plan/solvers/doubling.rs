//! Operators of two terms again, as `Y − U·Y·V` for ratios `U` and `V` that contract.
//!
//! Stein's operator has that form. Sylvester's gets it from a Cayley transform of each coefficient,
//! which contracts if the spectra of `L` and `−R` lie on either side of a line, as they do for
//! stable systems and principal roots. It takes products alone, and no eigenvectors.

use znn_engine::kernel::Pencil;

use super::Task;
use super::pencil::{Kinship, Reduced, reduced};
use crate::graph::{Graph, Id, Source};

/// The routines of [`Mixed::Doubling`](znn_engine::contract::Mixed::Doubling).
pub(in crate::plan) struct Doubling {
    pub ratios: Ratios,
    pub first: Id,
    /// The next term, and a bound on the square of what the ratios make of any.
    pub next: Id,
    pub bound: Id,
    pub squares: Vec<Id>,
    pub finish: Id,
}

pub(in crate::plan) struct Ratios {
    /// From nothing.
    pub fresh: Vec<Id>,
    /// From a guess, and the square of its defect.
    pub refined: Vec<Id>,
    pub defect: Id,
}

pub(in crate::plan) fn doubling(task: &mut Task) -> Option<Doubling> {
    let (operator, b) = (reduced(task)?, task.right_side()[0]);
    let Reduced { pencil, left, right, before, after, packing, .. } = operator;
    let g = &mut *task.graph;
    if operator.has_inverses(g) {
        return None;
    }
    let left = if pencil == Pencil::Product { g.neg(left) } else { left };
    let kinship = Kinship::of(g, left, right);
    let sides = if kinship == Kinship::None { vec![left, right] } else { vec![left] };
    let [given, held] =
        [Source::Arg, Source::Weights].map(|source| g.read_all(source, &g.types(&sides)));
    let [u, v] = kinship.pair(g, &held);

    let (whole, term) = (packing.unpack(g, b), g.read(Source::Arg, 0, packing.ty));
    let (mut first, mut sum) = (g.chain(&[before, whole, after]), term);
    let mut ratios = Ratios { fresh: sides.clone(), refined: sides.clone(), defect: g.number(0.0) };
    if pencil == Pencil::Sum {
        let scale;
        (ratios, scale) = cayley(g, &sides, kinship, &given);
        let moved = g.product(u, first);
        let half = g.sub(first, moved);
        let moved = g.product(half, v);
        (first, sum) = (g.sub(half, moved), g.mul(scale, term));
    }
    let [u_size, v_size] = [0, held.len() - 1].map(|k| g.squared_norm(held[k]));
    Some(Doubling {
        ratios,
        first,
        next: g.chain(&[u, term, v]),
        bound: g.mul(u_size, v_size),
        squares: given.iter().map(|&ratio| g.product(ratio, ratio)).collect(),
        finish: packing.pack(g, sum),
    })
}

/// The ratios `U = I − s·(L + q)⁻¹` and `V = I − s·(R + p)⁻¹`, and `1/s`, where `s = p + q`. With them
/// `Y − U·Y·V` is `(I − U)·(L·Y + Y·R)·(I − V)/s`.
///
/// The shifts are kept after the ratios. They serve the next solve, which then need not wait for them.
fn cayley(g: &mut Graph, sides: &[Id], kinship: Kinship, guesses: &[Id]) -> (Ratios, Id) {
    let shifts = shifts(g, sides, kinship);
    let kept =
        g.read_all(Source::Factors, &g.types(&[sides, &shifts].concat())).split_off(sides.len());
    let [p, q] = kinship.pair(g, &kept);
    let (sum, one) = (g.add(p, q), g.number(1.0));
    let scale = g.div(one, sum);
    let mut ratios = Ratios { fresh: Vec::new(), refined: Vec::new(), defect: g.number(0.0) };
    for ((&side, shift), &guess) in sides.iter().zip([q, p]).zip(guesses) {
        let (identity, shift) = (g.identity(g.ty(side)), g.mul(shift, scale));
        let (scaled, diagonal) = (g.mul(scale, side), g.mul(shift, identity));
        let matrix = g.add(scaled, diagonal);
        let renewed = g.substitute(&[matrix], &kept, &shifts)[0];
        let inverse = g.inverse(renewed);
        ratios.fresh.push(g.sub(identity, inverse));

        // A Newton-Schulz step, which squares the defect.
        let inverse = g.sub(identity, guess);
        let near = g.product(inverse, matrix);
        let defect = g.sub(identity, near);
        let (change, size) = (g.product(defect, inverse), g.squared_norm(defect));
        ratios.refined.push(g.sub(guess, change));
        ratios.defect = g.add(ratios.defect, size);
    }
    ratios.fresh.extend(&shifts);
    ratios.refined.extend(&shifts);
    (ratios, scale)
}

/// For each side, a point amid its eigenvalues, moved towards those of the other's negative by as
/// much as they are spread. For spectra that mirror each other it is near their geometric mean.
fn shifts(g: &mut Graph, sides: &[Id], kinship: Kinship) -> Vec<Id> {
    let (means, variances): (Vec<_>, Vec<_>) = sides.iter().map(|&side| moments(g, side)).unzip();
    let [left, right] = kinship.pair(g, &means);
    let distance = g.add(left, right);
    let square = g.real_product(distance, distance);
    let shift = |(mean, variance)| {
        let twice = g.scale(2.0, variance);
        let whole = g.add(square, twice);
        let share = g.div(variance, whole);
        let offset = g.mul(share, distance);
        g.sub(mean, offset)
    };
    means.into_iter().zip(variances).map(shift).collect()
}

/// The mean of the eigenvalues, and their variance if the matrix is normal, or else more.
fn moments(g: &mut Graph, matrix: Id) -> (Id, Id) {
    let share = 1.0 / g.ty(matrix).rows as f64;
    let (trace, size) = (g.trace(matrix), g.squared_norm(matrix));
    let (mean, mean_square) = (g.scale(share, trace), g.scale(share, size));
    let square = g.real_product(mean, mean);
    (mean, g.sub(mean_square, square))
}
