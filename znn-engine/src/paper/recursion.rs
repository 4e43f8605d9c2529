//! A fixed formula, in the working precision.

use crate::formula::{Formula, LookAhead, adams_weights};
use crate::number::Real;
use crate::scheme::Scheme;
use crate::settings::Tuning;

/// The most past values that a formula uses.
pub(super) const TRAIL: usize = LookAhead::MAX_INSTANTS - 1;

/// `z[k+1] = base + rate_weight·τ·ż[k] + Σ weights[i]·(trail[k−i] − trail[k])`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recursion<T> {
    pub scheme: Scheme,
    pub weights: [T; TRAIL],
    pub len: usize,
    pub rate_weight: T,
    /// The degree of the backward difference that gives rates of the formula's own order.
    pub degree: usize,
    /// How many even samples it needs before it takes any rate.
    pub lead_in: usize,
    /// The share of its miss by which a solution may be wrong. The backward difference amplifies
    /// that share, which must then stay within the formula's margin of stability.
    pub solve_tolerance: T,
}

impl<T: Real> Recursion<T> {
    pub fn new(tuning: &Tuning, has_exact_rates: bool) -> Option<Self> {
        let mut weights = [T::zero(); TRAIL];
        let (scheme, len, rate_weight, degree, margin) = match tuning.formula {
            Formula::LookAhead(formula) => {
                weights
                    .iter_mut()
                    .zip(formula.past_weights())
                    .for_each(|(weight, a)| *weight = T::of(a));
                (
                    Scheme::LookAhead,
                    formula.numerator().len() - 1,
                    formula.rate_weight(),
                    formula.order() - 1,
                    tuning.margin,
                )
            }
            Formula::Adams(steps) => {
                let (numerators, denominator) = adams_weights(steps);
                weights
                    .iter_mut()
                    .zip(numerators)
                    .for_each(|(weight, &b)| *weight = T::of(b as f64 / denominator as f64));
                let steps = numerators.len();
                (Scheme::Adams { steps, gain: 1.0 }, steps, 1.0, steps, 1.0 / f64::from(1 << steps))
            }
            Formula::Auto => return None,
        };
        let differenced = if has_exact_rates { 1 } else { degree + 1 };
        let lead_in = if scheme == Scheme::LookAhead { len.max(differenced) } else { differenced };
        let solve_tolerance = T::of((margin / f64::from(1 << degree)).min(0.1));
        Some(Self {
            scheme,
            weights,
            len,
            rate_weight: T::of(rate_weight),
            degree,
            lead_in,
            solve_tolerance,
        })
    }
}
