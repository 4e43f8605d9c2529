//! The weights of each row, for samples at any times.
//!
//! Times are in units of `tau`, from the newest sample at 0 back into the negative past.

use super::rows::{MAX_WINDOW, Row};
use crate::number::Real;

/// Four-point Gauss-Legendre quadrature on `[0, 1]`, exact to degree 7: nodes and weights.
const QUADRATURE: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];

/// Writes the weights with which `row` predicts for the time `target`.
pub(super) fn of_row<T: Real>(row: Row, times: &[T], target: T, out: &mut [T]) {
    let (times, out) = (&times[..row.window], &mut out[..row.window]);
    if row.gain.is_none() && row.degree + 1 < row.window {
        return Fitter::new(times, target).raise_to(row.degree, out);
    }
    for (k, weight) in out.iter_mut().enumerate() {
        *weight = match row.gain {
            None => lagrange(times, k, target),
            Some(_) => QUADRATURE.iter().fold(T::zero(), |total, &(node, share)| {
                total + T::of(share) * target * lagrange(times, k, T::of(node) * target)
            }),
        };
    }
}

/// Writes the weights of all `rows`. Fits to one window share their work.
pub(super) fn of_rows<T: Real>(rows: &[Row], times: &[T], target: T, table: &mut [T]) {
    for family in rows.chunk_by(|a, b| a.window == b.window && a.gain == b.gain) {
        let mut fitter = Fitter::new(&times[..family[0].window], target);
        for &row in family {
            let out = &mut table[row.offset..][..row.window];
            if row.gain.is_none() && row.degree + 1 < row.window {
                fitter.raise_to(row.degree, out);
            } else {
                of_row(row, times, target, out);
            }
        }
    }
}

/// The polynomial that is 1 at `times[k]` and 0 at the others. For even times it is exact.
pub(super) fn lagrange<T: Real>(times: &[T], k: usize, at: T) -> T {
    let (mut above, mut below) = (T::one(), T::one());
    for (_, &time) in times.iter().enumerate().filter(|&(other, _)| other != k) {
        above *= at - time;
        below *= times[k] - time;
    }
    above / below
}

/// Least-squares fits of rising degree, by Stieltjes's orthogonal polynomials.
struct Fitter<T> {
    /// The times, scaled to `[-1, 0]`, and then the target.
    points: [T; MAX_WINDOW + 1],
    /// The current polynomial at those points, and the one before.
    current: [T; MAX_WINDOW + 1],
    previous: [T; MAX_WINDOW + 1],
    previous_size: T,
    weights: [T; MAX_WINDOW],
    window: usize,
    /// How many polynomials the weights hold.
    used: usize,
}

impl<T: Real> Fitter<T> {
    fn new(times: &[T], target: T) -> Self {
        let (window, zeros) = (times.len(), [T::zero(); MAX_WINDOW + 1]);
        let (mut points, unit) = (zeros, -times[window - 1].recip());
        for (point, &time) in points.iter_mut().zip(times.iter().chain([&target])) {
            *point = time * unit;
        }
        let (current, weights) = ([T::one(); MAX_WINDOW + 1], [T::zero(); MAX_WINDOW]);
        Self { points, current, previous: zeros, previous_size: T::one(), weights, window, used: 0 }
    }

    fn raise_to(&mut self, degree: usize, out: &mut [T]) {
        let window = self.window;
        while self.used <= degree {
            let (mut size, mut moment) = (T::zero(), T::zero());
            for (&value, &point) in self.current[..window].iter().zip(&self.points) {
                size += value * value;
                moment += point * value * value;
            }
            let (share, centre, ratio) =
                (self.current[window] / size, moment / size, size / self.previous_size);
            for (weight, &value) in self.weights[..window].iter_mut().zip(&self.current) {
                *weight += share * value;
            }
            for k in 0..=window {
                let next = (self.points[k] - centre) * self.current[k] - ratio * self.previous[k];
                self.previous[k] = core::mem::replace(&mut self.current[k], next);
            }
            (self.previous_size, self.used) = (size, self.used + 1);
        }
        out.copy_from_slice(&self.weights[..window]);
    }
}

#[cfg(test)]
mod tests {
    use super::super::rows::{ROWS, TABLE_LEN};
    use super::*;

    #[test]
    fn every_row_predicts_polynomials_of_its_degree_from_uneven_times() {
        let times: [f64; MAX_WINDOW] =
            core::array::from_fn(|k| -(k as f64) - 0.3 * (k as f64).sin());
        let (mut table, target) = ([0.0; TABLE_LEN], 1.7);
        of_rows(&ROWS, &times, target, &mut table);
        for row in ROWS {
            let degree = row.degree as i32;
            let value = |t: f64| (1.0 + t / 20.0).powi(degree);
            let rate = |t: f64| f64::from(degree) / 20.0 * (1.0 + t / 20.0).powi(degree - 1);
            let terms = row.weights(&table).iter().zip(times);
            let predicted: f64 = match row.gain {
                None => terms.map(|(weight, t)| weight * value(t)).sum(),
                Some(_) => value(0.0) + terms.map(|(weight, t)| weight * rate(t)).sum::<f64>(),
            };
            assert!((predicted - value(target)).abs() < 1e-11, "{row:?}");
        }
    }
}
