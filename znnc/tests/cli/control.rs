//! Current answers, rates, diagnostics and noise, as a run shows them.

use crate::desk::{Desk, ROOT, noise, root, samples, square, table};

fn noisy_desk() -> Desk {
    let line =
        |k| format!("{},{}", 0.02 * f64::from(k), square(0.02 * f64::from(k)) + 0.1 * noise(k));
    Desk::new(ROOT).with("d.csv", &table("t,a", 300, line))
}

#[test]
fn a_current_row_is_its_own_samples_solution() {
    for extra in ["", "--ahead 0"] {
        let run =
            noisy_desk().znnc(&format!("run m.znn -i d.csv -D answer=current {extra}")).exits(0);
        assert_eq!(run.cells("t")[..2], ["0", "0.02"]);
        assert_eq!(run.cells("status"), ["tracking"; 300]);
        for (k, x) in (0..).zip(run.numbers("x")) {
            assert!((x * x - square(0.02 * f64::from(k)) - 0.1 * noise(k)).abs() < 1e-13);
        }
    }
}

#[test]
fn noise_above_the_tolerance_is_no_failure() {
    let run = noisy_desk().znnc("run m.znn -i d.csv").exits(0).says("most rows are `noisy`");
    assert!(run.cells("status")[40..].iter().all(|status| ["noisy", "tracking"].contains(status)));
}

#[test]
fn rates_and_diagnostics_stand_before_the_residual() {
    let desk = Desk::new(ROOT).with("d.csv", &samples(200, 0.01));
    let run = desk.znnc("run m.znn -i d.csv --diagnostics --rates -D budget=2").exits(0);
    assert_eq!(run.header(), "t,x,x_dot,estimated_error,iterations,residual,status");
    assert!(run.error("x_dot", 40, |t| (root(t + 1e-5) - root(t - 1e-5)) / 2e-5) < 1e-8);
    assert!(run.numbers("estimated_error")[40..].iter().all(|&error| error < 1e-10));
    assert_eq!([run.cells("iterations")[0], run.cells("iterations")[199]], ["2", "1"]);
}

#[test]
fn a_name_that_a_flag_needs_is_refused_only_with_that_flag() {
    let desk = Desk::new("model M { unknown x: [2]; x = t*ones(2, 1); output x_dot = x; }");
    desk.znnc("run m.znn --until 1").exits(0);
    desk.znnc("run m.znn --until 1 --rates").exits(1).says("`x_dot_0`, which --rates fills");
}

#[test]
fn a_budget_is_a_whole_number_from_one() {
    let desk = Desk::new(ROOT);
    desk.znnc("m.znn -D budget=0").exits(1).says("`budget` must be at least 1");
    desk.znnc("m.znn -D budget=1.5").exits(1).says("`budget`");
    desk.znnc("m.znn -D answer=now").exits(1).says("one of `next`, `current`");
}
