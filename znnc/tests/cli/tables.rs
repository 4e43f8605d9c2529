//! What a run makes of odd tables, and what it says about them.

use std::fs::File;

use crate::desk::{Desk, Outcome};

fn desk(table: &str) -> Desk {
    Desk::new("model M { input a; unknown x; x = a; }").with("d.csv", table)
}

#[test]
fn an_empty_row_is_a_gap_in_a_file_and_in_a_stream() {
    let desk = desk("a,b\n1,1\n,\n3,1\n");
    let mut stream = desk.command("run m.znn -i -");
    stream.stdin(File::open(desk.path("d.csv")).unwrap());
    for run in [desk.znnc("run m.znn -i d.csv"), Outcome::of(&mut stream)] {
        let run = run.exits(0).says(":3:1: an entry of `a` is missing");
        assert_eq!((run.cells("t"), run.cells("status")[1]), (vec!["0.02", "0.04", "0.06"], "gap"));
    }
}

#[test]
fn warnings_that_wait_for_the_end_of_the_file_are_shown() {
    let run = desk("k,a\n0,1\n5,2\n10,3\nTotal,6\n").znnc("run m.znn -i d.csv").exits(0);
    let run = run.says("d.csv:5:1: `Total,6` is taken for a total").says("`k`, which rises evenly");
    assert_eq!(run.cells("t").len(), 3);
}

#[test]
fn a_guessed_unit_sets_tau_and_the_option_overrules_it() {
    let desk = desk("%time,a\n12000000000,1\n12010000000,2\n");
    desk.znnc("run m.znn -i d.csv").exits(0).says("tau = 0.01\n").says("taken for nanoseconds");
    let run = desk.znnc("run m.znn -i d.csv --time-unit 100ns").exits(0).says("tau = 1\n");
    assert_eq!(run.cells("t"), ["12010000000", "12020000000"]);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn the_order_of_dates_comes_from_the_file_or_the_option() {
    let first = |table, options| {
        desk(table).znnc(&format!("run m.znn -i d.csv {options}")).exits(0).numbers("t")[0]
    };
    assert_eq!(first("t,a\n2/11/2024,1\n2/12/2024,1\n2/13/2024,1\n", ""), 1_707_696_000.0);
    assert_eq!(first("t,a\n2/11/2024,1\n2/12/2024,1\n", "--date-order mdy"), 1_707_696_000.0);
}

#[test]
fn a_time_unit_must_be_one_and_have_a_column() {
    for unit in ["parsec", "0ms", "-1ms"] {
        desk("t,a\n0,1\n").znnc(&format!("run m.znn -i d.csv --time-unit={unit}")).exits(2);
    }
    desk("k,a\n0,1\n").znnc("run m.znn -i d.csv --time-unit ms").exits(2).says("--columns t=");
}
