//! Sums, products, quotients and powers.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use super::{Expr, Kind, Operator};

/// Equal factors are gathered into powers up to this one.
const LARGEST_POWER: f64 = 64.0;

impl Expr {
    /// `number` times `factors`, which are in order and hold no number.
    fn term(number: Complex64, mut factors: Vec<Self>, shape: [usize; 2]) -> Self {
        let number = Complex64::new(without_rounding(number.re), without_rounding(number.im));
        match &factors[..] {
            _ if number == Complex64::ZERO => Self::zeros(shape),
            [_] if number == Complex64::ONE => factors.remove(0),
            [Self { kind: Kind::Sum(terms), .. }] if number == -Complex64::ONE => {
                Self::new(Kind::Sum(terms.iter().cloned().map(Neg::neg).collect()), shape)
            }
            _ => Self::new(Kind::Term(number, factors), shape),
        }
    }

    pub(super) fn into_factors(self) -> (Complex64, Vec<Self>) {
        match self.kind {
            Kind::Term(number, factors) => (number, factors),
            _ => (Complex64::ONE, vec![self]),
        }
    }

    pub fn into_terms(self) -> Vec<Self> {
        match self.kind {
            Kind::Sum(terms) => terms,
            _ if self.is(0.0) => Vec::new(),
            _ => vec![self],
        }
    }

    pub fn scaled(self, by: impl Into<Complex64>) -> Self {
        let (shape, (number, factors)) = (self.ty.shape(), self.into_factors());
        Self::term(number * by.into(), factors, shape)
    }

    /// Its number, and the rest.
    fn split_number(self) -> (Complex64, Self) {
        let (shape, (number, factors)) = (self.ty.shape(), self.into_factors());
        let unit = if number == Complex64::ZERO { number } else { Complex64::ONE };
        (number, Self::term(unit, factors, shape))
    }

    /// A numerator, and a scalar denominator.
    fn split_fraction(self) -> (Self, Self) {
        match self.factors() {
            (number, [Self { kind: Kind::Binary(Operator::Divide, pair), .. }])
                if pair[1].ty.is_scalar() =>
            {
                (pair[0].clone().scaled(number), pair[1].clone())
            }
            _ => (self, Self::number(1.0)),
        }
    }

    /// Its scalar factors, and the product of its matrices, which is 1 if there are none.
    pub fn split_scalars(self) -> (Self, Self) {
        let (shape, (number, factors)) = (self.ty.shape(), self.into_factors());
        let (scalars, matrices): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|factor| factor.ty.is_scalar());
        let unit = if number == Complex64::ZERO { number } else { Complex64::ONE };
        (Self::term(number, scalars, [1, 1]), Self::term(unit, matrices, shape))
    }

    /// A base, and its whole positive exponent.
    fn as_power(&self) -> (&Self, f64) {
        match &self.kind {
            Kind::Binary(Operator::Power, pair) => match pair[1].as_number() {
                Some(Complex64 { re, im: 0.0 }) if re > 0.0 && re.fract() == 0.0 => (&pair[0], re),
                _ => (self, 1.0),
            },
            _ => (self, 1.0),
        }
    }

    /// `self*other` as one power, if they have the same base.
    fn joined(&self, other: &Self) -> Option<Self> {
        let ((a, m), (b, n)) = (self.as_power(), other.as_power());
        (a == b && m + n <= LARGEST_POWER).then(|| a.clone().power(Self::number(m + n)))
    }

    /// The power of a scalar or of a square matrix.
    pub fn power(self, exponent: Self) -> Self {
        Self::binary(Operator::Power, self, exponent)
    }

    pub fn entry_power(self, exponent: Self) -> Self {
        let scalars = self.ty.is_scalar() && exponent.ty.is_scalar();
        Self::binary(if scalars { Operator::Power } else { Operator::EntryPower }, self, exponent)
    }

    /// `self .* other`.
    pub fn entry_product(self, other: Self) -> Self {
        if self.ty.is_scalar() || other.ty.is_scalar() {
            return self * other;
        }
        let ((s, a), (t, b)) = (self.split_scalars(), other.split_scalars());
        let product = match (&a.kind, &b.kind) {
            (Kind::Ones, _) => b,
            (_, Kind::Ones) => a,
            _ if a == b => a.entry_power(Self::number(2.0)),
            _ => Self::as_kronecker(&a, &b)
                .unwrap_or_else(|| Self::binary(Operator::EntryMultiply, a, b)),
        };
        s * t * product
    }

    /// Whether two terms differ by their numbers alone.
    fn is_like(&self, other: &Self) -> bool {
        let (ours, mut theirs): (_, Vec<&Self>) =
            (self.factors().1, other.factors().1.iter().collect());
        let mut take = |factor: &Self| {
            let position = if factor.ty.is_scalar() {
                theirs.iter().position(|known| factor.is_same_scalar(known))
            } else {
                (theirs.first() == Some(&factor)).then_some(0)
            };
            position.map(|position| theirs.remove(position)).is_some()
        };
        ours.len() == other.factors().1.len() && ours.iter().all(&mut take)
    }

    /// A scalar is its own transpose, so a chain has two spellings.
    fn is_same_scalar(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            _ if self == other => true,
            (Kind::Chain(ours), Kind::Chain(theirs)) if ours.len() == theirs.len() => {
                ours.iter().zip(theirs.iter().rev()).all(|(a, b)| a.clone().transposed() == *b)
            }
            _ => false,
        }
    }

    /// The sum of two terms as one term, if it is that.
    fn merged(&self, other: &Self) -> Option<Self> {
        if self.is_like(other) {
            let (number, factors) = self.factors();
            return Some(Self::term(number + other.factors().0, factors.to_vec(), self.ty.shape()));
        }
        self.blockwise_sum(other)
    }
}

