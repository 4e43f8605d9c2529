//! A text as a list of tokens, for exact spans and for looking around a mistake.

use super::Parsed;
use super::grammar::{self, Pair, Rule};
use crate::source::{Origin, Span};

/// A name, a number or a symbol; or, with no text, the end.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Rule,
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.kind == Rule::name
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, Rule::number | Rule::imaginary)
    }

    pub fn is_end(&self) -> bool {
        self.kind == Rule::EOI
    }

    /// Whether an operand can start with this token, other than by a sign.
    pub fn starts_operand(&self) -> bool {
        self.is_name() || self.is_number() || matches!(self.text, "(" | "[")
    }

    /// Whether an operand can end with this token.
    pub fn ends_operand(&self) -> bool {
        self.is_name() || self.is_number() || matches!(self.text, ")" | "]" | "'")
    }

    /// Whether `next` follows with nothing in between.
    pub fn touches(&self, next: &Token) -> bool {
        self.span.end == next.span.start
    }

    /// The token as a message names it.
    pub fn quoted(&self) -> String {
        const LONGEST: usize = 40;
        match self.text.char_indices().nth(LONGEST) {
            _ if self.is_end() => "the end of the text".to_owned(),
            Some((cut, _)) => format!("`{}…`", &self.text[..cut]),
            None => format!("`{}`", self.text),
        }
    }
}

/// The tokens of a text, and its `///` comments.
pub struct Tokens<'a> {
    text: &'a str,
    list: Vec<Token<'a>>,
    docs: Vec<Token<'a>>,
    /// Stands just after the last token, so that a message about it shows that line.
    end: Token<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, origin: Origin) -> Parsed<Self> {
        let token = |pair: Pair<'a>| {
            let span = Span { origin, start: pair.as_span().start(), end: pair.as_span().end() };
            Token { kind: pair.as_rule(), text: pair.as_str(), span }
        };
        let all = grammar::run(Rule::tokens, text, origin)?.into_inner().map(token);
        let (docs, list): (Vec<_>, Vec<_>) = all.partition(|token| token.kind == Rule::doc);
        let end = list.last().map_or(0, |last| last.span.end);
        let end = Token { kind: Rule::EOI, text: "", span: Span { origin, start: end, end } };
        Ok(Self { text, list, docs, end })
    }

    pub fn origin(&self) -> Origin {
        self.end.span.origin
    }

    pub fn all(&self) -> &[Token<'a>] {
        &self.list
    }

    /// The token at `index`, or the end.
    pub fn get(&self, index: usize) -> Token<'a> {
        self.list.get(index).copied().unwrap_or(self.end)
    }

    /// The token before the one at `index`, or the end if there is none.
    pub fn before(&self, index: usize) -> Token<'a> {
        index.checked_sub(1).map_or(self.end, |previous| self.get(previous))
    }

    /// The index of the first token of `pair`.
    pub fn index_of(&self, pair: &Pair) -> usize {
        self.index_from(pair.as_span().start())
    }

    /// The index of the first token at or after the byte `offset`.
    pub fn index_from(&self, offset: usize) -> usize {
        self.list.partition_point(|token| token.span.start < offset)
    }

    /// The place of `pair`, without the spaces and comments that pest leaves at its end.
    pub fn span(&self, pair: &Pair) -> Span {
        let last = self.before(self.index_from(pair.as_span().end()));
        self.get(self.index_of(pair)).span.to(last.span)
    }

    /// Whether a line break parts the token at `index` from the one before.
    pub fn starts_line(&self, index: usize) -> bool {
        let gap = self.before(index).span.end..self.get(index).span.start;
        self.text.get(gap).is_some_and(|gap| gap.contains(['\n', '\r']))
    }

    /// The lines of the `///` comments just before `pair`.
    pub fn docs(&self, pair: &Pair) -> Vec<String> {
        let index = self.index_of(pair);
        let from = if index == 0 { 0 } else { self.before(index).span.end };
        let docs = &self.docs[self.docs.partition_point(|doc| doc.span.start < from)..];
        docs.iter()
            .take_while(|doc| doc.span.start < pair.as_span().start())
            .map(|doc| &doc.text["///".len()..])
            .map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end().to_owned())
            .collect()
    }
}
