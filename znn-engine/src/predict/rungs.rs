//! The filters that a predictor chooses from, and their gains.

use crate::number::Real;
use crate::scheme::Scheme;

/// The highest degree of a filter that takes rates, and the most rates that it remembers.
pub(super) const MAX_DEGREE: usize = 8;

/// What each Taylor coefficient gains from a miss of one.
pub(super) type Gains<T> = [T; MAX_DEGREE + 1];

/// A recursive polynomial filter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rung {
    pub degree: usize,
    /// A least-squares fit to this many samples has about the same gains.
    pub memory: usize,
    /// The share of its miss that a solve may leave. More would feed back through the prediction.
    pub solve_tolerance: f32,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// It passes through the last values, whatever their stamps.
    Interpolation,
    /// It has the steady-state Kalman gains for a signal whose difference of order `degree + 1` is
    /// white, in white noise. A test derives them from each rung's bandwidth.
    Kalman(&'static [f32]),
    /// The same on even stamps, as [`SHARES`] of an interpolation's gains. Fixed gains so high would
    /// be unstable on uneven ones.
    Damped(usize),
    /// Its derivative passes through the last rates, and its value takes this share of a miss.
    Adams(f32),
}

/// The interpolation of the highest degree, which is the last rung that needs no rates.
pub(super) const TOP: usize = 15;

/// The gains of the four rungs up to that one, as shares of its own.
pub(super) const SHARES: [[f32; 8]; 4] = [
    [0.910817, 0.392481, 0.146473, 0.0509188, 0.0171904, 0.00579542, 0.00199259, 7.11091e-4],
    [0.973078, 0.577919, 0.3068, 0.153801, 0.0753225, 0.0368906, 0.0183883, 0.00945881],
    [0.997577, 0.813062, 0.628215, 0.471717, 0.350429, 0.260891, 0.196455, 0.150587],
    [1.0; 8],
];

/// The rungs, in fours that are filtered side by side.
pub(super) static RUNGS: [Rung; 24] = {
    const fn kalman(memory: usize, gains: &'static [f32]) -> Rung {
        Rung { degree: gains.len() - 1, memory, solve_tolerance: 0.1, kind: Kind::Kalman(gains) }
    }
    const fn damped(memory: usize, solve_tolerance: f32, index: usize) -> Rung {
        Rung { degree: 7, memory, solve_tolerance, kind: Kind::Damped(index) }
    }
    const fn adams(degree: usize, gain: f32) -> Rung {
        Rung { degree, memory: 100, solve_tolerance: 0.002, kind: Kind::Adams(gain) }
    }
    #[rustfmt::skip]
    let rungs = [
        Rung { solve_tolerance: 0.1, ..Rung::interpolation(0) },
        kalman(3, &[0.390388]),
        kalman(25, &[0.156173, 0.0132279]),
        kalman(5, &[0.635407, 0.29587]),
        kalman(45, &[0.306471, 0.055949, 0.00299302, 5.33204e-5]),
        kalman(27, &[0.466223, 0.145354, 0.0132912, 4.03993e-4]),
        kalman(9, &[0.669577, 0.361052, 0.0478182]),
        kalman(11, &[0.793625, 0.600456, 0.134033, 0.00981256]),
        kalman(38, &[0.619721, 0.295405, 0.0448924, 0.00303746, 9.77075e-5, 1.25461e-6]),
        kalman(18, &[0.767999, 0.542804, 0.119905, 0.0109237, 3.70336e-4]),
        kalman(31, &[0.811034, 0.649418, 0.170071, 0.0206759, 0.00130719, 4.24856e-5, 5.73155e-7]),
        kalman(18, &[0.881767, 0.881877, 0.286803, 0.0417837, 0.00289206, 7.93167e-5]),
        damped(28, 0.08, 0), damped(19, 0.05, 1), damped(13, 0.015, 2),
        Rung::interpolation(7),
        adams(5, 0.01), adams(5, 0.03), adams(5, 0.1), adams(5, 0.4),
        adams(8, 0.01), adams(8, 0.04), adams(8, 0.2), adams(8, 1.0),
    ];
    rungs
};

/// How a history is spaced.
pub(super) struct Spacing<'a, T> {
    /// How many values and rates it has, with the newest.
    pub values: usize,
    pub rates: usize,
    /// The usual gap.
    pub pace: T,
    /// The reciprocal of the time back to each earlier value.
    pub nearness: &'a [T; MAX_DEGREE],
}

