//! The Adams–Bashforth weights.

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
