//! The figures by which formulas are compared.

use znn_engine::formula::{
    Formula, LookAhead, adams_error_constant, adams_noise_gain, adams_weights,
};

/// The accuracy and stability of a fixed formula.
pub(super) struct Figures {
    pub source: Option<&'static str>,
    pub order: usize,
    pub error_constant: f64,
    /// `None` if the formula diverges for every small `h`.
    pub stability: Option<Stability>,
}

/// The stable range, and how a formula does at its best `h`.
pub(super) struct Stability {
    pub largest_h: f64,
    pub best_h: f64,
    pub root_radius: f64,
    pub noise_gain: f64,
}

impl Figures {
    /// `None` for `auto`, whose figures depend on the data.
    pub fn of(formula: Formula) -> Option<Self> {
        match formula {
            Formula::LookAhead(formula) => Some(Self {
                source: formula.source(),
                order: formula.order(),
                error_constant: formula.error_constant(),
                stability: Stability::of(&formula),
            }),
            Formula::Adams(steps) => Some(Self {
                source: Some("Adams–Bashforth"),
                order: adams_weights(steps).0.len() + 1,
                error_constant: adams_error_constant(steps),
                // Each step multiplies the error by 1 − h.
                stability: Some(Stability {
                    largest_h: 2.0,
                    best_h: 1.0,
                    root_radius: 0.0,
                    noise_gain: adams_noise_gain(steps),
                }),
            }),
            _ => None,
        }
    }
}

impl Stability {
    pub fn of(formula: &LookAhead) -> Option<Self> {
        let best_h = formula.best_h()?;
        Some(Self {
            largest_h: formula.largest_h()?,
            best_h,
            root_radius: formula.root_radius(best_h),
            noise_gain: formula.noise_gain(best_h),
        })
    }
}
