//! The rows of a run on good samples, against closed forms.

use crate::desk::{CLOCKED_ROOT, Desk, ROOT, root, samples, table};

#[test]
fn each_row_predicts_the_next_sample() {
    let run = Desk::new(ROOT).with("d.csv", &samples(200, 0.01)).znnc("run m.znn --input d.csv");
    let run = run.exits(0).says("200 samples at tau = 0.01").says("settled error");
    assert_eq!(run.header(), "t,x,residual,status");
    assert_eq!(run.cells("t")[..2], ["0.01", "0.02"]);
    assert_eq!(run.cells("status")[20..], ["tracking"; 180]);
    assert!(run.error("x", 40, root) < 1e-10);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn until_is_included_whatever_the_rounding() {
    let desk = Desk::new(CLOCKED_ROOT);
    let cases = [("0.3", "0.1", 4), ("0.7", "0.1", 8), ("0.29", "0.1", 3), ("0", "0.1", 1)];
    for (until, tau, rows) in cases.into_iter().chain([("10", "1/30", 301), ("1", "1/7", 8)]) {
        let run = desk.znnc(&format!("run m.znn --until {until} -D tau={tau}"));
        assert_eq!(run.cells("t").len(), rows, "{until} in steps of {tau}");
    }
    assert!(desk.znnc("run m.znn --until 5").exits(0).error("x", 40, root) < 1e-10);
}

#[test]
fn until_cuts_a_file() {
    let desk = Desk::new(ROOT).with("d.csv", &samples(50, 0.1));
    // The fourth stamp is 0.30000000000000004.
    assert_eq!(desk.znnc("run m.znn -i d.csv --until 0.3").exits(0).cells("t").len(), 4);
    desk.znnc("run m.znn -i d.csv --until -1").exits(1).says("starts at t = 0, after --until -1");
}

#[test]
fn ahead_moves_the_time_predicted_for() {
    let desk = Desk::new(ROOT).with("d.csv", &samples(200, 0.02));
    for ahead in ["0", "0.007", "0.05"] {
        let run = desk.znnc(&format!("run m.znn -i d.csv --ahead {ahead}")).exits(0);
        assert_eq!(run.cells("t")[0], ahead);
        assert!(run.error("x", 40, root) < 1e-8, "{ahead}");
    }
}

#[test]
fn matrices_keep_their_rows_and_columns() {
    let model = "model M { input A: [2, 3]; input z: complex; unknown X: [2, 3];
        unknown w: complex; 2*X = A; w = 1i*z; output row = X[1, 0..3]; }";
    let data = "z_im,A_1_2,A_0_0,A_0_1,A_0_2,A_1_0,A_1_1,z_re\n8,12,2,4,6,8,10,7\n";
    let run = Desk::new(model).with("d.csv", data).znnc("run m.znn -i d.csv").exits(0);
    let expected =
        [("X_0_1", 2.0), ("X_1_0", 4.0), ("w_re", -8.0), ("w_im", 7.0), ("row_0_2", 6.0)];
    for (column, value) in expected {
        assert!(run.error(column, 0, |_| value) < 1e-12, "{column}");
    }
}

#[test]
fn a_given_rate_has_its_own_columns() {
    let desk = Desk::new("model M { input a with rate; unknown x; 2*x = a; set formula = euler; }");
    let data = table("t,a,a_dot", 9, |k| format!("{k},{},6", 6 * k));
    let run = desk.with("d.csv", &data).znnc("run m.znn -i d.csv").exits(0);
    assert!(run.error("x", 0, |t| 3.0 * t) < 1e-12);
}

#[test]
fn multipliers_come_on_request() {
    // With L = x·x + λ·(x₀ + x₁ − b), x = b/2 and λ = −b.
    let desk = Desk::new("model M { unknown x: [2]; minimize dot(x, x); sum(x) = 2 + sin(t); }");
    assert_eq!(desk.znnc("run m.znn --until 1").exits(0).header(), "t,x_0,x_1,residual,status");
    let run = desk.znnc("run m.znn --until 2 --multipliers").exits(0);
    assert!(run.error("multipliers_0", 40, |t| -2.0 - t.sin()) < 1e-9);
    Desk::new(CLOCKED_ROOT).znnc("run m.znn --until 1 --multipliers").exits(2);
}

#[test]
fn overrides_reach_dims_params_and_settings() {
    let desk = Desk::new("model M { dim n = 1; param k = 1; unknown x: [n]; x = k*ones(n, 1); }");
    let run = desk.znnc("run m.znn --until 1 -D n=3 -D k=4 -D tau=0.5").exits(0);
    assert_eq!((run.numbers("t"), run.numbers("x_2")), (vec![0.5, 1.0, 1.5], vec![4.0; 3]));
}

#[test]
fn the_summary_names_the_formula() {
    let desk = Desk::new(CLOCKED_ROOT);
    desk.znnc("run m.znn --until 2").says("(auto)").says("time a step");
    desk.znnc("run m.znn --until 2 -D formula=2_3").says("scheme         2_3\n");
    desk.znnc("run m.znn --until 2 -D eta=3").says("scheme         4_5\n");
}

#[test]
fn files_get_what_standard_output_would() {
    let desk = Desk::new(CLOCKED_ROOT);
    let printed = desk.znnc("run m.znn --until 1").stdout;
    assert_eq!(desk.znnc("run m.znn --until 1 -o out.csv --plot p.svg").exits(0).stdout, "");
    assert_eq!(desk.read("out.csv"), printed);
    assert!(desk.read("p.svg").contains("Root"));
    desk.znnc("run m.znn --until 1 --plot p.png").exits(0);
    assert!(std::fs::read(desk.path("p.png")).unwrap().starts_with(b"\x89PNG"));
}
