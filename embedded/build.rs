//! Says how the program is linked.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=memory.x");
    let is = |key, value| env::var(key).is_ok_and(|found| found == value);
    if !is("CARGO_CFG_TARGET_OS", "none") {
        println!("cargo::rustc-link-arg=-nostartfiles");
    } else if is("CARGO_CFG_TARGET_ARCH", "arm") {
        println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
        println!("cargo::rustc-link-arg=-Tlink.x");
    }
}
