//! Keeping the inverse of a small moving matrix up to date, by Newton-Schulz steps.
//!
//! In single precision a column is one or two registers, and a product costs less than the chain of
//! dependent steps in any elimination.

use super::product::Product;
use super::vector::dot;
use crate::simd::Isa;

/// The largest order that is followed.
pub const LARGEST_FOLLOWED: usize = 16;

/// Bounds on the squared norm of `I − P·J`: above the first, `P` is improved for the next sample;
/// above the second, before it is used; above the third, it is given up.
const STALE: f32 = 0.06 * 0.06;
const UNFIT: f32 = 0.125 * 0.125;
const LOST: f32 = 0.8 * 0.8;

/// The rows of a stored inverse of order `n`. Those past `n` are zero.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn padded_rows(n: usize) -> usize {
    if n <= 4 { 4 } else { n.next_multiple_of(8) }
}

/// An approximate inverse `P`, and room to work on it. Each matrix has [`padded_rows`].
pub(crate) struct Follower<'a> {
    pub inverse: &'a mut [f32],
    pub identity: &'a [f32],
    pub defect: &'a mut [f32],
    pub spare: &'a mut [f32],
}

impl Follower<'_> {
    /// Writes `matrix⁻¹·b` to `out`, which is padded, to about three digits. Tells whether `P` was
    /// near enough for that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve<I: Isa>(&mut self, matrix: &[f32], b: &[f32], out: &mut [f32]) -> bool {
        let n = b.len();
        let rows = padded_rows(n);
        for _ in 0..4 {
            let defect = Product::new(self.defect, self.inverse, matrix, [rows, n, n]);
            defect.taken_from(self.identity).unrolled::<I>();
            let size = dot::<I, f32>(self.defect, self.defect);
            if size <= UNFIT {
                let [first, second] = &mut [[0.0; LARGEST_FOLLOWED]; 2];
                Product::new(first, self.inverse, b, [rows, n, 1]).unrolled::<I>();
                Product::new(second, self.defect, first, [rows, n, 1]).plus(first).unrolled::<I>();
                Product::new(out, self.defect, second, [rows, n, 1]).plus(first).unrolled::<I>();
            } else if size.is_nan() || size > LOST {
                break;
            }
            if size > STALE {
                let better = Product::new(self.spare, self.defect, self.inverse, [rows, n, n]);
                Product { strides: (1, rows), ..better.plus(self.inverse) }.unrolled::<I>();
                super::map(self.inverse, self.spare, |entry| entry);
            }
            if size <= UNFIT {
                return true;
            }
        }
        false
    }
}
