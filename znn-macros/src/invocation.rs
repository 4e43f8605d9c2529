//! The macro's arguments.

use proc_macro2::{TokenStream, TokenTree};
use syn::{Error, LitStr, Result};

use crate::runtime::Runtime;
use crate::transcript::Transcript;

/// What the macro was asked to compile.
pub struct Invocation {
    pub model: Model,
    pub overrides: Vec<Transcript>,
    pub runtime: Option<Runtime>,
}

/// Where the model's text is.
pub enum Model {
    Inline(Transcript),
    File(LitStr),
}

impl Invocation {
    pub fn parse(input: TokenStream) -> Result<Self> {
        let tokens: Vec<_> = input.into_iter().collect();
        let arguments: Vec<_> = tokens.split(|token| is_punct(token, ',')).collect();
        if arguments.iter().any(|argument| value_of("file", argument).is_some()) {
            return Self::from_arguments(&arguments);
        }
        if let Ok(path) = syn::parse2::<LitStr>(stream(arguments[0])) {
            let message = format!("to name a file, write `file = {:?}`", path.value());
            return Err(Error::new(path.span(), message));
        }
        Self::from_text(&tokens)
    }

    /// `file = "…", name = value, …`, in any order.
    fn from_arguments(arguments: &[&[TokenTree]]) -> Result<Self> {
        let (mut file, mut runtime, mut overrides) = (None, None, Vec::new());
        for argument in arguments.iter().filter(|argument| !argument.is_empty()) {
            let is_repeated = if let Some(value) = value_of("file", argument) {
                let path = syn::parse2(stream(value)).map_err(|_| {
                    let message = "expected a path in quotes, as in `file = \"models/root.znn\"`";
                    Error::new_spanned(stream(argument), message)
                })?;
                file.replace(path).is_some()
            } else if let Some(path) = value_of("runtime", argument) {
                runtime.replace(Runtime::parse(&argument[0], path)?).is_some()
            } else {
                overrides.push(Transcript::new(stream(argument)));
                false
            };
            if is_repeated {
                let message = format!("`{}` is given twice", argument[0]);
                return Err(Error::new(argument[0].span(), message));
            }
        }
        let file = file.expect("the caller saw `file =`");
        Ok(Self { model: Model::File(file), overrides, runtime })
    }

    /// The model itself, perhaps after `runtime = path;`.
    fn from_text(tokens: &[TokenTree]) -> Result<Self> {
        let (runtime, text) = match value_of("runtime", tokens) {
            None => (None, tokens),
            Some(rest) => {
                let end = rest.iter().position(|token| is_punct(token, ';')).ok_or_else(|| {
                    Error::new(tokens[0].span(), "`runtime = path` needs a `;` before the model")
                })?;
                (Some(Runtime::parse(&tokens[0], &rest[..end])?), &rest[end + 1..])
            }
        };
        let model = Model::Inline(Transcript::new(stream(text)));
        Ok(Self { model, overrides: Vec::new(), runtime })
    }
}

/// What follows `name =`, if `tokens` start with that.
fn value_of<'a>(name: &str, tokens: &'a [TokenTree]) -> Option<&'a [TokenTree]> {
    match tokens {
        [TokenTree::Ident(word), equals, value @ ..] if word == name && is_punct(equals, '=') => {
            Some(value)
        }
        _ => None,
    }
}

pub fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

pub fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}
