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
    #[arg(value_parser = rust_path)]
    runtime: String,
}

fn rust_path(text: &str) -> Result<String, &'static str> {
    let is_name = |name: &str| {
        name.starts_with(|first: char| !first.is_numeric())
            && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    let valid = text.strip_prefix("::").unwrap_or(text).split("::").all(is_name);
    valid.then(|| text.to_owned()).ok_or("write a Rust path, as in `::znn_runtime`")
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
    let (path, model, exists) = (path.display(), model.path.display(), path.exists());
    let cause = if exists {
        format!("{path} is out of date: {model} compiles to something else")
    } else {
        format!("{path} is missing")
    };
    Err(Failure::fault(cause).help("run the same command without --check"))
}
