//! A header's names, and matching them despite case, spaces and units.

use std::collections::HashMap;

use crate::table::error::{Error, Place, quote};
use crate::table::text::{Record, Separator, decode};

/// A line taken as the names of the columns.
pub struct Header {
    pub record: Record,
    pub names: Vec<String>,
    /// The character that makes its line a comment.
    pub marker: Option<u8>,
    /// The cell of `record` at which each name starts.
    cells: Vec<usize>,
}

impl Header {
    pub fn new(record: Record) -> Self {
        let (mut names, mut cells) = (Vec::<String>::new(), Vec::new());
        for (index, cell) in record.iter().enumerate() {
            let cell = decode(cell);
            let name = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            match names.last_mut() {
                // `Time (s)` is one name even between blanks.
                Some(last)
                    if record.separator() == Separator::Blanks && name.starts_with(['(', '[']) =>
                {
                    last.extend([" ", name]);
                }
                _ => {
                    names.push(name.to_owned());
                    cells.push(index);
                }
            }
        }
        Self { record, names, marker: None, cells }
    }

    /// The header of a file that has none: as wide as `row`, with empty names.
    pub fn unnamed(row: Record) -> Self {
        let (names, cells) = (vec![String::new(); row.len()], (0..row.len()).collect());
        Self { record: row, names, marker: None, cells }
    }

    /// The number of columns, without the empty ones that a trailing separator makes.
    pub fn width(&self) -> usize {
        let filled = |&cell: &usize| self.record.get(cell).is_some_and(|text| !text.is_empty());
        self.cells.iter().rposition(filled).map_or(0, |last| last + 1)
    }

    pub fn place(&self, column: usize) -> Place {
        self.record.place(self.cells.get(column).copied().unwrap_or(usize::MAX))
    }

    /// The column of each `wanted` name, by the strictest spelling that finds it.
    ///
    /// A column that is `taken`, or becomes so, is not matched loosely: `A` never stands in for
    /// `a` when both are wanted.
    pub fn find(&self, wanted: &[&str], taken: &mut [bool]) -> Result<Vec<Option<usize>>, Error> {
        type Spelling = fn(&str) -> String;
        // How the header's names, and the wanted ones, are spelled in each round.
        const ROUNDS: [(Spelling, Spelling); 5] = [
            (str::to_owned, str::to_owned),
            (words, words),
            (|name| words(split_unit(name).0), words),
            (key, key),
            (bare_key, key),
        ];
        let mut found = vec![None; wanted.len()];
        for (round, (spell_ours, spell_wanted)) in ROUNDS.into_iter().enumerate() {
            if !found.contains(&None) {
                break;
            }
            let mut index = HashMap::<String, (usize, Option<usize>)>::new();
            for (column, name) in self.names.iter().enumerate() {
                if round == 0 || !taken[column] {
                    let entry = index.entry(spell_ours(name));
                    entry.and_modify(|(_, twin)| *twin = Some(column)).or_insert((column, None));
                }
            }
            for (name, found) in wanted.iter().zip(&mut found).filter(|(_, found)| found.is_none())
            {
                match index.get(&spell_wanted(name)) {
                    Some(&(first, Some(twin))) => return Err(self.ambiguous(name, first, twin)),
                    Some(&(column, None)) if round == 0 || !taken[column] => {
                        (*found, taken[column]) = (Some(column), true);
                    }
                    _ => {}
                }
            }
        }
        Ok(found)
    }

    pub fn ambiguous(&self, name: &str, first: usize, second: usize) -> Error {
        let cause = format!(
            "{} is ambiguous: it may be {} at position {first} or {} at position {second}; \
             rename one, or choose by position with --columns",
            quote(name),
            quote(&self.names[first]),
            quote(&self.names[second]),
        );
        Error::data(self.place(second), cause)
    }
}

/// `name` with its words joined by underscores: `A (0, 1)` is `A_0_1`.
fn words(name: &str) -> String {
    let between = |c: char| c.is_whitespace() || "_.,()[]".contains(c);
    name.split(between).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// The words of `name`, in lower case.
pub fn key(name: &str) -> String {
    words(name).to_lowercase()
}

/// The [`key`] of `name` without its unit.
pub fn bare_key(name: &str) -> String {
    key(split_unit(name).0)
}

/// Splits `speed (m/s)` into name and unit. Brackets that hold only indices are no unit.
pub fn split_unit(name: &str) -> (&str, Option<&str>) {
    name.strip_suffix([')', ']'])
        .and_then(|open| open.rsplit_once(['(', '[']))
        .filter(|(_, unit)| unit.chars().any(|c| !c.is_ascii_digit() && !", ".contains(c)))
        .map_or((name, None), |(name, unit)| (name, Some(unit)))
}

/// The one of `names` that is spelled most like `wanted`, the first of equals.
pub fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let start = |name: &str| name.chars().take(40).collect::<String>().to_lowercase();
    let wanted = start(wanted);
    let unlikeness =
        |name: &&str| 1.0 - strsim::normalized_damerau_levenshtein(&wanted, &start(name));
    let scored = names.filter(|name| !name.is_empty()).map(|name| (unlikeness(&name), name));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}
