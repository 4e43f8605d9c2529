//! Bad samples, bad runs and bad usage: the rows, the warnings and the exit codes.

use crate::desk::{CLOCKED_ROOT, Desk, Outcome, ROOT, noise, root, samples, square, table};

/// Runs [`ROOT`] on 200 samples 0.02 apart, some of whose lines are replaced.
fn run_with(replacements: &[(usize, &str)], options: &str) -> Outcome {
    let clean = samples(200, 0.02);
    let mut lines: Vec<_> = clean.lines().collect();
    replacements.iter().for_each(|&(row, line)| lines[row + 1] = line);
    let desk = Desk::new(ROOT).with("d.csv", &lines.join("\n"));
    let run = desk.znnc(&format!("run m.znn -i d.csv {options}")).exits(0);

    let gaps = run.cells("status").into_iter().enumerate().filter(|&(_, status)| status == "gap");
    let expected: Vec<_> = replacements.iter().map(|&(row, _)| row).collect();
    assert_eq!(gaps.map(|(row, _)| row).collect::<Vec<_>>(), expected);
    assert_eq!(run.cells("t").len(), 200);
    assert!(run.numbers("x").iter().chain(&run.numbers("residual")).all(|x| x.is_finite()));
    assert!(run.error("x", 160, root) < 1e-8);
    run
}

#[test]
fn a_missing_value_or_time_coasts() {
    for options in ["", "--ahead 0.03"] {
        let run =
            run_with(&[(80, "1.6,NaN"), (81, "1.62,"), (82, ",3"), (83, "1.66,inf")], options);
        assert!(run.error("x", 70, root) < 1e-7);
        run.says("d.csv:82:1: an entry of `a` is missing").says("d.csv:84:1: the time is missing");
    }
}

#[test]
fn gaps_may_come_before_the_first_good_sample() {
    for options in ["", "--ahead 0.03"] {
        run_with(&[(0, "0,NaN"), (1, ",2"), (2, "0.04,")], options);
    }
}

#[test]
fn a_stamp_that_repeats_or_runs_backwards_is_a_gap() {
    let run = run_with(&[(51, "1,2.8"), (100, "0.5,2.9")], "");
    assert_eq!([run.cells("t")[51], run.cells("t")[100]], ["1.02", "0.52"]);
    run.says("d.csv:53:1: the time 1 does not come after 1,").says("d.csv:102:1: the time 0.5");
}

#[test]
fn warnings_do_not_flood() {
    let desk = Desk::new(ROOT).with("d.csv", &table("t,a", 500, |k| format!("{k},")));
    let run = desk.znnc("run m.znn -i d.csv").says("500 of the 500 rows are gaps");
    assert_eq!(run.stderr.matches("this row is a gap").count(), 10);
}

#[test]
fn a_run_that_ends_astray_keeps_its_rows_and_exits_3() {
    let desk = Desk::new("model M { unknown x from 1; x*x = 1 - t; }");
    desk.znnc("run m.znn --until 4 -o out.csv").exits(3).says("help:");
    assert_eq!(desk.read("out.csv").lines().count(), 202);

    let desk = Desk::new("model M { input a; unknown x: [2]; [1, 1; 1, a]*x = [1; 1]; }");
    let run = desk.with("d.csv", "a\n2\n2\n1\n").znnc("run m.znn -i d.csv");
    run.exits(3).says("singular since t = 0.06");
}

#[test]
fn the_advice_on_noise_works() {
    let data = table("a", 400, |k| (square(f64::from(k) * 0.02) + 0.2 * noise(k)).to_string());
    let desk = Desk::new(ROOT).with("d.csv", &data);
    let run = desk.znnc("run m.znn -i d.csv").says("-D tolerance=");
    let option = run.stderr.split('`').find(|part| part.starts_with("-D tol")).unwrap();
    let run = desk.znnc(&format!("run m.znn -i d.csv {option}")).exits(0);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn a_failed_run_leaves_the_old_output() {
    let desk = Desk::new(ROOT).with("d.csv", &(samples(300, 0.02) + "6,oops\n"));
    let desk = desk.with("out.csv", "old");
    desk.znnc("run m.znn -i d.csv -o out.csv --plot p.svg").exits(1).says("d.csv:302:3");
    assert_eq!(desk.read("out.csv"), "old");
    assert_eq!(desk.files(), ["d.csv", "m.znn", "out.csv"]);
    assert_eq!(desk.znnc("run m.znn -i d.csv").exits(1).cells("t").len(), 300);
}

#[test]
fn no_output_replaces_an_input() {
    let desk = Desk::new(ROOT).with("d.csv", "a\n4\n");
    for arguments in
        ["run m.znn -i d.csv -o ./d.csv", "run m.znn -i d.csv -o m.znn", "m.znn -o m.znn"]
    {
        desk.znnc(arguments).exits(1).says("same file");
    }
    desk.znnc("run m.znn -i d.csv -o p.svg --plot p.svg").exits(2);
    assert_eq!([desk.read("m.znn"), desk.read("d.csv")], [ROOT, "a\n4\n"]);
}

#[test]
fn files_that_are_missing_or_empty_exit_1() {
    let desk = Desk::new(ROOT).with("header.csv", "t,a\n").with("empty.csv", "");
    desk.znnc("none.znn").exits(1).says("none.znn: cannot be read");
    desk.znnc("run m.znn -i none.csv").exits(1).says("none.csv: cannot be read");
    desk.znnc("run m.znn -i .").exits(1).says("cannot be read");
    desk.znnc("run m.znn -i header.csv").exits(1).says("no samples");
    desk.znnc("run m.znn -i empty.csv").exits(1).says("empty.csv");
    desk.znnc("m.znn -o none/step.rs").exits(1).says("cannot write none/step.rs");
}

#[test]
fn wrong_usage_exits_2_and_prints_no_data() {
    let desk = Desk::new(CLOCKED_ROOT).with("root.znn", ROOT).with("d.csv", "a\n4\n");
    for arguments in [
        "",
        "run",
        "-o step.rs",
        "m.znn --check",
        "m.znn -D tau",
        "m.znn --runtime a;b",
        "run m.znn",
        "run m.znn --until -1",
        "run m.znn --until inf",
        "run m.znn --until soon",
        "run m.znn --until 1 --ahead -1",
        "run m.znn --until 1 --plot p.jpg",
        "run m.znn --until 1 --columns t=0",
        "run root.znn --until 1",
        "run root.znn -i d.csv --columns b=0",
        "run root.znn -i d.csv --columns a",
        "tune root.znn",
        "formulas show nothing",
        "formulas find 99_1",
        "completions dos",
    ] {
        let run = desk.znnc(arguments);
        assert_eq!((run.code, &*run.stdout), (2, ""), "znnc {arguments}: {}", run.stderr);
    }
}
