//! Numbers as people and spreadsheets write them.

use super::missing::is_missing;
use super::text::{Separator, decode};

/// What a cell holds.
#[derive(Debug)]
pub(super) enum Cell<'a> {
    /// A finite number, and its spelling with a decimal point and no grouping.
    Number {
        value: f64,
        decimal: &'a [u8],
    },
    /// No usable sample: NaN or an infinity.
    Missing(f64),
    /// Such as `1,234`, in a file that does not show what the mark means. It holds the end
    /// of a sentence that says so.
    Ambiguous(&'static str),
    Text,
}

const EITHER_MARK: &str = "is ambiguous, as its mark may set off decimals or thousands: save the \
    file with one decimal mark and no thousands separators";
const LATE_COMMA: &str = "has a decimal comma, so points above that were read as decimal may have \
    set off thousands: save the file with one decimal mark and no thousands separators";

/// Reads the numbers of one file, and learns its decimal mark from those that leave no doubt.
#[derive(Debug)]
pub(super) struct Numbers {
    separator: Separator,
    mark: Option<u8>,
    /// The point of a number like `1.234` has been taken for the decimal mark.
    trusted_point: bool,
    /// A number like `1.234,5` has shown that points set off thousands.
    point_groups: bool,
    /// The latest unusual number, respelled.
    plain: Vec<u8>,
}

impl Numbers {
    pub fn new(separator: Separator) -> Self {
        Self { separator, mark: None, trusted_point: false, point_groups: false, plain: Vec::new() }
    }

    /// Takes note of the decimal mark in `cell`, so that it can settle its neighbours.
    pub fn learn(&mut self, cell: &[u8]) {
        self.read_unusual(cell);
    }

    #[inline]
    pub fn read<'a>(&'a mut self, cell: &'a [u8]) -> Cell<'a> {
        if self.mark != Some(b',')
            && let Some(number) = read_plain(cell)
        {
            self.trusted_point = self.trusted_point || has_one_point_group(cell);
            return number;
        }
        self.read_unusual(cell)
    }

    fn read_unusual(&mut self, cell: &[u8]) -> Cell<'_> {
        let end = cell.windows(2).position(|pair| pair == b" #").unwrap_or(cell.len());
        let text = decode(&cell[..end]);
        if is_missing(text.trim()) {
            return Cell::Missing(f64::NAN);
        }
        self.respell(text.trim());
        let (mut point, mut shown) = (None, None);
        if let Some(last) = self.plain.iter().rposition(|b| matches!(b, b'.' | b',')) {
            let mark = self.plain[last];
            if is_one_group(&self.plain, last) {
                match self.sets_off_decimals(mark) {
                    Some(decimals) => point = decimals.then_some(last),
                    None => return Cell::Ambiguous(EITHER_MARK),
                }
            } else if !self.plain[..last].contains(&mark) {
                if mark == b',' && last + 1 == self.plain.len() {
                    return Cell::Text;
                }
                (point, shown) = (Some(last), Some(mark));
            }
        }
        let point_groups = shown == Some(b',') && self.plain.contains(&b'.');
        if let Some(point) = point {
            self.plain[point] = b'.';
        }
        if !remove_grouping(&mut self.plain, point) {
            return Cell::Text;
        }
        let cell = read_plain(&self.plain).unwrap_or(Cell::Text);
        self.point_groups |= point_groups && matches!(cell, Cell::Number { .. });
        // One decimal comma is enough to put every later `1.234` in doubt.
        if matches!(cell, Cell::Number { .. }) && self.mark != Some(b',') {
            if shown == Some(b',') && self.trusted_point {
                return Cell::Ambiguous(LATE_COMMA);
            }
            self.mark = shown.or(self.mark);
        }
        cell
    }

    /// Whether the mark of `1,234` or `1.234` is the decimal one, if the file says.
    fn sets_off_decimals(&self, mark: u8) -> Option<bool> {
        let semicolons = self.separator == Separator::Semicolon;
        match (mark, self.mark) {
            (b'.', Some(b',')) => self.point_groups.then_some(false),
            (b'.', _) | (_, Some(b',')) => Some(true),
            (_, None) => semicolons.then_some(true),
            (_, Some(_)) => (!semicolons).then_some(false),
        }
    }

    /// Copies `text` to `plain` in ASCII, with its sign in front.
    fn respell(&mut self, text: &str) {
        let ascii = |c| match c {
            '−' | '–' => b'-',
            '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '’' => b' ',
            // Fortran writes 1.5D+03.
            'D' if text.contains('.') => b'e',
            // The full-width forms of East Asian keyboards.
            '！'..='～' => (u32::from(c) - u32::from('！')) as u8 + b'!',
            _ => u8::try_from(c).unwrap_or(b'?'),
        };
        // Accounting formats write -2.5 as `(2.5)` or `2.5-`.
        let bracketed = text.strip_prefix('(').and_then(|open| open.strip_suffix(')'));
        let magnitude = bracketed.or_else(|| text.strip_suffix('-'));
        self.plain.clear();
        self.plain.extend(magnitude.map(|_| b'-'));
        self.plain.extend(magnitude.unwrap_or(text).chars().map(ascii));
    }
}

#[inline]
fn read_plain(decimal: &[u8]) -> Option<Cell<'_>> {
    let value: f64 = fast_float2::parse(decimal).ok()?;
    Some(if value.is_finite() { Cell::Number { value, decimal } } else { Cell::Missing(value) })
}

fn without_sign(number: &[u8]) -> &[u8] {
    match number {
        [b'-' | b'+', rest @ ..] | rest => rest,
    }
}

fn can_lead_groups(digits: &[u8]) -> bool {
    matches!(digits, [b'1'..=b'9', rest @ ..] if rest.len() < 3 && rest.iter().all(u8::is_ascii_digit))
}

fn is_group(digits: &[u8]) -> bool {
    digits.len() == 3 && digits.iter().all(u8::is_ascii_digit)
}

/// Whether the mark at `at` could set off a single group of thousands.
fn is_one_group(number: &[u8], at: usize) -> bool {
    is_group(&number[at + 1..]) && can_lead_groups(without_sign(&number[..at]))
}

#[inline]
fn has_one_point_group(number: &[u8]) -> bool {
    matches!(number, [.., b'.', _, _, _]) && is_one_group(number, number.len() - 4)
}

/// Drops the thousands separators before `point`. False unless they stand between groups of three.
fn remove_grouping(number: &mut Vec<u8>, point: Option<usize>) -> bool {
    let whole = &number[..point.unwrap_or(number.len())];
    let Some(&separator) = whole.iter().find(|b| matches!(b, b'.' | b',' | b' ')) else {
        return true;
    };
    let mut groups = without_sign(whole).split(|&b| b == separator);
    if !(groups.next().is_some_and(can_lead_groups) && groups.all(is_group)) {
        return false;
    }
    let (end, mut index) = (whole.len(), 0);
    number.retain(|&b| {
        index += 1;
        index > end || b != separator
    });
    true
}
