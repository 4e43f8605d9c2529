//! The product of a matrix of any size with a vector.
//!
//! It waits for memory, so the matrix is read as it lies: a few whole columns at a time.

use super::product::Product;
use super::tile::{Addend, signs_of_i};
use super::{fill, map};
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Full, Isa, Job, Lanes, for_each_vector};

/// A product whose right factor has one column.
pub(super) struct OneColumn<'p, 'a, S: Scalar>(pub &'p mut Product<'a, S>);

impl<S: Scalar> Job for OneColumn<'_, '_, S> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Product { ref mut out, a, b, shape: [rows, depth, _], sign, addend, .. } = *self.0;
        let (out, a, b) = (parts_mut(&mut out[..rows]), parts(&a[..rows * depth]), &b[..depth]);
        let count = Full::<I, S::Real>::COUNT;
        macro_rules! try_heights {
            ($($height:literal),*) => {$(
                if const { $height * S::PARTS <= I::REGISTERS / 2 } && out.len() == $height * count {
                    return in_registers::<Full<I, S::Real>, S, $height>(out, a, b, sign, addend);
                }
            )*};
        }
        try_heights!(4, 8);
        match addend {
            Addend::Nothing => fill(out, S::Real::of(0.0)),
            Addend::Out => (),
            Addend::Other(c, sign) => map(out, c, |entry| entry * sign),
        }
        // Each part of each factor takes a register.
        let done = if const { S::PARTS == 1 } {
            add_slabs::<Full<I, S::Real>, S, 8>(out, a, b, sign)
        } else {
            add_slabs::<Full<I, S::Real>, S, 4>(out, a, b, sign)
        };
        if done < depth {
            add_slabs::<Full<I, S::Real>, S, 1>(out, &a[done * out.len()..], &b[done..], sign);
        }
        let pitch = out.len();
        let top = pitch - pitch % Full::<I, S::Real>::COUNT;
        let (out, a, factors) = (&mut out[top..], &a[top..], Factors { b, sign, pitch });
        for_each_vector!(I, S::Real, out.len(), |at| add_rows(out, a, &factors, at));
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

/// Writes a product of `HEIGHT` whole vectors, whose sums all stay in registers.
#[inline(always)]
fn in_registers<V: Lanes<S::Real>, S: Scalar, const HEIGHT: usize>(
    out: &mut [S::Real],
    a: &[S::Real],
    b: &[S],
    sign: S::Real,
    addend: Addend<S::Real>,
) {
    let mut sums = [Sums::<V>::new(); HEIGHT];
    for (column, &factor) in a.chunks_exact(HEIGHT * V::COUNT).zip(b) {
        for (k, sums) in sums.iter_mut().enumerate() {
            let entries = V::load(column, k * V::COUNT);
            sums.add(entries, factor, HEIGHT <= 4);
        }
    }
    let out = &mut out[..HEIGHT * V::COUNT];
    assert!(!matches!(addend, Addend::Other(c, _) if c.len() < out.len()));
    for (k, sums) in sums.iter().enumerate() {
        let other = match addend {
            Addend::Nothing => V::zero(),
            Addend::Out => V::load(out, k * V::COUNT),
            Addend::Other(c, sign) => V::load(c, k * V::COUNT).times(V::splat(sign)),
        };
        sums.total::<S>().times_plus(V::splat(sign), other).store(out, k * V::COUNT);
    }
}

/// Adds `sign * a * b` to the rows of `out` that fill vectors, over the columns that fill slabs of
/// `WIDTH`. Returns how many those are.
#[inline(always)]
fn add_slabs<V: Lanes<S::Real>, S: Scalar, const WIDTH: usize>(
    out: &mut [S::Real],
    mut a: &[S::Real],
    b: &[S],
    sign: S::Real,
) -> usize {
    let (rows, (slabs, rest)) = (out.len(), b.as_chunks::<WIDTH>());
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
            sums.total::<S>().times_plus(V::splat(sign), V::load(out, at)).store(out, at);
            at += V::COUNT;
        }
    }
    b.len() - rest.len()
}

/// The right factor and its sign, and the reals from one column of the left to the next.
struct Factors<'a, S: Scalar> {
    b: &'a [S],
    sign: S::Real,
    pitch: usize,
}

/// Adds the product to one vector of `out`, over all the columns.
#[inline(always)]
fn add_rows<T: Real, V: Lanes<T>>(
    out: &mut [T],
    a: &[T],
    factors: &Factors<impl Scalar<Real = T>>,
    at: usize,
) {
    #[inline(always)]
    fn sum<V: Lanes<S::Real>, S: Scalar>(a: &[S::Real], b: &[S], pitch: usize) -> V {
        let (mut even, mut odd) = (Sums::<V>::new(), Sums::<V>::new());
        for (k, &factor) in b.iter().enumerate() {
            even.add(V::load(a, k * pitch), factor, true);
            (even, odd) = (odd, even);
        }
        even.total::<S>().plus(odd.total::<S>())
    }

    let Factors { b, sign, pitch } = *factors;
    sum::<V, _>(&a[at..], b, pitch).times_plus(V::splat(sign), V::load(out, at)).store(out, at);
}
