//! The product of two real matrices of order three.
//!
//! Their columns do not fill vectors, and the compiler's own attempt is mostly shuffles. Here each
//! column takes a vector with a lane to spare. Memory is read and written four entries at a time from
//! the start, as other kernels do, or the loads would straddle their stores.

use super::opaque::opaque;
use super::product::{Product, Shape};
use super::tile::Addend;
use crate::number::{Real, Scalar, parts, parts_mut};
use crate::simd::{Isa, Lanes, One, Quad};

/// Whether [`multiply`] suits a product.
#[inline(always)]
pub(super) const fn suits<I: Isa, S: Scalar>(shape: Option<Shape>) -> bool {
    let has_four_lanes = I::REGISTERS >= 16 && size_of::<Quad<I, S::Real>>() == 32;
    matches!(shape, Some([3, 3, 3])) && S::PARTS == 1 && has_four_lanes
}

#[inline(always)]
pub(super) fn multiply<I: Isa, S: Scalar>(product: Product<S>) {
    let Product { out, a, b, strides, sign, addend, .. } = product;
    let (out, a, b) = (parts_mut(out), parts(a), opaque(parts(b)));
    let [p, q] =
        [lanes_of(Quad::<I, S::Real>::load(a, 0)), lanes_of(Quad::<I, S::Real>::load(a, 4))];
    let columns: [Quad<I, S::Real>; 3] =
        [vector_of(p), vector_of([p[3], q[0], q[1], q[2]]), vector_of([q[2], q[3], a[8], a[8]])];

    let mut sums = [Quad::<I, S::Real>::splat(S::Real::of(-0.0)); 3];
    for (k, column) in columns.into_iter().enumerate() {
        for (j, sum) in sums.iter_mut().enumerate() {
            *sum = column.times_plus(Lanes::splat(b[k * strides.0 + j * strides.1]), *sum);
        }
    }

    let [x, y, z] = [lanes_of(sums[0]), lanes_of(sums[1]), lanes_of(sums[2])];
    finish::<_, Quad<I, S::Real>>(out, 0, vector_of([x[0], x[1], x[2], y[0]]), sign, addend);
    finish::<_, Quad<I, S::Real>>(out, 4, vector_of([y[1], y[2], z[0], z[1]]), sign, addend);
    finish::<_, One<I, S::Real>>(out, 8, Lanes::splat(z[2]), sign, addend);
}

#[inline(always)]
fn finish<T: Real, V: Lanes<T>>(out: &mut [T], at: usize, sum: V, sign: T, addend: Addend<T>) {
    let sum = sum.times(V::splat(sign));
    let result = match addend {
        Addend::Nothing => sum,
        Addend::Out => sum.plus(V::load(out, at)),
        Addend::Other(c, sign) => sum.plus(V::load(c, at).times(V::splat(sign))),
    };
    result.store(out, at);
}

#[inline(always)]
fn lanes_of<T: Real>(vector: impl Lanes<T>) -> [T; 4] {
    let mut lanes = [T::zero(); 4];
    vector.store(&mut lanes, 0);
    lanes
}

#[inline(always)]
fn vector_of<T: Real, V: Lanes<T>>(lanes: [T; 4]) -> V {
    V::load(&lanes, 0)
}
