//! How a look-ahead formula damps errors.
//!
//! An error obeys a linear recursion with the characteristic polynomial
//! `Σ numerator[i]·x^(m−i) + divisor·h·x^(m−1)`, where `h = ητ`.

use num_traits::Float;

use super::polynomial::Polynomial;
use super::{LookAhead, table};

/// A crossing of the unit circle below this `h` is one at `h = 0`, moved by rounding.
const ROUNDING: f64 = 1e-12;

impl LookAhead {
    /// Whether errors die out at this `h = ητ`. Never for an `h` that is not positive and finite.
    pub fn is_stable(&self, h: f64) -> bool {
        // x = (1 + w)/(1 − w) maps the unit disc to the left half-plane. Doing that in whole
        // numbers keeps the root at 1 exact, so the test holds for an h below rounding error too.
        let degree = self.degree();
        let free = to_half_plane(self.numerator(), degree);
        let decay = to_half_plane(&[0, self.divisor()], degree);
        let mapped = Polynomial::from_fn(degree, |i| free[i] as f64 + h * decay[i] as f64);
        h > 0.0 && h.is_finite() && mapped.is_hurwitz()
    }

    /// The formula is stable for `0 < h <` this. `None` if it diverges for every small `h`, as
    /// the central difference does.
    pub fn largest_h(&self) -> Option<f64> {
        // Stability changes only where a root e^(iθ) is on the unit circle, that is, where
        // −Σ numerator[i]·e^(i(1−i)θ) / divisor is real and equal to h.
        let (real, imaginary) = self.boundary_locus();
        let divisor = self.divisor() as f64;
        let cosines = imaginary.sign_changes().chain([-1.0]);
        let crossings = cosines.map(|cosine| -real.at(cosine) / divisor);
        let first = crossings.filter(|&h| h > ROUNDING).reduce(f64::min)?;
        self.is_stable(first / 2.0).then_some(first)
    }

    /// The `h` below [`largest_h`](Self::largest_h) with the least
    /// [`root_radius`](Self::root_radius), at which errors die out fastest.
    ///
    /// A built-in formula has it stored. For any other it takes some 5000 stability tests.
    pub fn best_h(&self) -> Option<f64> {
        match table::row_of(self) {
            Some(row) => Some(row.best_h),
            None => self.search_best_h(),
        }
    }

    /// The factor by which an error shrinks with each sample, in the long run. It is 1 or more
    /// where the formula is unstable, and infinite if `h` is not finite.
    pub fn root_radius(&self, h: f64) -> f64 {
        if !h.is_finite() {
            return f64::INFINITY;
        }
        self.characteristic(h).root_radius()
    }

    /// The largest modulus of the roots other than 1 at `h = 0`: how fast an oscillation dies out
    /// in a direction that no equation corrects.
    pub fn parasitic_radius(&self) -> f64 {
        // Running sums divide by x − 1.
        let sum = |count| self.numerator().iter().take(count).map(|&n| i128::from(n)).sum::<i128>();
        Polynomial::from_fn(self.degree() - 1, |i| sum(i + 1) as f64).root_radius()
    }

    /// The RMS error of the prediction per unit of white noise on the tracked quantity, whose rate
    /// is taken from its latest [`order`](Self::order) samples. Infinite where the formula is
    /// unstable.
    pub fn noise_gain(&self, h: f64) -> f64 {
        if !self.is_stable(h) {
            return f64::INFINITY;
        }
        let (samples, rate_weight) = (self.order(), self.rate_weight());
        let response = Polynomial::from_fn(self.degree(), |age| {
            let decay = if age == 0 { h } else { 0.0 };
            rate_weight * (backward_difference(samples, age) + decay)
        });
        Float::sqrt(response.energy_over(self.characteristic(h)))
    }

