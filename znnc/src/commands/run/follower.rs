//! Answering every sample with a row, whether or not the tracker can use it.

use std::{fmt, iter};

use znn_dsl::Compiled;
use znn_dsl::check::model::Input;
use znn_dsl::interpret::{Prediction, Simulation};
use znn_engine::settings::Answer;
use znn_engine::status::{Status, StepError};
use znn_engine::track::Scheme;

use crate::feed::Sample;
use crate::signals::Extras;
use crate::table::Stamp;

/// The answer to a sample.
pub struct Row<'a> {
    /// The time that it is for.
    pub time: Stamp,
    /// Its numbers between the time and the residual.
    pub values: &'a [f64],
    pub residual: f64,
    pub error: f64,
    pub status: Status,
    pub scheme: Scheme,
    pub iterations: u32,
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
    extras: Extras,
    /// How many of a prediction's values are shown, and a row's numbers.
    width: usize,
    values: Vec<f64>,
    /// How far after its sample a step's own answer is, and a row.
    own_horizon: f64,
    horizon: f64,
    /// The time of the latest sample that moved the tracker's clock.
    now: Stamp,
    started: bool,
}

impl<'m> Follower<'m> {
    /// A follower that predicts for `ahead` seconds after each sample, or else gives each step's own
    /// answer.
    pub fn new(compiled: &'m Compiled, ahead: Option<f64>, extras: Extras) -> Self {
        let settings = compiled.model.options.settings;
        let own_horizon = if settings.answer == Answer::Current { 0.0 } else { settings.tau };
        let reported: usize = compiled.reported().map(|symbol| symbol.ty().reals()).sum();
        Self {
            simulation: compiled.simulate(),
            inputs: &compiled.model.inputs,
            extras,
            width: reported + if extras.multipliers { compiled.multipliers() } else { 0 },
            values: Vec::new(),
            own_horizon,
            horizon: ahead.unwrap_or(own_horizon),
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
        let prediction = if self.started && horizon != self.own_horizon {
            self.simulation.ahead(horizon).expect("the run has started, and the horizon is finite")
        } else {
            self.simulation.prediction()
        };
        let Prediction { values, residual, error, status, scheme, iterations, .. } = prediction;
        self.values.clear();
        self.values.extend_from_slice(&values[..self.width]);
        if self.extras.rates {
            self.simulation.rates(&mut self.values);
        }
        if self.extras.diagnostics {
            let was_stepped =
                !matches!(refusal, Some(Refusal::BlankStamp | Refusal::StaleStamp { .. }));
            self.values.extend([error, if was_stepped { iterations.into() } else { 0.0 }]);
        }
        let (time, status) =
            (sample.time.plus(self.horizon), refusal.map_or(status, |_| Status::Gap));
        Row { time, values: &self.values, residual, error, status, scheme, iterations, refusal }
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
