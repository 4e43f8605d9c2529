//! The methods and traits of a tracker.

use std::fmt::Debug;

use znn_macros::znn_model;
use znn_runtime::nalgebra::Vector2;
use znn_runtime::{Answer, Formula, SettingsError, Status, StepError};

znn_model! {
    model Roots {
        input a: [2];
        param gain = 1;
        param shift: [2] = [0; 0];
        unknown x: [2] from 1;
        x.^2 = gain*a + shift;
        output total = sum(x) + a[0];
    }
}

// A second model in the module, with the same names inside.
znn_model! { model Halves { input a with rate; unknown x; 2*x = a; set formula = euler; } }

fn root(t: f64) -> Vector2<f64> {
    Vector2::new(2.0 + t.sin(), 3.0 - t.cos())
}

fn square(t: f64) -> Vector2<f64> {
    root(t).map(|x| x * x)
}

/// Steps through `samples`, and gives every prediction in a form that shows each bit.
fn follow(tracker: &mut Roots, samples: std::ops::Range<u32>) -> Vec<String> {
    samples.map(|k| format!("{:?}", tracker.step(&square(0.02 * f64::from(k))))).collect()
}

fn warm() -> Roots {
    let mut tracker = Roots::new();
    follow(&mut tracker, 0..100);
    tracker
}

#[track_caller]
fn assert_near(found: Vector2<f64>, expected: Vector2<f64>) {
    assert!((found - expected).norm() < 1e-7, "{found} is not {expected}");
}

/// Every kind of bad sample, and every method, among good samples.
fn abuse(tracker: &mut Roots) {
    for k in 0..600 {
        let t = 0.02 * f64::from(k);
        let bad = [f64::NAN, f64::INFINITY, -1.0, 0.0, 1e300, 50.0][k as usize / 100];
        let sample = if k % 100 < 3 { Vector2::new(1.0, bad) } else { square(t) };
        _ = tracker.step(&sample);
        match k % 100 {
            50 => _ = tracker.step_at(t - 1.0, &sample),
            60 => _ = tracker.predict(t + 0.1),
            70 => tracker.start_from(&root(t)),
            80 => tracker.set_gain(1.0),
            _ => {}
        }
    }
}

#[test]
fn nothing_allocates() {
    let heap = allocation_counter::measure(|| {
        for formula in [Formula::Auto, Formula::Adams(4), Formula::named("4_5").unwrap()] {
            let mut tracker = Roots::with_settings(Roots::SETTINGS.formula(formula)).unwrap();
            abuse(&mut tracker);
            tracker.reset();
            abuse(&mut tracker.clone());
        }
    });
    assert_eq!(heap.count_total, 0);
}

#[test]
fn a_reset_tracker_is_a_new_one_bit_for_bit() {
    for formula in [Formula::Auto, Formula::named("4_5").unwrap()] {
        let mut new = Roots::with_settings(Roots::SETTINGS.formula(formula)).unwrap();
        let mut used = new.clone();
        abuse(&mut used);
        used.start_from(&Vector2::new(-1.0, f64::NAN));
        used.reset();
        assert_eq!(format!("{:?}", used.solution()), format!("{:?}", new.solution()));
        assert_eq!(follow(&mut used, 0..200), follow(&mut new, 0..200));
    }
}

#[test]
fn trackers_share_nothing() {
    fn traits<T: Clone + Debug + Default + Send + Sync + 'static>() -> T {
        T::default()
    }
    let (mut first, mut other) = (traits::<Roots>(), traits::<Halves>());
    follow(&mut first, 0..100);
    let mut second = first.clone();
    abuse(&mut Roots::new());
    other.step(2.0, 100.0).unwrap();
    let elsewhere = std::thread::spawn(move || follow(&mut second, 100..150));
    let expected = follow(&mut warm(), 100..150);
    assert_eq!(follow(&mut first, 100..150), expected);
    assert_eq!(elsewhere.join().unwrap(), expected);
    assert!((other.solution().x - 2.0).abs() < 1e-12, "the given rate moves 1 by 0.02 × 50");
    assert!(format!("{first:?}").contains("Tracking"));
}

