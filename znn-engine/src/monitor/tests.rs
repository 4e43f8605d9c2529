use std::vec;
use std::vec::Vec;

use super::Continuity::{Broken, Slight, Smooth};
use super::*;
use crate::simd::Portable;

fn continuities(errors: &[f64]) -> Vec<Continuity> {
    let mut level = ErrorLevel::default();
    (0..50).for_each(|_| assert_eq!(level.observe(1e-6), Smooth));
    errors.iter().map(|&error| level.observe(error)).collect()
}

#[test]
fn a_spike_has_two_edges_and_a_jump_one() {
    assert_eq!(continuities(&[0.5, 0.5, 0.02]), [Broken, Broken, Smooth]);
    assert_eq!(continuities(&[1e-3, 1e-5, 1e-5]), [Slight, Smooth, Smooth]);
    assert_eq!(continuities(&[1e-5, f64::NAN]), [Smooth, Broken]);
}

#[test]
fn a_discontinuity_does_not_hide_the_next() {
    assert_eq!(continuities(&[0.05, 1e-6, 1e-6, 1e-6, 1e-6, 1e-3]).last(), Some(&Slight));
}

#[test]
fn only_misses_that_are_not_noise_make_a_tracker_lost() {
    let statuses = |finding| {
        let mut health = Health::default();
        let all: Vec<_> = (0..40).map(|_| health.status(finding, false)).collect();
        [all[38], all[39], health.status(Finding::WithinTolerance, false)]
    };
    assert_eq!(statuses(Finding::Missed), [Status::Settling, Status::Lost, Status::Tracking]);
    assert_eq!(statuses(Finding::Scattered), [Status::Noisy, Status::Noisy, Status::Tracking]);
    assert_eq!(statuses(Finding::Converging)[1], Status::Settling);
    assert_eq!(Health::default().status(Finding::Scattered, true), Status::Singular);
}

#[test]
fn each_unknown_is_measured_in_its_own_units_against_its_peak() {
    let mut memory = vec![0.0; WeightsMemory::len(2)];
    let mut weights = ErrorWeights::<f64>::new(&mut memory, &[2, 1]);
    weights.measure::<Portable>(&[3e3, 4e3, 2e-3]);
    weights.follow();
    weights.measure::<Portable>(&[3e3, 4e3, 0.0]);
    assert_eq!(weights.relative::<Portable>(&[0.0, 5.0, 0.0]), [1e-3; 2]);
    assert_eq!(weights.relative::<Portable>(&[0.0, 5.0, 1e-3]), [0.5; 2]);
    assert_eq!(weights.relative::<Portable>(&[f64::NAN, 0.0, 0.0]), [f64::INFINITY; 2]);
}
