//! Where the roots of a short real polynomial lie.

use super::LookAhead;

const CAPACITY: usize = LookAhead::MAX_INSTANTS;

/// Enough halvings to pin a number of size 1 to its last bit.
const BISECTIONS: usize = 54;

/// A polynomial of degree below [`LookAhead::MAX_INSTANTS`], highest power first.
#[derive(Clone, Copy)]
pub(super) struct Polynomial {
    /// Padded with zeros.
    coefficients: [f64; CAPACITY],
    degree: usize,
}

impl Polynomial {
    /// The polynomial whose coefficient of `x^(degree − i)` is `coefficient(i)`.
    pub fn from_fn(degree: usize, coefficient: impl Fn(usize) -> f64) -> Self {
        let degree = degree.min(CAPACITY - 1);
        let coefficients = core::array::from_fn(|i| if i <= degree { coefficient(i) } else { 0.0 });
        Self { coefficients, degree }
    }

    pub fn at(&self, x: f64) -> f64 {
        let coefficients = self.coefficients.iter().take(self.degree + 1);
        coefficients.fold(0.0, |sum, coefficient| sum * x + coefficient)
    }

    /// Routh's test: whether every root has a negative real part and the leading coefficient is
    /// positive.
    pub fn is_hurwitz(&self) -> bool {
        let mut rows = self.coefficients;
        for i in 0..self.degree {
            if !(rows[i] > 0.0 && rows[i + 1] > 0.0) {
                return false;
            }
            let ratio = rows[i] / rows[i + 1];
            for k in (i + 2..self.degree).step_by(2) {
                rows[k] -= ratio * rows[k + 1];
            }
        }
        true
    }

    /// The largest modulus of a root.
    pub fn root_radius(&self) -> f64 {
        let [lead, rest @ ..] = self.coefficients;
        let cauchy_bound = 1.0 + rest.iter().fold(0.0, |most, c| (c / lead).abs().max(most));
        let mut above = 1.0_f64;
        while above < cauchy_bound && !self.has_roots_within(above) {
            above *= 2.0;
        }
        bisect(0.0, above.min(f64::MAX), |radius| !self.has_roots_within(radius))
    }

    /// The Schur–Cohn test: whether every root has a modulus below `radius`.
    fn has_roots_within(&self, radius: f64) -> bool {
        let mut rest = *self;
        let mut power = 1.0;
        for coefficient in rest.coefficients.iter_mut().take(self.degree + 1) {
            *coefficient /= power;
            power *= radius;
        }
        while rest.degree > 0 && rest.coefficients[rest.degree].abs() < rest.coefficients[0].abs() {
            rest = rest.reduced_by(&rest);
        }
        rest.degree == 0
    }

    /// The sum of squares of the impulse response of `self / denominator`, by Åström's recursion.
    /// The two have the same degree, and the denominator's roots lie inside the unit circle.
    pub fn energy_over(mut self, mut denominator: Self) -> f64 {
        let lead = denominator.coefficients[0];
        let mut energy = 0.0;
        for _ in 0..=self.degree {
            let constant = self.coefficients[self.degree];
            energy += constant * constant / denominator.coefficients[0];
            self = self.reduced_by(&denominator);
            denominator = denominator.reduced_by(&denominator);
        }
        energy / lead
    }

    /// Cancels the constant term with a multiple of `other` reversed, and divides by `x`.
    fn reduced_by(&self, other: &Self) -> Self {
        let factor = self.coefficients[self.degree] / other.coefficients[0];
        Self::from_fn(self.degree.saturating_sub(1), |i| {
            self.coefficients[i] - factor * other.coefficients[self.degree - i]
        })
    }

    /// The points between −1 and 1 where the sign changes, ascending.
    pub fn sign_changes(&self) -> impl Iterator<Item = f64> + use<> {
        // Each derivative is monotonic between the sign changes of the next one.
        let (mut changes, mut count) = ([0.0; CAPACITY], 0);
        for order in (0..self.degree).rev() {
            let derivative = (0..order).fold(*self, |p, _| p.derivative());
            let is_positive = |x| derivative.at(x) > 0.0;
            let ends = changes.into_iter().take(count).chain([1.0]);
            let mut start = -1.0;
            count = 0;
            for end in ends {
                let sign = is_positive(start);
                if sign != is_positive(end) {
                    changes[count] = bisect(start, end, |x| is_positive(x) == sign);
                    count += 1;
                }
                start = end;
            }
        }
        changes.into_iter().take(count)
    }

    fn derivative(&self) -> Self {
        Self::from_fn(self.degree.saturating_sub(1), |i| {
            self.coefficients[i] * (self.degree - i) as f64
        })
    }
}

/// The point between `low` and `high` where `is_below` stops holding.
fn bisect(mut low: f64, mut high: f64, is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if is_below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
