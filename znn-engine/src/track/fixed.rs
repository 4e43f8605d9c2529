//! The paper's own schemes: a look-ahead formula, and the Euler start-up.
//!
//! They need an even, unbroken history. Where they have none, the predictor stands in.

use super::parts::Parts;
use crate::formula::Formula;
use crate::kernel::vector::{add_scaled, all_finite};
use crate::model::System;
use crate::number::Real;
use crate::predict::{Scheme, Turn};
use crate::settings::Start;

/// An Euler start-up gives way to Newton's method once its residual has not halved in this many
/// time constants, as happens where its path meets a singular system.
const EULER_PATIENCE: f64 = 4.0;

/// Below this relative error, a scheme that corrects in full can take over from Euler's.
const NEAR: f64 = 0.05;

/// A relative error below this may come of a change of scheme alone, for this many samples.
const SLIGHT: f64 = 1e-5;
const HANDOVER: u32 = 24;

/// A formula has felt an upset if its error rises by this factor at once.
const FELT: f64 = 3.0;

/// For this many samples after a fault, data that calm down call for a fresh start.
const AFTERMATH: u32 = 100;

/// The progress of the paper's start-up.
#[derive(Clone, Copy, Debug)]
pub(super) struct EulerStart<T> {
    least_residual: T,
    samples_since: u32,
}

impl<T: Real> Parts<'_, T> {
    /// Estimates the inputs' rates if they are of use, and tells whether they are good enough.
    pub fn estimate_input_rates(&mut self, system: &System<T>) -> bool {
        let (blueprint, tuning) = (system.blueprint, self.tuning);
        if !self.course.started && tuning.settings.start == Start::Euler {
            self.course.euler =
                Some(EulerStart { least_residual: T::infinity(), samples_since: 0 });
        }
        if !self.course.started || self.course.elapsed != 1.0 {
            // A fault among the first samples of a history upsets nothing.
            self.course.aftermath = if self.course.euler.is_none() { AFTERMATH } else { 0 };
            self.fixed.forget();
        }
        (tuning.formula != Formula::Auto
            || self.course.euler.is_some()
            || blueprint.has_exact_rates())
            && self.fixed.sample(blueprint, system.inputs, tuning.formula, tuning.settings.tau)
    }

    /// The fixed scheme that can make the next prediction, if any. It leaves `τ·ż` in `push`.
    pub fn prepare_fixed(
        &mut self,
        system: &mut System<T>,
        residual: T,
        has_rates: bool,
    ) -> Option<Scheme> {
        self.watch_euler_start(residual);
        let scheme = match self.tuning.formula {
            Formula::LookAhead(formula) if has_rates && self.fixed.is_ready_for(&formula) => {
                Some(Scheme::LookAhead)
            }
            Formula::Auto | Formula::Adams(_)
                if self.course.started && self.outlook.error < T::of(NEAR) =>
            {
                None
            }
            _ => self.course.euler.map(|_| Scheme::EulerStart),
        };
        let scheme = scheme.filter(|&scheme| !residual.is_nan() && self.drive(system, scheme));
        if scheme.is_none() {
            self.course.euler = None;
        }
        scheme
    }

    /// Ends an Euler start-up that is getting nowhere.
    fn watch_euler_start(&mut self, residual: T) {
        let Some(euler) = &mut self.course.euler else { return };
        euler.samples_since += 1;
        let h = self.tuning.h.min(self.tuning.start_h);
        if residual < euler.least_residual / T::of(2.0) {
            *euler = EulerStart { least_residual: residual, samples_since: 0 };
        } else if f64::from(euler.samples_since) * h > EULER_PATIENCE {
            self.course.euler = None;
        }
    }

    /// Writes `τ·ż` at the prediction to `push`, and tells whether it is finite.
    fn drive(&mut self, system: &mut System<T>, scheme: Scheme) -> bool {
        let Self { corrector, vectors, tuning, fixed, .. } = self;
        let (rates, tau) = (&*fixed.memory.input_rates, T::of(tuning.settings.tau));
        let h = if scheme == Scheme::EulerStart { tuning.start_h } else { tuning.h };
        corrector.rate(system, [vectors.prediction, rates], tau, vectors.push);
        corrector.newton_step(system, vectors.prediction);
        add_scaled(vectors.push, T::one(), corrector.pull(system, vectors.prediction, tuning, h));
        all_finite(vectors.push)
    }

    /// Moves the prediction on by `scheme`, unless this sample rules that out. Returns the scheme
    /// that it used.
    pub fn advance_fixed(&mut self, mut scheme: Option<Scheme>, turn: Turn) -> Option<Scheme> {
        // Along a free direction, the formula's own taking over is a slight kink.
        self.course.fixed_run = scheme.map_or(0, |_| self.course.fixed_run.saturating_add(1));
        let own_kink = self.predictor.prefers_rates
            && (1..HANDOVER).contains(&self.course.fixed_run)
            && self.outlook.error < T::of(SLIGHT);
        // The predictor is upset by far less than a formula's own error, which is no fault.
        let felt = self.outlook.error > T::of(FELT) * self.course.usual_error;
        self.course.usual_error = self.outlook.error.max(self.course.usual_error / T::of(2.0));
        if self.course.euler.is_none() && !own_kink {
            // A formula would take many time constants to forget a fault, so it starts afresh:
            // once at the fault, and again when the data have calmed down.
            let broken = (turn == Turn::Upset && (felt || scheme.is_none()))
                || (scheme.is_some() && self.outlook.error > T::one())
                || (scheme.is_none() && self.outlook.scheme == Scheme::LookAhead);

            self.course.aftermath =
                if broken { AFTERMATH } else { self.course.aftermath.saturating_sub(1) };
            let relieved = turn == Turn::Relief
                && self.course.aftermath > 0
                && self.outlook.error > T::of(1e3) * T::EPSILON;
            if broken || relieved {
                self.fixed.forget();
                scheme = None;
            }
        }
        let Self { vectors, fixed, .. } = self;
        if let Formula::LookAhead(formula) = self.tuning.formula {
            let own = if scheme.is_some() { &*vectors.prediction } else { &*vectors.solution };
            fixed.trail().push().copy_from_slice(own);
            if scheme == Some(Scheme::LookAhead) {
                fixed.advance(&formula, vectors.push, vectors.prediction);
            }
        }
        if scheme == Some(Scheme::EulerStart) {
            add_scaled(vectors.prediction, T::one(), vectors.push);
        }
        scheme
    }
}
