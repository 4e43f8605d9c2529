//! The commands that only print.

use crate::desk::{Desk, ROOT};

#[test]
fn the_template_is_a_header_that_run_accepts() {
    let desk = Desk::new(
        "model M { dim n = 3; input S: [n, n] symmetric; input b: [n] with rate; unknown x: [n];
        S*x = b; }",
    );
    let header = desk.znnc("template m.znn -D n=2").exits(0).stdout;
    assert_eq!(header, "t,S_0_0,S_0_1,S_1_1,b_0,b_1,b_dot_0,b_dot_1\n");
    let desk = desk.with("d.csv", &(header + "0,2,1,3,4,7,0,0\n"));
    assert!(desk.znnc("run m.znn -i d.csv -D n=2").exits(0).error("x_1", 0, |_| 2.0) < 1e-12);
}

#[test]
fn explain_gives_the_six_steps_as_text_or_latex() {
    let desk = Desk::new(ROOT);
    let text = desk.znnc("explain m.znn").exits(0).stdout;
    let latex = desk.znnc("explain m.znn --latex").exits(0).stdout;
    for heading in (1..=6).map(|step| format!("Step {step}")) {
        assert!(text.contains(&heading) && latex.contains(&heading), "{heading}");
    }
    assert!(latex.ends_with("\\end{document}\n") && !text.contains("\\end"));
    assert_ne!(desk.znnc("explain m.znn -D formula=2_3").exits(0).stdout, text);
}

#[test]
fn formulas_are_listed_shown_and_found() {
    let desk = Desk::new(ROOT);
    assert!(desk.znnc("formulas list").exits(0).stdout.contains("4_5"));
    let shown = desk.znnc("formulas show 2_3").exits(0).stdout;
    assert!(shown.contains("set formula = [8, 1, -6, -5, 2];"));
    let found = desk.znnc("formulas find 1_3").exits(0).stdout;
    let statement = found.lines().find(|line| line.starts_with("set formula = [")).unwrap();
    desk.with("m.znn", &ROOT.replace('}', &format!("{statement} }}"))).znnc("m.znn").exits(0);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Desk::new(ROOT).znnc(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("multipliers"), "{shell}");
    }
}

#[test]
fn help_has_examples() {
    let desk = Desk::new(ROOT);
    for command in ["", "run", "tune"] {
        assert!(desk.znnc(&format!("{command} --help")).exits(0).stdout.contains("Examples:"));
    }
    let version = format!("znnc {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(desk.znnc("--version").exits(0).stdout, version);
}
