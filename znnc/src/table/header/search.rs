//! Telling titles, comments, the header and the first row apart, without reading past that row.

use std::io::Read;
use std::ops::Range;

use super::layout::Layout;
use super::marked::Marked;
use super::names::Header;
use super::needs::Needs;
use super::survey::{Tally, has_date_for_value, split_as_data, split_as_header};
use super::time::unit_among;
use crate::table::error::{Error, Place, Warning};
use crate::table::text::{Line, Lines, Record, Separator, decode};

/// The most lines before the first row, comments and empty lines aside.
const LONGEST_PREAMBLE: usize = 1000;

/// How a file's rows are to be read.
pub struct Start {
    pub layout: Layout,
    /// `None` if the file ends after its header.
    pub first_row: Option<Record>,
    pub warnings: Vec<Warning>,
}

/// The empty lines between the header and the first row that holds anything.
#[derive(Default)]
pub struct Above {
    /// As many lines as there are rows of empty cells, from the first of those.
    pub empty_rows: Option<Range<u64>>,
    /// The first blank line.
    pub blank: Option<u64>,
}

impl Above {
    fn add(&mut self, line: Line<'_>, separator: Separator) {
        if separator.shows_cells(line) {
            self.empty_rows.get_or_insert(line.number..line.number).end += 1;
        } else if !line.is_fence() {
            self.blank.get_or_insert(line.number);
        }
    }
}

/// The line that looks most like the header so far.
struct Candidate {
    header: Header,
    /// `None` unless it meets the needs.
    layout: Option<Layout>,
    commented: bool,
    /// How many of its names are looked for.
    mentions: usize,
    /// The first two lines below it that are neither comments nor rows of numbers.
    below: Vec<Record>,
    /// About the first line below it that may be a comment or a row.
    doubt: Option<Warning>,
}

impl Candidate {
    fn new(needs: &Needs<'_>, line: Line<'_>) -> Self {
        let (header, mentions) = split_as_header(line, needs);
        // Comments are many, and a large model makes each attempt costly.
        let long_enough = header.names.len() >= needs.fewest_columns;
        let layout = long_enough.then(|| Layout::new(needs, &header).ok()).flatten();
        let commented = line.comment_start().is_some();
        Self { header, layout, commented, mentions, below: Vec::new(), doubt: None }
    }

    fn rank(&self) -> impl Ord + use<> {
        let named = self.mentions > 0;
        (self.layout.is_some(), named, named && !self.commented, self.mentions)
    }

    /// `line` as this header's first row, if it is one.
    fn first_row(&self, line: Line<'_>) -> Option<Record> {
        let layout = self.layout.as_ref()?;
        let is_row = |record: &Record| {
            let tally = Tally::of(layout.columns().filter_map(|column| record.get(column)));
            tally.numbers > 0 || tally.texts == 0 && record.len() >= layout.width
        };
        // A header in a comment is often separated otherwise than the rows.
        Some(Record::of(line, self.header.record.separator()))
            .filter(|record| is_row(record) && (record.len() > 1 || layout.width <= 1))
            .or_else(|| {
                Some(split_as_data(line)).filter(|row| row.len() == layout.width && is_row(row))
            })
    }

    /// `line`, which starts like a comment, as this header's first row, if it is one.
    fn marked_row(&mut self, line: Line<'_>) -> Option<Record> {
        let row = Record::of(line, self.header.record.separator());
        let Marked { is_row, doubt } = Marked::of(self.layout.as_ref()?, &row);
        self.doubt = self.doubt.take().or(doubt.map(|cause| Warning::new(row.place(0), cause)));
        is_row.then_some(row)
    }

    fn start(mut self, needs: &Needs<'_>, first_row: Option<Record>) -> Result<Start, Error> {
        let mut layout = self.layout.map_or_else(|| Layout::new(needs, &self.header), Ok)?;
        let mut warnings = Vec::from_iter(self.doubt);
        let is_faulty_row = |line: &Record| {
            let mut needed = layout.columns().filter_map(|column| line.get(column));
            first_row.is_none()
                || Tally::of(line.iter()).numbers > 0
                    && needed.any(|cell| cell.iter().any(u8::is_ascii_digit))
        };
        if self.below.len() > 1 || self.below.first().is_some_and(is_faulty_row) {
            // These are no units but faulty rows, and reading the first will say how.
            return Ok(Start { layout, first_row: Some(self.below.swap_remove(0)), warnings });
        }
        if let Some(units) = self.below.first() {
            let stated = layout.time.and_then(|time| unit_among(&decode(units.get(time)?)));
            layout.unit = layout.unit.or(stated);
            warnings.push(Warning::new(
                units.place(0),
                "this line holds no numbers, and is taken for units",
            ));
        }
        if let Some(row) = &first_row
            && row.separator() == Separator::Blanks
            && row.len() < layout.width
        {
            let cause = format!(
                "this row has {} cells and the header {} names; with blanks as separators it is \
                 unclear which belong together, so give positions with --columns",
                row.len(),
                layout.width
            );
            return Err(Error::data(row.place(row.len()), cause));
        }
        Ok(Start { layout, first_row, warnings })
    }
}

