//! Checking settings, and filling in what they leave open.

use super::{Activation, Decay, Settings, SettingsError};
use crate::formula::Formula;

/// What a decay selects when no formula is named.
const PAPERS_FORMULA: Formula = Formula::named("4_5").unwrap();

/// Euler's formula is stable below this `h`.
const LARGEST_EULER_H: f64 = 2.0;

/// The decay of an Euler start-up that hands over to a formula with no decay of its own.
const USUAL_EULER_H: f64 = 0.5;

/// Settings that are known to be stable, with nothing left open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// The settings as they were given.
    pub settings: Settings,
    /// The formula that they select.
    pub formula: Formula,
    /// The decay per sample.
    pub h: f64,
    /// The decay per sample in an Euler start-up.
    pub start_h: f64,
    /// The most that an activation may raise the decay per sample to.
    pub capped_h: f64,
    /// How far the decay per sample is from either end of its stable range.
    pub margin: f64,
}

impl Tuning {
    /// The default settings.
    pub const DEFAULT: Self = Self {
        settings: Settings::DEFAULT,
        formula: Formula::Auto,
        h: 1.0,
        start_h: USUAL_EULER_H,
        capped_h: 1.0,
        margin: 1.0,
    };

    /// Checks `settings` for a model in which no equation has a decay above `largest_decay`.
    pub fn new(settings: Settings, largest_decay: f64) -> Result<Self, SettingsError> {
        let tau = positive("tau", settings.tau)?;
        positive("tolerance", settings.tolerance)?;
        positive("budget", settings.budget.map_or(1.0, f64::from))?;
        let stable = |decay: Decay, limit: f64, at_start: bool| {
            match (decay, at_start) {
                (Decay::Eta(eta), false) => positive("eta", eta),
                (Decay::H(h), false) => positive("h", h),
                (Decay::Eta(eta), true) => positive("start_eta", eta),
                (Decay::H(h), true) => positive("start_h", h),
            }?;
            let (h, largest_h) = (decay.per_sample(tau), limit / largest_decay);
            let unstable = SettingsError::Unstable { at_start, h, largest_h, tau };
            if h < largest_h { Ok(h) } else { Err(unstable) }
        };

        let start_h = USUAL_EULER_H / largest_decay;
        let mut tuning = Self { settings, formula: settings.formula, start_h, ..Self::DEFAULT };
        if settings.formula == Formula::Auto && settings.decay.is_some() {
            tuning.formula = PAPERS_FORMULA;
        }
        match tuning.formula {
            Formula::Adams(0 | 9..) => return Err(SettingsError::NoSuchAdams),
            Formula::LookAhead(formula) => {
                let range = formula.largest_h().zip(formula.best_h());
                let (largest, best) = range.ok_or(SettingsError::DivergentFormula)?;
                tuning.h = match settings.decay {
                    Some(decay) => stable(decay, largest, false)?,
                    None => best / (largest_decay * settings.activation.usual_gain()),
                };
                tuning.start_h = tuning.h;
                // An infinite slope at zero stays at the cap for good, so there the cap must be
                // the best decay and not merely a stable one.
                let steep = settings.activation == Activation::SignBiPower;
                let cap = if steep { best } else { (best + largest) / 2.0 };
                tuning.capped_h = cap.max(tuning.h * largest_decay);
                tuning.margin = tuning.h.min(largest - tuning.h * largest_decay);
            }
            _ => _ = settings.decay.map(|decay| stable(decay, f64::INFINITY, false)).transpose()?,
        }
        if let Some(decay) = settings.start_decay {
            tuning.start_h = stable(decay, LARGEST_EULER_H, true)?;
        }
        Ok(tuning)
    }
}

fn positive(setting: &'static str, value: f64) -> Result<f64, SettingsError> {
    let valid = value > 0.0 && value.is_finite();
    if valid { Ok(value) } else { Err(SettingsError::NotPositive { setting, value }) }
}
