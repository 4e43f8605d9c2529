use std::vec;
use std::vec::Vec;

use super::rungs::{Kind, Spacing, least_squares_gains};
use super::*;
use crate::number::Complex;
use crate::random::Random;

const SIGNAL: Signal = Signal { len: 2, blocks: 1, with_rates: false };

/// The bandwidth `w` that each rung's Kalman gains are for.
const BANDWIDTHS: [f64; 14] =
    [0.5, 0.12, 0.7, 0.14, 0.24, 0.55, 0.6, 0.25, 0.45, 0.37, 0.55, 0.47, 0.7, 1.15];

/// The poles of the steady Kalman filter are the roots inside the unit circle of `z² + (s − 2)·z + 1`,
/// for `s = w²·exp(iπ(2j + 1)/n)`. A filter's misses die out by the polynomial with those roots.
#[test]
fn each_rung_has_the_poles_of_its_kalman_filter() {
    for (rung, w) in RUNGS[1..TOP].iter().zip(BANDWIDTHS) {
        assert!(matches!(rung.kind, Kind::Kalman(_) | Kind::Damped(_)));
        let (n, mut polynomial) = (rung.degree + 1, vec![Complex::from(1.0)]);
        for j in 0..n {
            let s =
                Complex::from_polar(w * w, core::f64::consts::PI * (2 * j + 1) as f64 / n as f64);
            let root = (2.0 - s + (s * (s - 4.0)).sqrt()) / 2.0;
            let pole = if root.norm() < 1.0 { root } else { root.inv() };
            polynomial.push(0.0.into());
            (1..polynomial.len())
                .rev()
                .for_each(|k| polynomial[k] = polynomial[k] - pole * polynomial[k - 1]);
        }
        let nearness = &core::array::from_fn(|k| 1.0 / (k + 1) as f64);
        let gains = rung.gains(&Spacing { values: 1000, rates: 0, pace: 1.0, nearness });
        let mut rows = [0.0; 9 * 8];
        let predict = |k: usize| {
            let (value, mut out) = ([f64::from(k == 0); 8], [0.0; 8]);
            filter::update::<Portable, f64, 9>(
                &mut rows,
                (&gains, 1.0),
                (&value, None),
                (&mut out, 1),
            );
            out[0]
        };
        let responses: Vec<f64> = (0..30).map(predict).collect();
        for window in responses.windows(n + 1) {
            let left: f64 = window.iter().rev().zip(&polynomial).map(|(x, c)| x * c.re).sum();
            assert!(
                left.abs() < 2e-3 * w.powi(n as i32).max(1e-2),
                "degree {}, w = {w}: {left:e}",
                rung.degree
            );
        }
    }
}

#[test]
fn young_gains_are_those_of_a_least_squares_line() {
    for count in 3..30 {
        let (n, gains) = (count as f64, least_squares_gains::<f64>(1, count));
        let exact = [(4.0 * n - 2.0) / (n * (n + 1.0)), 6.0 / (n * (n + 1.0))];
        assert!((gains[0] - exact[0]).hypot(gains[1] - exact[1]) < 1e-14);
    }
}

/// Follows `(cos, sin)` at 0.02 rad a sample. Returns the errors, and the state at the end.
fn follow(jitter: f64, noise: impl Fn(usize) -> f64) -> (Vec<f64>, PredictorState<f64>) {
    let (mut state, mut memory) = (PredictorState::new(), vec![0.0; PredictorMemory::len(SIGNAL)]);
    let (mut random, mut t) = (Random::new(1), 0.0);
    let step = |k| {
        let (gap, mut value, mut out) = (1.0 + jitter * random.signed::<f64>(), [0.0; 8], [0.0; 8]);
        t += 0.02 * gap;
        value[..2]
            .copy_from_slice(&[t.cos(), t.sin()].map(|x| x + noise(k) * random.signed::<f64>()));
        state.elapse(gap);
        let mut predictor = Predictor::new(&mut state, &mut memory, SIGNAL);
        predictor.weigh(&[2], &[1.0], k == 0);
        predictor.observe::<Portable>(
            Observation { value: &value, rate: None, has_free_directions: false },
            &mut out,
        );
        (out[0] - (t + 0.02).cos()).hypot(out[1] - (t + 0.02).sin())
    };
    ((0..600).map(step).collect(), state)
}

fn worst(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(0.0, f64::max)
}

#[test]
fn clean_values_are_interpolated_whatever_their_stamps() {
    for jitter in [0.0, 0.03, 0.4] {
        let (errors, state) = follow(jitter, |_| 0.0);
        assert!(
            worst(&errors[8..]) < 1e-11 && state.rung.degree == 7,
            "{jitter}: {:e}",
            worst(&errors[8..])
        );
    }
}

#[test]
fn noisy_values_are_smoothed_and_known_for_noise() {
    for (jitter, noise) in [(0.0, 1e-6), (0.4, 1e-6), (0.0, 1e-3), (0.4, 1e-3)] {
        // Interpolation would make over a hundred times the noise of it.
        let (errors, state) = follow(jitter, |_| noise);
        assert!(
            worst(&errors[100..]) < 5.0 * noise && state.is_bound_by_noise(),
            "{jitter}, {noise}"
        );
    }
}

#[test]
fn a_burst_of_noise_is_forgotten() {
    let (errors, _) = follow(0.0, |k| if (100..200).contains(&k) { 1e-2 } else { 0.0 });
    assert!(worst(&errors[230..]) < 1e-12);
}

#[test]
fn a_fit_through_uneven_values_recovers_their_polynomial() {
    let (mut state, mut memory) = (PredictorState::new(), vec![0.0; PredictorMemory::len(SIGNAL)]);
    let (cubic, mut t) = (|t: f64| 2.0 - t + 0.3 * t * t - 0.01 * t * t * t, 0.0);
    for gap in [1.0, 0.7, 1.2, 2.0, 0.5, 1.1] {
        t += gap;
        state.elapse(gap);
        let mut predictor = Predictor::new(&mut state, &mut memory, SIGNAL);
        predictor.weigh(&[2], &[1.0], t == 1.0);
        predictor.observe::<Portable>(
            Observation { value: &[cubic(t); 8], rate: None, has_free_directions: false },
            &mut [0.0; 8],
        );
    }
    let (mut predictor, mut out) = (Predictor::new(&mut state, &mut memory, SIGNAL), [0.0; 8]);
    predictor.pin(Some(3), false);
    predictor.predict::<Portable>(1.5, &mut out);
    let rate = state.rates(&memory, 2, 0.0)(1);
    assert!(
        (out[1] - cubic(t + 1.5)).abs() < 1e-12
            && (rate - (-1.0 + 0.6 * t - 0.03 * t * t)).abs() < 1e-12
    );
}
