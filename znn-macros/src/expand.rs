//! From the macro's input to its output.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Error, Result};
use znn_dsl::limits::MAX_MACRO_OUTPUT;
use znn_dsl::source::Source;
use znn_dsl::{compile, emit};

use crate::file;
use crate::invocation::{Invocation, Model};
use crate::report::Reporter;

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let invocation = Invocation::parse(input)?;
    let (mut source, watch) = match &invocation.model {
        Model::Inline(model) => (Source::new("znn_model!", model.text()), TokenStream::new()),
        Model::File(path) => file::read(path)?,
    };
    source.overrides = invocation.overrides.iter().map(|each| each.text().to_owned()).collect();

    let compiled = match compile(&source) {
        Ok(compiled) => compiled,
        Err(faults) => {
            let failure = Reporter { invocation: &invocation, source: &source }.failure(&faults);
            return Ok(quote! { #watch #failure });
        }
    };

    let mut options = emit::Options::default();
    if let Some(runtime) = &invocation.runtime {
        options.runtime.clone_from(&runtime.path);
    }
    let code = emit::rust(&compiled, &options);
    if code.len() > MAX_MACRO_OUTPUT {
        let message = format!(
            "this model's code is over the limit of {} MiB\n\
             help: write it with whole matrices, or run it with `znnc run`",
            MAX_MACRO_OUTPUT >> 20
        );
        let failure = Error::new(Span::call_site(), message).into_compile_error();
        return Ok(quote! { #watch #failure });
    }
    let mut items = code.parse().map_err(|cause| {
        Error::new(Span::call_site(), format!("a bug in znn: its output is not Rust: {cause}"))
    })?;
    if let Some(runtime) = &invocation.runtime {
        items = runtime.restore(items);
    }
    Ok(quote! { #watch #items })
}
