//! The `runtime = path` option.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::{Error, Result};

use crate::invocation::{is_punct, stream};

/// Stands for `$crate` while the code is text, which cannot say whose crate that is.
const STAND_IN: &str = "__znn_crate";

/// The path by which generated code reaches `znn-runtime`.
#[derive(Default)]
pub struct Runtime {
    pub path: String,
    dollar_crate: Option<Ident>,
}

impl Runtime {
    /// The `path` that follows the word `key`.
    pub fn parse(key: &TokenTree, path: &[TokenTree]) -> Result<Self> {
        let mut runtime = Self::default();
        runtime.append(stream(path));
        let mut segments = runtime.path.strip_prefix("::").unwrap_or(&runtime.path).split("::");
        if segments.any(|segment| segment.is_empty() || segment.contains([':', ' '])) {
            return Err(Error::new(key.span(), "expected a path, as in `runtime = ::renamed`"));
        }
        Ok(runtime)
    }

    /// Adds to the path, with a space for whatever does not belong in one.
    fn append(&mut self, tokens: TokenStream) {
        for token in tokens {
            let starts_segment = self.path.is_empty() || self.path.ends_with(':');
            match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                    self.append(group.stream());
                }
                TokenTree::Ident(word) if starts_segment && word == "$crate" => {
                    self.path.push_str(STAND_IN);
                    self.dollar_crate = Some(word);
                }
                TokenTree::Ident(word) if starts_segment => self.path.push_str(&word.to_string()),
                _ => self.path.push(if is_punct(&token, ':') { ':' } else { ' ' }),
            }
        }
    }

    /// Puts `$crate` back into generated code.
    pub fn restore(&self, code: TokenStream) -> TokenStream {
        let Some(dollar_crate) = &self.dollar_crate else { return code };
        let restore = |token| match token {
            TokenTree::Ident(word) if word == STAND_IN => dollar_crate.clone().into(),
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), self.restore(group.stream())).into()
            }
            other => other,
        };
        code.into_iter().map(restore).collect()
    }
}
