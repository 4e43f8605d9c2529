//! AVX2 and AVX-512.
//!
//! The vectors here are reached only through an `Isa` of this file, and those are handed out only
//! by [`try_avx2`] and [`try_avx512`], once the features are found.
#![allow(unsafe_code, reason = "vector intrinsics, behind a check of the processor")]

use core::arch::x86_64::*;

use super::processor::{Level, reaches};
use super::register::vector;
use super::{Isa, Job, Lanes, Square, Widths};

/// Runs `job` with AVX2 and FMA, or hands it back.
#[inline(always)]
pub(super) fn try_avx2<J: Job>(job: J) -> Result<J::Output, J> {
    #[target_feature(enable = "avx2,fma")]
    fn run<J: Job>(job: J) -> J::Output {
        // Without a local like this the frame is not aligned, and spills straddle cache lines.
        core::hint::black_box(&mut core::mem::MaybeUninit::<__m256>::uninit());
        job.run::<Avx2>()
    }
    if !reaches(Level::Avx2) {
        return Err(job);
    }
    // SAFETY: the processor has the features that `run` enables.
    Ok(unsafe { run(job) })
}

/// Runs `job` with AVX-512, or hands it back.
#[inline(always)]
pub(super) fn try_avx512<J: Job>(job: J) -> Result<J::Output, J> {
    #[target_feature(enable = "avx2,fma,avx512f,avx512vl")]
    fn run<J: Job>(job: J) -> J::Output {
        // Aligns the frame, as for AVX2.
        core::hint::black_box(&mut core::mem::MaybeUninit::<__m512>::uninit());
        job.run::<Avx512>()
    }
    if !reaches(Level::Avx512) {
        return Err(job);
    }
    // SAFETY: the processor has the features that `run` enables.
    Ok(unsafe { run(job) })
}

struct Avx2;
struct Avx512;

impl Isa for Avx2 {
    type Single = Self;
    type Double = Self;
    const REGISTERS: usize = 16;
}

impl Isa for Avx512 {
    type Single = Self;
    type Double = Self;
    const REGISTERS: usize = 32;
}

impl Widths<f32> for Avx2 {
    type Full = F32x8;
    type Half = F32x4;
    type Padded = F32x8;
    type Quad = F32x4;
    type Pair = F32x2;
    type One = [f32; 1];
}

impl Widths<f64> for Avx2 {
    type Full = F64x4;
    type Half = F64x2;
    type Padded = F64x4;
    type Quad = F64x4;
    type Pair = F64x2;
    type One = F64x1;
}

impl Widths<f32> for Avx512 {
    type Full = F32x16;
    type Half = F32x8;
    type Padded = F32x8;
    type Quad = F32x4;
    type Pair = F32x2;
    type One = [f32; 1];
}

impl Widths<f64> for Avx512 {
    type Full = F64x8;
    type Half = F64x4;
    type Padded = F64x8;
    type Quad = F64x4;
    type Pair = F64x2;
    type One = F64x1;
}

vector!(F64x8(__m512d) of f64: _mm512_set1_pd _mm512_add_pd _mm512_sub_pd _mm512_mul_pd _mm512_div_pd _mm512_fmadd_pd, swap = _mm512_permute_pd::<0x55>, total = _mm512_reduce_add_pd);
vector!(F64x4(__m256d) of f64: _mm256_set1_pd _mm256_add_pd _mm256_sub_pd _mm256_mul_pd _mm256_div_pd _mm256_fmadd_pd, swap = _mm256_permute_pd::<0x5>, total = total_of_four_doubles);
vector!(F64x2(__m128d) of f64: _mm_set1_pd _mm_add_pd _mm_sub_pd _mm_mul_pd _mm_div_pd _mm_fmadd_pd, swap = _mm_permute_pd::<0x1>, total = total_of_two_doubles);
vector!(F32x16(__m512) of f32: _mm512_set1_ps _mm512_add_ps _mm512_sub_ps _mm512_mul_ps _mm512_div_ps _mm512_fmadd_ps, swap = _mm512_permute_ps::<0xb1>, total = _mm512_reduce_add_ps);
vector!(F32x8(__m256) of f32: _mm256_set1_ps _mm256_add_ps _mm256_sub_ps _mm256_mul_ps _mm256_div_ps _mm256_fmadd_ps, swap = _mm256_permute_ps::<0xb1>, total = total_of_eight_singles);
vector!(F32x4(__m128) of f32: _mm_set1_ps _mm_add_ps _mm_sub_ps _mm_mul_ps _mm_div_ps _mm_fmadd_ps, swap = _mm_permute_ps::<0xb1>, total = total_of_four_singles);

