use std::vec;
use std::vec::Vec;

use super::*;
use crate::formula::Formula;
use crate::settings::Settings;
use crate::simd::Portable;
use crate::testing::BLUEPRINT;

fn evidence(continuity: Continuity) -> Evidence<f64> {
    Evidence { continuity, error: 0.0, residual: 0.0, is_tracking: true, relieved: false }
}

fn state(formula: &str) -> PaperState<f64> {
    let settings = Settings::DEFAULT.formula(Formula::named(formula).unwrap());
    PaperState::new(&Tuning::new(settings, 1.0).unwrap(), &BLUEPRINT)
}

/// The misses of the last 20 of 80 predictions of `value`, given its exact `rate`.
fn misses(formula: &str, value: impl Fn(f64) -> f64, rate: impl Fn(f64) -> f64) -> Vec<f64> {
    let (mut state, mut memory) = (state(formula), vec![0.0; PaperMemory::len(&BLUEPRINT)]);
    let mut prediction = [0.0; 8];
    let step = |k: u32| {
        let (k, former) =
            (f64::from(k), if state.scheme().is_some() { prediction[0] } else { value(k.into()) });
        let pull = match state.choose(evidence(Continuity::Smooth)) {
            Some(scheme @ Scheme::LookAhead) => state.decay(scheme).unwrap() * (value(k) - former),
            _ => 0.0,
        };
        let vectors = [former, value(k), rate(k) + pull].map(|entry| [entry; 8]);
        let memory = PaperMemory::carve(&mut memory, &BLUEPRINT);
        state.advance::<Portable>(
            memory,
            vectors.each_ref().map(|vector| &vector[..]),
            &mut prediction,
        );
        value(k + 1.0) - prediction[0]
    };
    (0..80).map(step).collect::<Vec<_>>().split_off(60)
}

#[test]
fn a_formula_is_exact_below_its_order_and_not_at_it() {
    for (formula, order) in [("euler", 2), ("2_3", 4), ("4_5", 6), ("adams1", 2), ("adams4", 5)] {
        let worst = |degree: i32| {
            let rate = |k: f64| f64::from(degree) * (k / 40.0).powi(degree - 1) / 40.0;
            misses(formula, |k| (k / 40.0).powi(degree), rate)
                .into_iter()
                .fold(0.0, |a: f64, b| a.max(b.abs()))
        };
        assert!(worst(order - 1) < 1e-11 && worst(order) > 1e-8, "{formula}");
    }
}

#[test]
fn a_formula_waits_out_a_discontinuity() {
    let (mut state, mut memory) = (state("2_3"), vec![0.0; PaperMemory::len(&BLUEPRINT)]);
    let mut step = |continuity| {
        let scheme = state.choose(evidence(continuity));
        state.advance::<Portable>(
            PaperMemory::carve(&mut memory, &BLUEPRINT),
            [&[0.0; 8]; 3],
            &mut [0.0; 8],
        );
        scheme
    };
    assert_eq!((1..).find(|_| step(Continuity::Smooth).is_some()), Some(4));
    assert_eq!(step(Continuity::Slight), None);
    assert_eq!((2..).find(|_| step(Continuity::Smooth).is_some()), Some(QUARANTINE));
}
