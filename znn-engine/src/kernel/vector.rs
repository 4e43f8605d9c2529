//! Sums, norms and updates of vectors.

use super::tile::signs_of_i;
use crate::number::{Real, Scalar, parts};
use crate::simd::{Compact, Full, Isa, Lanes, Portable, for_each_vector};

/// The sum of the entries.
#[inline(always)]
pub fn sum<S: Scalar>(a: &[S]) -> S {
    let mut total = a[0];
    for &entry in &a[1..] {
        total += entry;
    }
    total
}

/// The sum of the squared magnitudes of the entries.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn sum_of_squares<I: Isa, S: Scalar>(a: &[S]) -> S::Real {
    dot::<I, _>(parts(a), parts(a))
}

/// The sum of `a[k] * b[k]`.
#[inline(always)]
pub fn dot<I: Isa, T: Real>(a: &[T], b: &[T]) -> T {
    #[inline(always)]
    fn add_vector<T: Real, V: Lanes<T>>(sum: V, a: &[T], b: &[T], index: usize) -> V {
        V::load(a, index * V::COUNT).times_plus(V::load(b, index * V::COUNT), sum)
    }

    #[inline(always)]
    fn add_tail<T: Real, V: Lanes<T>>(total: &mut T, a: &[T], b: &[T], at: usize) {
        *total += V::load(a, at).times(V::load(b, at)).total();
    }

    #[inline(never)]
    fn outlined<T: Real>(a: &[T], b: &[T]) -> T {
        dot::<Portable, T>(a, b)
    }

    if const { I::IS_COMPACT } {
        return outlined(a, b);
    }
    let (len, count) = (a.len(), Full::<I, T>::COUNT);
    let b = &b[..len];
    // Negative zero is the sum's true identity, so the compiler can drop the first addition.
    let mut total = T::neg_zero();
    if len >= count {
        let mut sums = [Full::<I, T>::splat(T::neg_zero()); 4];
        let (groups, vectors) = (len / count / 4, len / count);
        for group in 0..groups {
            let (a, b) =
                (&a[4 * group * count..][..4 * count], &b[4 * group * count..][..4 * count]);
            for (k, sum) in sums.iter_mut().enumerate() {
                *sum = add_vector(*sum, a, b, k);
            }
        }
        for (k, sum) in sums[..3].iter_mut().enumerate() {
            if 4 * groups + k >= vectors {
                break;
            }
            *sum = add_vector(*sum, a, b, 4 * groups + k);
        }
        total = sums[0].plus(sums[1]).plus(sums[2].plus(sums[3])).total();
        if len % count == 0 {
            return total;
        }
    }
    let (a, b) = (&a[len - len % count..], &b[len - len % count..]);
    for_each_vector!(I, T, len % count, |at| add_tail(&mut total, a, b, at));
    total
}

/// The sum of `a[k] * b[k]`, for real or complex entries.
#[inline(always)]
pub fn sum_of_products<I: Isa, S: Scalar>(a: &[S], b: &[S]) -> S {
    let (x, y, count) = (parts(a), parts(&b[..a.len()]), Full::<I, S::Real>::COUNT);
    if S::PARTS == 1 {
        return S::from_real(dot::<I, _>(x, y));
    }
    let (mut straight, mut crossed) = (Full::<I, S::Real>::zero(), Full::<I, S::Real>::zero());
    for k in 0..x.len() / count {
        let (x, y) = (Full::<I, S::Real>::load(x, k * count), Lanes::load(y, k * count));
        (straight, crossed) = (x.times_plus(y, straight), x.swap_pairs().times_plus(y, crossed));
    }
    let mut total = S::from_parts(-straight.times(signs_of_i()).total(), crossed.total());
    for k in x.len() / count * count / 2..a.len() {
        total += a[k] * b[k];
    }
    total
}

/// The 2-norm, without overflow or underflow on the way. It is NaN if an entry is not finite.
pub fn norm<T: Real>(a: &[T]) -> T {
    norm_on::<Compact, T>(a)
}

