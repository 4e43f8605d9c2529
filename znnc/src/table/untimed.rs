//! Pointing out a column that may be the time, in a table that is read without one.

use super::error::Warning;
use super::header::{Layout, hints_at_time};
use super::number::{Cell, Numbers};
use super::text::Record;
use super::time::{is_calendar, is_unix_time};

/// How many rows show that a column rises evenly.
const ROWS: usize = 8;
/// A row number or a label may stand before the time.
const LEADING_COLUMNS: usize = 3;

/// Watches the first rows of a table that has no time column.
pub(super) struct Lookout {
    /// Those of the leading unused columns that have held nothing but numbers.
    suspects: Vec<Suspect>,
    numbers: Numbers,
    rows: usize,
}

struct Suspect {
    column: usize,
    /// With the row of each, as gaps leave some out.
    values: Vec<(usize, f64)>,
    warning: Warning,
}

impl Lookout {
    /// A warning at once if a name or the first row gives a column away, or else a lookout.
    pub fn new(layout: &Layout, first_row: &Record) -> Result<Self, Warning> {
        let warning = |column, finding: &str| {
            let cause = format!(
                "there is no column `t`, so rows are taken to be tau apart; if {}{finding} is the \
                 time, add --columns t={column}",
                layout.describe(column)
            );
            Warning::new(first_row.place(column), cause)
        };
        let looks_like_time = |&(column, cell): &(usize, &[u8])| {
            let name = layout.names.get(column).filter(|name| !name.is_empty());
            !layout.reads(column)
                && (name.map_or(column == 0, |name| hints_at_time(name))
                    || is_calendar(cell)
                    || fast_float2::parse(cell).is_ok_and(is_unix_time))
        };
        if let Some((column, _)) = first_row.iter().enumerate().find(looks_like_time) {
            return Err(warning(column, ""));
        }
        let suspect = |column| Suspect {
            column,
            values: Vec::new(),
            warning: warning(column, ", which rises evenly,"),
        };
        let leading = (0..LEADING_COLUMNS).take_while(|&column| !layout.reads(column));
        let numbers = Numbers::new(first_row.separator());
        Ok(Self { suspects: leading.map(suspect).collect(), numbers, rows: 0 })
    }

    /// Takes note of a row, and tells whether that makes enough of them.
    pub fn add(&mut self, row: &Record) -> bool {
        self.suspects.retain_mut(|suspect| {
            match self.numbers.read(row.get(suspect.column).unwrap_or_default()) {
                Cell::Number { value, .. } => suspect.values.push((self.rows, value)),
                Cell::Missing(_) => {}
                _ => return false,
            }
            true
        });
        self.rows += 1;
        self.rows >= ROWS
    }

    /// A warning for each column that has risen evenly.
    pub fn verdict(self) -> impl Iterator<Item = Warning> {
        self.suspects.into_iter().filter(Suspect::rises_evenly).map(|suspect| suspect.warning)
    }
}

impl Suspect {
    /// Allows for jitter and a dropout: every step is forward, and most are near the median.
    fn rises_evenly(&self) -> bool {
        let step = |pair: &[(usize, f64)]| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0) as f64;
        let mut steps: Vec<f64> = self.values.windows(2).map(step).collect();
        steps.sort_by(f64::total_cmp);
        let Some(&median) = steps.get(steps.len() / 2) else { return false };
        let near = steps.iter().filter(|&&step| (step - median).abs() <= 0.25 * median).count();
        steps[0] > 0.0 && 3 * near >= 2 * steps.len()
    }
}
