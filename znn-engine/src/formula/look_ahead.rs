//! A look-ahead formula in exact whole numbers, and its accuracy.

use super::{FormulaError, table};

/// A difference formula for the rate at sample `k` that looks one sample ahead:
///
/// ```text
/// τ·ż[k] = Σ numerator[i]·z[k+1−i] / divisor
/// ```
///
/// A tracker solves it for `z[k+1]`.
///
/// ```
/// # use znn_engine::formula::LookAhead;
/// let formula = LookAhead::new(&[8, 1, -6, -5, 2])?;
/// assert_eq!((formula.name(), formula.divisor(), formula.order()), (Some("2_3"), 18, 4));
/// assert!(formula.is_stable(0.28) && !formula.is_stable(0.29));
/// # Ok::<(), znn_engine::formula::FormulaError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LookAhead {
    /// In lowest terms, with a positive first entry, padded with zeros.
    entries: [i64; Self::MAX_INSTANTS],
    instants: u8,
}

impl LookAhead {
    /// The most entries that a numerator can have.
    pub const MAX_INSTANTS: usize = 16;

    /// The formula with this numerator, newest value first. The divisor follows from it.
    ///
    /// The sign, a common factor and trailing zeros do not matter. The formula need not be stable:
    /// see [`largest_h`](Self::largest_h).
    ///
    /// # Errors
    ///
    /// If the entries do not estimate a first derivative, or are too many or too large.
    pub const fn new(mut numerator: &[i64]) -> Result<Self, FormulaError> {
        if numerator.len() < 2 {
            return Err(FormulaError::TooShort);
        }
        if numerator[0] == 0 {
            return Err(FormulaError::LeadingZero);
        }
        while let [rest @ .., 0] = numerator {
            numerator = rest;
        }
        if numerator.len() > Self::MAX_INSTANTS {
            return Err(FormulaError::TooLong);
        }
        match moment(numerator, 0) {
            0 => {}
            sum if fits(sum) => return Err(FormulaError::NonzeroSum { sum: sum as i64 }),
            _ => return Err(FormulaError::Overflow),
        }

        let factor = common_factor(numerator) as i128 * numerator[0].signum() as i128;
        let mut entries = [0; Self::MAX_INSTANTS];
        let mut i = 0;
        while i < numerator.len() {
            let entry = numerator[i] as i128 / factor;
            if !fits(entry) {
                return Err(FormulaError::Overflow);
            }
            entries[i] = entry as i64;
            i += 1;
        }
        let instants = numerator.len() as u8;
        match moment(&entries, 1) {
            0 => Err(FormulaError::ZeroDivisor),
            divisor if fits(divisor) => Ok(Self { entries, instants }),
            _ => Err(FormulaError::Overflow),
        }
    }

    /// The weights of `z[k+1]`, `z[k]`, …, in lowest terms and with the first positive.
    pub fn numerator(&self) -> &[i64] {
        &self.entries[..usize::from(self.instants).min(Self::MAX_INSTANTS)]
    }

    /// What the numerator is divided by to give `τ·ż[k]`.
    pub fn divisor(&self) -> i64 {
        moment(self.numerator(), 1) as i64
    }

    /// The formula's name, if it is a built-in one.
    pub fn name(&self) -> Option<&'static str> {
        table::row_of(self).map(|row| row.name)
    }

    /// Where a built-in formula comes from.
    #[doc(hidden)]
    pub fn source(&self) -> Option<&'static str> {
        table::row_of(self).map(|row| row.source)
    }

    /// The power of `τ` at which the tracking error falls for a fixed `h`, computed exactly:
    /// 2 for Euler's formula and `j + 2` for type `j_s`.
    pub fn order(&self) -> usize {
        // With n instants, no formula is exact for every polynomial of degree n.
        let instants = self.numerator().len();
        (2..instants)
            .find(|&degree| moment(self.numerator(), degree as u32) != 0)
            .unwrap_or(instants)
    }

    /// The `a[i]` of `z[k+1] = Σ a[i]·z[k−i] + c₀·τ·ż[k]`.
    pub fn past_weights(&self) -> impl Iterator<Item = f64> + use<> {
        let lead = self.entries[0] as f64;
        let past = self.entries.into_iter().take(self.instants.into()).skip(1);
        past.map(move |entry| -entry as f64 / lead)
    }

    /// The `c₀` of `z[k+1] = Σ a[i]·z[k−i] + c₀·τ·ż[k]`.
    pub fn rate_weight(&self) -> f64 {
        self.divisor() as f64 / self.entries[0] as f64
    }

    /// The `C` by which the formula overestimates `τ·ż` as `C·τᵖ·z⁽ᵖ⁾`, where `p` is the order.
    ///
    /// With exact rates, a settled tracker's error is close to `−(C/h)·τᵖ·z⁽ᵖ⁾`.
    pub fn error_constant(&self) -> f64 {
        let order = self.order() as u32;
        let factorial: f64 = (1..=order).map(f64::from).product();
        moment(self.numerator(), order) as f64 / (factorial * self.divisor() as f64)
    }
}

/// The numerator applied to `t^degree`, with `τ = 1` and sample `k` at `t = 0`.
///
/// For 16 entries and a degree up to 16 the sum stays below 2¹²⁵.
const fn moment(numerator: &[i64], degree: u32) -> i128 {
    let mut sum = 0;
    let mut i = 0;
    while i < numerator.len() {
        sum += numerator[i] as i128 * (1 - i as i64).pow(degree) as i128;
        i += 1;
    }
    sum
}

/// Whether the number and its negative are both `i64`s.
const fn fits(number: i128) -> bool {
    number.unsigned_abs() <= i64::MAX as u128
}

const fn common_factor(mut entries: &[i64]) -> u64 {
    let mut factor = 0;
    while let [entry, rest @ ..] = entries {
        let mut other = entry.unsigned_abs();
        while other != 0 {
            (factor, other) = (other, factor % other);
        }
        entries = rest;
    }
    factor
}
