//! The gaps between eigenvalues, by which the refinement of eigenvectors divides.

use crate::number::{Real, Scalar};

/// `out[i, j] = a[i, j] / (values[i] - values[j])`, with `diagonal` on the diagonal.
#[inline(always)]
pub fn divide_by_gaps<S: Scalar>(out: &mut [S], a: &[S], values: &[S::Real], diagonal: &[S]) {
    let n = values.len();
    for j in 0..n {
        let (out, a, own) = (&mut out[j * n..][..n], &a[j * n..][..n], values[j]);
        let by_gap = |entry: S, value: S::Real| {
            let (entry, gap) = (entry.to_complex(), value - own);
            // A select, where a store after the loop would stall the next vector load.
            if gap == S::Real::of(0.0) {
                diagonal[j]
            } else {
                S::from_parts(entry.re / gap, entry.im / gap)
            }
        };
        super::zip(out, a, values, by_gap);
    }
}

/// The least distance between two of `values`.
#[inline(always)]
pub fn least_gap<T: Real>(values: &[T]) -> T {
    let lesser = |a: T, b: T| if b < a { b } else { a };
    let mut least = T::infinity();
    for k in 1..values.len() {
        least = lesser(least, values[k] - values[k - 1]);
    }
    // Neighbours are nearest if the values ascend, as they do until two of them cross.
    if least >= T::zero() { least } else { least_gap_in_any_order(values) }
}

#[inline(never)]
fn least_gap_in_any_order<T: Real>(values: &[T]) -> T {
    let gaps = (1..values.len())
        .flat_map(|k| values[..k].iter().map(move |&other| (values[k] - other).abs()));
    gaps.fold(T::infinity(), T::min)
}
