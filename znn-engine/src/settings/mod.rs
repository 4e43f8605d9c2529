//! The settings of a tracker, as in a model's `set` statements.

mod activation;
mod error;
mod tuning;

pub use activation::Activation;
pub use error::SettingsError;
pub use tuning::Tuning;

use crate::formula::Formula;

/// How a tracker finds the solution at first.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Damped Newton iterations on the first sample.
    Newton,
    /// The paper's start-up: Euler steps from the first guess, one a sample.
    Euler,
}

/// What a step returns.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The prediction for one `tau` after the sample.
    Next,
    /// The sample's own solution, for which the prediction is only a first guess.
    Current,
}

/// How fast a look-ahead formula makes the error decay.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decay {
    /// The decay constant `η`, per second.
    Eta(f64),
    /// `h = η·τ`, per sample.
    H(f64),
}

impl Decay {
    fn per_sample(self, tau: f64) -> f64 {
        match self {
            Self::Eta(eta) => eta * tau,
            Self::H(h) => h,
        }
    }
}

/// The settings that can change without compiling the model again.
///
/// Start from a tracker's `SETTINGS`, which hold what its model set, and change them by field or
/// by method.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The sampling gap in seconds, which is also how far ahead a step predicts.
    pub tau: f64,
    /// How the next solution is predicted.
    pub formula: Formula,
    /// The decay of a look-ahead formula, or `None` for its best. With [`Formula::Auto`], setting
    /// it selects `4_5`.
    pub decay: Option<Decay>,
    /// The shape of the decay under a look-ahead formula.
    pub activation: Activation,
    /// How the solution is found at first.
    pub start: Start,
    /// The decay of the Euler start-up, if it differs from `decay`.
    pub start_decay: Option<Decay>,
    /// The largest estimated relative error that counts as tracking.
    pub tolerance: f64,
    /// What a step returns.
    pub answer: Answer,
    /// The most iterations in any step, or `None` for as many as a sample needs.
    pub budget: Option<u32>,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty => $field:ident = $value:expr;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub const fn $name(mut self, $name: $type) -> Self {
            self.$field = $value;
            self
        }
    )*};
}

impl Settings {
    /// The settings of a model with no `set` statement.
    pub const DEFAULT: Self = Self {
        tau: 0.02,
        formula: Formula::Auto,
        decay: None,
        activation: Activation::Linear,
        start: Start::Newton,
        start_decay: None,
        tolerance: 1e-3,
        answer: Answer::Next,
        budget: None,
    };

    setters! {
        /// Sets the sampling gap, in seconds.
        tau: f64 => tau = tau;
        /// Sets the formula.
        formula: Formula => formula = formula;
        /// Sets the decay constant, per second.
        eta: f64 => decay = Some(Decay::Eta(eta));
        /// Sets the decay per sample.
        h: f64 => decay = Some(Decay::H(h));
        /// Sets the activation function.
        activation: Activation => activation = activation;
        /// Sets the kind of start-up.
        start: Start => start = start;
        /// Sets the decay constant of the Euler start-up, per second.
        start_eta: f64 => start_decay = Some(Decay::Eta(start_eta));
        /// Sets the decay of the Euler start-up, per sample.
        start_h: f64 => start_decay = Some(Decay::H(start_h));
        /// Sets the tolerance.
        tolerance: f64 => tolerance = tolerance;
        /// Sets what a step returns.
        answer: Answer => answer = answer;
        /// Sets the most iterations in any step.
        budget: u32 => budget = Some(budget);
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::DEFAULT
    }
}
