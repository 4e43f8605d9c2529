//! `znnc model.znn -o step.rs`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use znn_dsl::emit;

use crate::destination::{Destination, is_current};
use crate::failure::Failure;
use crate::model::ModelArgs;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Write the Rust to this file, if that changes it [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Add `extern "C"` functions to the Rust, and write their header to this file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    c_header: Option<PathBuf>,

    /// Write nothing, and fail unless the files are up to date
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

/// Some generated text, and the file for it, if not standard output.
struct Product<'a> {
    path: Option<&'a Path>,
    text: String,
}

impl Product<'_> {
    fn is_stale(&self) -> bool {
        !self.path.is_some_and(|path| is_current(path, self.text.as_bytes()))
    }
}

pub fn execute(model: &ModelArgs, options: &Options) -> Result<(), Failure> {
    let compiled = model.read()?.compile(None)?;
    let (mut style, header) = (emit::Options::default(), options.c_header.as_deref());
    (style.runtime, style.c_interface) = (options.runtime.clone(), header.is_some());
    let rust = emit::rust(&compiled, &style);
    let mut products = vec![Product { path: options.output.as_deref(), text: rust }];
    products
        .extend(header.map(|path| Product { path: Some(path), text: emit::c_header(&compiled) }));
    match products.iter().find(|product| product.is_stale()) {
        None => Ok(()),
        Some(Product { path: Some(path), .. }) if options.check => Err(stale(path, model)),
        Some(_) => write(&products, model),
    }
}

/// Replaces the stale files, but none until all have been written: the two must match.
fn write(products: &[Product<'_>], model: &ModelArgs) -> Result<(), Failure> {
    let open = |product: &Product<'_>| Destination::open(product.path, &[model.as_input()]);
    let destinations = products.iter().map(open).collect::<Result<Vec<_>, _>>()?;
    if matches!(&destinations[..], [rust, header] if rust.collides_with(header)) {
        return Err(Failure::usage("-o and --c-header name the same file"));
    }
    let mut written = Vec::new();
    for (product, mut destination) in products.iter().zip(destinations) {
        if product.is_stale() {
            destination.write_all(product.text.as_bytes())?;
            written.push(destination);
        }
    }
    Ok(written.into_iter().try_for_each(Destination::commit)?)
}

fn stale(path: &Path, model: &ModelArgs) -> Failure {
    let (exists, path, model) = (path.exists(), path.display(), model.path.display());
    let cause = if exists {
        format!("{path} is out of date: {model} compiles to something else")
    } else {
        format!("{path} is missing")
    };
    Failure::fault(cause).help("run the same command without --check")
}
