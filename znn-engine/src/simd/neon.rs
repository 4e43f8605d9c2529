//! NEON on 64-bit ARM. This file is compiled only for targets that always have it.
#![allow(unsafe_code, reason = "vector intrinsics that the target always has")]

use core::arch::aarch64::*;
use core::convert::identity;

use super::register::vector;
use super::{Isa, Job, Lanes, Square, Widths};

/// Runs `job` with NEON.
#[inline(always)]
pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run::<Neon>()
}

struct Neon;

impl Isa for Neon {
    type Single = Self;
    type Double = Self;
    const REGISTERS: usize = 32;
}

impl Widths<f32> for Neon {
    type Full = F32x4;
    type Half = F32x2;
    type Padded = F32x4;
    type Quad = F32x4;
    type Pair = F32x2;
    type One = [f32; 1];
}

impl Widths<f64> for Neon {
    type Full = F64x2;
    type Half = F64x2;
    type Padded = F64x2;
    type Quad = F64x4;
    type Pair = F64x2;
    type One = F64x1;
}

// NEON's multiply-add takes the addend first.
vector!(F64x2(float64x2_t) of f64: vdupq_n_f64 vaddq_f64 vsubq_f64 vmulq_f64 vdivq_f64 |a, b, c| vfmaq_f64(c, a, b), swap = |a| vextq_f64::<1>(a, a), total = vaddvq_f64);
vector!(F64x1(float64x1_t) of f64: vdup_n_f64 vadd_f64 vsub_f64 vmul_f64 vdiv_f64 |a, b, c| vfma_f64(c, a, b), swap = identity, total = vget_lane_f64::<0>);
vector!(F32x4(float32x4_t) of f32: vdupq_n_f32 vaddq_f32 vsubq_f32 vmulq_f32 vdivq_f32 |a, b, c| vfmaq_f32(c, a, b), swap = vrev64q_f32, total = vaddvq_f32);
vector!(F32x2(float32x2_t) of f32: vdup_n_f32 vadd_f32 vsub_f32 vmul_f32 vdiv_f32 |a, b, c| vfma_f32(c, a, b), swap = vrev64_f32, total = vaddv_f32);

impl Square<f32> for F32x4 {
    #[inline(always)]
    fn transposed([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
        // SAFETY: the target has NEON.
        unsafe {
            let (ac_low, ac_high) = (vzip1q_f32(a, c), vzip2q_f32(a, c));
            let (bd_low, bd_high) = (vzip1q_f32(b, d), vzip2q_f32(b, d));
            [
                Self(vzip1q_f32(ac_low, bd_low)),
                Self(vzip2q_f32(ac_low, bd_low)),
                Self(vzip1q_f32(ac_high, bd_high)),
                Self(vzip2q_f32(ac_high, bd_high)),
            ]
        }
    }
}

/// Four doubles, in two registers.
#[derive(Clone, Copy)]
#[repr(C)]
struct F64x4(F64x2, F64x2);

// SAFETY: two fields of one type that is valid as zeros.
unsafe impl bytemuck::Zeroable for F64x4 {}
// SAFETY: two fields of one plain type, which leave no padding.
unsafe impl bytemuck::Pod for F64x4 {}

macro_rules! by_halves {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(self.0.$method($($argument.0),*), self.1.$method($($argument.1),*))
        }
    )*};
}

impl Lanes<f64> for F64x4 {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(F64x2::splat(value), F64x2::splat(value))
    }
    by_halves!(
        plus(other),
        minus(other),
        times(other),
        over(other),
        times_plus(factor, addend),
        swap_pairs()
    );
    #[inline(always)]
    fn total(self) -> f64 {
        self.0.plus(self.1).total()
    }
}

impl Square<f64> for F64x4 {
    #[inline(always)]
    fn transposed([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let ([ab_0, ab_1], [ab_2, ab_3]) = (interleaved(a.0, b.0), interleaved(a.1, b.1));
        let ([cd_0, cd_1], [cd_2, cd_3]) = (interleaved(c.0, d.0), interleaved(c.1, d.1));
        [Self(ab_0, cd_0), Self(ab_1, cd_1), Self(ab_2, cd_2), Self(ab_3, cd_3)]
    }
}

/// The transpose of a block of two by two.
#[inline(always)]
fn interleaved(F64x2(a): F64x2, F64x2(b): F64x2) -> [F64x2; 2] {
    // SAFETY: the target has NEON.
    unsafe { [F64x2(vzip1q_f64(a, b)), F64x2(vzip2q_f64(a, b))] }
}
