//! Recognising the totals and notes that stand below a table.

use super::header::{Layout, Tally};
use super::text::{Record, decode};

/// These mark a total among other words too, as in `Grand total`.
const TOTALS: [&str; 25] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "zwischensumme",
    "ergebnis",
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
    samples_start_with_number: bool,
}

impl Footers {
    pub fn new(first_row: &Record) -> Self {
        let first_cell = Tally::of(first_row.iter().take(1));
        Self {
            samples_have_labels: label(first_row).is_some(),
            samples_start_with_text: first_cell.texts > 0,
            samples_start_with_number: first_cell.numbers > 0,
        }
    }

    /// Takes note that a row which [`matches`](Self::matches) did not end the table.
    pub fn was_sample(&mut self) {
        self.samples_have_labels = true;
    }

    /// Whether a row that [`matches`](Self::matches) is no sample even if more samples follow.
    pub fn is_subtotal(&self, layout: &Layout, row: &Record) -> bool {
        (layout.time.is_some() || self.samples_start_with_number)
            && label(row).is_some_and(|label| label.is_total)
    }

    pub fn matches(&self, layout: &Layout, row: &Record) -> bool {
        let time = layout.time.and_then(|column| row.get(column)).unwrap_or_default();
        // Such as a rule, `[END]` or `(2 rows)`.
        let is_ornate =
            matches!(time, [b'*' | b'=' | b'_' | b'[' | b'(' | b'<', ..] | [b'-', b'-', ..]);
        if (is_ornate || starts_with_letter(time)) && Tally::of([time].into_iter()).texts > 0 {
            let is_garbled_stamp = time.iter().any(u8::is_ascii_digit)
                && row.iter().filter(|cell| !cell.is_empty()).count() >= layout.width;
            return !is_garbled_stamp || label(row).is_some();
        }
        let may_have_label = time.is_empty()
            || !self.samples_start_with_text && row.get(0).is_some_and(starts_with_letter);
        may_have_label
            && !self.samples_have_labels
            && label(row).is_some_and(|label| time.is_empty() || label.column == 0)
    }
}

fn starts_with_letter(cell: &[u8]) -> bool {
    cell.first().is_some_and(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}

struct Label {
    column: usize,
    /// It names a total, and not a statistic.
    is_total: bool,
}

/// The row's first word, if that names a total or a statistic.
fn label(row: &Record) -> Option<Label> {
    let mut cells = row.iter().take(LABEL_COLUMNS).enumerate();
    let (column, cell) = cells.find(|(_, cell)| starts_with_letter(cell))?;
    let text = decode(cell).to_lowercase();
    // Below a single column, the label and its number share a cell.
    let name = text.split([',', ';', '|', ':', '=']).next()?;
    let words: Vec<_> = name.split([' ', '.', '-']).filter(|word| !word.is_empty()).collect();
    let is_total = words.iter().any(|word| TOTALS.contains(word));
    (is_total || STATISTICS.contains(&&*words.join(" "))).then_some(Label { column, is_total })
}
