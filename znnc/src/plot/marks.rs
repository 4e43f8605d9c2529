//! The stretches that were not `tracking`.

use std::ops::Range;

use plotters::style::RGBColor;

use super::trace::{Advance, Buckets, Summary, bounds};

/// The statuses that are marked, from mild to grave.
const MARKED: [(&str, RGBColor); 5] = [
    ("noisy", RGBColor(222, 237, 250)),
    ("settling", RGBColor(253, 236, 179)),
    ("gap", RGBColor(212, 212, 212)),
    ("singular", RGBColor(218, 200, 242)),
    ("lost", RGBColor(250, 190, 185)),
];

/// The time that some rows span, and the statuses among them.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    from: f64,
    to: f64,
    seen: [bool; MARKED.len()],
}

impl Summary for Span {
    fn merge(self, later: Self) -> Self {
        let seen = std::array::from_fn(|status| self.seen[status] || later.seen[status]);
        Self { from: self.from.min(later.from), to: self.to.max(later.to), seen }
    }
}

/// All the stretches with one status.
pub struct Mark {
    pub status: &'static str,
    pub colour: RGBColor,
    pub stretches: Vec<Range<f64>>,
}

/// The status of every row. Thinning widens a stretch, and never drops one.
#[derive(Debug, Default)]
pub struct Marks(Buckets<Span>);

impl Marks {
    pub fn add(&mut self, advance: Advance, time: f64, status: &str) {
        let seen = MARKED.map(|(name, _)| name == status);
        self.0.absorb(advance, Span { from: time, to: time, seen });
    }

    /// The earliest and the latest time.
    pub fn times(&self) -> (f64, f64) {
        times(self.0.as_slice())
    }

    /// The statuses that occurred, from mild to grave.
    pub fn occurred(&self) -> Vec<Mark> {
        let mark = |(index, (status, colour)): (usize, _)| {
            let runs = self.0.as_slice().chunk_by(|a, b| a.seen[index] == b.seen[index]);
            let stretches = runs.filter(|run| run[0].seen[index]).map(times);
            Mark { status, colour, stretches: stretches.map(|(from, to)| from..to).collect() }
        };
        MARKED.into_iter().enumerate().map(mark).filter(|mark| !mark.stretches.is_empty()).collect()
    }
}

fn times(spans: &[Span]) -> (f64, f64) {
    bounds(spans.iter().flat_map(|span| [span.from, span.to]))
}
