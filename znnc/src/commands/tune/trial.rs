//! Scoring one choice of settings.
//!
//! A prediction is judged against the solution that the same tracker then finds for that sample.
//! No common reference would do: where the equations leave freedom, each takes its own path.

use std::time::Instant;

use znn_dsl::Compiled;
use znn_dsl::interpret::Simulation;
use znn_engine::settings::Settings;
use znn_engine::status::Status;
use znn_engine::track::Scheme;

use super::recording::Recorded;
use crate::scheme::is_own;

/// A gap this many times the one before it is a dropout, whose error would drown all the others.
const DROPOUT: f64 = 2.5;

/// How one sample was met.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    /// The distance of the prediction from the solution, over all the unknowns.
    pub predicted: f64,
    /// The same for the solution of the sample before.
    pub held: f64,
    pub tracking: bool,
    /// Whether the chosen formula made the prediction, and no stand-in.
    pub by_formula: bool,
}

/// Runs `settings` over the samples until `deadline`. A sample that cannot be judged gives `None`.
///
/// # Panics
///
/// If the settings are unstable.
pub fn run(
    compiled: &Compiled,
    settings: Settings,
    samples: &[Recorded],
    deadline: impl Fn(usize) -> Instant,
) -> Vec<Option<Miss>> {
    let mut simulation = compiled.simulate_with(settings).expect("only stable settings are tried");
    let width = compiled.model.unknowns.iter().map(|unknown| unknown.symbol.ty().reals()).sum();
    let (mut predicted, mut held) = (vec![0.0; width], vec![0.0; width]);
    // The gap before the latest sample, if that sample was good.
    let mut pace: Option<f64> = None;
    let mut misses = Vec::new();
    for sample in samples {
        if Instant::now() > deadline(misses.len()) {
            break;
        }
        let judged = pace.take().is_some_and(|pace| sample.gap <= DROPOUT * pace);
        let scheme = predict(&mut *simulation, settings.tau, sample.gap, &mut predicted);
        let stepped = simulation.step(sample.stamp, &sample.values);
        let tracking = simulation.prediction().status == Status::Tracking;
        let Ok(solution) = stepped.and_then(|()| simulation.solution()) else {
            misses.push(None);
            continue;
        };
        misses.push(judged.then(|| Miss {
            predicted: distance(&predicted, solution),
            held: distance(&held, solution),
            tracking,
            by_formula: is_own(settings.formula, scheme),
        }));
        held.copy_from_slice(&solution[..width]);
        pace = Some(sample.gap);
    }
    misses
}

/// Writes the prediction for `gap` after the latest sample, and tells how it was made.
fn predict(simulation: &mut dyn Simulation, tau: f64, gap: f64, out: &mut [f64]) -> Scheme {
    let prediction = simulation.prediction();
    let scheme = prediction.scheme;
    out.copy_from_slice(&prediction.values[..out.len()]);
    // A formula aims at `tau`. That a sample came early or late is not its error.
    if (gap / tau - 1.0).abs() > 1e-9 {
        for (horizon, sign) in [(tau, -1.0), (gap, 1.0)] {
            let values = simulation.ahead(horizon).map_or(&[][..], |ahead| ahead.values);
            out.iter_mut().zip(values).for_each(|(entry, value)| *entry += sign * value);
        }
    }
    scheme
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    length(a.iter().zip(b).map(|(a, b)| a - b))
}

/// The 2-norm, without overflow or underflow.
pub fn length(entries: impl Iterator<Item = f64>) -> f64 {
    entries.fold(0.0, f64::hypot)
}
