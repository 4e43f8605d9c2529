//! Exact time stamps.

use std::fmt;

/// A stamp counts ticks of 10^-24 s, which holds every digit of an `f64` from 10 ns upwards.
const TICK_DIGITS: u32 = 24;
const TICKS_PER_NANOSECOND: i128 = 10_i128.pow(TICK_DIGITS - 9);
/// 10^13 s: small enough that a sum or a difference cannot overflow.
const MOST_TICKS: i128 = 10_i128.pow(TICK_DIGITS + 13);

/// A unit of time, as parsed from `ms`, `min` or `100ns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    /// The unit is `factor` × 10^`digits` ticks.
    digits: u32,
    factor: u32,
}

impl Unit {
    pub(super) const FEMTOSECOND: Self = Self::fraction(15);
    pub(super) const PICOSECOND: Self = Self::fraction(12);
    pub(super) const NANOSECOND: Self = Self::fraction(9);
    pub(super) const HUNDRED_NANOSECONDS: Self = Self::fraction(7);
    pub(super) const MICROSECOND: Self = Self::fraction(6);
    pub(super) const MILLISECOND: Self = Self::fraction(3);
    pub(super) const SECOND: Self = Self::seconds(1);

    const fn fraction(places: u32) -> Self {
        Self { digits: TICK_DIGITS - places, factor: 1 }
    }

    pub(super) const fn seconds(factor: u32) -> Self {
        Self { digits: TICK_DIGITS, factor }
    }

    /// A multiple of this unit. `None` unless `count` is a positive decimal of few digits.
    pub(super) fn times(self, count: &[u8]) -> Option<Self> {
        let ticks = Stamp::parse(count, self).filter(|length| length.ticks > 0)?.ticks;
        let digits = (0..=TICK_DIGITS).rfind(|&digits| ticks % 10_i128.pow(digits) == 0)?;
        Some(Self { digits, factor: (ticks / 10_i128.pow(digits)).try_into().ok()? })
    }
}

/// An instant, held exactly. It is displayed as a plain number in the unit it was read in.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    ticks: i128,
    unit: Unit,
}

impl Stamp {
    /// Time zero, in seconds. Repeated [`plus`](Self::plus) from here gathers no rounding error.
    pub const ZERO: Self = Self { ticks: 0, unit: Unit::SECOND };

    /// Reads a decimal such as `-1.5e3`. `None` if it is anything else, or out of range.
    pub(super) fn parse(decimal: &[u8], unit: Unit) -> Option<Self> {
        Self::of(fixed_point(decimal, unit.digits)?.checked_mul(unit.factor.into())?, unit)
    }

    /// A calendar instant. `None` if it is out of range.
    pub(super) fn from_duration(since_epoch: jiff::SignedDuration) -> Option<Self> {
        Self::of(since_epoch.as_nanos().checked_mul(TICKS_PER_NANOSECOND)?, Unit::SECOND)
    }

    fn of(ticks: i128, unit: Unit) -> Option<Self> {
        (-MOST_TICKS..=MOST_TICKS).contains(&ticks).then_some(Self { ticks, unit })
    }

    pub(super) fn is_before(self, other: Self) -> bool {
        self.ticks < other.ticks
    }

    /// The nearest `f64`, in seconds.
    pub fn seconds(self) -> f64 {
        to_seconds(self.ticks)
    }

    /// The seconds from `earlier` to this stamp, rounded only after the subtraction.
    pub fn since(self, earlier: Self) -> f64 {
        to_seconds(self.ticks - earlier.ticks)
    }

    /// The most that a step of about `gap` seconds to this stamp may owe to the logger's having held
    /// its times as `f64`. It is always a small share of the step.
    pub fn rounding(self, gap: f64) -> f64 {
        (f64::EPSILON * (self.seconds().abs() + gap)).min(1e-3 * gap)
    }

    /// This stamp moved by `seconds`, taken at their shortest decimal: 0.04 plus 0.02 is 0.06.
    ///
    /// The result stops at ±10^13 s, and NaN moves nothing.
    #[must_use]
    pub fn plus(self, seconds: f64) -> Self {
        let step = Self::parse(zmij::Buffer::new().format(seconds).as_bytes(), Unit::SECOND)
            .map_or_else(|| seconds.signum() as i128 * 2 * MOST_TICKS, |step| step.ticks);
        Self { ticks: (self.ticks + step).clamp(-MOST_TICKS, MOST_TICKS), ..self }
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ZEROS: &str = "000000000000000000000000";
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(self.ticks.unsigned_abs() / u128::from(self.unit.factor));
        let places = self.unit.digits as usize;
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
        if self.ticks < 0 {
            f.write_str("-")?;
        }
        f.write_str(if whole.is_empty() { "0" } else { whole })?;
        let significant = fraction.trim_end_matches('0');
        if !significant.is_empty() {
            f.write_str(".")?;
            f.write_str(&ZEROS[..places - fraction.len()])?;
            f.write_str(significant)?;
        }
        Ok(())
    }
}

fn to_seconds(ticks: i128) -> f64 {
    // Two exact operands make the one division correctly rounded.
    let nanoseconds = ticks / TICKS_PER_NANOSECOND;
    if nanoseconds * TICKS_PER_NANOSECOND == ticks && nanoseconds.abs() < 1 << 53 {
        return nanoseconds as i64 as f64 / 1e9;
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(ticks).as_bytes();
    let mut text = [0; 48];
    text[..digits.len()].copy_from_slice(digits);
    text[digits.len()..][..4].copy_from_slice(b"e-24");
    fast_float2::parse(&text[..digits.len() + 4]).expect("digits and an exponent are a number")
}

/// `decimal` × 10^`places`, rounded to a whole number.
fn fixed_point(decimal: &[u8], places: u32) -> Option<i128> {
    let (negative, unsigned) = match decimal {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] | rest => (false, rest),
    };
    let (mantissa, exponent) = match unsigned.iter().position(|b| matches!(b, b'e' | b'E')) {
        Some(e) => (&unsigned[..e], str::from_utf8(&unsigned[e + 1..]).ok()?.parse::<i32>().ok()?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = match mantissa.iter().position(|&b| b == b'.') {
        Some(point) => (&mantissa[..point], &mantissa[point + 1..]),
        None => (mantissa, &[][..]),
    };
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    // How many digits are still to come before the scaled number's point.
    let mut remaining = whole.len() as i64 + i64::from(exponent) + i64::from(places);
    let mut value = 0_u128;
    for byte in whole.iter().chain(fraction) {
        let digit = u128::from(char::from(*byte).to_digit(10)?);
        match remaining {
            1.. => value = value.checked_mul(10)?.checked_add(digit)?,
            0 => value = value.checked_add(u128::from(digit >= 5))?,
            _ => {}
        }
        remaining -= 1;
    }
    if remaining > 0 && value != 0 {
        value = value.checked_mul(10_u128.checked_pow(remaining.try_into().ok()?)?)?;
    }
    let value = i128::try_from(value).ok()?;
    Some(if negative { -value } else { value })
}
