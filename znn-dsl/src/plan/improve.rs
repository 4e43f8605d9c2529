//! Bringing a stored inverse up to date a few columns at a time, so that no step pays for a new one.

use crate::graph::{Factorisation, Graph, Id, Op, Source};

/// The columns of one panel. Fewer would leave a product bound by memory.
const PANEL: usize = 16;

/// A Newton-Schulz step for a panel `P[.., J]` in the routine's argument, if the `factors` are one
/// inverse `P`. It is `2·P[.., J] − P·A·P[.., J]`.
pub(super) fn improve(g: &mut Graph, factors: &[Id]) -> Option<Id> {
    let &[inverse] = factors else { return None };
    if g[inverse].op != Op::Factor(Factorisation::Inverse) {
        return None;
    }
    let (ty, matrix) = (g.ty(inverse), g[inverse].operands[0]);
    let stored = g.read(Source::Factors, 0, ty);
    let panel = g.read(Source::Arg, 0, ty.reshaped([ty.rows, PANEL.min(ty.columns)]));
    let image = g.product(matrix, panel);
    let (undone, doubled) = (g.product(stored, image), g.scale(2.0, panel));
    Some(g.sub(doubled, undone))
}
