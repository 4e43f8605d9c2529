//! The paper's own schemes: the look-ahead and Adams recursions of Step 6, and the Euler start-up.
//!
//! They need an even, unbroken history, and say when they lack one. Vectors are padded.

mod recursion;
#[cfg(test)]
mod tests;

use recursion::{Recursion, TRAIL};

use crate::contract::Blueprint;
use crate::kernel::{map, zip};
use crate::memory::{regions, stride};
use crate::monitor::{Continuity, FAR_MISS};
use crate::number::Real;
use crate::ring::{Cursor, Ring};
use crate::scheme::Scheme;
use crate::settings::{Activation, Answer, Start, Tuning};
use crate::simd::Isa;

/// An Euler start-up gives way to Newton's method once its residual has not halved in this many
/// time constants, as happens where its path meets a singular system.
const EULER_PATIENCE: f64 = 4.0;

/// Below this relative error, an Euler start-up may have its samples solved in full.
const NEAR: f64 = 0.05;

/// For this many samples after a fault, data that calm down call for a fresh start.
const AFTERMATH: u32 = 100;

/// After a fault a formula waits for this many samples, in which the predictor can tell whether more
/// of them were part of it.
const QUARANTINE: usize = 14;

regions! {
    pub(crate) struct PaperMemory(blueprint: &Blueprint) {
        /// A look-ahead formula's past predictions, or an Adams formula's past rates.
        trail: TRAIL * stride(blueprint.columns),
    }
}

/// The progress of an Euler start-up. It lasts until the tracker is within its tolerance.
#[derive(Clone, Copy, Debug)]
struct EulerStart<T> {
    least_residual: T,
    samples_since: u32,
    is_near: bool,
}

/// What the schemes remember, beside their trail.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PaperState<T> {
    recursion: Option<Recursion<T>>,
    euler: Option<EulerStart<T>>,
    /// The decay per sample of the formula and of the start-up, if all entries of `E` share it.
    decays: Option<[T; 2]>,
    patience: u32,
    /// The scheme that made the latest prediction.
    scheme: Option<Scheme>,
    trail: Cursor,
    /// How many samples running were even and smooth.
    even_run: usize,
    aftermath: u32,
}

/// What a sample showed.
pub(crate) struct Evidence<T> {
    pub continuity: Continuity,
    pub error: T,
    pub residual: T,
    pub is_tracking: bool,
    /// Whether a disturbance has just passed.
    pub relieved: bool,
}

impl<T: Real> PaperState<T> {
    pub fn new(tuning: &Tuning, blueprint: &Blueprint) -> Self {
        let (settings, decay) = (&tuning.settings, blueprint.largest_decay());
        let is_uniform = settings.activation == Activation::Linear
            && blueprint.equations.iter().all(|equation| equation.decay == decay);
        let start = EulerStart { least_residual: T::infinity(), samples_since: 0, is_near: false };
        Self {
            recursion: Recursion::new(tuning, blueprint.has_exact_rates()),
            euler: (settings.start == Start::Euler && settings.answer == Answer::Next)
                .then_some(start),
            decays: is_uniform.then_some([tuning.h, tuning.start_h].map(|h| T::of(h * decay))),
            patience: (EULER_PATIENCE / tuning.h.min(tuning.start_h)) as u32,
            scheme: None,
            trail: Cursor::default(),
            even_run: 0,
            aftermath: 0,
        }
    }

    /// Whether the settings leave anything to this module.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_used(&self) -> bool {
        self.recursion.is_some() || self.euler.is_some()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scheme(&self) -> Option<Scheme> {
        self.scheme
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_starting(&self) -> bool {
        self.euler.is_some()
    }

    /// Whether a start-up is still so far off that its samples get one Newton step, as an estimate.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_far(&self) -> bool {
        self.euler.is_some_and(|euler| !euler.is_near)
    }

    /// Whether the latest sample came one `tau` after a good one.
    pub fn has_even_gap(&self) -> bool {
        self.even_run > 1
    }

