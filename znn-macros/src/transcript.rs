//! Writes Rust's tokens as a model's text, and remembers where each came from.

use std::ops::Range;

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use syn::LitStr;

use crate::invocation::{is_punct, stream};

/// The text of some tokens.
///
/// Its spacing does not depend on the user's, which other macros may have lost: `+` and `-` always
/// have a space after them, so the parser never takes `[a -b]` for a missing comma.
pub struct Transcript {
    text: String,
    pieces: Vec<(Range<usize>, Span)>,
}

/// What is still to be written.
enum Work {
    Token(TokenTree),
    Bracket(&'static str, Span),
}

impl Transcript {
    pub fn new(tokens: TokenStream) -> Self {
        let mut transcript = Self { text: String::new(), pieces: Vec::new() };
        // A stack, not recursion: how deep brackets may go is for the parser to say.
        let mut stack = Vec::new();
        push_all(&mut stack, tokens);
        let mut previous = None;
        while let Some(work) = stack.pop() {
            let before = previous.take();
            match work {
                Work::Bracket(text, span) => {
                    transcript.write(text, span, !matches!(text, ")" | "]"))
                }
                Work::Token(TokenTree::Group(group)) => open(&mut stack, &group),
                Work::Token(token) => {
                    if let Some(doc) = is_punct(&token, '#').then(|| take_doc(&mut stack)).flatten()
                    {
                        transcript.text.push_str(&doc);
                        continue;
                    }
                    let text = token.to_string();
                    let spaced = before.is_none_or(|before| !is_glued(&before, &token));
                    let spaced = spaced
                        && !matches!(&*text, "," | ";")
                        && !transcript.text.ends_with(['(', '[']);
                    transcript.write(
                        text.strip_prefix("r#").unwrap_or(&text),
                        token.span(),
                        spaced,
                    );
                    previous = Some(token);
                }
            }
        }
        transcript
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The first and last tokens in a range of the text; for a gap, the token before it.
    pub fn tokens_at(&self, bytes: Range<usize>) -> [Span; 2] {
        let first = self.pieces.partition_point(|(piece, _)| piece.end <= bytes.start);
        let last =
            self.pieces.partition_point(|(piece, _)| piece.start < bytes.end).saturating_sub(1);
        let span =
            |index: usize| self.pieces.get(index).map_or_else(Span::call_site, |piece| piece.1);
        [span(first.min(last)), span(last)]
    }

    fn write(&mut self, piece: &str, span: Span, spaced: bool) {
        if spaced && !self.text.is_empty() {
            self.text.push(' ');
        }
        let start = self.text.len();
        self.text.push_str(piece);
        self.pieces.push((start..self.text.len(), span));
    }
}

fn push_all(stack: &mut Vec<Work>, tokens: TokenStream) {
    let start = stack.len();
    stack.extend(tokens.into_iter().map(Work::Token));
    stack[start..].reverse();
}

fn open(stack: &mut Vec<Work>, group: &Group) {
    let (opener, closer) = match group.delimiter() {
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::None if !needs_parentheses(group) => return push_all(stack, group.stream()),
        Delimiter::None | Delimiter::Parenthesis => ("(", ")"),
    };
    stack.push(Work::Bracket(closer, group.span_close()));
    push_all(stack, group.stream());
    stack.push(Work::Bracket(opener, group.span_open()));
}

/// Whether a `macro_rules!` fragment is an expression that its neighbours could take apart.
fn needs_parentheses(fragment: &Group) -> bool {
    let tokens: Vec<_> = fragment.stream().into_iter().collect();
    let is_range = tokens.windows(2).any(|pair| pair.iter().all(|token| is_punct(token, '.')));
    let is_statement = tokens.iter().any(|token| is_punct(token, '=') || is_punct(token, ';'));
    match &tokens[..] {
        // After `^`, these would be transposes.
        [TokenTree::Ident(name)] => name == "T" || name == "H",
        // Without them, the dot of `2.` could join an operator outside the fragment.
        [TokenTree::Literal(number)] => number.to_string().ends_with('.'),
        [] | [_] => false,
        _ => !is_range && !is_statement,
    }
}

/// Whether two of Rust's tokens are one in a model, or the two halves of `2.*`.
fn is_glued(first: &TokenTree, second: &TokenTree) -> bool {
    match (first, second) {
        (TokenTree::Punct(punct), TokenTree::Punct(_)) => {
            punct.spacing() == Spacing::Joint && !matches!(punct.as_char(), '+' | '-' | '/')
        }
        (TokenTree::Literal(number), TokenTree::Punct(_)) if number.to_string().ends_with('.') => {
            !are_apart(first, second)
        }
        (TokenTree::Punct(dot), TokenTree::Literal(_)) if dot.as_char() == '.' => {
            !are_apart(first, second)
        }
        _ => false,
    }
}

/// Whether something is known to stand between two tokens in the user's file.
fn are_apart(first: &TokenTree, second: &TokenTree) -> bool {
    if !proc_macro::is_available() {
        return false;
    }
    let place = |span: proc_macro::Span| (span.line(), span.column());
    let (first, second) = (first.span().unwrap(), place(second.span().unwrap()));
    // Tokens that another macro made up share one place, which tells nothing.
    second != place(first.end()) && second != place(first)
}

/// After a `#`, takes the rest of a doc attribute off the stack, and gives it as comment lines.
fn take_doc(stack: &mut Vec<Work>) -> Option<String> {
    let (marker, attribute, length) = match &stack[..] {
        [.., Work::Token(TokenTree::Group(attribute))] => ("///", attribute, 1),
        [.., Work::Token(TokenTree::Group(attribute)), Work::Token(bang)]
            if is_punct(bang, '!') =>
        {
            ("//!", attribute, 2)
        }
        _ => return None,
    };
    let mut tokens: Vec<_> = attribute.stream().into_iter().collect();
    while let [TokenTree::Group(fragment)] = &tokens[..] {
        tokens = fragment.stream().into_iter().collect();
    }
    let doc: LitStr = match &tokens[..] {
        [TokenTree::Ident(name), _, text @ ..] if name == "doc" => {
            syn::parse2(stream(text)).ok()?
        }
        _ => return None,
    };
    stack.truncate(stack.len() - length);
    let comment = |line: &str| format!("\n{marker} {}\n", line.strip_prefix(' ').unwrap_or(line));
    Some(doc.value().split(['\n', '\r']).map(comment).collect())
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    fn text_of(rust: &str) -> String {
        Transcript::new(rust.parse().unwrap()).text
    }

    #[test]
    fn dots_stay_with_their_operators() {
        assert_eq!(text_of("A.^2.*B + 1./x - 2.^-x"), "A .^ 2.* B + 1./ x - 2.^- x");
        assert_eq!(text_of("x[0..3, ..n]*.5"), "x [0 ..3, .. n] *.5");
    }

    #[test]
    fn literals_and_names_are_as_written() {
        assert_eq!(text_of("4_5 1e-3 2i 1e-3i r#type θ"), "4_5 1e-3 2i 1e-3i type θ");
    }

    #[test]
    fn a_sign_never_looks_like_a_new_entry() {
        assert_eq!(text_of("[a -b, a --b, a -.5, a -(b)]"), "[a - b, a - - b, a - .5, a - (b)]");
    }

    #[test]
    fn docs_become_comments_that_hold_all_their_text() {
        assert_eq!(text_of("/// A \"b\" \\\nx"), "\n/// A \"b\" \\\n x");
        assert_eq!(
            text_of(r#"#[doc = "/a\nx = 1;"] #![doc = "b"]"#),
            "\n/// /a\n\n/// x = 1;\n\n//! b\n"
        );
    }

    #[test]
    fn fragments_keep_their_grouping() {
        let [sum, name, label, range, equation, dotted] =
            ["a + b", "T", "4_5", "0..2", "x = 1", "2."]
                .map(|text| Group::new(Delimiter::None, text.parse().unwrap()));
        let text =
            Transcript::new(quote!(2 * #sum ^ #name, #label, #range, #equation, #dotted * x)).text;
        assert_eq!(text, "2 * (a + b) ^ (T), 4_5, 0 ..2, x = 1, (2.) * x");
    }
}
