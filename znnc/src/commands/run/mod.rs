//! `znnc run`: a row of results for each sample.

mod advice;
mod follower;
mod histogram;
mod summary;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Instant;

use advice::Advice;
use clap::ValueHint;
use clap::builder::{PathBufValueParser, TypedValueParser};
use follower::Follower;
use summary::Summary;
use znn_dsl::Compiled;

use crate::console::{self, Progress};
use crate::destination::{Destination, Input};
use crate::failure::{Exit, Failure};
use crate::feed::{Feed, FeedArgs, seconds};
use crate::model::ModelArgs;
use crate::plot::{Format, Plot, UnknownFormat};
use crate::signals::{self, Extras};
use crate::table::Writer;

pub const EXAMPLES: &str = "\
Examples:
  znnc run model.znn --input data.csv -o out.csv --plot out.svg
  znnc run model.znn --until 10 -D tau=0.01 -D formula=4_5
  znnc run arm.znn --input log.txt --columns p=tx,ty,tz --ahead 0.03
  sensor | znnc run model.znn --input - -D tau=0.01 | motor

Each row holds t (the time that it is for), the unknowns, the outputs, residual and status.
Unless it is set, tau is the median of a file's first 100 gaps, and otherwise 0.02.";

/// A file with more unusable samples than this would bury the summary in warnings.
const MOST_WARNINGS: u64 = 10;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    feed: FeedArgs,

    /// Write the rows to this file [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Draw the solution and the residual in this .svg or .png file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(value_parser = PathBufValueParser::new().try_map(picture))]
    plot: Option<(PathBuf, Format)>,

    /// Predict for this long after each sample [default: tau, or none under answer = current]
    #[arg(long, value_name = "SECONDS", value_parser = horizon, allow_negative_numbers = true)]
    ahead: Option<f64>,

    #[command(flatten)]
    extras: Extras,
}

fn picture(path: PathBuf) -> Result<(PathBuf, Format), UnknownFormat> {
    Format::of(&path).map(|format| (path, format))
}

fn horizon(text: &str) -> Result<f64, &'static str> {
    Some(seconds(text)?).filter(|&seconds| seconds >= 0.0).ok_or("it must not be negative")
}

pub fn execute(args: &Args) -> Result<Exit, Failure> {
    let file = args.model.read()?;
    let compiled = args.feed.compile(&file)?;
    if args.extras.multipliers && compiled.multipliers() == 0 {
        return Err(Failure::usage(format_args!("{} has no multipliers", file.source.name))
            .help("they belong to the constraints of a `minimize` or a `maximize`"));
    }
    let signals = signals::results(&file.source, &compiled, args.extras)?;

    let inputs: Vec<Input> =
        args.feed.as_input().into_iter().chain([args.model.as_input()]).collect();
    let table = Destination::open(args.output.as_deref(), &inputs)?;
    let drawn = &signals[..signals.len() - if args.extras.diagnostics { 2 } else { 0 }];
    let mut picture = None;
    if let Some((path, format)) = &args.plot {
        let destination = Destination::open(Some(path), &inputs)?;
        if destination.collides_with(&table) {
            return Err(Failure::usage("-o and --plot name the same file"));
        }
        picture = Some((Plot::new(&compiled.model.name, drawn), *format, destination));
    }

    let mut feed = args.feed.open(&file, &compiled.model)?;
    if args.feed.is_endless() {
        return Err(Failure::usage(format_args!(
            "nothing says how long to run {}",
            file.source.name
        ))
        .help("give the time of the last sample, as in `--until 10`"));
    }
    let mut writer = Writer::new(table, &signals)?;
    let plot = picture.as_mut().map(|(plot, ..)| plot);
    let summary = track(args, &compiled, &mut feed, &mut writer, plot)?;
    writer.finish()?.commit()?;
    if let Some((plot, format, mut destination)) = picture {
        destination.write_all(&plot.render(format)?)?;
        destination.commit()?;
    }
    console::say(&summary);
    for Advice { trouble, remedy } in advice::on(&summary) {
        console::warning(trouble);
        console::help(remedy);
    }
    Ok(summary.exit())
}

fn track<'m>(
    args: &Args,
    compiled: &'m Compiled,
    feed: &mut Feed,
    writer: &mut Writer<Destination>,
    mut plot: Option<&mut Plot>,
) -> Result<Summary<'m>, Failure> {
    let mut follower = Follower::new(compiled, args.ahead, args.extras);
    let mut summary = Summary::new(compiled);
    // Rows on a terminal show the progress themselves, and a bar would cut into them.
    let shows_bar =
        io::stderr().is_terminal() && (args.output.is_some() || !io::stdout().is_terminal());
    let progress = Progress::new(feed.total());
    let mut warnings = 0;
    loop {
        feed.take_warnings().for_each(|warning| progress.warn(warning));
        if feed.might_block() {
            writer.flush()?;
        }
        let Some(sample) = feed.next_sample()? else { break };
        let (line, time, started) = (sample.line, sample.time, Instant::now());
        let row = follower.answer(&sample);
        summary.add(time, &row, started.elapsed());

        let (values, status) = (row.values, row.status.as_str());
        writer.write_row(row.time, values, row.residual, status)?;
        if let Some(plot) = &mut plot {
            plot.add_row(row.time, values, row.residual, status);
        }
        if let Some(refusal) = row.refusal.filter(|_| warnings < MOST_WARNINGS) {
            warnings += 1;
            let place =
                line.map_or(format!("t = {time}"), |line| format!("{}:{line}:1", feed.name()));
            let rest = if warnings == MOST_WARNINGS { " (no more of these are shown)" } else { "" };
            progress.warn(format_args!("{place}: {refusal}, so this row is a gap{rest}"));
        }
        if shows_bar {
            progress.set(feed.done());
        }
    }
    feed.take_warnings().for_each(|warning| progress.warn(warning));
    feed.why_empty().map_or(Ok(summary), |cause| Err(Failure::fault(cause)))
}
