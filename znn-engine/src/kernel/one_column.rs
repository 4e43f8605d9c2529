//! The product of a matrix of any size with a vector.
//!
//! A matrix that is in the nearest cache is taken in bands of rows, whose sums stay in registers. A
//! larger one is read as it lies, a few whole columns at a time, to suit the prefetcher.

use super::product::{Product, Shape};
use super::tile::{Addend, signs_of_i};
use super::{fill, map};
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Full, Isa, Job, Lanes, for_each_vector};

/// The most bytes of a matrix that is taken in bands.
const BANDED_BYTES: usize = 24 * 1024;

/// A product whose right factor has one column.
pub(super) struct OneColumn<'p, 'a, S: Scalar>(pub &'p mut Product<'a, S>);

/// Whether a product is of one real band of four or eight vectors, which is too brief for a call.
#[inline(always)]
pub(super) fn fills_registers<I: Isa, S: Scalar>([rows, _, columns]: Shape) -> bool {
    let count = Full::<I, S::Real>::COUNT;
    S::PARTS == 1 && I::REGISTERS >= 16 && columns == 1 && (rows == 4 * count || rows == 8 * count)
}

impl<S: Scalar> OneColumn<'_, '_, S> {
    /// Computes one that [`fills_registers`].
    #[inline(always)]
    pub(super) fn in_registers<I: Isa>(self) {
        let Product { ref mut out, a, b, shape: [rows, depth, _], sign, addend, .. } = *self.0;
        let (out, pitch) = (parts_mut(out), 4 * Full::<I, S::Real>::COUNT);
        let terms = Terms { a: parts(a), b: &b[..depth], pitch, sign, addend };
        if rows == pitch {
            terms.band::<Full<I, S::Real>, 4>(out, 0);
        } else {
            Terms { pitch: 2 * pitch, ..terms }.band::<Full<I, S::Real>, 8>(out, 0);
        }
    }
}

impl<S: Scalar> Job for OneColumn<'_, '_, S> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Product { ref mut out, a, b, shape: [rows, depth, _], sign, addend, .. } = *self.0;
        let (out, a, b) = (parts_mut(&mut out[..rows]), parts(a), &b[..depth]);
        let (pitch, count, mut top) = (out.len(), Full::<I, S::Real>::COUNT, 0);
        let mut terms = Terms { a, b, pitch, sign, addend };
        if rows * depth * size_of::<S>() > BANDED_BYTES {
            return terms.by_slabs::<I>(out);
        }

        while top + 4 * count <= pitch {
            terms.band::<Full<I, S::Real>, 4>(out, top);
            top += 4 * count;
        }
        if top < pitch {
            for_each_vector!(I, S::Real, pitch - top, |at| one_vector(&mut terms, out, top + at));
        }
    }
}

/// `sign * a * b + addend`, where the columns of `a` are `pitch` reals long.
struct Terms<'a, S: Scalar> {
    a: &'a [S::Real],
    b: &'a [S],
    pitch: usize,
    sign: S::Real,
    addend: Addend<'a, S::Real>,
}

#[inline(always)]
fn one_vector<T: Real, V: Lanes<T>>(
    terms: &mut Terms<impl Scalar<Real = T>>,
    out: &mut [T],
    top: usize,
) {
    terms.band::<V, 1>(out, top);
}