impl Add for Expr {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let shape = if self.ty.is_scalar() { other.ty.shape() } else { self.ty.shape() };
        let [mut terms, more] = [self, other].map(|side| side.filling(shape).into_terms());
        for term in more {
            let merged = |(index, known): (usize, &Self)| Some((index, known.merged(&term)?));
            match terms.iter().enumerate().find_map(merged) {
                Some((index, sum)) => _ = terms.splice(index..=index, sum.into_terms()),
                None => terms.push(term),
            }
        }
        match terms.len() {
            0 => Self::zeros(shape),
            1 => terms.remove(0),
            _ => Self::new(Kind::Sum(terms), shape),
        }
    }
}

impl Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(-1.0)
    }
}

impl Sub for Expr {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// The matrix product, in which a scalar scales.
impl Mul for Expr {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let shape = match (self.ty, other.ty) {
            (scalar, any) | (any, scalar) if scalar.is_scalar() => any.shape(),
            (left, right) => [left.rows, right.columns],
        };
        let ((a, below_a), (b, below_b)) = (self.split_fraction(), other.split_fraction());
        if !(below_a.is(1.0) && below_b.is(1.0)) {
            return (a * b) / (below_a * below_b);
        }
        let ((x, left), (y, right)) = (a.into_factors(), b.into_factors());
        let (mut scalars, mut matrices) = (Vec::<Self>::new(), Vec::<Self>::new());
        for factor in left.into_iter().chain(right).filter(|factor| factor.kind != Kind::Identity) {
            // Scalars commute, but a matrix can join only its neighbour.
            let (list, first) = match matrices.len() {
                _ if factor.ty.is_scalar() => (&mut scalars, 0),
                len => (&mut matrices, len.saturating_sub(1)),
            };
            match (first..list.len()).find_map(|k| Some((k, list[k].joined(&factor)?))) {
                Some((k, power)) => list[k] = power,
                None => list.push(factor),
            }
        }
        match (matrices.is_empty(), shape == [1, 1]) {
            (false, true) => matrices = vec![Self::new(Kind::Chain(matrices), shape)],
            (true, false) => matrices.push(Self::identity(shape[0])),
            _ => {}
        }
        scalars.append(&mut matrices);
        Self::term(x * y, scalars, shape)
    }
}

/// Division entry by entry, or by a scalar.
impl Div for Expr {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let (number, above) = self.split_number();
        match other.as_number().map(|divisor| number / divisor) {
            Some(ratio) if other.is(1.0) || (ratio.im == 0.0 && ratio.re.fract() == 0.0) => {
                above.scaled(ratio)
            }
            _ => Self::binary(Operator::Divide, above, other).scaled(number),
        }
    }
}

/// `value`, or the short decimal that it would be but for rounding.
fn without_rounding(value: f64) -> f64 {
    if value.fract() == 0.0 {
        return value;
    }
    let short = format!("{value:.11e}").parse().unwrap_or(value);
    if (short - value).abs() <= 4.0 * f64::EPSILON * value.abs() { short } else { value }
}
