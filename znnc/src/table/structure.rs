//! Completing a structured matrix, and making its structure exact.

use std::ops::Range;

use super::signal::{Role, Signal, Structure};

/// How far an entry may be moved in silence, as a share of the largest entry so far.
const ROUNDING: f64 = 1e-6;
/// How far it may be moved at all.
const NOISE: f64 = 0.01;

/// What is done to a row's buffer for one entry that a structure fixes.
#[derive(Clone, Copy, Debug)]
enum Rule {
    /// The file gives an entry that must be zero.
    Zero { slot: usize },
    /// The file gives one of a pair.
    Copy { from: usize, to: usize, sign: f64 },
    /// The file gives both of a pair.
    Average { slot: usize, mirror: usize, sign: f64 },
}

/// An entry, by its index in the buffer, that is not what the structure says.
#[derive(Debug)]
pub(super) struct Contradiction {
    pub slot: usize,
    /// The entry that it should match, unless it should be zero.
    pub mirror: Option<usize>,
    /// It may be a sensor's noise.
    pub slight: bool,
}

/// The structure of one signal, given the entries that the file holds.
#[derive(Debug)]
pub(super) struct Constraint {
    /// Such as "`Q` is declared symmetric".
    pub declaration: String,
    slots: Range<usize>,
    rules: Vec<Rule>,
    /// Kept across rows, because noise does not shrink when a matrix passes through zero.
    largest: f64,
}

impl Constraint {
    /// `None` for a signal without structure. `given` tells which slots are read from the file.
    pub fn new(signal: &Signal, offset: usize, given: &[bool]) -> Option<Self> {
        let adjective = match signal.structure {
            Structure::General => return None,
            Structure::Symmetric => "symmetric",
            Structure::Hermitian => "hermitian",
            Structure::Diagonal => "diagonal",
            Structure::Lower => "lower triangular",
            Structure::Upper => "upper triangular",
        };
        let rule = |entry| {
            let slot = offset + signal.slot(entry);
            match signal.role(entry) {
                Role::Free => None,
                Role::Zero => given[slot].then_some(Rule::Zero { slot }),
                Role::Mirror { slot: mirror, sign } => {
                    let mirror = offset + mirror;
                    Some(match (given[slot], given[mirror]) {
                        (true, true) => Rule::Average { slot, mirror, sign },
                        (true, false) => Rule::Copy { from: slot, to: mirror, sign },
                        (false, _) => Rule::Copy { from: mirror, to: slot, sign },
                    })
                }
            }
        };
        Some(Self {
            declaration: format!("`{}` is declared {adjective}", signal.name),
            slots: offset..offset + signal.width(),
            rules: signal.entries().filter_map(rule).collect(),
            largest: 0.0,
        })
    }

    /// Imposes the structure on `values`, and names the entry that was furthest from it, unless
    /// rounding explains that. Values that are not finite stay so.
    pub fn impose(&mut self, values: &mut [f64]) -> Option<Contradiction> {
        let entries = &values[self.slots.clone()];
        // A matrix with a hole in it is a gap, and its size is unknown.
        let complete = entries.iter().all(|value| value.is_finite());
        if complete {
            self.largest = entries.iter().fold(self.largest, |most, value| most.max(value.abs()));
        }
        let (mut furthest, mut worst) = (ROUNDING * self.largest, None);
        for &rule in &self.rules {
            let (slot, mirror, exact) = match rule {
                Rule::Zero { slot } if values[slot].is_finite() => (slot, None, 0.0),
                Rule::Zero { .. } => continue,
                Rule::Copy { from, to, sign } => {
                    values[to] = sign * values[from];
                    continue;
                }
                Rule::Average { slot, mirror, sign } => {
                    let mean = values[slot].midpoint(sign * values[mirror]);
                    values[mirror] = sign * mean;
                    (slot, Some(mirror), mean)
                }
            };
            let distance = (std::mem::replace(&mut values[slot], exact) - exact).abs();
            if complete && distance > furthest {
                furthest = distance;
                worst =
                    Some(Contradiction { slot, mirror, slight: distance <= NOISE * self.largest });
            }
        }
        worst
    }
}
