//! What is checked on the bare tokens, before the parser recurses.

use super::grammar::Rule;
use super::tokens::{Token, Tokens};
use super::{MAX_DEPTH, Parsed, foreign};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// Refuses foreign symbols, and brackets that do not pair up or that nest too deeply.
pub fn check(tokens: &Tokens) -> Parsed<()> {
    let mut open = Vec::new();
    for (index, token) in tokens.all().iter().enumerate() {
        match token.text {
            _ if token.kind == Rule::open_comment => {
                let span = Span { end: token.span.start + "/*".len(), ..token.span };
                return Err(Diagnostic::error(span, "this comment is never closed")
                    .help("end it with `*/`; each `/*` inside it needs one too"));
            }
            // The model's own braces are not counted.
            "(" | "[" | "{" if open.len() > MAX_DEPTH => return Err(too_deep(token.span)),
            "(" | "[" | "{" => open.push(token),
            ")" | "]" | "}" => close(open.pop(), token)?,
            _ => foreign::check(tokens, index)?,
        }
    }
    open.pop().map_or(Ok(()), |opener| Err(unclosed(opener)))
}

/// The error for nesting beyond [`MAX_DEPTH`].
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this expression is nested more than {MAX_DEPTH} deep"))
        .help("name its inner parts with `let`")
}

fn close(opener: Option<&Token>, closer: &Token) -> Parsed<()> {
    match opener {
        Some(opener) if partner(opener) == closer.text => Ok(()),
        Some(opener) if closer.text == "}" => Err(unclosed(opener)),
        Some(opener) if opener.text != "{" => {
            let message = format!("expected `{}`, found `{}`", partner(opener), closer.text);
            Err(Diagnostic::error(closer.span, message).label(opener.span, "this is still open"))
        }
        _ => Err(Diagnostic::error(closer.span, format!("this `{}` closes nothing", closer.text))
            .help("remove it, or add the bracket that opens it")),
    }
}

fn unclosed(opener: &Token) -> Diagnostic {
    Diagnostic::error(opener.span, format!("this `{}` is never closed", opener.text))
        .help(format!("add the missing `{}`", partner(opener)))
}

fn partner(opener: &Token) -> &'static str {
    match opener.text {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}
