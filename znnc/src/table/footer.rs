//! Recognising the totals and notes that stand below a table.

use super::header::{Layout, Tally};
use super::text::{Record, decode};

/// These mark a total among other words too, as in `Grand total`.
const TOTALS: [&str; 23] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "somme",
    "suma",
    "soma",
    "totale",
    "totaal",
    "summa",
    "yhteensä",
    "razem",
    "celkem",
    "toplam",
    "总计",
    "합계",
    "итого",
    "合计",
    "合計",
    "σ",
];
const STATISTICS: [&str; 17] = [
    "mean",
    "average",
    "avg",
    "median",
    "min",
    "minimum",
    "max",
    "maximum",
    "count",
    "std",
    "stdev",
    "stddev",
    "std dev",
    "standard deviation",
    "mittelwert",
    "moyenne",
    "promedio",
];
/// A label stands at the left, and a wide row should not be searched for one.
const LABEL_COLUMNS: usize = 4;

/// Tells the rows that are no samples if they end the table.
pub(super) struct Footers {
    /// Samples carry labels such as `max`, so these mark nothing.
    samples_have_labels: bool,
    /// Samples start with text, so a word there is nothing unusual.
    samples_start_with_text: bool,
}

impl Footers {
    pub fn new(first_row: &Record) -> Self {
        Self {
            samples_have_labels: label(first_row).is_some(),
            samples_start_with_text: Tally::of(first_row.iter().take(1)).texts > 0,
        }
    }

    /// Takes note that a row which [`matches`](Self::matches) did not end the table.
    pub fn was_sample(&mut self) {
        self.samples_have_labels = true;
    }

    pub fn matches(&self, layout: &Layout, row: &Record) -> bool {
        let time = layout.time.and_then(|column| row.get(column)).unwrap_or_default();
        let is_text = |cell| starts_with_letter(cell) && Tally::of([cell].into_iter()).texts > 0;
        if is_text(time) {
            let is_garbled_stamp = time.iter().any(u8::is_ascii_digit)
                && row.iter().filter(|cell| !cell.is_empty()).count() >= layout.width;
            return !is_garbled_stamp || label(row).is_some();
        }
        let may_have_label = time.is_empty()
            || !self.samples_start_with_text && row.get(0).is_some_and(starts_with_letter);
        may_have_label
            && !self.samples_have_labels
            && label(row).is_some_and(|column| time.is_empty() || column == 0)
    }
}

fn starts_with_letter(cell: &[u8]) -> bool {
    cell.first().is_some_and(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}

/// The column of the row's first word, if that names a total or a statistic.
fn label(row: &Record) -> Option<usize> {
    let mut cells = row.iter().take(LABEL_COLUMNS).enumerate();
    let (column, cell) = cells.find(|(_, cell)| starts_with_letter(cell))?;
    let text = decode(cell).to_lowercase();
    let words: Vec<_> = text.split([' ', ':', '.', '=']).filter(|word| !word.is_empty()).collect();
    (words.iter().any(|word| TOTALS.contains(word)) || STATISTICS.contains(&&*words.join(" ")))
        .then_some(column)
}