/// The same, with the instructions of `I`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn norm_on<I: Isa, T: Real>(a: &[T]) -> T {
    root_of(dot::<I, T>(a, a), a)
}

/// The norm of `a`, given the plain sum of its squares.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn root_of<T: Real>(square: T, a: &[T]) -> T {
    if is_safe_square(square) { square.sqrt() } else { scaled_norm(square, a) }
}

#[cold]
#[inline(never)]
fn scaled_norm<T: Real>(square: T, a: &[T]) -> T {
    // The sum may cover entries that `a` lacks, such as the other half of a symmetric equation.
    if square.is_nan() || !all_finite(a) {
        return T::nan();
    }
    let largest = largest(a);
    if largest.is_zero() {
        return largest;
    }
    largest * a.iter().fold(T::zero(), |total, &entry| total + (entry / largest).square()).sqrt()
}

/// Whether a sum of squares is far enough from underflow and overflow to be trusted.
#[inline(always)]
pub fn is_safe_square<T: Real>(square: T) -> bool {
    square > T::min_positive_value() / (T::EPSILON * T::EPSILON) && square < T::max_value()
}

/// The largest [`Scalar::size`] of an entry.
#[inline(always)]
pub fn largest<S: Scalar>(a: &[S]) -> S::Real {
    let mut largest = S::Real::of(0.0);
    for entry in a {
        if entry.size() > largest {
            largest = entry.size();
        }
    }
    largest
}

/// Whether no entry is NaN or infinite.
#[inline(always)]
pub fn all_finite<T: Real>(a: &[T]) -> bool {
    // No early exit, so that the loop vectorises.
    let mut finite = true;
    for entry in a {
        finite &= entry.abs() <= T::max_value();
    }
    finite
}

/// The same in one operation for each vector, as only a finite number times zero is zero.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn all_finite_by_vectors<I: Isa, T: Real>(a: &[T]) -> bool {
    let (count, zero) = (Full::<I, T>::COUNT, Full::<I, T>::zero());
    let mut sums = [zero; 4];
    for k in 0..a.len() / count {
        sums =
            [sums[1], sums[2], sums[3], Full::<I, T>::load(a, k * count).times_plus(zero, sums[0])];
    }
    let total = sums[0].plus(sums[1]).plus(sums[2].plus(sums[3])).total();
    total.is_zero() && all_finite(&a[a.len() - a.len() % count..])
}

/// `out += factor * a`.
#[inline(always)]
pub fn add_scaled<S: Scalar>(out: &mut [S], factor: S, a: &[S]) {
    let a = &a[..out.len()];
    for k in 0..out.len() {
        out[k] += factor * a[k];
    }
}

/// `out *= factor`.
#[inline(always)]
pub fn scale<S: Scalar>(out: &mut [S], factor: S) {
    for entry in out {
        *entry *= factor;
    }
}

/// Two different columns of a matrix with `rows` rows, both mutable.
#[inline(always)]
pub fn two_columns<S>(matrix: &mut [S], rows: usize, a: usize, b: usize) -> (&mut [S], &mut [S]) {
    let (left, right) = matrix.split_at_mut(a.max(b) * rows);
    let (low, high) = (&mut left[a.min(b) * rows..][..rows], &mut right[..rows]);
    if a < b { (low, high) } else { (high, low) }
}

/// The inner product `a^H b`.
#[inline(always)]
pub fn inner<I: Isa, S: Scalar>(a: &[S], b: &[S]) -> S {
    if S::PARTS == 1 {
        return S::from_real(dot::<I, _>(parts(a), parts(b)));
    }
    let mut total = S::zero();
    for (&a, &b) in a.iter().zip(b) {
        total += a.conjugate() * b;
    }
    total
}

/// Overwrites a square matrix of order `n` with the identity.
pub fn set_identity<S: Scalar>(matrix: &mut [S], n: usize) {
    matrix.fill(S::zero());
    for k in 0..n {
        matrix[k * n + k] = S::one();
    }
}
