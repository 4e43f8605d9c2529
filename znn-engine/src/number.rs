//! The four number types of a model: `f32`, `f64`, and the complex numbers over each.

use core::fmt::Debug;
use core::ops::Neg;

use bytemuck::Pod;
pub use num_complex::Complex;
pub use num_traits::Float;
use num_traits::NumAssign;

use crate::kernel::precompiled::{Kernels, Precompiled};
use crate::simd::{Isa, Widths};

/// An entry of a matrix, real or complex.
pub trait Scalar: Pod + Debug + NumAssign + Neg<Output = Self> + Send + Sync {
    /// The type of the real and imaginary parts.
    type Real: Real;
    /// The large kernels for such entries.
    type Kernels: Kernels<Self>;
    /// How many reals one entry holds.
    const PARTS: usize;

    /// Builds an entry. A real type drops `im`.
    fn from_parts(re: Self::Real, im: Self::Real) -> Self;
    /// The entry as a complex number.
    fn to_complex(self) -> Complex<Self::Real>;
    /// The complex conjugate.
    fn conjugate(self) -> Self;
    /// The squared magnitude.
    fn square(self) -> Self::Real;
    /// The magnitude, without overflow on the way.
    fn magnitude(self) -> Self::Real;
    /// `|re| + |im|`, which is cheaper than the magnitude and as good for comparing sizes.
    fn size(self) -> Self::Real;
    /// The product with a real number.
    fn times(self, factor: Self::Real) -> Self;

    /// The entry with the given real part and no imaginary part.
    #[inline(always)]
    fn from_real(re: Self::Real) -> Self {
        Self::from_parts(re, Self::Real::of(0.0))
    }

    /// The entry divided by its magnitude; one for zero.
    #[inline]
    fn phase(self) -> Self {
        let (magnitude, z) = (self.magnitude(), self.to_complex());
        if magnitude > Self::Real::of(0.0) {
            Self::from_parts(z.re / magnitude, z.im / magnitude)
        } else {
            Self::one()
        }
    }
}

/// A working precision, with the thresholds that follow from it.
pub trait Real: Scalar<Real = Self> + Float + Default {
    /// The vector types that `I` has for this precision.
    type Vectors<I: Isa>: Widths<Self>;

    /// The large kernels for the complex numbers over it.
    type ComplexKernels: Kernels<Complex<Self>>;

    /// The machine epsilon.
    const EPSILON: Self;
    /// About `EPSILON^0.7`: a pivot this far below the largest counts as zero.
    const RANK_THRESHOLD: Self;
    /// A relative step so small that one Newton iteration leaves nothing to correct.
    const SMALL_STEP: Self;

    /// Rounds a double to this precision.
    fn of(value: f64) -> Self;
    /// Widens to a double.
    fn wide(self) -> f64;
}

macro_rules! impl_real {
    ($real:ty, $vectors:ident, rank = $rank:expr, small = $small:expr) => {
        impl Real for $real {
            type Vectors<I: Isa> = I::$vectors;
            type ComplexKernels = Precompiled;
            const EPSILON: Self = <$real>::EPSILON;
            const RANK_THRESHOLD: Self = $rank;
            const SMALL_STEP: Self = $small;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as $real
            }
            #[inline(always)]
            fn wide(self) -> f64 {
                self.into()
            }
        }

        impl Scalar for $real {
            type Real = Self;
            type Kernels = Precompiled;
            const PARTS: usize = 1;

            #[inline(always)]
            fn from_parts(re: Self, _im: Self) -> Self {
                re
            }
            #[inline(always)]
            fn to_complex(self) -> Complex<Self> {
                Complex::new(self, 0.0)
            }
            #[inline(always)]
            fn conjugate(self) -> Self {
                self
            }
            #[inline(always)]
            fn square(self) -> Self {
                self * self
            }
            #[inline(always)]
            fn magnitude(self) -> Self {
                self.abs()
            }
            #[inline(always)]
            fn size(self) -> Self {
                self.abs()
            }
            #[inline(always)]
            fn times(self, factor: Self) -> Self {
                self * factor
            }
        }
    };
}

impl_real!(f64, Double, rank = 1e-11, small = 1e-6);
impl_real!(f32, Single, rank = 4e-6, small = 2e-4);

impl<T: Real> Scalar for Complex<T> {
    type Real = T;
    type Kernels = T::ComplexKernels;
    const PARTS: usize = 2;

    #[inline(always)]
    fn from_parts(re: T, im: T) -> Self {
        Complex::new(re, im)
    }
    #[inline(always)]
    fn to_complex(self) -> Self {
        self
    }
    #[inline(always)]
    fn conjugate(self) -> Self {
        self.conj()
    }
    #[inline(always)]
    fn square(self) -> T {
        self.norm_sqr()
    }
    #[inline(always)]
    fn magnitude(self) -> T {
        let square = self.norm_sqr();
        if square.is_normal() { square.sqrt() } else { self.norm() }
    }
    #[inline(always)]
    fn size(self) -> T {
        self.re.abs() + self.im.abs()
    }
    #[inline(always)]
    fn times(self, factor: T) -> Self {
        self.scale(factor)
    }
}

/// `a` if it is above `b`, and otherwise `b`. Unlike `max`, this is one instruction.
#[inline(always)]
pub(crate) fn larger<T: Real>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// `a` if it is below `b`, and otherwise `b`.
#[inline(always)]
pub(crate) fn smaller<T: Real>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// The real and imaginary parts of some entries, interleaved.
#[inline(always)]
pub fn parts<S: Scalar>(entries: &[S]) -> &[S::Real] {
    bytemuck::cast_slice(entries)
}

/// The mutable form of [`parts`].
#[inline(always)]
pub fn parts_mut<S: Scalar>(entries: &mut [S]) -> &mut [S::Real] {
    bytemuck::cast_slice_mut(entries)
}
