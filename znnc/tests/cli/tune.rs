//! The ranking, against errors that are known another way.

use crate::desk::{CLOCKED_ROOT, Desk, Outcome, ROOT, noise, root, square, table};

fn statement(tune: &Outcome) -> &str {
    tune.stdout.lines().last().unwrap()
}

/// The `h`, if there is one, and the RMS error in the row of `formula`.
fn row(tune: &Outcome, formula: &str) -> (Option<f64>, f64) {
    let line = tune.stdout.lines().find_map(|line| line.strip_prefix(&format!("{formula} ")));
    let numbers: Vec<f64> = line.unwrap().split(' ').filter_map(|cell| cell.parse().ok()).collect();
    ((numbers.len() > 2).then_some(numbers[0]), numbers[numbers.len() - 2])
}

fn rms(errors: impl Iterator<Item = f64>) -> f64 {
    let squares: Vec<_> = errors.map(|error| error * error).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

fn assert_close(reported: f64, known: f64) {
    assert!((reported / known - 1.0).abs() < 0.01, "{reported:e} is not {known:e}");
}

#[test]
fn the_errors_are_those_of_a_run() {
    let desk = Desk::new(CLOCKED_ROOT);
    let tune = desk.znnc("tune m.znn --samples 300").exits(0);
    let times = || (100..300).map(|k| f64::from(k) * 0.02);
    let held = rms(times().map(|t| root(t) - root(t - 0.02)));
    assert_close(row(&tune, "hold the last solution").1, held);
    for formula in ["2_3", "4_5", "adams3"] {
        let (h, error) = row(&tune, formula);
        let decay = h.map_or(String::new(), |h| format!("-D h={h}"));
        let run = desk.znnc(&format!("run m.znn --until 6 -D formula={formula} {decay}"));
        let predictions = run.numbers("x").into_iter().skip(99);
        assert_close(error, rms(times().zip(predictions).map(|(t, x)| x - root(t))));
    }
}

#[test]
fn noise_is_measured_against_unsmoothed_solutions_and_favours_low_orders() {
    let sample = |k| square(f64::from(k) * 0.02) + 0.003 * noise(k);
    let desk = Desk::new(ROOT).with("d.csv", &table("a", 300, |k| sample(k).to_string()));
    let tune = desk.znnc("tune m.znn -i d.csv").exits(0);
    let predictions = desk.znnc("run m.znn -i d.csv").numbers("x");
    let auto = rms((100..300).map(|k| predictions[k as usize - 1] - sample(k).sqrt()));
    assert_close(row(&tune, "auto").1, auto);
    let low_orders = ["euler", "1_", "adams1", "taylor_zhang"];
    let formula = statement(&tune).trim_start_matches("set formula = ");
    assert!(low_orders.iter().any(|name| formula.starts_with(name)), "{}", tune.stdout);
}

#[test]
fn it_says_when_holding_wins() {
    let walk = |k| 100.0 + (0..=k).map(noise).sum::<f64>() * 1e-2;
    let desk = Desk::new(ROOT).with("d.csv", &table("a", 300, |k| walk(k).to_string()));
    let tune = desk.znnc("tune m.znn -i d.csv").exits(0);
    assert!(tune.stdout.contains("Holding the last solution beats"), "{}", tune.stdout);
}

#[test]
fn the_last_line_compiles_when_pasted() {
    let clean = "unknown x from 1; x*x = 2 + sin(t);";
    let decays = "input a; unknown x from 1; unknown y; x*x = a with decay 8; y = 2*a;";
    let data = table("a", 120, |k| (square(f64::from(k) * 0.02) + 0.003 * noise(k)).to_string());
    for (body, feed, most_error) in [(clean, "--until 3", 1e-11), (decays, "-i d.csv", 0.01)] {
        let desk = Desk::new(&format!("model M {{ {body} }}")).with("d.csv", &data);
        let tune = desk.znnc(&format!("tune m.znn {feed}")).exits(0);
        assert!(statement(&tune).starts_with("set formula = "));
        let desk = desk.with("m.znn", &format!("model M {{ {body} {} }}", statement(&tune)));
        assert_eq!(desk.znnc("m.znn").exits(0).stderr, "");
        assert!(desk.znnc(&format!("run m.znn {feed}")).error("x", 100, root) < most_error);
    }
}

#[test]
fn too_few_samples_are_refused() {
    Desk::new(CLOCKED_ROOT).znnc("tune m.znn --until 0.2").exits(1).says("needs 40 good samples");
}
