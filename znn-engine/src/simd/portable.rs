//! Vectors as plain arrays, which the compiler maps to whatever the target has.

use super::{Isa, Lanes, Square, Widths};
use crate::number::Real;

/// The instruction set that every target has.
#[derive(Debug)]
pub struct Portable;

impl Isa for Portable {
    type Single = Self;
    type Double = Self;
    const REGISTERS: usize = 8;
}

/// The same instructions, for code that seldom runs or has no constant sizes: its kernels are calls.
#[derive(Debug)]
pub struct Compact;

impl Isa for Compact {
    type Single = Portable;
    type Double = Portable;
    const REGISTERS: usize = 8;
    const UNROLLS: bool = false;
    const IS_COMPACT: bool = true;
}

impl Widths<f32> for Portable {
    type Full = [f32; 4];
    type Half = [f32; 2];
    type Padded = [f32; 4];
    type Quad = [f32; 4];
    type Pair = [f32; 2];
    type One = [f32; 1];
}

impl Widths<f64> for Portable {
    type Full = [f64; 2];
    type Half = [f64; 2];
    type Padded = [f64; 2];
    type Quad = [f64; 4];
    type Pair = [f64; 2];
    type One = [f64; 1];
}

macro_rules! impl_lanes {
    ($count:literal: $($lane:literal swaps with $partner:literal),*) => {
        impl<T: Real> Lanes<T> for [T; $count] {
            #[inline(always)]
            fn splat(value: T) -> Self {
                [value; $count]
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                [$(self[$lane] + other[$lane]),*]
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                [$(self[$lane] - other[$lane]),*]
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                [$(self[$lane] * other[$lane]),*]
            }
            #[inline(always)]
            fn over(self, other: Self) -> Self {
                [$(self[$lane] / other[$lane]),*]
            }
            #[inline(always)]
            fn times_plus(self, factor: Self, addend: Self) -> Self {
                [$(self[$lane] * factor[$lane] + addend[$lane]),*]
            }
            #[inline(always)]
            fn swap_pairs(self) -> Self {
                [$(self[$partner]),*]
            }
        }
    };
}

impl_lanes!(1: 0 swaps with 0);
impl_lanes!(2: 0 swaps with 1, 1 swaps with 0);
impl_lanes!(4: 0 swaps with 1, 1 swaps with 0, 2 swaps with 3, 3 swaps with 2);

impl<T: Real> Square<T> for [T; 4] {
    #[inline(always)]
    fn transposed([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        [0, 1, 2, 3].map(|k| [a[k], b[k], c[k], d[k]])
    }
}