impl Rung {
    pub const fn interpolation(degree: usize) -> Self {
        Self { degree, memory: degree + 1, solve_tolerance: 0.002, kind: Kind::Interpolation }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn takes_rates(&self) -> bool {
        matches!(self.kind, Kind::Adams(_))
    }

    /// What it amounts to on so many values and rates.
    pub fn scheme(&self, values: usize, rates: usize) -> Scheme {
        let window = self.memory.min(values).max(1);
        match self.kind {
            Kind::Adams(gain) => {
                let gain = f64::from((gain * 1e3 + 0.5) as u16) / 1e3;
                Scheme::Adams { steps: self.degree.min(rates), gain }
            }
            _ => Scheme::Fit { degree: self.degree.min(window - 1), window },
        }
    }

    /// Its gains for the newest value. Until its memory is full, it fits all the values it has.
    pub fn gains<T: Real>(&self, spacing: &Spacing<T>) -> Gains<T> {
        let (mut gains, count) = ([T::zero(); MAX_DEGREE + 1], spacing.values);
        match self.kind {
            Kind::Damped(index) if count >= self.memory => {
                gains = interpolation_gains(&spacing.nearness[..self.degree]);
                gains
                    .iter_mut()
                    .zip(SHARES[index])
                    .for_each(|(gain, share)| *gain *= T::of(share.into()));
            }
            Kind::Kalman(_) | Kind::Damped(_) if count > self.degree + 1 => {
                match self.kind {
                    Kind::Kalman(steady) if count >= self.memory => {
                        gains.iter_mut().zip(steady).for_each(|(gain, &k)| *gain = T::of(k.into()));
                    }
                    _ => gains = least_squares_gains(self.degree, count),
                }
                let (mut unit, frequency) = (T::one(), spacing.pace.recip());
                for gain in &mut gains[1..=self.degree] {
                    unit *= frequency;
                    *gain *= unit;
                }
            }
            Kind::Adams(share) => {
                let steps = self.degree.min(spacing.rates);
                let slopes = interpolation_gains(&spacing.nearness[..steps.saturating_sub(1)]);
                for k in 1..=steps {
                    gains[k] = slopes[k - 1] / whole(k);
                }
                // Values are averaged only once the rates have their full order.
                let averaged = count.saturating_sub(self.degree).max(1);
                let least =
                    if count < self.memory { whole::<T>(averaged).recip() } else { T::zero() };
                gains[0] = T::of(share.into()).max(least);
            }
            _ => gains = interpolation_gains(&spacing.nearness[..self.degree.min(count - 1)]),
        }
        gains
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn whole<T: Real>(number: usize) -> T {
    T::of((number as i32 as f32).into())
}

/// The polynomial that is one now, and zero at the earlier values of this `nearness`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn interpolation_gains<T: Real>(nearness: &[T]) -> Gains<T> {
    let mut gains = [T::zero(); MAX_DEGREE + 1];
    gains[0] = T::one();
    for (degree, &slope) in nearness.iter().enumerate() {
        gains[degree + 1] = slope * gains[degree];
        for k in (0..degree).rev() {
            let lower = gains[k];
            gains[k + 1] += slope * lower;
        }
    }
    gains
}

/// The least-squares fit to a one that follows `count − 1` zeros, evenly spaced. It is a Hahn
/// polynomial, summed here by Horner's rule.
pub(super) fn least_squares_gains<T: Real>(degree: usize, count: usize) -> Gains<T> {
    let (mut gains, mut rest) = ([T::zero(); MAX_DEGREE + 1], whole::<T>(count - 1) / whole(count));
    gains[0] = T::one();
    for j in (0..degree).rev() {
        let ratio = whole::<T>((degree - j) * (degree + 2 + j))
            / whole((2 + j) * (count - 2 - j) * (j + 1));
        let mut lower = T::zero();
        for gain in &mut gains[..=degree - j] {
            (*gain, lower) = (ratio * (*gain * whole(j + 1) + lower), *gain);
        }
        gains[0] += T::one();
        rest *= whole::<T>(count - 2 - j) / whole(count + 1 + j);
    }
    let factor = (T::one() - rest) / gains[0];
    gains.map(|gain| gain * factor)
}
