//! `znnc model.znn -o step.rs`.

use std::fs::File;
use std::time::SystemTime;

use crate::desk::{Desk, ROOT};

#[test]
fn a_file_gets_what_standard_output_would() {
    let desk = Desk::new(ROOT);
    let printed = desk.znnc("m.znn").exits(0).stdout;
    assert!(printed.contains("@generated") && printed.contains("pub struct Root"));
    let run = desk.znnc("m.znn -o step.rs").exits(0);
    assert_eq!([run.stdout, run.stderr, desk.read("step.rs")], ["", "", &printed]);
}

#[test]
fn the_output_is_rewritten_only_when_it_changes() {
    let desk = Desk::new(ROOT);
    desk.znnc("m.znn -o step.rs").exits(0);
    let (path, long_ago) = (desk.path("step.rs"), SystemTime::UNIX_EPOCH);
    File::options().append(true).open(&path).unwrap().set_modified(long_ago).unwrap();
    let is_touched_by = |arguments| {
        desk.znnc(arguments);
        path.metadata().unwrap().modified().unwrap() != long_ago
    };
    assert!(!is_touched_by("m.znn -o step.rs"));
    assert!(!is_touched_by("m.znn -o step.rs -D tau=-1"));
    assert!(!is_touched_by("m.znn -o step.rs -D tau=0.5 --check"));
    assert!(is_touched_by("m.znn -o step.rs -D tau=0.5"));
}

#[test]
fn check_fails_unless_the_output_is_current() {
    let desk = Desk::new(ROOT);
    desk.znnc("m.znn -o step.rs --check").exits(1).says("step.rs is missing");
    assert_eq!(desk.files(), ["m.znn"]);
    desk.znnc("m.znn -o step.rs").exits(0);
    desk.znnc("m.znn -o step.rs --check").exits(0);
    desk.znnc("m.znn -o step.rs --check -D precision=f32").exits(1).says("step.rs is out of date");
}

#[test]
fn the_runtime_may_have_another_path() {
    let rust = Desk::new(ROOT).znnc("m.znn --runtime crate::rt").exits(0).stdout;
    assert!(rust.contains("crate::rt::v2") && !rust.contains("::znn_runtime"));
}

#[test]
fn warnings_stay_out_of_the_code() {
    let run = Desk::new(ROOT).znnc("m.znn -D formula=adams2 -D eta=1").exits(0).says("warning");
    assert!(run.stdout.starts_with("// @generated"));
}

#[test]
fn a_c_header_comes_with_its_functions() {
    let desk = Desk::new(ROOT);
    assert!(!desk.znnc("m.znn").stdout.contains("extern \"C\""));
    desk.znnc("m.znn -o step.rs --c-header step.h").exits(0);
    let (rust, header) = (desk.read("step.rs"), desk.read("step.h"));
    assert!(rust.contains("extern \"C\" fn znn_Root_step(") && header.contains("znn_Root_step("));
    desk.znnc("m.znn -o step.rs --c-header step.h --check").exits(0);
    desk.znnc("m.znn -o step.rs --c-header other.h --check").exits(1).says("other.h is missing");

    desk.znnc("m.znn -o step.rs --c-header ./step.rs").exits(2);
    desk.znnc("m.znn -o step.rs --c-header none/step.h -D precision=f32").exits(1);
    assert_eq!(desk.read("step.rs"), rust);
    assert_eq!(desk.files(), ["m.znn", "step.h", "step.rs"]);
}
