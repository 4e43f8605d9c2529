//! Trackers called from C, C++ and Python.
//!
//! The libraries are dev-dependencies, so Cargo has built them beside this test.
#![cfg(unix)]

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;

use znn_dsl::source::Source;
use znn_runtime::nalgebra::{Matrix2x3, Matrix3, Vector2};

const C99: [&str; 3] = ["cc", "-xc", "-std=c99"];
const CPP: [&str; 3] = ["c++", "-xc++", "-std=c++11"];

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn library(name: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}"))
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {}\n{errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

fn build_and_run(
    [compiler, language @ ..]: [&str; 3],
    source: &str,
    headers: &Path,
    name: &str,
) -> String {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("program");
    let mut build = Command::new(compiler);
    build.args(["-Wall", "-Wextra", "-pedantic", "-Werror", "-pthread", "-I"]).arg(headers);
    build.args(language).arg(in_project(source)).arg("-xnone").arg(library(name));
    output(build.args(["-lm", "-o"]).arg(&program));
    output(&mut Command::new(program))
}

/// Checks an example's line against a direct solve.
fn assert_solves_the_arm(printed: &str) {
    let t = 2.0_f64;
    let j = Matrix2x3::new(-t.sin(), -0.5, -0.3, 2.0, t.cos(), 0.1);
    let normal = j.transpose() * j + Matrix3::identity() * 0.04;
    let exact = normal.lu().solve(&(j.transpose() * Vector2::new(t.cos(), 0.5))).unwrap();
    let rates = printed.strip_prefix("t = 2.00:").expect(printed).split_whitespace();
    let rates: Vec<f64> = rates.map(|rate| rate.parse().unwrap()).collect();
    assert_eq!(rates.len(), 3);
    assert!(rates.iter().zip(&exact).all(|(a, b)| (a - b).abs() < 1e-7), "{printed} {exact}");
}

#[test]
fn the_c_example_runs() {
    let model =
        znn_dsl::compile(&Source::read(&in_project("examples/c/arm.znn")).unwrap()).unwrap();
    let headers = tempfile::tempdir().unwrap();
    std::fs::write(headers.path().join("arm.h"), znn_dsl::emit::c_header(&model)).unwrap();
    assert_solves_the_arm(&build_and_run(C99, "examples/c/main.c", headers.path(), "arm"));
}

#[test]
fn the_python_example_runs() {
    let script = in_project("examples/c/main.py");
    assert_solves_the_arm(&output(Command::new("python3").arg(script).arg(library("arm"))));
}

#[test]
fn every_function_works_from_c_and_from_cpp() {
    for compiler in [C99, CPP] {
        build_and_run(compiler, "tests/c_interface/checks.c", awkward::HEADERS.as_ref(), "awkward");
    }
}
