//! Telling a fixed formula's predictions from those of its stand-in.

use znn_engine::formula::Formula;
use znn_engine::track::Scheme;

/// Whether `scheme` is what `formula` asks for. Until a fixed formula has the history that it
/// needs, the tracker predicts some other way.
pub fn is_own(formula: Formula, scheme: Scheme) -> bool {
    match (formula, scheme) {
        (Formula::Adams(asked), Scheme::Adams { steps, .. }) => usize::from(asked) == steps,
        (Formula::LookAhead(_), Scheme::LookAhead) | (Formula::Auto, _) => true,
        _ => false,
    }
}
