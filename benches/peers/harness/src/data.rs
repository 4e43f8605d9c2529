//! The kinds of data: what a sensor does to a smooth flow.

use fastrand::Rng;

/// The most by which a stamp is off the even grid, as a share of the gap.
const JITTER: f64 = 0.03;

/// Rounding keeps 14 bits after the binary point.
const LEVELS: f64 = (1 << 14) as f64;

/// How a flow is sampled. Noise is a standard deviation, added to each entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Data {
    /// Exact values at even stamps.
    Clean,
    /// Noise of 1e-6.
    Noise,
    /// Values rounded to 14 bits.
    Rounded,
    /// Exact values at stamps that jitter by 3%.
    Jitter,
    /// Noise of 3e-4, and stamps that jitter by 3%.
    NoiseJitter,
    /// A recording.
    Log,
}

impl Data {
    /// Every kind.
    pub const ALL: [Self; 6] =
        [Self::Clean, Self::Noise, Self::Rounded, Self::Jitter, Self::NoiseJitter, Self::Log];

    /// The name in tables and options.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clean => "clean",
            Self::Noise => "noise",
            Self::Rounded => "rounded",
            Self::Jitter => "jitter",
            Self::NoiseJitter => "noise-jitter",
            Self::Log => "log",
        }
    }

    /// Whether it is one of the four kinds that imitate a sensor.
    pub fn is_sensor(self) -> bool {
        !matches!(self, Self::Clean | Self::Log)
    }

    /// Whether the stamps are evenly spaced.
    pub fn is_even(self) -> bool {
        matches!(self, Self::Clean | Self::Noise | Self::Rounded)
    }

    /// Whether the samples differ from the only truth that is known.
    pub(crate) fn is_noisy(self) -> bool {
        matches!(self, Self::Noise | Self::Rounded | Self::NoiseJitter)
    }

    /// How far a stamp is off the grid, in gaps.
    pub(crate) fn jitter(self, rng: &mut Rng) -> f64 {
        if self.is_even() { 0.0 } else { JITTER * (2.0 * rng.f64() - 1.0) }
    }

    /// Turns exact values into readings.
    pub(crate) fn degrade(self, values: &mut [f64], rng: &mut Rng) {
        let values = values.iter_mut();
        match self {
            Self::Noise => values.for_each(|value| *value += 1e-6 * bell(rng)),
            Self::NoiseJitter => values.for_each(|value| *value += 3e-4 * bell(rng)),
            Self::Rounded => values.for_each(|value| *value = (*value * LEVELS).round() / LEVELS),
            Self::Clean | Self::Jitter | Self::Log => {}
        }
    }
}

/// Nearly normal, of unit variance: the sum of four uniform numbers, which is quick to make.
fn bell(rng: &mut Rng) -> f64 {
    let parts: [u16; 4] = bytemuck::cast(rng.u64(..));
    let sum: f64 = parts.into_iter().map(f64::from).sum();
    (sum / f64::from(u16::MAX) - 2.0) * 3.0_f64.sqrt()
}

#[test]
fn noise_has_the_stated_size() {
    let mut values = vec![0.0; 10_000];
    Data::Noise.degrade(&mut values, &mut Rng::with_seed(1));
    let variance = values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64;
    assert!((variance.sqrt() / 1e-6 - 1.0).abs() < 0.03);
}
