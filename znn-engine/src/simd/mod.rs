//! Instruction sets as types, so that a kernel is written once and compiled for each.
//!
//! The x86 sets cannot be named outside this module. Code meets them only as the type parameter
//! of a [`Job`], after the processor has been checked, which is what makes their operations safe.
//! NEON needs no check, as it is compiled only for targets that always have it.

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
// A target without SSE2, such as a kernel's, has no vector registers to compile for.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod processor;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod register;
#[cfg(test)]
mod tests;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

pub use portable::{Compact, Portable};

use crate::number::Real;

/// An instruction set.
pub trait Isa: 'static {
    /// Its vectors of `f32`.
    type Single: Widths<f32>;
    /// Its vectors of `f64`.
    type Double: Widths<f64>;
    /// How many vector registers the tiles of a large product may count on.
    const REGISTERS: usize;
    /// Whether small kernels are unrolled where they are called. That is what takes time to
    /// compile, and it gains nothing in a debug build.
    const UNROLLS: bool = !cfg!(debug_assertions);
    /// Whether even sums are calls, for code that seldom runs.
    const IS_COMPACT: bool = false;
}

/// The vectors of one precision, widest first. Kernels cover a length with each in turn, which
/// needs no masks and, at a constant length, leaves no branches.
pub trait Widths<T: Real> {
    /// A whole register.
    type Full: Lanes<T>;
    /// Half of one, or two lanes if that is more.
    type Half: Lanes<T>;
    /// A whole register, or eight lanes if that is less. It divides every padded length.
    type Padded: Lanes<T>;
    /// Four lanes.
    type Quad: Square<T>;
    /// Two lanes: one complex number.
    type Pair: Lanes<T>;
    /// One lane.
    type One: Lanes<T>;
}

/// Whether the target is a microcontroller: one with no vectors, and little room for code.
pub(crate) const IS_MICROCONTROLLER: bool =
    cfg!(all(target_os = "none", not(any(target_feature = "sse2", target_feature = "neon"))));

/// The widest vector of `T` in `I`.
pub type Full<I, T> = <<T as Real>::Vectors<I> as Widths<T>>::Full;
/// The next narrower vector.
pub type Half<I, T> = <<T as Real>::Vectors<I> as Widths<T>>::Half;
/// The widest vector that divides a padded length.
pub type Padded<I, T> = <<T as Real>::Vectors<I> as Widths<T>>::Padded;
/// The vector of four lanes.
pub type Quad<I, T> = <<T as Real>::Vectors<I> as Widths<T>>::Quad;
/// The vector of two lanes.
pub type Pair<I, T> = <<T as Real>::Vectors<I> as Widths<T>>::Pair;
/// The vector of one lane.
pub type One<I, T> = <<T as Real>::Vectors<I> as Widths<T>>::One;

/// Whether [`Quad`] is a width of its own, between [`Half`] and [`Pair`].
pub(crate) const fn needs_quads<I: Isa, T: Real>() -> bool {
    Half::<I, T>::COUNT > 4
}

/// A vector of `T`, with the same size and layout as `[T; COUNT]`.
pub trait Lanes<T: Real>: bytemuck::Pod {
    /// The number of lanes.
    const COUNT: usize = size_of::<Self>() / size_of::<T>();

    /// `value` in every lane.
    fn splat(value: T) -> Self;
    /// `self + other`.
    fn plus(self, other: Self) -> Self;
    /// `self - other`.
    fn minus(self, other: Self) -> Self;
    /// `self * other`.
    fn times(self, other: Self) -> Self;
    /// `self / other`.
    fn over(self, other: Self) -> Self;
    /// `self * factor + addend`, fused where the processor can.
    fn times_plus(self, factor: Self, addend: Self) -> Self;
    /// Exchanges lanes 0 and 1, 2 and 3, and so on. A single lane stays.
    fn swap_pairs(self) -> Self;

    /// Zero in every lane.
    #[inline(always)]
    fn zero() -> Self {
        Self::splat(T::zero())
    }

    /// Reads the lanes from `values[at..]`.
    #[inline(always)]
    fn load(values: &[T], at: usize) -> Self {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[at..at + Self::COUNT]))
    }

    /// Writes the lanes to `values[at..]`.
    #[inline(always)]
    fn store(self, values: &mut [T], at: usize) {
        values[at..at + Self::COUNT].copy_from_slice(bytemuck::cast_slice(&[self]));
    }

    /// The sum of the lanes.
    #[inline(always)]
    fn total(self) -> T {
        let mut vector = [self];
        let lanes: &mut [T] = bytemuck::cast_slice_mut(&mut vector);
        let mut half = Self::COUNT / 2;
        while half > 0 {
            for lane in 0..half {
                let upper = lanes[lane + half];
                lanes[lane] += upper;
            }
            half /= 2;
        }
        lanes[0]
    }
}