/// Reads up to and including the first row, and notes in `above` the empty lines before it.
pub fn find_start(
    lines: &mut Lines<impl Read>,
    needs: &Needs<'_>,
    above: &mut Above,
) -> Result<Start, Error> {
    let mut best: Option<Candidate> = None;
    let mut preamble = 0;
    while preamble < LONGEST_PREAMBLE
        && let Some(whole) = next_line(lines, best.as_ref(), above)?
    {
        let line = whole.line();
        let commented = line.comment_start().is_some();
        if let Some(start) = start_at(needs, line, &mut best) {
            return start;
        }
        if !commented {
            preamble += 1;
            let row = split_as_data(line);
            let tally = Tally::of(row.iter());
            if tally.numbers > tally.dates.max(1) && tally.texts == 0 {
                return Err(no_fitting_header(needs, best, row));
            }
        }
        let candidate = Candidate::new(needs, line);
        if !commented || best.as_ref().is_none_or(|best| candidate.rank() >= best.rank()) {
            *above = Above::default();
        }
        match &mut best {
            Some(best) if candidate.rank() < best.rank() => {
                if !commented && best.below.len() < 2 {
                    best.below.push(Record::of(line, best.header.record.separator()));
                }
            }
            _ => best = Some(candidate),
        }
    }
    match best {
        Some(best)
            if preamble == LONGEST_PREAMBLE && best.layout.is_some() && best.below.is_empty() =>
        {
            let cause = format!("there is no row of numbers in the first {LONGEST_PREAMBLE} lines");
            Err(Error::data(best.header.place(0), cause))
        }
        Some(best) => best.start(needs, None),
        None => {
            Err(Error::data(Place::start_of(1), "the file is empty: it has no header and no rows"))
        }
    }
}

/// The start of the file, if `line` is its first row.
fn start_at(
    needs: &Needs<'_>,
    line: Line<'_>,
    best: &mut Option<Candidate>,
) -> Option<Result<Start, Error>> {
    let row = match (line.comment_start(), best.as_mut()) {
        (None, _) if needs.are_positional() => return start_by_position(needs, line, best),
        (None, best) => best?.first_row(line),
        (Some(_), best) => best.and_then(|best| best.marked_row(line)),
    };
    match row {
        Some(row) => Some(best.take()?.start(needs, Some(row))),
        None if needs.are_positional() => start_by_position(needs, line, best),
        None => None,
    }
}

/// The next line that is not empty, joined with those that its quotes reach into.
fn next_line(
    lines: &mut Lines<impl Read>,
    best: Option<&Candidate>,
    above: &mut Above,
) -> Result<Option<Record>, Error> {
    while let Some(line) = lines.wait()? {
        if line.is_empty() {
            above.add(line, best.map_or(Separator::Tab, |best| best.header.record.separator()));
            continue;
        }
        // Excel's hint says no more than the header will.
        if line.text.len() < 8 && line.text.starts_with(b"sep=") {
            continue;
        }
        let mut record = Record::of(line, Separator::Comma);
        if line.comment_start().is_none() {
            let splits = Separator::ALL[1..].iter().map(|&separator| Record::of(line, separator));
            record = splits.max_by_key(Record::len).unwrap_or(record);
            while record.is_open()
                && let Some(line) = lines.wait()?
            {
                record.append(line);
            }
            record.check()?;
        }
        return Ok(Some(record));
    }
    Ok(None)
}

/// The start of a file whose columns are all given by position, if `line` is its first row.
fn start_by_position(
    needs: &Needs<'_>,
    line: Line<'_>,
    best: &mut Option<Candidate>,
) -> Option<Result<Start, Error>> {
    let row = split_as_data(line);
    let layout = Layout::new(needs, &Header::unnamed(split_as_data(line))).ok()?;
    let is_comment = line.comment_start().is_some() && !Marked::of(&layout, &row).is_row;
    if is_comment || has_date_for_value(&layout, &row) || !is_row_by_position(needs, &layout, &row)
    {
        return None;
    }
    let fits = |best: &Candidate| {
        let separator = best.header.record.separator();
        best.layout.as_ref().is_some_and(|named| {
            named.width == layout.width
                || best.mentions > 0
                    && separator == row.separator()
                    && separator != Separator::Blanks
        })
    };
    Some(match best.take().filter(fits) {
        Some(best) => best.start(needs, Some(row)),
        None => Ok(Start { layout, first_row: Some(row), warnings: Vec::new() }),
    })
}

/// Whether a line is a row, sound or faulty, and not a note or a header.
fn is_row_by_position(needs: &Needs<'_>, layout: &Layout, line: &Record) -> bool {
    let needed = Tally::of(layout.columns().filter_map(|column| line.get(column)));
    let all = Tally::of(line.iter());
    // `Rate,100` is a note above the table, but `0,oops` a faulty row.
    let leads_with_number = Tally::of(line.iter().take(1)).numbers > 0;
    if needed.texts == 0 {
        needed.numbers > 0 || all.texts == 0 || leads_with_number
    } else if leads_with_number {
        all.numbers > all.texts || all.numbers == all.texts && line.separator() != Separator::Blanks
    } else {
        needed.numbers > needed.texts && !line.iter().any(|cell| needs.mention(&decode(cell)))
    }
}

/// Why a `row` of numbers cannot be read with what stands above it.
fn no_fitting_header(needs: &Needs<'_>, best: Option<Candidate>, row: Record) -> Error {
    let (place, cells) = (row.place(0), row.len());
    let unnamed = Header::unnamed(row);
    if needs.are_positional()
        && let Err(error) = Layout::new(needs, &unnamed)
    {
        return error;
    }
    match best.filter(|best| best.mentions > 0 || best.header.width() == unnamed.width()) {
        Some(Candidate { header, .. }) => {
            if let Err(error) = Layout::new(needs, &header) {
                return error;
            }
            let (line, names) = (header.record.line().number, header.width());
            Error::data(
                place,
                format!("this row's {cells} cells do not fit the {names} names in line {line}"),
            )
        }
        None => Error::data(
            place,
            "there is no header above this row; add one, or give every input's positions, \
             as in --columns t=0 --columns x=1,2,3",
        ),
    }
}
