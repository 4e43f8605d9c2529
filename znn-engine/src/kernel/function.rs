//! The functions of one or two numbers, for real and complex entries alike.

use super::trigonometry::sin_cos;
use crate::number::{Complex, Float, Real, Scalar};
use crate::simd::{Isa, Lanes, One, Portable};

macro_rules! analytic {
    ($($name:ident = $method:ident),*) => {$(
        #[doc = concat!("`", stringify!($name), "(a)`, on its principal branch.")]
        #[inline(always)]
        pub fn $name<S: Scalar>(a: S) -> S {
            let a = a.to_complex();
            if S::PARTS == 1 { S::from_real(Float::$method(a.re)) } else { narrow(a.$method()) }
        }
    )*};
}

analytic!(tan = tan, asin = asin, acos = acos, atan = atan);
analytic!(sinh = sinh, cosh = cosh, tanh = tanh, exp = exp, log = ln, sqrt = sqrt);

/// `sin(a)`.
#[inline(always)]
pub fn sin<S: Scalar>(a: S) -> S {
    sin_on::<Portable, S>(a)
}

/// The same, with the instructions of `I`.
#[inline(always)]
pub fn sin_on<I: Isa, S: Scalar>(a: S) -> S {
    match (S::PARTS, size_of::<S>()) {
        (1, 8) => S::from_real(S::Real::of(sin_cos::<I>(re(a).wide()).0)),
        (1, _) => S::from_real(re(a).sin()),
        _ => narrow(a.to_complex().sin()),
    }
}

/// `cos(a)`.
#[inline(always)]
pub fn cos<S: Scalar>(a: S) -> S {
    cos_on::<Portable, S>(a)
}

/// The same, with the instructions of `I`.
#[inline(always)]
pub fn cos_on<I: Isa, S: Scalar>(a: S) -> S {
    match (S::PARTS, size_of::<S>()) {
        (1, 8) => S::from_real(S::Real::of(sin_cos::<I>(re(a).wide()).1)),
        (1, _) => S::from_real(re(a).cos()),
        _ => narrow(a.to_complex().cos()),
    }
}

/// `a*b + c`, with one rounding where `I` can.
#[inline(always)]
pub fn times_plus<I: Isa, T: Real>(a: T, b: T, c: T) -> T {
    One::<I, T>::splat(a).times_plus(Lanes::splat(b), Lanes::splat(c)).total()
}

#[inline(always)]
fn narrow<S: Scalar>(a: Complex<S::Real>) -> S {
    S::from_parts(a.re, a.im)
}

/// `-a`. A zero imaginary part stays positive, so that `sqrt(-z)` keeps to the upper side of its
/// branch cut.
#[inline(always)]
pub fn neg<S: Scalar>(a: S) -> S {
    let a = a.to_complex();
    S::from_parts(-a.re, S::Real::of(0.0) - a.im)
}

/// The complex conjugate.
#[inline(always)]
pub fn conj<S: Scalar>(a: S) -> S {
    a.conjugate()
}

/// The real part.
#[inline(always)]
pub fn re<S: Scalar>(a: S) -> S::Real {
    a.to_complex().re
}

/// The imaginary part.
#[inline(always)]
pub fn im<S: Scalar>(a: S) -> S::Real {
    a.to_complex().im
}

/// The magnitude.
#[inline(always)]
pub fn abs<S: Scalar>(a: S) -> S::Real {
    a.magnitude()
}

/// The same number, with an imaginary part of zero.
#[inline(always)]
pub fn complex<T: Real>(a: T) -> Complex<T> {
    Complex::from_real(a)
}

/// `a / |a|`, and zero for zero.
#[inline(always)]
pub fn sign<S: Scalar>(a: S) -> S {
    if a.is_zero() { a } else { a.phase() }
}

/// One where the real part is positive, and zero elsewhere.
#[inline(always)]
pub fn step<S: Scalar>(a: S) -> S {
    if re(a) > S::Real::of(0.0) { S::one() } else { S::zero() }
}

macro_rules! arithmetic {
    ($($name:ident = $operator:tt),*) => {$(
        #[doc = concat!("`a ", stringify!($operator), " b`.")]
        #[inline(always)]
        pub fn $name<S: Scalar>(a: S, b: S) -> S {
            a $operator b
        }
    )*};
}

arithmetic!(add = +, sub = -, mul = *, div = /);

/// `a * b`, but zero when either is zero, even if the other is infinite.
///
/// The chain rule needs this where a slope is infinite and its argument stands still.
#[inline(always)]
pub fn guarded_mul<S: Scalar>(a: S, b: S) -> S {
    if a.is_zero() || b.is_zero() { S::zero() } else { a * b }
}

/// `a` to the power `b`, on its principal branch.
#[inline(always)]
pub fn pow<S: Scalar>(a: S, b: S) -> S {
    if S::PARTS == 1 || (a.is_zero() && im(b) == S::Real::of(0.0)) {
        S::from_real(re(a).powf(re(b)))
    } else {
        narrow(a.to_complex().powc(b.to_complex()))
    }
}

/// The angle of the point `(b, a)`, from their real parts.
#[inline(always)]
pub fn atan2<S: Scalar>(a: S, b: S) -> S {
    S::from_real(re(a).atan2(re(b)))
}

/// The one with the lesser real part. Unlike `f64::min`, it keeps a NaN.
#[inline(always)]
pub fn min<S: Scalar>(a: S, b: S) -> S {
    if re(a) < re(b) || re(a).is_nan() { a } else { b }
}

/// The one with the greater real part. Unlike `f64::max`, it keeps a NaN.
#[inline(always)]
pub fn max<S: Scalar>(a: S, b: S) -> S {
    if re(a) > re(b) || re(a).is_nan() { a } else { b }
}
