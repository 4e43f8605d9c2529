//! What the compiler has to say about a model: where, why, and what to do.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{Origin, Source, Span};

/// Whether a diagnostic stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The model cannot be compiled.
    Error,
    /// The model compiles, but may not be what was meant.
    Warning,
}

/// One fault in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Whether it stops the compilation.
    pub severity: Severity,
    /// Why this is a fault. It stands alone, as the macro cannot always show the labels.
    pub message: String,
    /// Where the fault is.
    pub span: Span,
    /// Remarks on places that take part in it.
    pub labels: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, message, span, labels: Vec::new(), help: None }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// Adds a remark on another place.
    #[must_use]
    pub fn label(mut self, span: Span, remark: impl Into<String>) -> Self {
        self.labels.push((span, remark.into()));
        self
    }

    /// Says what to do.
    #[must_use]
    pub fn help(mut self, advice: impl Into<String>) -> Self {
        self.help = Some(advice.into());
        self
    }

    /// The diagnostic as a terminal shows it: `file:line:column`, the line, and a caret under it.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        let mut origins = vec![self.span.origin];
        for (span, _) in &self.labels {
            if !origins.contains(&span.origin) {
                origins.push(span.origin);
            }
        }
        for origin in origins {
            group = group.element(self.snippet(source, origin));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(printable(help)));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }

    /// One of the source's texts, with this diagnostic's marks in it.
    fn snippet<'a>(&self, source: &Source, origin: Origin) -> Snippet<'a, Annotation<'a>> {
        let text = source.text_of(origin);
        let boundary =
            |offset: usize| (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let range = |span: Span| {
            let start = boundary(span.start).unwrap_or(0);
            start..boundary(span.end).unwrap_or(0).max(start)
        };
        // A label on the fault itself goes on its carets.
        let is_labelled = self.labels.iter().any(|(span, _)| *span == self.span);
        let carets = (!is_labelled).then_some((self.span, None));
        let labels = self.labels.iter().map(|(span, remark)| (*span, Some(printable(remark))));
        let marks = carets.into_iter().chain(labels).filter(|(span, _)| span.origin == origin);
        let marks = marks.map(|(span, remark)| {
            let kind =
                if span == self.span { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(range(span)).label(remark)
        });
        Snippet::source(printable(text)).path(printable(source.name_of(origin))).annotations(marks)
    }
}

/// Replaces what a terminal would act on, and keeps every byte offset.
fn printable(text: &str) -> String {
    let replace = |(at, character): (usize, char)| match character {
        '\r' if text[at..].starts_with("\r\n") => '\r',
        '\r' | '\n' => '\n',
        '\t' => '\t',
        _ if character.is_ascii_control() => '?',
        _ if character.is_control() => '¿',
        _ => character,
    };
    text.char_indices().map(replace).collect()
}
