//! Keeping the inverse of a small moving matrix up to date, by Newton-Schulz steps.
//!
//! In single precision a column is one or two registers, and a product costs less than the chain of
//! dependent steps in any elimination.

use super::known::{KnownLen, derived_shape};
use super::product::Product;
use super::sparse::{KnownPlaces, expand, take_product};
use super::vector::{add_scaled, dot};
use crate::memory::Aligned;
use crate::simd::Isa;

/// The largest order of such an inverse.
pub const LARGEST_NEWTON_SCHULZ: usize = 16;

/// Bounds on the squared norm of `I − P·J`: above the first, `P` is improved for the next sample;
/// above the second, before it is used; above the third, it is given up.
const STALE: f32 = 0.12 * 0.12;
const UNFIT: f32 = 0.3 * 0.3;
const LOST: f32 = 0.8 * 0.8;

/// What rounding leaves of a solution's relative error.
const LEAST_ERROR: f32 = 1e-4;

/// The most terms of the series that refines a solution.
const MAX_TERMS: usize = 8;

/// A step that is this much too long puts `P` ahead of the flow, so that it serves for longer.
const OVERSHOOT: f32 = 1.7;

/// The rows of a stored inverse of order `n`. Those past `n` are zero.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn padded_rows(n: usize) -> usize {
    if n <= 4 { 4 } else { n.next_multiple_of(8) }
}

derived_shape!(ByMatrix(n) = [padded_rows(n), n, n]);
derived_shape!(ByVector(n) = [padded_rows(n), n, 1]);

/// An approximate inverse `P`, and room to work on it. Each matrix has [`padded_rows`].
pub(crate) struct NewtonSchulz<'a> {
    pub inverse: &'a mut [f32],
    pub identity: &'a [f32],
    pub defect: &'a mut [f32],
    pub spare: &'a mut [f32],
}

impl NewtonSchulz<'_> {
    /// Writes `matrix⁻¹·b` to `out`, which is padded, with a relative error near `tolerance`.
    /// Returns that error, unless `P` was too far off. The matrix has its entries at these `places`
    /// among the `values`, or else is those in full.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve<I: Isa, N: KnownPlaces>(
        &mut self,
        (values, places): (&[f32], &[u8]),
        b: &[f32],
        tolerance: f32,
        out: &mut [f32; LARGEST_NEWTON_SCHULZ],
    ) -> Option<f32> {
        let n = b.len();
        let rows = padded_rows(n);
        let [first, last] = &mut Aligned([[0.0; LARGEST_NEWTON_SCHULZ]; 2]).0;
        for _ in 0..4 {
            // The terms of the series take turns with other work, which hides their latency.
            settle(values);
            apply::<I, N>(first, self.inverse, b, None);
            self.find_defect::<I, N>(values, places, n);
            apply::<I, N>(out, self.defect, &first[..n], Some(first));
            let size = dot::<I, f32>(self.defect, self.defect);
            if size.is_nan() || size > LOST {
                break;
            }
            if size > STALE {
                let change = Product::new(self.spare, self.defect, self.inverse, [rows, n, n]);
                change.known::<ByMatrix<N>>().column_stride(rows).unrolled::<I>();
                add_scaled(self.inverse, if size <= UNFIT { OVERSHOOT } else { 1.0 }, self.spare);
            }
            if size <= UNFIT {
                // The norm sums over all directions, of which a vector meets only its share.
                let rate = size * 2.0 / (n + 1) as f32;
                let (mut square, mut terms) = (rate * rate, 2);
                while square > tolerance * tolerance && terms < MAX_TERMS {
                    *last = *out;
                    apply::<I, N>(out, self.defect, &last[..n], Some(first));
                    (square, terms) = (square * rate, terms + 1);
                }
                return Some(tolerance.max(LEAST_ERROR));
            }
        }
        None
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_defect<I: Isa, N: KnownPlaces>(&mut self, values: &[f32], places: &[u8], n: usize) {
        if const { I::UNROLLS && !N::PLACES.is_empty() } {
            return take_product::<I, N>(self.defect, [self.identity, self.inverse, values]);
        }
        if !places.is_empty() {
            expand(self.spare, values, places);
        }
        let matrix = if places.is_empty() { values } else { &*self.spare };
        let defect = Product::new(self.defect, self.inverse, matrix, [padded_rows(n), n, n]);
        defect.known::<ByMatrix<N>>().taken_from(self.identity).unrolled::<I>();
    }
}

/// `out = matrix * x + addend`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn apply<I: Isa, N: KnownLen>(out: &mut [f32], matrix: &[f32], x: &[f32], addend: Option<&[f32]>) {
    settle(x);
    let product =
        Product::new(out, matrix, x, [padded_rows(x.len()), x.len(), 1]).known::<ByVector<N>>();
    if let Some(addend) = addend { product.plus(addend) } else { product }.unrolled::<I>();
}

/// Makes the compiler read `values` from memory. Spreading an entry over a vector is then a load,
/// where from a register it would take two shuffles.
#[inline(always)]
fn settle(values: &[f32]) {
    core::hint::black_box(values.as_ptr());
}
