//! The `--columns NAME=COL,COL,…` option.

use std::str::FromStr;

use super::error::{Error, quote};

/// The columns that hold one signal, or the time `t`, as parsed from `NAME=COL,COL,…`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mapping {
    pub(super) name: String,
    pub(super) columns: Vec<Selector>,
}

/// A way to point at a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Selector {
    Name(String),
    Position(usize),
}

impl Selector {
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Position(_) => None,
        }
    }
}

impl FromStr for Mapping {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = || {
            Error::usage(format!(
                "{} is not of the form NAME=COL,COL,…, as in `p=tx,ty,tz` or `t=0`",
                quote(text)
            ))
        };
        let (name, list) = text.split_once('=').ok_or_else(malformed)?;
        let columns: Vec<&str> = split_list(list).map(str::trim).collect();
        if name.trim().is_empty() || columns.contains(&"") {
            return Err(malformed());
        }
        Ok(Self {
            name: name.trim().to_owned(),
            columns: columns.into_iter().map(selector).collect(),
        })
    }
}

/// Splits at the commas that are outside brackets and quotes, since `A(0,1)` is one name.
fn split_list(list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quoted) = (0_usize, false);
    list.split(move |c| {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' if !quoted => depth += 1,
            ')' | ']' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == ',' && depth == 0 && !quoted
    })
}

fn selector(text: &str) -> Selector {
    match text.parse::<u32>() {
        Ok(position) => Selector::Position(position as usize),
        Err(_) => Selector::Name(text.trim_matches('"').to_owned()),
    }
}
