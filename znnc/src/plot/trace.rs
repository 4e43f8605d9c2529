//! Thinning a stream of unknown length without losing its peaks.
//!
//! Rows fall into buckets. When the buckets run out, neighbours merge and each takes twice as
//! many rows from then on.

/// Even, and at least twice a panel's width on a screen, so that thinning does not show.
const MOST_BUCKETS: u64 = 2048;

/// Whether a row stays in the last bucket, or opens a new one.
#[derive(Clone, Copy, Debug)]
pub enum Advance {
    Stay,
    Open,
    HalveAndOpen,
}

/// Keeps all the [`Buckets`] of a plot in step.
#[derive(Debug, Default)]
pub struct Schedule {
    rows: u64,
    halvings: u32,
}

impl Schedule {
    pub fn next_row(&mut self) -> Advance {
        let (row, rows_per_bucket) = (self.rows, 1 << self.halvings);
        self.rows += 1;
        if row == MOST_BUCKETS * rows_per_bucket {
            self.halvings += 1;
            Advance::HalveAndOpen
        } else if row % rows_per_bucket == 0 {
            Advance::Open
        } else {
            Advance::Stay
        }
    }
}

/// What is kept of some neighbouring rows.
pub trait Summary: Copy {
    fn merge(self, later: Self) -> Self;
}

/// A bounded number of summaries, in the order of their rows.
#[derive(Debug, Default)]
pub struct Buckets<S>(Vec<S>);

impl<S: Summary> Buckets<S> {
    pub fn absorb(&mut self, advance: Advance, row: S) {
        match (advance, self.0.last_mut()) {
            (Advance::Stay, Some(last)) => *last = last.merge(row),
            (Advance::HalveAndOpen, _) => {
                self.0 = self.0.chunks_exact(2).map(|pair| pair[0].merge(pair[1])).collect();
                self.0.push(row);
            }
            _ => self.0.push(row),
        }
    }

    pub fn as_slice(&self) -> &[S] {
        &self.0
    }
}

/// A time and a value.
pub type Point = (f64, f64);

/// The lowest and the highest finite value.
#[derive(Clone, Copy, Debug)]
pub struct Extremes {
    pub low: Point,
    pub high: Point,
}

impl Summary for Option<Extremes> {
    fn merge(self, later: Self) -> Self {
        let (Some(a), Some(b)) = (self, later) else {
            return self.or(later);
        };
        // Ties go to opposite ends, so that a constant spans its bucket.
        Some(Extremes {
            low: if a.low.1 <= b.low.1 { a.low } else { b.low },
            high: if a.high.1 > b.high.1 { a.high } else { b.high },
        })
    }
}

/// The course of one value, or of the bounds of many.
pub type Trace = Buckets<Option<Extremes>>;

impl Trace {
    pub fn add(&mut self, advance: Advance, time: f64, values: impl IntoIterator<Item = f64>) {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (low, high) = bounds(finite);
        self.absorb(
            advance,
            (low <= high).then_some(Extremes { low: (time, low), high: (time, high) }),
        );
    }

    /// The stretches between buckets that have no finite value.
    pub fn stretches(&self) -> impl Iterator<Item = Vec<Extremes>> {
        let stretches = self.0.split(Option::is_none).filter(|stretch| !stretch.is_empty());
        stretches.map(|stretch| stretch.iter().flatten().copied().collect())
    }

    /// Lines through every extreme.
    pub fn lines(&self) -> impl Iterator<Item = Vec<Point>> {
        let in_order =
            |Extremes { low, high }| if low.0 <= high.0 { [low, high] } else { [high, low] };
        self.stretches().map(move |stretch| {
            let mut line: Vec<Point> = stretch.into_iter().flat_map(in_order).collect();
            line.dedup();
            line
        })
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.0.iter().flatten().flat_map(|extremes| [extremes.low.1, extremes.high.1])
    }
}

/// The least and the greatest of `values`, or the infinities in the wrong order if there are none.
pub fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_stream_stays_bounded_and_keeps_its_peaks() {
        let (mut schedule, mut trace) = (Schedule::default(), Trace::default());
        for row in 0..100_000 {
            let value = match row {
                777 => -5.0,
                54_321 => 7.0,
                _ => 0.0,
            };
            trace.add(schedule.next_row(), row.into(), [value]);
        }
        assert_eq!(trace.as_slice().len(), 100_000_usize.div_ceil(64));
        let line: Vec<Point> = trace.lines().flatten().collect();
        assert!(line.is_sorted_by(|a, b| a.0 < b.0));
        for point in [(0.0, 0.0), (777.0, -5.0), (54_321.0, 7.0), (99_999.0, 0.0)] {
            assert!(line.contains(&point), "{point:?}");
        }
    }
}