/// A vector of four lanes, four of which make a square block.
pub trait Square<T: Real>: Lanes<T> {
    /// The block's transpose.
    fn transposed(block: [Self; 4]) -> [Self; 4];
}

/// Covers `0..$len` with calls of `$function::<$real, V>(…)`, where `$at` is the position and `V`
/// the widest vector type that still fits there.
macro_rules! for_each_vector {
    ($isa:ty, $real:ty, $len:expr, |$at:ident| $function:ident($($argument:expr),*)) => {{
        use $crate::simd::{Full, Half, Lanes, One, Pair, Quad, needs_quads};
        let (len, mut $at) = ($len, 0);
        for_each_vector!(@width Full<$isa, $real>, $real, len, $at, $function($($argument),*));
        for_each_vector!(@width Half<$isa, $real>, $real, len, $at, $function($($argument),*));
        if const { needs_quads::<$isa, $real>() } {
            for_each_vector!(@width Quad<$isa, $real>, $real, len, $at, $function($($argument),*));
        }
        for_each_vector!(@width Pair<$isa, $real>, $real, len, $at, $function($($argument),*));
        for_each_vector!(@width One<$isa, $real>, $real, len, $at, $function($($argument),*));
    }};
    (@width $vector:ty, $real:ty, $len:ident, $at:ident, $function:ident($($argument:expr),*)) => {
        let end = $len - $len % <$vector as Lanes<$real>>::COUNT;
        while $at < end {
            $function::<$real, $vector>($($argument),*);
            $at += <$vector as Lanes<$real>>::COUNT;
        }
        $at = end;
        let _ = $at;
    };
}
pub(crate) use for_each_vector;

/// Work that can be compiled for any instruction set.
///
/// Mark `run`, and all that it calls, `#[inline(always)]`: only inlined code gains the set.
pub trait Job {
    /// What the work yields.
    type Output;
    /// Does the work with the instructions of `I`.
    fn run<I: Isa>(self) -> Self::Output;
}

/// Runs `job` with the best set that needs no check of the processor.
#[inline(always)]
fn run_baseline<J: Job>(job: J) -> J::Output {
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    return neon::run(job);
    #[cfg(not(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")))]
    job.run::<Portable>()
}

/// Runs `job` with the widest vectors that the processor has.
#[inline]
pub fn run_widest<J: Job>(job: J) -> J::Output {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    let job = match x86::try_avx512(job).or_else(x86::try_avx2) {
        Ok(output) => return output,
        Err(job) => job,
    };
    run_baseline(job)
}

/// Runs `job`, compiling it for one set alone: the usual one for the target.
///
/// This suits a whole tracker step, which is too large to compile three times. It gives `None`
/// on the rare x86 processor that turns out to lack AVX2. A debug build inlines little of a step,
/// to compile quickly, and so runs it with no particular set.
#[inline(always)]
pub fn run_usual<J: Job>(job: J) -> Option<J::Output> {
    if cfg!(debug_assertions) {
        return Some(job.run::<Compact>());
    }
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if cfg!(any(feature = "std", all(target_feature = "avx2", target_feature = "fma"))) {
        return x86::try_avx2(job).ok();
    }
    Some(run_baseline(job))
}

/// Like [`run_usual`], for work with long enough vectors to be worth compiling for AVX-512 too.
#[inline(always)]
pub fn run_wide<J: Job>(job: J) -> Option<J::Output> {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(debug_assertions)))]
    let job = if cfg!(target_feature = "avx512vl") {
        return x86::try_avx512(job).ok();
    } else if cfg!(feature = "std") {
        match x86::try_avx512(job) {
            Ok(output) => return Some(output),
            Err(job) => job,
        }
    } else {
        job
    };
    run_usual(job)
}

/// Runs `job` once for each set that the processor has, so that tests cover them all.
pub fn run_each<J: Job + Clone>(job: &J, mut inspect: impl FnMut(J::Output)) {
    inspect(job.clone().run::<Portable>());
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    inspect(neon::run(job.clone()));
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    for output in [x86::try_avx2(job.clone()), x86::try_avx512(job.clone())].into_iter().flatten() {
        inspect(output);
    }
}
