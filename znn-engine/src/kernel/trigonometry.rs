//! The sine and cosine of a double, inline and without branches.
//!
//! A robot's kinematics are mostly these. Inlined, the two share their reduction, and the joints
//! overlap in the processor, which calls into a library do not.

use core::f64::consts::FRAC_2_PI;

use super::function::times_plus;
use crate::number::Float;
use crate::simd::Isa;

/// Beyond this the reduction loses digits, and the library takes over.
const LARGEST_ARGUMENT: f64 = 1e6;

/// `π/2` in three parts. The first two have 33 bits, so their multiples are exact.
const QUARTER_TURN: [f64; 3] =
    [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];

/// Adding this rounds a double to a whole number, which is then in its low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Taylor coefficients, from that of `x^first` on. Within `π/4` of zero, eight reach full precision.
const fn taylor(first: u32) -> [f64; 8] {
    let (mut coefficients, mut factorial, mut power) = ([0.0; 8], 1.0, 1);
    while power < first + 15 {
        factorial *= power as f64;
        if power >= first && (power - first).is_multiple_of(2) {
            coefficients[(power - first) as usize / 2] =
                if power & 2 == 0 { 1.0 } else { -1.0 } / factorial;
        }
        power += 1;
    }
    coefficients
}

/// Estrin's scheme, whose chain of operations is half as long as Horner's.
#[inline(always)]
fn polynomial<I: Isa>(c: [f64; 8], x: f64) -> f64 {
    let (square, fused) = (x * x, times_plus::<I, f64>);
    let low = fused(fused(c[3], x, c[2]), square, fused(c[1], x, c[0]));
    let high = fused(fused(c[7], x, c[6]), square, fused(c[5], x, c[4]));
    fused(high, square * square, low)
}

/// The sine and the cosine, each within about one unit in the last place.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn sin_cos<I: Isa>(x: f64) -> (f64, f64) {
    let fused = times_plus::<I, f64>;
    let shifted = fused(x, FRAC_2_PI, ROUNDER);
    let (quadrant, turns) = (shifted.to_bits(), shifted - ROUNDER);
    let rest = fused(turns, -QUARTER_TURN[1], fused(turns, -QUARTER_TURN[0], x));
    let rest = fused(turns, -QUARTER_TURN[2], rest);
    let square = rest * rest;
    let sine = fused(rest * square, polynomial::<I>(const { taylor(3) }, square), rest);
    let cosine = fused(square, polynomial::<I>(const { taylor(2) }, square), 1.0);
    let (sine, cosine) = if quadrant & 1 == 0 { (sine, cosine) } else { (cosine, sine) };
    let signed = |value: f64, quadrant: u64| f64::from_bits(value.to_bits() ^ (quadrant & 2) << 62);
    if x.abs() <= LARGEST_ARGUMENT {
        (signed(sine, quadrant), signed(cosine, quadrant.wrapping_add(1)))
    } else {
        far(x)
    }
}

#[cold]
#[inline]
fn far(x: f64) -> (f64, f64) {
    (Float::sin(x), Float::cos(x))
}

#[test]
fn agrees_with_the_library_to_the_last_places() {
    #[derive(Clone)]
    struct Angle(f64);

    impl crate::simd::Job for Angle {
        type Output = (f64, f64);

        fn run<I: Isa>(self) -> (f64, f64) {
            sin_cos::<I>(self.0)
        }
    }

    let mut random = crate::random::Random::new(7);
    for k in 0..200_000 {
        let x = match k % 4 {
            0 => f64::from(k) * core::f64::consts::FRAC_PI_2,
            _ => random.signed::<f64>() * 10f64.powi(k % 11 - 3),
        };
        crate::simd::run_each(&Angle(x), |(sine, cosine)| {
            for (ours, library) in [(sine, x.sin()), (cosine, x.cos())] {
                assert!(
                    (ours - library).abs() <= 2.0 * f64::EPSILON * library.abs() + 1e-30,
                    "at {x}"
                );
            }
        });
    }
    for x in [f64::NAN, f64::INFINITY] {
        crate::simd::run_each(&Angle(x), |(sine, cosine)| {
            assert!(sine.is_nan() && cosine.is_nan())
        });
    }
}