    /// Whether a fault may still be going on, for all that a formula knows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_wary(&self) -> bool {
        self.aftermath > 0
    }

    /// While the formula takes its rates from an interpolation of the solutions: the degree of that,
    /// and the share of its miss by which a solution may be wrong.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn interpolation(&self) -> Option<(usize, T)> {
        let recursion = self.recursion.as_ref()?;
        (self.is_ready(recursion)).then_some((recursion.degree, recursion.solve_tolerance))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_ready(&self, recursion: &Recursion<T>) -> bool {
        self.even_run >= recursion.lead_in.max(if self.is_wary() { QUARANTINE } else { 0 })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn needs_no_past(&self, recursion: &Recursion<T>) -> bool {
        recursion.lead_in == 1 && recursion.len == 1 && !self.is_wary()
    }

    /// The decay per sample in `scheme`, if all entries of `E` share it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn decay(&self, scheme: Scheme) -> Option<T> {
        self.decays.map(|[h, start_h]| if scheme == Scheme::EulerStart { start_h } else { h })
    }

    /// Drops the history. A formula would take many time constants to forget a fault.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn interrupt(&mut self) {
        (self.trail.count, self.even_run, self.scheme) = (0, 0, None);
        self.aftermath = if self.euler.is_none() { AFTERMATH } else { 0 };
    }

    /// Gives up an Euler start-up.
    pub fn abandon_start(&mut self) {
        self.euler = None;
    }

    /// Takes note of a sample, and returns the scheme that is to make the next prediction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose(&mut self, evidence: Evidence<T>) -> Option<Scheme> {
        if let Some(euler) = &mut self.euler {
            euler.samples_since += 1;
            euler.is_near |= evidence.error < T::of(NEAR) && self.scheme.is_some();
            if evidence.residual < euler.least_residual / T::of(2.0) {
                (euler.least_residual, euler.samples_since) = (evidence.residual, 0);
            }
            let hands_over =
                euler.is_near && !self.recursion.is_some_and(|it| it.scheme == Scheme::LookAhead);
            if evidence.is_tracking || hands_over || euler.samples_since > self.patience {
                self.euler = None;
            }
        } else if self.even_run == 0 && self.recursion.is_some_and(|it| self.needs_no_past(&it)) {
            // The first sample had no prediction to miss.
        } else if evidence.continuity != Continuity::Smooth
            || evidence.error > T::of(if self.scheme.is_some() { 1.0 } else { FAR_MISS })
        {
            self.interrupt();
        } else if evidence.relieved && self.aftermath > 0 {
            (self.trail.count, self.even_run) = (0, 0);
        }
        self.aftermath = self.aftermath.saturating_sub(1);
        self.even_run = self.even_run.saturating_add(1);
        self.scheme = match &self.recursion {
            Some(it) if self.is_ready(it) && self.trail.count + 1 >= it.len => Some(it.scheme),
            _ => None,
        };
        if self.euler.is_some() && self.scheme != Some(Scheme::LookAhead) {
            self.scheme = Some(Scheme::EulerStart);
        }
        self.scheme
    }

    /// Whether the formula remembers rates, and is ready for them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn keeps_rates(&self) -> bool {
        self.euler.is_none()
            && self.recursion.is_some_and(|it| it.scheme != Scheme::LookAhead && self.is_ready(&it))
    }

    /// Step 6. Given the `former` prediction, its sample's `solution` and `push = τ·ż`, it writes the
    /// next prediction to `out`, if a scheme is in use.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance<I: Isa>(
        &mut self,
        memory: PaperMemory<T>,
        [former, solution, push]: [&[T]; 3],
        out: &mut [T],
    ) {
        let keeps_rates = self.keeps_rates();
        if self.scheme == Some(Scheme::EulerStart) {
            zip(out, former, push, |z, push| z + push);
        }
        let Some(recursion) = &self.recursion else { return };
        let mut trail = Ring::<T, TRAIL> { cursor: &mut self.trail, values: memory.trail };
        let (newest, base) = match self.scheme {
            _ if keeps_rates => (push, solution),
            _ if recursion.scheme != Scheme::LookAhead => return,
            Some(_) => (former, former),
            None => (solution, solution),
        };
        map(&mut trail.push()[..out.len()], newest, |entry| entry);
        if self.scheme == Some(recursion.scheme) {
            zip(out, base, push, |z, push| z + recursion.rate_weight * push);
            trail.add_differences::<I>(&recursion.weights[..recursion.len], newest, out.len(), out);
        }
    }
}
