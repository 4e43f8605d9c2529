//! The Schur form, by Francis's double-shift QR iteration.
//!
//! One sweep serves real and complex matrices. They differ only in that a real 2×2 block with
//! complex eigenvalues cannot be split, and stays.

use super::hessenberg;
use crate::number::{Complex, Float, Real, Scalar};
use crate::simd::{Isa, Job, run_widest};

/// Sweeps allowed for each eigenvalue, after which its coupling to the rest is dropped.
const MAX_SWEEPS: usize = 60;

/// Overwrites `matrix`, whose entries are at most about one, with `T` and `basis` with the unitary
/// `Q`, where `matrix = Q * T * Q^H`. `scratch` holds two columns.
pub(super) fn reduce<S: Scalar>(matrix: &mut [S], basis: &mut [S], n: usize, scratch: &mut [S]) {
    run_widest((Schur { matrix, basis, n }, scratch));
}

/// The eigenvalues of `[a, b; c, d]`. Of a conjugate pair, the upper one comes first.
#[inline(always)]
pub(super) fn eigenvalues_of_block<S: Scalar>([a, b, c, d]: [S; 4]) -> [Complex<S::Real>; 2] {
    let half = S::Real::of(0.5);
    let (mean, gap) = ((a + d).times(half), (a - d).times(half));
    let discriminant = (gap * gap + b * c).to_complex();
    let root = if S::PARTS == 2 {
        discriminant.sqrt()
    } else if discriminant.re >= S::Real::of(0.0) {
        Complex::new(discriminant.re.sqrt(), S::Real::of(0.0))
    } else {
        Complex::new(S::Real::of(0.0), (-discriminant.re).sqrt())
    };
    [mean.to_complex() + root, mean.to_complex() - root]
}

/// The 2×2 block of `matrix` at row and column `k`, row by row.
#[inline(always)]
pub(super) fn block<S: Scalar>(matrix: &[S], n: usize, k: usize) -> [S; 4] {
    let corner = k * n + k;
    [matrix[corner], matrix[corner + n], matrix[corner + 1], matrix[corner + n + 1]]
}

struct Schur<'a, S> {
    matrix: &'a mut [S],
    basis: &'a mut [S],
    n: usize,
}

impl<S: Scalar> Job for (Schur<'_, S>, &mut [S]) {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let (mut schur, scratch) = self;
        hessenberg::reduce::<I, S>(schur.matrix, schur.basis, schur.n, scratch);
        let (mut end, mut sweeps) = (schur.n, 0);
        while end > 1 {
            let start = schur.start_of_unreduced(end, sweeps > MAX_SWEEPS);
            sweeps += 1;
            if end - start > 2 {
                schur.sweep(start, end, sweeps % 10 == 0);
                continue;
            }
            if end - start == 2 {
                schur.split(start);
            }
            (end, sweeps) = (start, 0);
        }
    }
}

