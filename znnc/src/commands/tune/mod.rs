//! `znnc tune`: tries formulas and decays on the same samples, and ranks them.

mod recording;
mod report;
mod search;
mod trial;

use recording::Recording;

use crate::failure::Failure;
use crate::feed::FeedArgs;
use crate::model::ModelArgs;

pub const EXAMPLES: &str = "\
Examples:
  znnc tune model.znn --input data.csv
  znnc tune model.znn --until 20 -D tau=0.01

The last line is a statement to paste into the model.";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    feed: FeedArgs,

    /// Use at most this many samples, from the first
    #[arg(long, value_name = "N", default_value_t = 1000)]
    samples: usize,
}

pub fn execute(args: &Args) -> Result<(), Failure> {
    let file = args.model.read()?;
    let compiled = args.feed.compile(&file)?;
    let mut feed = args.feed.open(&file, &compiled.model)?;
    let recording = Recording::read(&mut feed, args.samples)?;
    let ranking = search::rank(&compiled, recording)?;
    Ok(super::print(report::Report { model: &compiled.model, ranking: &ranking })?)
}
