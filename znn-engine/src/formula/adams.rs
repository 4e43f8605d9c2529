//! The Adams–Bashforth weights, and their accuracy.

use num_traits::Float;

use super::stability::backward_difference;

pub(super) const NAMES: [&str; 8] =
    ["adams1", "adams2", "adams3", "adams4", "adams5", "adams6", "adams7", "adams8"];

/// The exact weights `b` of `z[k+1] = z[k] + τ·Σ b[i]·ż[k−i]`, newest first, as numerators and
/// their common denominator.
///
/// A number of steps outside 1 to 8 counts as the nearest one inside.
pub const fn adams_weights(steps: u8) -> (&'static [i64], i64) {
    match steps {
        0 | 1 => (&[1], 1),
        2 => (&[3, -1], 2),
        3 => (&[23, -16, 5], 12),
        4 => (&[55, -59, 37, -9], 24),
        5 => (&[1901, -2774, 2616, -1274, 251], 720),
        6 => (&[4277, -7923, 9982, -7298, 2877, -475], 1440),
        7 => (&[198721, -447288, 705549, -688256, 407139, -134472, 19087], 60480),
        _ => (&[434241, -1152169, 2183877, -2664477, 2102243, -1041723, 295767, -36799], 120960),
    }
}

/// The `C` by which a prediction falls short as `C·τᵖ·z⁽ᵖ⁾`, where `p = steps + 1`.
pub fn adams_error_constant(steps: u8) -> f64 {
    let (weights, denominator) = adams_weights(steps);
    // The rate t^degree is the first that the weights integrate wrongly from 0 to 1.
    let degree = weights.len() as u32;
    let sum: i64 = weights.iter().zip(0_i64..).map(|(b, age)| b * (-age).pow(degree)).sum();
    let factorial: f64 = (1..=degree).map(f64::from).product();
    (1.0 / f64::from(degree + 1) - sum as f64 / denominator as f64) / factorial
}

/// The counterpart of [`LookAhead::noise_gain`](super::LookAhead::noise_gain), with each rate
/// taken from its latest `steps + 1` samples.
pub fn adams_noise_gain(steps: u8) -> f64 {
    let (weights, denominator) = adams_weights(steps);
    let samples = weights.len() + 1;
    let response = (0..2 * weights.len()).map(|age| {
        let rates = (0..=age).rev().map(|lag| backward_difference(samples, lag));
        let carried: f64 = weights.iter().zip(rates).map(|(&b, rate)| b as f64 * rate).sum();
        f64::from(age == 0) + carried / denominator as f64
    });
    Float::sqrt(response.map(|weight| weight * weight).sum())
}
