//! Turns the compiler's diagnostics into rustc's, at the user's own tokens.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use znn_dsl::diagnostic::{Diagnostic, Severity};
use znn_dsl::source::{Origin, Source};
use znn_dsl::syntax::model_name;

use crate::invocation::{Invocation, Model};

/// The longest text that a note quotes, in bytes.
const LONGEST_QUOTE: usize = 60;

/// Reports on the source that came from an invocation.
pub struct Reporter<'a> {
    pub invocation: &'a Invocation,
    pub source: &'a Source,
}

impl Reporter<'_> {
    /// The errors, and stand-ins for the tracker's types, so that no use of them adds another.
    pub fn failure(&self, faults: &[Diagnostic]) -> TokenStream {
        let errors = faults.iter().filter(|fault| fault.severity == Severity::Error);
        let mut errors = errors.map(|error| self.error(error));
        let stand_ins = self.tracker().map(|tracker| {
            // rustc says nothing more about a type with an error in it.
            let (first, solution) = (errors.next(), format_ident!("{tracker}Solution"));
            quote! { pub type #tracker = [(); #first]; pub type #solution = #tracker; }
        });
        quote! { #stand_ins #(#errors)* }
    }

    fn error(&self, error: &Diagnostic) -> TokenStream {
        // rustc underlines a macro call from its first token to its last.
        let (message, [first, last]) = self.describe(error);
        let (path, body) =
            (quote_spanned!(first=> ::core::compile_error!), quote_spanned!(last=> { #message }));
        quote! { #path #body }
    }

    fn tracker(&self) -> Option<Ident> {
        const NEVER_A_NAME: [&str; 5] = ["_", "crate", "self", "Self", "super"];
        let name = model_name(self.source).filter(|name| !NEVER_A_NAME.contains(name))?;
        Some(Ident::new_raw(name, Span::call_site()))
    }

    /// What to say, and the first and last tokens to say it about.
    fn describe(&self, fault: &Diagnostic) -> (String, [Span; 2]) {
        let transcript = match (fault.span.origin, &self.invocation.model) {
            (Origin::Override(index), _) => &self.invocation.overrides[index],
            (Origin::Model, Model::Inline(model)) => model,
            (Origin::Model, Model::File(path)) => {
                let shown = fault.render(self.source, false);
                let without_level = shown.split_once(": ").map_or(&*shown, |(_, rest)| rest);
                return (without_level.to_owned(), [path.span(); 2]);
            }
        };
        let mut lines = vec![fault.message.clone()];
        for (span, remark) in &fault.labels {
            let text = self.source.text_of(span.origin).get(span.start..span.end);
            let text = text.filter(|text| (1..=LONGEST_QUOTE).contains(&text.len()));
            lines.extend(text.map(|text| format!("note: `{text}`: {remark}")));
        }
        lines.extend(fault.help.iter().map(|help| format!("help: {help}")));
        (lines.join("\n"), transcript.tokens_at(fault.span.start..fault.span.end))
    }
}
