//! What is kept of one signal.

use std::ops::Range;

use super::style::PALETTE;
use super::trace::{Advance, Trace};
use crate::table::{Signal, column_names};

/// One entry of a signal.
#[derive(Debug)]
pub struct Curve {
    pub name: String,
    pub trace: Trace,
    slot: usize,
}

/// A curve for each entry, or for as many as can be told apart and the bounds of all.
#[derive(Debug)]
pub struct Panel {
    pub name: String,
    pub curves: Vec<Curve>,
    /// Over all entries, including those with no curve.
    pub envelope: Trace,
    pub slots: Range<usize>,
}

impl Panel {
    pub fn new(signal: &Signal, offset: usize) -> Self {
        let width = signal.width();
        let shown = width.min(PALETTE.len());
        let chosen: Vec<usize> = (0..shown).map(|k| k * (width - 1) / (shown - 1).max(1)).collect();
        let columns = column_names(std::slice::from_ref(signal)).enumerate();
        let curves = columns
            .filter(|(index, _)| chosen.contains(index))
            .map(|(_, (name, slot))| Curve { name, trace: Trace::default(), slot: offset + slot })
            .collect();
        Self {
            name: signal.name().to_owned(),
            curves,
            envelope: Trace::default(),
            slots: offset..offset + width,
        }
    }

    pub fn add(&mut self, advance: Advance, time: f64, values: &[f64]) {
        self.envelope.add(advance, time, values[self.slots.clone()].iter().copied());
        for curve in &mut self.curves {
            curve.trace.add(advance, time, [values[curve.slot]]);
        }
    }

    /// Whether some entries have no curve.
    pub fn is_sampled(&self) -> bool {
        self.curves.len() < self.slots.len()
    }
}
