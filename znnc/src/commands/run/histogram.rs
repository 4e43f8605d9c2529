//! The median of any number of magnitudes, in constant memory.

use std::collections::BTreeMap;

/// How many of the 52 bits of a fraction are ignored, leaving buckets 1.6% wide at most.
const DROPPED_BITS: u32 = 46;

/// Counts magnitudes in buckets of about equal ratio.
#[derive(Debug, Default)]
pub struct Histogram {
    /// For each bucket, how many values it holds and the latest of them.
    buckets: BTreeMap<u64, (u64, f64)>,
    count: u64,
}

impl Histogram {
    pub fn add(&mut self, value: f64) {
        // The bits of positive numbers sort as the numbers do.
        let bucket = self.buckets.entry(value.abs().to_bits() >> DROPPED_BITS).or_default();
        *bucket = (bucket.0 + 1, value);
        self.count += 1;
    }

    /// A value from the bucket that holds the median.
    pub fn median(&self) -> Option<f64> {
        let mut passed = 0;
        self.buckets.values().find_map(|&(count, value)| {
            passed += count;
            (2 * passed >= self.count).then_some(value)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Histogram;

    #[test]
    fn the_median_ignores_outliers_and_is_close() {
        let mut histogram = Histogram::default();
        assert_eq!(histogram.median(), None);
        (0..=1000).for_each(|k| histogram.add(f64::from(k) * 1e-9));
        [f64::MAX, 0.0].into_iter().for_each(|value| histogram.add(value));
        assert!((histogram.median().unwrap() / 500e-9 - 1.0).abs() < 0.016);
    }
}