// Sums of lanes. Left to the compiler, they take twice the shuffles, and slow ones.

#[inline]
#[target_feature(enable = "avx2")]
fn total_of_two_doubles(lanes: __m128d) -> f64 {
    _mm_cvtsd_f64(_mm_add_pd(lanes, _mm_unpackhi_pd(lanes, lanes)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn total_of_four_doubles(lanes: __m256d) -> f64 {
    total_of_two_doubles(_mm_add_pd(
        _mm256_castpd256_pd128(lanes),
        _mm256_extractf128_pd::<1>(lanes),
    ))
}

#[inline]
#[target_feature(enable = "avx2")]
fn total_of_four_singles(lanes: __m128) -> f32 {
    let halves = _mm_add_ps(lanes, _mm_movehl_ps(lanes, lanes));
    _mm_cvtss_f32(_mm_add_ps(halves, _mm_movehdup_ps(halves)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn total_of_eight_singles(lanes: __m256) -> f32 {
    total_of_four_singles(_mm_add_ps(
        _mm256_castps256_ps128(lanes),
        _mm256_extractf128_ps::<1>(lanes),
    ))
}

macro_rules! square {
    ($name:ident of $real:ty: $low:ident $high:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $rows:expr) => {
        impl Square<$real> for $name {
            #[inline(always)]
            fn transposed([Self(p), Self(q), Self(r), Self(s)]: [Self; 4]) -> [Self; 4] {
                // SAFETY: the features have been found, as the head of this file says.
                let [p, q, r, s] = unsafe {
                    let ($a, $b, $c, $d) = ($low(p, q), $high(p, q), $low(r, s), $high(r, s));
                    $rows
                };
                [Self(p), Self(q), Self(r), Self(s)]
            }
        }
    };
}

square!(F64x4 of f64: _mm256_unpacklo_pd _mm256_unpackhi_pd, |a, b, c, d| [
    _mm256_permute2f128_pd::<0x20>(a, c),
    _mm256_permute2f128_pd::<0x20>(b, d),
    _mm256_permute2f128_pd::<0x31>(a, c),
    _mm256_permute2f128_pd::<0x31>(b, d),
]);
square!(F32x4 of f32: _mm_unpacklo_ps _mm_unpackhi_ps, |a, b, c, d| [
    _mm_movelh_ps(a, c),
    _mm_movehl_ps(c, a),
    _mm_movelh_ps(b, d),
    _mm_movehl_ps(d, b),
]);

/// One double, with the fused multiply-add that a plain array would not get.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct F64x1(f64);

// SAFETY: a transparent wrapper of a float.
unsafe impl bytemuck::Zeroable for F64x1 {}
// SAFETY: a transparent wrapper of a float.
unsafe impl bytemuck::Pod for F64x1 {}

impl Lanes<f64> for F64x1 {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(value)
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
    #[inline(always)]
    fn over(self, other: Self) -> Self {
        Self(self.0 / other.0)
    }
    #[inline(always)]
    fn times_plus(self, factor: Self, addend: Self) -> Self {
        Self(num_traits::Float::mul_add(self.0, factor.0, addend.0))
    }
    #[inline(always)]
    fn swap_pairs(self) -> Self {
        self
    }
}

/// Two singles, in the bits of a double. The compiler would take a plain array apart in the integer
/// registers.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct F32x2(f64);

// SAFETY: a transparent wrapper of a float.
unsafe impl bytemuck::Zeroable for F32x2 {}
// SAFETY: a transparent wrapper of a float.
unsafe impl bytemuck::Pod for F32x2 {}

impl F32x2 {
    #[inline(always)]
    fn widened(self) -> F32x4 {
        bytemuck::cast(F64x2::splat(self.0))
    }

    #[inline(always)]
    fn lower_half(wide: F32x4) -> Self {
        // SAFETY: every x86-64 processor has these two.
        Self(unsafe { _mm_cvtsd_f64(_mm_castps_pd(wide.0)) })
    }
}

macro_rules! by_widening {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self::lower_half(self.widened().$method($($argument.widened()),*))
        }
    )*};
}

impl Lanes<f32> for F32x2 {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::lower_half(F32x4::splat(value))
    }
    by_widening!(
        plus(other),
        minus(other),
        times(other),
        over(other),
        times_plus(factor, addend),
        swap_pairs()
    );
}
