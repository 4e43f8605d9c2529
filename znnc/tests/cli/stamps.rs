//! The sampling gap and the times, as loggers write them.

use crate::desk::{Desk, Outcome, ROOT, noise, root, samples, square, table};

#[test]
fn tau_is_the_models_or_else_the_files() {
    let desk = Desk::new(ROOT).with("d.csv", &samples(200, 0.05)).with("bare.csv", "a\n4\n4\n");
    desk.znnc("run m.znn -i d.csv").exits(0).says("tau = 0.05\n");
    desk.znnc("run m.znn -i d.csv -D tau=0.1").exits(0).says("tau = 0.1\n");
    assert_eq!(desk.znnc("run m.znn -i bare.csv").exits(0).cells("t"), ["0.02", "0.04"]);
}

#[test]
fn a_stream_has_the_default_tau_and_a_hint() {
    let desk = Desk::new(ROOT).with("d.csv", &samples(200, 0.05));
    let data = std::fs::File::open(desk.path("d.csv")).unwrap();
    let run = Outcome::of(desk.command("run m.znn --input -").stdin(data));
    let run = run.exits(0).says("tau = 0.02\n").says("`-D tau=0.05`");
    assert!(run.error("x", 40, root) < 1e-8);
}

#[test]
fn eta_is_checked_against_the_files_gap() {
    let desk = |eta, gap| {
        let model = format!("model M {{ input a; unknown x from 1; x*x = a; set eta = {eta}; }}");
        Desk::new(&model).with("d.csv", &samples(100, gap))
    };
    desk(50, 0.001).znnc("m.znn").exits(1).says("tau = 0.02");
    desk(50, 0.001).znnc("run m.znn -i d.csv").exits(0);
    desk(3, 0.1).znnc("m.znn").exits(0);
    desk(3, 0.1).znnc("run m.znn -i d.csv").exits(1).says("tau = 0.1").says("m.znn:1:");
}

#[test]
fn unix_stamps_that_went_through_a_double_are_even() {
    let time = |k| f64::from(k) * 0.02;
    let data = table("t,a", 400, |k| format!("{:.9},{}", 1.7e9 + time(k), square(time(k))));
    let run = Desk::new(ROOT).with("d.csv", &data).znnc("run m.znn -i d.csv -D formula=4_6");
    let run = run.exits(0).says("tau = 0.02\n").says("scheme         4_6\n");
    assert!((run.numbers("x")[399] - root(time(400))).abs() < 1e-8);
}

#[test]
fn unix_nanoseconds_keep_every_digit() {
    let stamp = |k| 1_700_000_000_000_000_001 + u64::from(k) * 5_000_000;
    let data =
        table("timestamp,a", 99, |k| format!("{},{}", stamp(k), square(f64::from(k) / 200.0)));
    let run = Desk::new(ROOT).with("d.csv", &data).znnc("run m.znn -i d.csv").exits(0);
    assert_eq!(run.cells("t")[98], stamp(99).to_string());
    assert!((run.numbers("x")[98] - root(99.0 / 200.0)).abs() < 1e-11);
}

#[test]
fn even_sees_through_coarse_stamps() {
    // 30 Hz to the millisecond, with two samples lost.
    let time = |k| f64::from(if k < 50 { k } else { k + 2 }) / 30.0;
    let data = table("t,a", 300, |k| format!("{:.3},{}", time(k), square(time(k))));
    let desk = Desk::new(ROOT).with("d.csv", &data);
    let error = |options| {
        let run = desk.znnc(&format!("run m.znn -i d.csv {options}")).exits(0);
        (run.says("tau = 0.033\n").numbers("x")[299] - root(time(300))).abs()
    };
    assert!(error("") > 1e-6);
    assert!(error("--even") < 1e-9);
}

#[test]
fn a_motion_capture_log_runs_with_its_own_column_names() {
    // Blanks, a header in a comment, Unix stamps that jitter, and a dropout.
    let time = |k| (f64::from(k + 10 * (k / 300)) * 100.0 + 20.0 * noise(k)).round() / 1e4;
    let header = "# a trajectory\n# file: 'made_up.bag'\n# timestamp tx ty qw";
    let data = table(header, 500, |k| {
        format!("{:.4} {:.9} {:.9} 1", 1.3e9 + time(k), time(k).sin(), time(k).cos())
    });
    let desk =
        Desk::new("model M { input p: [2]; unknown x: [2]; 2*x = p; }").with("log.txt", &data);
    let run = desk.znnc("run m.znn -i log.txt --columns p=tx,ty").exits(0);
    assert_eq!(run.cells("t").len(), 500);
    assert!(run.error("x_1", 40, |t| (t - 1.3e9).cos() / 2.0) < 1e-6);
    assert_eq!(desk.znnc("run m.znn -i log.txt --columns t=0 --columns p=1,2").stdout, run.stdout);
}

#[test]
fn a_sensor_log_runs_with_spaces_and_units_in_its_names() {
    let time = |k| f64::from(k) * 0.0101 + 0.002 * noise(k);
    let header = "Time (s),Gyroscope X (deg/s),Accelerometer X (g)";
    let data = table(header, 300, |k| format!("{},0,{}", time(k), square(time(k))));
    let desk = Desk::new(ROOT).with("imu.csv", &data);
    let mut command = desk.command("run m.znn -i imu.csv --columns");
    assert!(Outcome::of(command.arg("a=Accelerometer X (g)")).exits(0).error("x", 40, root) < 1e-9);
}
