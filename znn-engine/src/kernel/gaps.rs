//! The gaps between eigenvalues, by which the refinement of eigenvectors divides.

use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Isa, Lanes, for_each_vector};

/// The most lanes of any vector.
const WIDEST: usize = 16;

/// `out[i, j] = a[i, j] / (values[i] - values[j])`, with `diagonal` on the diagonal.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn divide_by_gaps<I: Isa, S: Scalar>(
    out: &mut [S],
    a: &[S],
    values: &[S::Real],
    diagonal: &[S],
) {
    /// Lanes with a one at the diagonal put that entry in without a branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn divide<T: Real, V: Lanes<T>>(
        out: &mut [T],
        [a, values, marks]: [&[T]; 3],
        (j, own): (usize, T),
        at: usize,
    ) {
        let mark = V::load(marks, WIDEST - j.wrapping_sub(at).min(WIDEST));
        let entries = V::load(a, at);
        let entries = mark.times_plus(V::splat(own), entries.minus(mark.times(entries)));
        entries.over(V::load(values, at).minus(V::splat(values[j])).plus(mark)).store(out, at);
    }

    let (n, marks) = (values.len(), marks::<S::Real>());
    for j in 0..n {
        let (out, a) = (&mut out[j * n..][..n], &a[j * n..][..n]);
        if S::PARTS == 1 {
            let (out, own) = (parts_mut(out), (j, parts(diagonal)[j]));
            for_each_vector!(I, S::Real, n, |at| divide(out, [parts(a), values, marks], own, at));
        } else {
            super::zip(out, a, values, |entry, value| {
                entry.times(S::Real::of(1.0) / (value - values[j]))
            });
            out[j] = diagonal[j];
        }
    }
}

/// Zeros, with a one in the middle. As constants, they are not read back from recent stores.
#[inline(always)]
fn marks<T: Real>() -> &'static [T] {
    macro_rules! table {
        ($real:ty) => {
            bytemuck::cast_slice(
                &const {
                    let mut marks = [0.0 as $real; 2 * WIDEST];
                    marks[WIDEST] = 1.0;
                    marks
                },
            )
        };
    }
    if size_of::<T>() == size_of::<f32>() { table!(f32) } else { table!(f64) }
}

/// The least distance between two of `values`.
#[cfg_attr(not(debug_assertions), inline(always))]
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
