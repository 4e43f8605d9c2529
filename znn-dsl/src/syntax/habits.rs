//! The usual ways of missing the grammar, each with a message of its own.

use std::ops::Range;

use super::grammar::Rule;
use super::keywords::{self, QUALIFIERS};
use super::tokens::{Token, Tokens};
use crate::diagnostic::Diagnostic;
use crate::source::{Origin, Span};

/// The first place where a text does not fit the grammar.
pub struct Mistake<'a> {
    pub tokens: &'a Tokens<'a>,
    /// The `no_…` rule that matched.
    pub missing: Rule,
    /// The byte at which it matched.
    pub offset: usize,
    /// The index of the token that does not fit.
    pub at: usize,
    /// The index of the first token of its statement; outside a statement, `at`.
    pub start: usize,
}

impl<'a> Mistake<'a> {
    pub fn found(&self) -> Token<'a> {
        self.tokens.get(self.at)
    }

    pub fn previous(&self) -> Token<'a> {
        self.tokens.before(self.at)
    }

    pub fn first(&self) -> Token<'a> {
        self.tokens.get(self.start)
    }

    /// Whether only the statement's first token fits.
    pub fn is_second(&self) -> bool {
        self.at == self.start + 1
    }

    /// The message for this mistake, if it is a usual one.
    pub fn recognise(&self) -> Option<Diagnostic> {
        self.wrapper()
            .or_else(|| self.statement_word())
            .or_else(|| self.declaration())
            .or_else(|| self.number())
            .or_else(|| self.semicolon())
            .or_else(|| self.side_by_side())
    }

    /// No `model Name { }`, or two.
    fn wrapper(&self) -> Option<Diagnostic> {
        let found = self.found();
        let (message, help) = match self.missing {
            Rule::no_model if found.is_end() => (
                "there is no model here",
                "write one like `model Root { unknown x; x^3 = 1 + t; }`",
            ),
            Rule::no_model if keywords::nearest(found.text, ["model"]).is_some() => {
                return Some(misspelt(found, "model"));
            }
            Rule::no_model if found.text == "pub" => {
                ("unexpected `pub`", "remove it: a tracker is always public")
            }
            Rule::no_model => ("expected `model`", "put the statements inside `model Name { … }`"),
            Rule::no_end if found.text == "model" && self.tokens.origin() == Origin::Model => {
                ("this is a second model", "give each model a file, or a `znn_model!`, of its own")
            }
            _ => return None,
        };
        Some(Diagnostic::error(found.span, message).help(help))
    }

    /// A statement that starts with a word which is not a keyword, and so was read as an equation.
    fn statement_word(&self) -> Option<Diagnostic> {
        let (first, second) = (self.first(), self.tokens.get(self.start + 1));
        if self.missing != Rule::no_comparison || keywords::example(first.text).is_some() {
            return None;
        }
        if matches!((first.text, second.text), ("subject", "to") | ("such", "that")) {
            let message = format!("`{} {}` is not needed", first.text, second.text);
            return Some(Diagnostic::error(first.span.to(second.span), message).help(
                "remove it: every equation and inequality is a constraint of the objective",
            ));
        }
        let stands_alone = first.is_name() && self.is_second();
        // `minimise (x - 1)^2;` reads as a call, up to its semicolon.
        let keyword = keywords::statement_like(first.text)
            .filter(|keyword| stands_alone || matches!(*keyword, "minimize" | "maximize"));
        match keyword {
            Some(keyword) => Some(misspelt(first, keyword)),
            None if stands_alone && second.text == ":" => Some(
                Diagnostic::error(
                    first.span,
                    format!("expected a keyword before {}", first.quoted()),
                )
                .help("a declaration starts with `input`, `unknown` or `param`"),
            ),
            None if stands_alone && second.is_name() && first.text.chars().count() > 2 => Some(
                Diagnostic::error(first.span, format!("{} starts no statement", first.quoted()))
                    .help(
                        "a statement is an equation, or starts with `dim`, `input`, `param`, \
                         `let`, `fn`, `unknown`, `minimize`, `maximize`, `output` or `set`; \
                         a product needs `*`",
                    ),
            ),
            None => None,
        }
    }

    /// What goes wrong around the type of an `input` or an `unknown`.
    fn declaration(&self) -> Option<Diagnostic> {
        let (keyword, found) = (self.first().text, self.found());
        let at_end = self.missing == Rule::no_semicolon && matches!(keyword, "input" | "unknown");
        if !(at_end || self.missing == Rule::no_type) || self.tokens.starts_line(self.at) {
            return None;
        }
        let so_far = &self.tokens.all()[self.start..self.at];
        let has = |text| so_far.iter().any(|token| token.text == text);
        let help = match found.text {
            _ if has("from") => return None,
            "," => format!("names of another type need an `{keyword}` statement of their own"),
            "=" if keyword == "unknown" => "a first guess is written `from …`".to_owned(),
            "=" => "an input is sampled; for a fixed value write `param` or `let`".to_owned(),
            "from" => "only an `unknown` has a first guess".to_owned(),
            "with" => "only an `input` comes `with rate`".to_owned(),
            word if !has(":") && (word == "[" || QUALIFIERS.contains(&word)) => {
                "put `:` before the type".to_owned()
            }
            word if QUALIFIERS.contains(&word) => "the type comes before `with rate`".to_owned(),
            word if found.is_name() && keywords::example(word).is_none() => {
                match keywords::nearest(word, QUALIFIERS.into_iter().chain(["from", "with"])) {
                    Some(known) => return Some(misspelt(found, known)),
                    None if !has(":") => "put commas between the names".to_owned(),
                    None if !at_end => return None,
                    None => format!("after the shape may come `{}`", QUALIFIERS.join("`, `")),
                }
            }
            _ => return None,
        };
        let message = format!("unexpected {} in this declaration", found.quoted());
        Some(Diagnostic::error(found.span, message).help(help))
    }

    /// Letters stuck to a number.
    fn number(&self) -> Option<Diagnostic> {
        let (previous, found) = (self.previous(), self.found());
        // The grammar stops after the `1` of `1_000`, in the middle of a token.
        let is_inside = self.offset < previous.span.end;
        let (span, help) = if previous.kind == Rule::label && is_inside {
            (previous.span, "write a number without `_`; `4_5` names a formula only after `set`")
        } else if previous.kind == Rule::number && previous.touches(&found) {
            let help = match found.text {
                "j" | "J" | "im" => "an imaginary number ends in `i`, as in `2i`",
                "f32" | "f64" => "leave the suffix out; `set precision = f32;` chooses the type",
                _ => return None,
            };
            (previous.span.to(found.span), help)
        } else {
            return None;
        };
        Some(Diagnostic::error(span, "this is not a number").help(help))
    }

    /// A statement that runs on into the next.
    fn semicolon(&self) -> Option<Diagnostic> {
        if self.missing != Rule::no_semicolon {
            return None;
        }
        let found = self.found();
        let next_starts = keywords::example(found.text).is_some() || found.text == "}";
        if next_starts || self.tokens.starts_line(self.at) {
            return Some(missing_semicolon(self.tokens, self.at));
        }
        let is_relation = matches!(found.text, "=" | "<=" | ">=");
        is_relation.then(|| swallowed_line(self.tokens, self.start..self.at)).flatten()
    }

    /// Two operands with nothing between them.
    fn side_by_side(&self) -> Option<Diagnostic> {
        let (previous, found) = (self.previous(), self.found());
        let is_keyword = self.is_second() && keywords::example(previous.text).is_some();
        if !previous.ends_operand() || !found.starts_operand() || is_keyword {
            return None;
        }
        let (what, help) = match self.missing {
            Rule::no_entry if previous.touches(&found) => ("an operator", PRODUCT),
            Rule::no_entry if self.tokens.starts_line(self.at) => {
                ("`;` or `,`", "a line break does not end a row: write `[1, 2; 3, 4]`")
            }
            Rule::no_entry => ("`,`", "entries in a row need commas: `[1, 2; 3, 4]`"),
            Rule::no_argument | Rule::no_index | Rule::no_size if !previous.touches(&found) => {
                ("`,` or an operator", PRODUCT)
            }
            Rule::no_semicolon if found.text == "with" => return None,
            Rule::no_end if self.tokens.origin() == Origin::Model => return None,
            Rule::no_comparison if keywords::example(self.first().text).is_some() => return None,
            Rule::no_argument
            | Rule::no_index
            | Rule::no_parenthesis
            | Rule::no_comparison
            | Rule::no_semicolon
            | Rule::no_end => ("an operator", PRODUCT),
            _ => return None,
        };
        let message =
            format!("expected {what} between {} and {}", previous.quoted(), found.quoted());
        Some(Diagnostic::error(found.span, message).help(help))
    }
}

const PRODUCT: &str = "a product is written with `*`, as in `2*x`";

/// Finds a line, such as `-1 <= x`, that was read as going on from one which lacks its `;`.
pub fn swallowed_line(tokens: &Tokens, indices: Range<usize>) -> Option<Diagnostic> {
    let line = indices.skip(1).rfind(|&index| tokens.starts_line(index))?;
    let goes_on = matches!(tokens.get(line).text, "-" | "(" | "[");
    (goes_on && tokens.before(line).ends_operand()).then(|| missing_semicolon(tokens, line))
}

/// The error for a `;` that is missing before the token at `index`.
fn missing_semicolon(tokens: &Tokens, index: usize) -> Diagnostic {
    let last = tokens.before(index);
    let end = Span { start: last.span.end, ..last.span };
    Diagnostic::error(end, format!("expected `;` after {}", last.quoted()))
        .help("every statement ends with `;`")
}

fn misspelt(word: Token, meant: &str) -> Diagnostic {
    Diagnostic::error(word.span, format!("{} is not a keyword", word.quoted()))
        .help(format!("did you mean `{meant}`?"))
}
