//! The built-in look-ahead formulas.

use super::LookAhead;

pub(super) struct Row {
    pub name: &'static str,
    pub source: &'static str,
    /// Stored so that starting a tracker needs no search.
    pub best_h: f64,
    /// In lowest terms, with the first entry positive.
    pub numerator: &'static [i64],
}

/// The rows marked `search` are the output of `znnc formulas find`.
#[rustfmt::skip]
pub(super) const ROWS: &[Row] = &[
    row("euler", "Euler", 1.0, &[1, -1]),
    row("2_3", "Uhlig", 0.074249, &[8, 1, -6, -5, 2]),
    row("1_3", "search", 0.64891, &[400, -207, -124, -69]),
    row("2_4", "search", 0.4493, &[20000, -2141, -10398, -9737, 1010, 1266]),
    row("3_4", "search", 0.12844, &[30000, 18019, -32742, -29856, 11636, 6237, -3294]),
    row("3_5", "search", 0.35538, &[10000, 2262, -6255, -9116, 1106, 2592, -227, -362]),
    row("4_5", "search", 0.062457, &[120000, 100271, -132480, -172272, 41740, 82365, -27576, -22140, 10092]),
    row("4_6", "search", 0.17886, &[60000, 29353, -43422, -71556, -1630, 35475, 3222, -12648, -954, 2160]),
    row("5_7", "search", 0.17123, &[100000, 76061, -80090, -162740, -2970, 95125, 20674, -50560, -14510, 19170, 3200, -3360]),
    row("taylor_zhang", "Taylor–Zhang, 2015", 0.24008, &[2, -3, 2, -1]),
    row("qiu", "Qiu et al., 2019", 0.23596, &[13, -6, -2, -4, -3, 2]),
    row("wu", "Wu et al., 2020", 0.19375, &[1000, -51, -400, -600, -200, 175, 176, -100]),
    row("chen", "Chen, Kang and Zhang, 2023", 0.06753, &[529200, 90583, -317520, -317520, -127008, 0, 190512, 70560, -149040, 14553, 15680]),
];

pub(super) fn row_of(formula: &LookAhead) -> Option<&'static Row> {
    ROWS.iter().find(|row| row.numerator == formula.numerator())
}

const fn row(
    name: &'static str,
    source: &'static str,
    best_h: f64,
    numerator: &'static [i64],
) -> Row {
    Row { name, source, best_h, numerator }
}
