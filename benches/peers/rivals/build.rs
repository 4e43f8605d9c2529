//! With the `casadi` feature, generates that peer's C and compiles it for the same processor.

use std::env::var;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=casadi_peers.py");
    if var("CARGO_FEATURE_CASADI").is_err() {
        return;
    }
    let out = var("OUT_DIR").expect("cargo sets OUT_DIR");
    let is_native =
        var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("target-cpu=native"));
    run(Command::new(var("PYTHON").unwrap_or("python3".into())).args(["casadi_peers.py", &out]));
    let flags = ["-O3", "-fno-math-errno", "-fPIC", "-c", "casadi_peers.c"];
    run(Command::new("cc")
        .current_dir(&out)
        .args(flags)
        .args(is_native.then_some("-march=native")));
    run(Command::new("ar").current_dir(&out).args(["rcs", "libcasadi_peers.a", "casadi_peers.o"]));
    println!("cargo::rustc-link-search=native={out}");
    println!("cargo::rustc-link-lib=static=casadi_peers");
}

fn run(command: &mut Command) {
    let status = command.status();
    assert!(status.as_ref().is_ok_and(|status| status.success()), "{command:?} failed: {status:?}");
}