    /// The radius has corners and may have several dips, so this narrows a grid.
    fn search_best_h(&self) -> Option<f64> {
        let largest = self.largest_h()?;
        let (mut best, mut reach) = (largest / 2.0, largest / 2.0);
        for points in [24, 3, 3, 3, 3, 3, 3, 3, 3] {
            reach /= f64::from(points + 1);
            let grid = (-points..=points).map(|i| best + f64::from(i) * reach);
            let radii = grid.map(|h| (h, self.root_radius(h)));
            best = radii.min_by(|a, b| a.1.total_cmp(&b.1))?.0;
        }
        Some(best)
    }

    fn degree(&self) -> usize {
        self.numerator().len() - 1
    }

    fn characteristic(&self, h: f64) -> Polynomial {
        let numerator = self.numerator();
        let decay = self.rate_weight() * h;
        Polynomial::from_fn(self.degree(), |i| {
            numerator[i] as f64 / numerator[0] as f64 + if i == 1 { decay } else { 0.0 }
        })
    }

    /// `Σ numerator[i]·e^(i(1−i)θ)` as polynomials in `cos θ`: its real part, and its imaginary
    /// part divided by `sin θ`.
    fn boundary_locus(&self) -> (Polynomial, Polynomial) {
        let degree = self.degree();
        let part = |at_one: [i128; 2], at_zero: i128| {
            // Both parts obey Chebyshev's recurrence f(n − 1) = 2·cos θ·f(n) − f(n + 1).
            let (mut current, mut next, mut sum): (Exact, Exact, Exact) = Default::default();
            [current[0], current[1]] = at_one;
            next[0] = at_zero;
            for &entry in self.numerator() {
                sum = core::array::from_fn(|k| sum[k] + i128::from(entry) * current[k]);
                let after = core::array::from_fn(|k| 2 * shifted(&next, k) - current[k]);
                (current, next) = (next, after);
            }
            Polynomial::from_fn(degree, |i| sum[degree - i] as f64)
        };
        (part([0, 1], 1), part([1, 0], 0))
    }
}

/// A polynomial's coefficients in whole numbers.
type Exact = [i128; LookAhead::MAX_INSTANTS];

fn shifted(coefficients: &Exact, index: usize) -> i128 {
    index.checked_sub(1).map_or(0, |before| coefficients[before])
}

/// `(1 − w)^degree · p((1 + w)/(1 − w))`. Both polynomials have their highest power first, and
/// `p` is padded with zeros up to `degree`.
fn to_half_plane(p: &[i64], degree: usize) -> Exact {
    // Horner's rule, with (1 − w)^i carried along.
    let (mut sum, mut power): (Exact, Exact) = Default::default();
    power[0] = 1;
    for i in 0..=degree {
        let coefficient = i128::from(p.get(i).copied().unwrap_or(0));
        sum = core::array::from_fn(|k| sum[k] + shifted(&sum, k) + coefficient * power[k]);
        power = core::array::from_fn(|k| shifted(&power, k) - power[k]);
    }
    sum
}

/// The weight of `y[k − age]` in the estimate of `τ·ẏ[k]` from the latest `samples` values.
pub(super) fn backward_difference(samples: usize, age: usize) -> f64 {
    if age == 0 {
        return (1..samples).map(|i| 1.0 / i as f64).sum();
    }
    let signed_binomial: f64 = (1..=age).map(|i| (i as f64 - samples as f64) / i as f64).product();
    signed_binomial / age as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_best_h_is_what_the_search_finds() {
        for row in table::ROWS {
            let formula = LookAhead::new(row.numerator).unwrap();
            assert_eq!(formula.numerator(), row.numerator, "{}", row.name);
            let found = formula.search_best_h().unwrap();
            assert!((row.best_h / found - 1.0).abs() < 1e-3, "{}: {found}", row.name);
            let loss = formula.root_radius(row.best_h) - formula.root_radius(found);
            assert!(loss < 2e-4, "{}: {found} is better by {loss}", row.name);
        }
    }
}
