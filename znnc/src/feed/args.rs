//! The options that choose the samples, and the sampling gap that follows from them.

use std::fs::File;
use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::ValueHint;
use znn_dsl::Compiled;
use znn_dsl::check::model::Model;

use super::{Feed, Metered, Table, Timeline};
use crate::destination::Input;
use crate::failure::Failure;
use crate::model::ModelFile;
use crate::signals;
use crate::table::{DateOrder, Mapping, Reader, Signal, TimeFormat, Unit};

/// How many gaps of a file decide the default `tau`.
const SURVEYED_GAPS: usize = 100;

/// The sampling gaps, in seconds, that stamps can count in.
const GAPS: RangeInclusive<f64> = 1e-18..=1e12;

#[derive(Debug, clap::Args)]
pub struct FeedArgs {
    /// The table of samples, or - for standard input
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,

    /// Take the samples up to and including this time, in seconds
    #[arg(long, value_name = "T", value_parser = seconds, allow_negative_numbers = true)]
    until: Option<f64>,

    /// The columns of an input, row by row, or of the time t: by header, or by position from 0;
    /// repeatable
    #[arg(long, value_name = "NAME=COL,COL,…", requires = "input")]
    columns: Vec<Mapping>,

    /// The unit of the time column, such as s, ms, ns or 100ns [default: the header's, or a guess]
    #[arg(long, value_name = "UNIT", requires = "input")]
    time_unit: Option<Unit>,

    /// The order of day and month in dates like 01/02/2024 [default: what the file shows]
    #[arg(long, value_name = "ORDER", requires = "input")]
    date_order: Option<DateOrder>,

    /// The sampling is even, and only its stamps jitter: round each gap to a multiple of tau
    #[arg(long, requires = "input")]
    even: bool,
}

/// Reads a number of seconds that a stamp can hold.
pub fn seconds(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|seconds: &f64| seconds.abs() <= *GAPS.end());
    number.ok_or("write a number of seconds, as in `2.5`, up to 1e12")
}

impl FeedArgs {
    /// The table, as something that no output may replace.
    pub fn as_input(&self) -> Option<Input<'_>> {
        let path = self.input.as_deref()?;
        Some(if path == Path::new("-") { Input::Stdin } else { Input::File(path) })
    }

    /// Compiles the model for the sampling gap of these samples.
    pub fn compile(&self, file: &ModelFile) -> Result<Compiled, Failure> {
        let mut gap = None;
        if let Some(Input::File(path)) = self.as_input()
            && path.is_file()
        {
            let model = file.declarations()?;
            if !model.options.tau_is_set {
                let signals = signals::inputs(&file.source, &model)?;
                let format = self.survey(path, &signals)?;
                let reader = Reader::open(path, &signals, &self.columns)?;
                gap = reader.with_time_format(format).median_gap(SURVEYED_GAPS);
            }
        }
        file.compile(gap)
    }

    /// Opens the samples, and reads a table's header.
    pub fn open(&self, file: &ModelFile, model: &Model) -> Result<Feed, Failure> {
        let tau = model.options.settings.tau;
        if !GAPS.contains(&tau) {
            let (least, most) = GAPS.into_inner();
            let cause = format!("tau is {tau:e}, but a run needs one from {least:e} to {most:e}");
            return Err(Failure::fault(cause));
        }
        let signals = signals::inputs(&file.source, model)?;
        let table = match self.as_input() {
            Some(input) => Some(self.open_table(input, &signals)?),
            None => self.check_clock_will_do(&file.source.name, &signals).map(|()| None)?,
        };
        let timeline = Timeline::new(tau, self.even);
        Ok(Feed { table, timeline, until: self.until, samples: 0 })
    }

    /// Whether there is neither a table nor a time to stop at.
    pub fn is_endless(&self) -> bool {
        self.input.is_none() && self.until.is_none()
    }

    fn check_clock_will_do(&self, model: &str, inputs: &[Signal]) -> Result<(), Failure> {
        if !inputs.is_empty() {
            let names: Vec<_> = inputs.iter().map(|input| format!("`{}`", input.name())).collect();
            let cause = format!("{model} needs samples of {}", names.join(", "));
            return Err(Failure::usage(cause).help(format_args!(
                "give them with `--input data.csv`; `znnc template {model}` prints the header"
            )));
        }
        match self.until {
            Some(0.0..) | None => Ok(()),
            Some(until) => Err(Failure::usage(format_args!(
                "--until {until} is before the first sample, which is at t = 0"
            ))),
        }
    }

    fn time_format(&self) -> TimeFormat {
        TimeFormat::new(self.time_unit, self.date_order)
    }

    /// What the options, and a first pass over a regular file, tell of its stamps.
    fn survey(&self, path: &Path, signals: &[Signal]) -> Result<TimeFormat, Failure> {
        Ok(Reader::open(path, signals, &self.columns)?.survey(self.time_format()))
    }

    fn open_table(&self, input: Input<'_>, signals: &[Signal]) -> Result<Table, Failure> {
        let (name, stream, bytes): (_, Box<dyn Read>, _) = match input {
            Input::Stdin => ("<stdin>".to_owned(), Box::new(io::stdin()), None),
            Input::File(path) => {
                let name = path.display().to_string();
                let file = File::open(path)
                    .map_err(|cause| Failure::fault(format!("{name}: cannot be read: {cause}")))?;
                let regular = file.metadata().ok().filter(|metadata| metadata.is_file());
                (name, Box::new(file), regular.map(|metadata| metadata.len()))
            }
        };
        let bytes_read = Rc::default();
        let stream = Metered { stream, bytes_read: Rc::clone(&bytes_read) };
        let reader = Reader::new(&name, stream, signals, &self.columns)?;
        if !reader.has_time() && (self.time_unit.is_some() || self.date_order.is_some()) {
            let cause = format!("{name} has no time column for --time-unit or --date-order");
            return Err(Failure::usage(cause).help("name it with `--columns t=COL`"));
        }
        let reader = match input {
            Input::File(path) if bytes.is_some() => {
                reader.with_time_format(self.survey(path, signals)?)
            }
            _ => reader.with_time_format(self.time_format()).live(),
        };
        Ok(Table { name, reader, bytes, bytes_read })
    }
}
