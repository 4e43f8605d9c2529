//! The text that the compiler is given, and places in it.

/// A model's text, with the overrides that go with it.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// What diagnostics call the text: usually its path.
    pub name: String,
    /// The model.
    pub text: String,
    /// Texts of the form `name=value`, each of which replaces a `dim`, a `param` or a setting.
    pub overrides: Vec<String>,
}

impl Source {
    /// A model with no overrides.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), overrides: Vec::new() }
    }

    /// The whole text that spans of `origin` count their bytes in.
    pub fn text_of(&self, origin: Origin) -> &str {
        match origin {
            Origin::Model => &self.text,
            Origin::Override(index) => &self.overrides[index],
        }
    }
}

/// One of the texts of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Origin {
    /// The model itself.
    #[default]
    Model,
    /// The override with this index.
    Override(usize),
}

/// A range of bytes in one of the texts of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The text.
    pub origin: Origin,
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}
