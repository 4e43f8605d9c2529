//! Answering every sample with a row, whether or not the tracker can use it.

use std::{fmt, iter};

use znn_dsl::Compiled;
use znn_dsl::check::model::Input;
use znn_dsl::interpret::{Prediction, Simulation};
use znn_engine::status::{Status, StepError};

use crate::feed::Sample;
use crate::table::Stamp;

/// The answer to a sample.
pub struct Row<'a> {
    /// The time predicted for.
    pub time: Stamp,
    pub prediction: Prediction<'a>,
    pub refusal: Option<Refusal<'a>>,
}

/// Why a sample was of no use.
#[derive(Clone, Copy, Debug)]
pub enum Refusal<'m> {
    BlankStamp,
    StaleStamp { given: Stamp, previous: Stamp },
    NotFinite { input: &'m str },
    TooLarge,
    Other(StepError),
}

impl fmt::Display for Refusal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BlankStamp => f.write_str("the time is missing"),
            Self::StaleStamp { given, previous } => {
                write!(f, "the time {given} does not come after {previous}")
            }
            Self::NotFinite { input } => {
                write!(f, "an entry of `{input}` is missing or not finite")
            }
            Self::TooLarge => f.write_str("an input is too large for the precision"),
            Self::Other(error) => error.fmt(f),
        }
    }
}

pub struct Follower<'m> {
    simulation: Box<dyn Simulation + 'm>,
    inputs: &'m [Input],
    tau: f64,
    horizon: f64,
    /// The time of the latest sample that moved the tracker's clock.
    now: Stamp,
    started: bool,
}

impl<'m> Follower<'m> {
    /// A follower that predicts for `ahead` seconds after each sample, or else for `tau`.
    pub fn new(compiled: &'m Compiled, ahead: Option<f64>) -> Self {
        let tau = compiled.model.options.settings.tau;
        let (simulation, horizon) = (compiled.simulate(), ahead.unwrap_or(tau));
        Self {
            simulation,
            inputs: &compiled.model.inputs,
            tau,
            horizon,
            now: Stamp::ZERO,
            started: false,
        }
    }

    pub fn answer(&mut self, sample: &Sample<'_>) -> Row<'_> {
        let refusal = self.step(sample).err();
        let mut horizon = self.horizon;
        match refusal {
            None => (self.now, self.started) = (sample.time, true),
            Some(Refusal::BlankStamp) => horizon += sample.time.since(self.now).max(0.0),
            // Nothing is known of where such a sample belongs, so the last prediction stands.
            Some(Refusal::StaleStamp { .. }) => {}
            Some(_) => self.now = sample.time,
        }
        let mut prediction = if self.started && horizon != self.tau {
            self.simulation.ahead(horizon).expect("the run has started, and the horizon is finite")
        } else {
            self.simulation.prediction()
        };
        if refusal.is_some() {
            prediction.status = Status::Gap;
        }
        Row { time: sample.time.plus(self.horizon), prediction, refusal }
    }

    fn step(&mut self, sample: &Sample<'_>) -> Result<(), Refusal<'m>> {
        let stamp = sample.stamp.ok_or(Refusal::BlankStamp)?;
        self.simulation.step(stamp, sample.values).map_err(|error| match error {
            StepError::TimeNotIncreasing { .. } => {
                Refusal::StaleStamp { given: sample.time, previous: self.now }
            }
            StepError::NotFinite { .. } => self.blame(sample.values),
            _ => Refusal::Other(error),
        })
    }

    /// The interpreter does not know the inputs' names.
    fn blame(&self, values: &[f64]) -> Refusal<'m> {
        let symbols = self.inputs.iter().map(|input| &input.symbol);
        let owners = symbols.flat_map(|symbol| iter::repeat_n(&symbol.name, symbol.ty().reals()));
        let culprit = owners.zip(values).find(|(_, value)| !value.is_finite());
        culprit.map_or(Refusal::TooLarge, |(input, _)| Refusal::NotFinite { input })
    }
}