#[test]
fn a_parameter_takes_effect_and_outlives_a_reset() {
    let mut tracker = warm();
    tracker.set_gain(4.0);
    follow(&mut tracker, 100..140);
    assert_near(tracker.solution().x, 2.0 * root(2.8));
    tracker.set_shift(&Vector2::new(5.0, 12.0));
    tracker.reset();
    assert_near(tracker.step(&Vector2::new(1.0, 1.0)).unwrap().x, Vector2::new(3.0, 4.0));
}

#[test]
fn a_start_picks_the_branch_and_time_goes_on() {
    let mut tracker = warm();
    tracker.start_from(&Vector2::new(-1.0, -1.0));
    follow(&mut tracker, 100..150);
    let next = tracker.solution();
    assert_near(next.x, -root(3.0));
    assert!((next.t - 3.0).abs() < 1e-12 && next.status == Status::Tracking);
}

#[test]
fn settings_are_used_or_refused() {
    let mut tracker = Roots::with_settings(Roots::SETTINGS.tau(0.01)).unwrap();
    (0..100).for_each(|k| _ = tracker.step(&square(0.01 * f64::from(k))));
    assert_near(tracker.solution().x, root(1.0));
    let refusal = |settings| Roots::with_settings(settings).unwrap_err();
    assert!(matches!(refusal(Roots::SETTINGS.tau(f64::NAN)), SettingsError::NotPositive { .. }));
    assert!(matches!(refusal(Roots::SETTINGS.h(3.0)), SettingsError::Unstable { .. }));
}

#[test]
fn another_horizon_is_predicted_and_changes_nothing() {
    assert_eq!(Roots::new().predict(1.0).unwrap_err(), StepError::NotStarted);
    let mut tracker = warm();
    assert_eq!(tracker.predict(f64::NAN).unwrap_err(), StepError::TimeNotFinite);
    for t in [1.98, 1.99, 2.03] {
        let next = tracker.predict(t).unwrap();
        assert_near(next.x, root(t));
        assert!(next.t == t && (next.total - root(t).sum() - square(t)[0]).abs() < 1e-6);
    }
    assert_eq!(follow(&mut tracker, 100..150), follow(&mut warm(), 100..150));
}

#[test]
fn stamps_may_be_uneven_but_must_increase() {
    let (mut tracker, mut t) = (Roots::new(), 10.0);
    for k in 0..150 {
        t += 0.02 + 0.004 * f64::from(k * k).sin();
        tracker.step_at(t, &square(t)).unwrap();
    }
    let before = *tracker.solution();
    assert_near(before.x, root(t + 0.02));
    let repeated = tracker.step_at(t, &square(t)).unwrap_err();
    assert_eq!(repeated, StepError::TimeNotIncreasing { previous: t, given: t });
    assert_eq!(tracker.step_at(f64::NAN, &square(t)).unwrap_err(), StepError::TimeNotFinite);
    assert_eq!(tracker.solution().x, before.x);
}

#[test]
fn a_bad_input_is_named() {
    let error = Halves::new().step(1.0, f64::NAN).unwrap_err();
    assert_eq!(error, StepError::NotFinite { input: "a_dot" });
}

#[test]
fn rates_follow_the_time_of_the_solution() {
    let (mut tracker, exact) = (warm(), |t: f64| Vector2::new(t.cos(), t.sin()));
    let rate: RootsRate = tracker.rate();
    assert_near(rate.x, exact(tracker.solution().t));
    tracker.predict(1.99).unwrap();
    assert_near(tracker.rate().x, exact(1.99));
    assert!(tracker.iterations() == 1 && tracker.estimated_error() < 1e-10);
}

#[test]
fn the_answer_and_the_budget_can_be_set_when_a_tracker_is_made() {
    let mut tracker =
        Roots::with_settings(Roots::SETTINGS.answer(Answer::Current).budget(4)).unwrap();
    for t in (0..40).map(|k| 0.02 * f64::from(k)) {
        let now = *tracker.step_at(t, &square(t)).unwrap();
        let is_exact = (now.x - root(t)).norm() < 1e-13 && now.total == now.x.sum() + square(t)[0];
        assert!(now.t == t && tracker.iterations() <= 4 && (t < 0.1 || is_exact), "{now:?}");
    }
    assert!(matches!(
        Roots::with_settings(Roots::SETTINGS.budget(0)),
        Err(SettingsError::NotPositive { .. })
    ));
}
