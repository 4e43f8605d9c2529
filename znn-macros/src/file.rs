//! Finds and reads the model of `file = "…"`.

use std::env;
use std::path::{self, Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, LitStr, Result};
use znn_dsl::source::Source;

/// The model at `written`, and an item that makes Cargo watch its file.
pub fn read(written: &LitStr) -> Result<(Source, TokenStream)> {
    let name = written.value();
    let fail = |reason| Error::new(written.span(), format!("cannot read `{name}`: {reason}"));

    let mut places: Vec<_> = folders(written).map(|folder| folder.join(&name)).collect();
    places.dedup();
    let path = places.iter().find(|path| path.exists()).ok_or_else(|| {
        let places: Vec<_> = places.iter().map(|path| format!("`{}`", path.display())).collect();
        fail(format!("there is no {}", places.join(" and no ")))
    })?;
    let source = Source::read(path).map_err(|cause| fail(cause.to_string()))?;

    let path = path.to_string_lossy();
    let watch = quote! { const _: &[::core::primitive::u8] = ::core::include_bytes!(#path); };
    // The name as written keeps this machine's folders out of the generated code.
    Ok((Source { name, ..source }, watch))
}

/// The crate's folder, then that of the Rust file in which the path is written.
fn folders(written: &LitStr) -> impl Iterator<Item = PathBuf> {
    let package = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let caller = written.span().unwrap().local_file().and_then(|file| path::absolute(file).ok());
    package.into_iter().chain(caller.as_deref().and_then(Path::parent).map(Path::to_path_buf))
}
