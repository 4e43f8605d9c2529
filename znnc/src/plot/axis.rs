//! The extent and the labels of an axis, for any values at all.

use std::ops::Range;

use super::trace::bounds;

/// Beyond this, the span of an axis could overflow.
const LARGEST: f64 = 1e300;

/// Places values along one side of a panel.
pub struct Axis {
    /// In positions: values, or their decimal logarithms.
    range: Range<f64>,
    /// The distance between ticks.
    step: f64,
    logarithmic: bool,
}

impl Axis {
    /// A linear axis over `low..=high`, with a share `margin` more at each end and at most about
    /// `ticks` ticks.
    pub fn linear((low, high): (f64, f64), margin: f64, ticks: f64) -> Self {
        let [low, high] = if low <= high { [low, high] } else { [0.0, 1.0] }
            .map(|end| end.clamp(-LARGEST, LARGEST));
        let size = low.abs().max(high.abs());
        // Magnified, a constant's rounding errors would look like motion.
        let room = match high - low {
            _ if size < 1.0 / LARGEST => 1.0,
            span if span < 1e-6 * size => 0.1 * size,
            span => margin * span,
        };
        let range = low - room..high + room;
        Self { step: round_step((range.end - range.start) / ticks), range, logarithmic: false }
    }

    /// Whole decades around the positive `values`.
    pub fn logarithmic(values: impl Iterator<Item = f64>, ticks: f64) -> Self {
        let (low, high) = bounds(values.filter(|&value| value > 0.0).map(f64::log10));
        let range = if low <= high { low.ceil() - 1.0..high.floor() + 1.0 } else { -16.0..0.0 };
        Self {
            step: round_step(((range.end - range.start) / ticks).max(1.0)),
            range,
            logarithmic: true,
        }
    }

    /// Where `value` lies. What the axis cannot show lies on its edge.
    pub fn position(&self, value: f64) -> f64 {
        let position = if self.logarithmic { value.max(0.0).log10() } else { value };
        position.clamp(self.range.start, self.range.end)
    }

    /// How far `position` is from the start of an axis of this `length`.
    pub fn along(&self, position: f64, length: i32) -> i32 {
        let share = (position - self.range.start) / (self.range.end - self.range.start);
        (share * f64::from(length)).round() as i32
    }

    /// The position and the label of each tick.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let (first, last) =
            ((self.range.start / self.step).ceil(), (self.range.end / self.step).floor());
        (first as i64..=last as i64).map(|k| k as f64 * self.step).map(|at| (at, self.label(at)))
    }

    fn label(&self, position: f64) -> String {
        let decade = |value: f64| (value.log10() + 1e-9).floor() as i32;
        let largest = decade(self.range.start.abs().max(self.range.end.abs()));
        let digits = |leading: i32| (leading - decade(self.step)).max(0) as usize;
        let label = match position {
            0.0 if self.logarithmic => "1".to_owned(),
            0.0 => "0".to_owned(),
            _ if self.logarithmic => format!("1e{position}"),
            _ if (-3..6).contains(&largest) => format!("{position:.*}", digits(0)),
            _ => format!("{position:.*e}", digits(decade(position.abs()))),
        };
        label.replace('-', "−")
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `step`.
fn round_step(step: f64) -> f64 {
    let decade = 10_f64.powf(step.log10().floor());
    decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= step).unwrap_or(10.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> String {
        axis.ticks().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn labels_are_round_and_distinct() {
        for (ends, expected) in [
            ((-0.25, 0.35), "−0.2 0 0.2"),
            ((999.95, 1000.25), "1000.0 1000.1 1000.2"),
            ((0.9e-8, 2.1e-8), "1.0e−8 1.5e−8 2.0e−8"),
            ((0.0, 0.0), "−1.0 −0.5 0 0.5 1.0"),
        ] {
            assert_eq!(labels(&Axis::linear(ends, 0.0, 4.0)), expected);
        }
        let residuals = [0.0, 3e-9, 0.2].into_iter();
        assert_eq!(labels(&Axis::logarithmic(residuals, 5.0)), "1e−8 1e−6 1e−4 1e−2 1");
    }
}