impl<S: Scalar> Terms<'_, S> {
    /// Writes `HEIGHT` vectors of the result, from the row `top` on.
    #[inline(always)]
    fn band<V: Lanes<S::Real>, const HEIGHT: usize>(&self, out: &mut [S::Real], top: usize) {
        let (len, pitch, mut sums) = (HEIGHT * V::COUNT, self.pitch, [Sums::<V>::new(); HEIGHT]);
        assert!(top <= pitch && len <= pitch - top);
        for (column, &factor) in self.a[..pitch * self.b.len()].chunks_exact(pitch).zip(self.b) {
            let entries = &column[top..][..len];
            for (k, sums) in sums.iter_mut().enumerate() {
                sums.add(V::load(entries, k * V::COUNT), factor, HEIGHT <= 4);
            }
        }

        let out = &mut out[top..][..len];
        let (other, other_sign) = match self.addend {
            Addend::Nothing => {
                for (k, sums) in sums.iter().enumerate() {
                    sums.total::<S>().store(out, k * V::COUNT);
                }
                return;
            }
            Addend::Out => (&*out, S::Real::of(1.0)),
            Addend::Other(c, sign) => (&c[top..][..len], sign),
        };
        let mut results = [V::zero(); HEIGHT];
        for k in 0..HEIGHT {
            let other = V::load(other, k * V::COUNT).times(V::splat(other_sign));
            results[k] = sums[k].total::<S>().times_plus(V::splat(self.sign), other);
        }
        for (k, result) in results.iter().enumerate() {
            result.store(out, k * V::COUNT);
        }
    }

    /// Writes the whole result.
    #[inline(always)]
    fn by_slabs<I: Isa>(&mut self, out: &mut [S::Real]) {
        match core::mem::replace(&mut self.addend, Addend::Out) {
            Addend::Nothing => fill(out, S::Real::of(0.0)),
            Addend::Out => (),
            Addend::Other(c, sign) => map(out, c, |entry| entry * sign),
        }
        // Each part of each factor takes a register.
        let done = if const { S::PARTS == 1 } {
            self.add_slabs::<Full<I, S::Real>, 8>(out, 0)
        } else {
            self.add_slabs::<Full<I, S::Real>, 4>(out, 0)
        };
        self.add_slabs::<Full<I, S::Real>, 1>(out, done);
        let rest = self.pitch % Full::<I, S::Real>::COUNT;
        for_each_vector!(I, S::Real, rest, |at| one_vector(self, out, self.pitch - rest + at));
    }

    /// Adds to the rows of `out` that fill vectors, over the columns from `start` that fill slabs of
    /// `WIDTH`. Returns the next column.
    #[inline(always)]
    fn add_slabs<V: Lanes<S::Real>, const WIDTH: usize>(
        &self,
        out: &mut [S::Real],
        start: usize,
    ) -> usize {
        let (rows, (slabs, rest)) = (out.len(), self.b[start..].as_chunks::<WIDTH>());
        let mut a = &self.a[start * rows..];
        for &factors in slabs {
            let mut columns = [a; WIDTH];
            for column in &mut columns {
                (*column, a) = a.split_at(rows);
            }
            let mut at = 0;
            while at + V::COUNT <= rows {
                let mut sums = Sums::new();
                for (column, factor) in columns.iter().zip(factors) {
                    sums.add(V::load(column, at), factor, true);
                }
                sums.total::<S>().times_plus(V::splat(self.sign), V::load(out, at)).store(out, at);
                at += V::COUNT;
            }
        }
        self.b.len() - rest.len()
    }
}

/// The products of a vector of `a` with the real and the imaginary parts of `b`; or for a real `b`,
/// two sums that take turns.
#[derive(Clone, Copy)]
struct Sums<V>([V; 2]);

impl<V> Sums<V> {
    #[inline(always)]
    fn new<T: Real>() -> Self
    where
        V: Lanes<T>,
    {
        Self([V::splat(T::neg_zero()); 2])
    }

    #[inline(always)]
    fn add<S: Scalar>(&mut self, entries: V, factor: S, in_turns: bool)
    where
        V: Lanes<S::Real>,
    {
        let ([first, second], factor) = (self.0, factor.to_complex());
        let first = entries.times_plus(V::splat(factor.re), first);
        self.0 = match S::PARTS {
            1 if in_turns => [second, first],
            1 => [first, second],
            _ => [first, entries.times_plus(V::splat(factor.im), second)],
        };
    }

    #[inline(always)]
    fn total<S: Scalar>(self) -> V
    where
        V: Lanes<S::Real>,
    {
        let [first, second] = self.0;
        match S::PARTS {
            1 => first.plus(second),
            _ => second.swap_pairs().times_plus(signs_of_i(), first),
        }
    }
}
