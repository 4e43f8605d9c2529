//! `znnc model.znn -o step.rs`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use znn_dsl::emit;

use crate::destination::{is_current, write_if_changed};
use crate::failure::Failure;
use crate::model::ModelArgs;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Write the Rust to this file, if that changes it [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Write nothing, and fail unless the output is up to date
    #[arg(long, requires = "output")]
    check: bool,

    /// The path by which the generated code reaches znn-runtime
    #[arg(long, value_name = "PATH", default_value_t = emit::Options::default().runtime)]
    runtime: String,
}

pub fn execute(model: &ModelArgs, options: &Options) -> Result<(), Failure> {
    let compiled = model.read()?.compile(None)?;
    let mut style = emit::Options::default();
    style.runtime.clone_from(&options.runtime);
    let rust = emit::rust(&compiled, &style);
    match options.output.as_deref() {
        Some(path) if options.check => check(path, &rust, model),
        path => Ok(write_if_changed(path, rust.as_bytes(), &[model.as_input()]).map(drop)?),
    }
}

fn check(path: &Path, expected: &str, model: &ModelArgs) -> Result<(), Failure> {
    if is_current(path, expected.as_bytes()) {
        return Ok(());
    }
    let state = if path.exists() { "is not what" } else { "is missing, which" };
    let cause = format!("{} {state} {} compiles to", path.display(), model.path.display());
    Err(Failure::fault(cause).help("run the same command without --check"))
}