impl<S: Scalar> Schur<'_, S> {
    #[inline(always)]
    fn at(&self, row: usize, column: usize) -> S {
        self.matrix[column * self.n + row]
    }

    /// Finds the last negligible entry below the diagonal, before row `end`, and clears it.
    #[inline(always)]
    fn start_of_unreduced(&mut self, end: usize, give_up: bool) -> usize {
        let epsilon = S::Real::EPSILON;
        for k in (1..end).rev() {
            let beside = self.at(k, k).size() + self.at(k - 1, k - 1).size() + epsilon;
            if give_up || self.at(k, k - 1).size() <= epsilon * beside {
                self.matrix[(k - 1) * self.n + k] = S::zero();
                return k;
            }
        }
        0
    }

    /// Chases a bulge down the rows `start..end`. Odd shifts break the rare cycle.
    #[inline(always)]
    fn sweep(&mut self, start: usize, end: usize, odd_shifts: bool) {
        let [mut a, mut b, mut c, mut d] = block(self.matrix, self.n, end - 2);
        if odd_shifts {
            c = S::from_real(c.size() + self.at(end - 2, end - 3).size());
            (b, d) = (c.times(S::Real::of(-0.4375)), d + c.times(S::Real::of(0.75)));
            a = d;
        }
        // The first column of (H - s1)(H - s2), from differences, so that close shifts survive.
        let [h00, h01, h10, h11] = block(self.matrix, self.n, start);
        let mut bulge = [
            (h00 - a) * (h00 - d) - b * c + h01 * h10,
            h10 * ((h00 - a) + (h11 - d)),
            h10 * self.at(start + 2, start + 1),
        ];
        for k in start..end - 2 {
            self.reflect(bulge, k, k > start, end.min(k + 4));
            let third = if k + 3 < end { self.at(k + 3, k) } else { S::zero() };
            bulge = [self.at(k + 1, k), self.at(k + 2, k), third];
        }
        self.reflect([bulge[0], bulge[1]], end - 2, true, end);
    }

    /// Makes the 2×2 block at `k` triangular, if its eigenvalues are of type `S`.
    #[inline(always)]
    fn split(&mut self, k: usize) {
        let [a, b, c, d] = block(self.matrix, self.n, k);
        let [value, _] = eigenvalues_of_block([a, b, c, d]);
        if S::PARTS == 1 && value.im != S::Real::of(0.0) {
            return;
        }
        let value = S::from_parts(value.re, value.im);
        let (first, second) = ([b, value - a], [value - d, c]);
        let size = |vector: [S; 2]| vector[0].size() + vector[1].size();
        self.reflect(if size(first) > size(second) { first } else { second }, k, false, k + 2);
        self.matrix[k * self.n + k + 1] = S::zero();
    }

    /// Applies, on both sides at rows and columns `k..k + N`, the reflection that takes `vector`
    /// to its first axis. `chasing` says that `vector` is the column just left of them.
    #[inline(always)]
    fn reflect<const N: usize>(&mut self, vector: [S; N], k: usize, chasing: bool, rows: usize) {
        let (n, zero) = (self.n, S::Real::of(0.0));
        let mut size = zero;
        for entry in vector {
            size += entry.size();
        }
        if size <= S::Real::min_positive_value() {
            return;
        }
        let (mut v, mut square) = (vector, zero);
        for entry in &mut v {
            *entry = entry.times(size.recip());
            square += entry.square();
        }
        let (length, head) = (square.sqrt(), v[0].magnitude());
        let lead = v[0].phase().times(length);
        v[0] += lead;
        let (mut weighted, weight) = (v, (length * (length + head)).recip());
        for entry in &mut weighted {
            *entry = entry.conjugate().times(weight);
        }
        if chasing {
            let column = &mut self.matrix[(k - 1) * n + k..][..N];
            column.fill(S::zero());
            column[0] = -lead.times(size);
        }
        for column in k..n {
            let entries = &mut self.matrix[column * n + k..][..N];
            let mut amount = weighted[0] * entries[0];
            for i in 1..N {
                amount += weighted[i] * entries[i];
            }
            for i in 0..N {
                entries[i] -= amount * v[i];
            }
        }
        reflect_rows(&mut self.matrix[k * n..], n, rows, v, weighted);
        reflect_rows(&mut self.basis[k * n..], n, n, v, weighted);
    }
}

/// `columns -= columns * v * weighted^T`, on the first `rows` rows of two or three columns.
#[inline(always)]
fn reflect_rows<S: Scalar, const N: usize>(
    columns: &mut [S],
    n: usize,
    rows: usize,
    v: [S; N],
    weighted: [S; N],
) {
    let (first, rest) = columns.split_at_mut(n);
    let (second, third) = rest.split_at_mut(n);
    let (first, second) = (&mut first[..rows], &mut second[..rows]);
    let third = &mut third[..if N == 3 { rows } else { 0 }];
    for row in 0..rows {
        let mut amount = first[row] * v[0] + second[row] * v[1];
        if N == 3 {
            amount += third[row] * v[N - 1];
            third[row] -= amount * weighted[N - 1];
        }
        first[row] -= amount * weighted[0];
        second[row] -= amount * weighted[1];
    }
}
