//! Times znn's trackers beside their peers and prints Markdown. `./run` builds and calls this.

mod row;
mod table;

use clap::Parser;
use harness::{Entry, Flow, Workload};
use row::Row;
use std::process::ExitCode;
use std::time::Duration;

/// Times znn's trackers beside their peers, on one thread
#[derive(Parser)]
#[command(args_override_self = true)]
struct Options {
    /// Only these rows: a workload such as `sqrt`, or one size of it such as `sqrt/32`
    filters: Vec<String>,
    /// Leave out the peers
    #[arg(long)]
    ours: bool,
    /// Show time and memory against size
    #[arg(long)]
    scaling: bool,
    /// Only step each chosen contender for this long, for a profiler
    #[arg(long, value_name = "SECONDS")]
    spin: Option<u64>,
}

impl Options {
    fn rows(&self) -> Result<Vec<(Workload, usize)>, String> {
        let sizes = if self.scaling { Workload::scaling_sizes } else { Workload::sizes };
        let all =
            Workload::ALL.into_iter().flat_map(|kind| sizes(kind).iter().map(move |&n| (kind, n)));
        let all: Vec<_> = all.collect();
        let matches = |filter: &String, &(workload, n): &(Workload, usize)| {
            *filter == workload.name() || *filter == row::label(workload, n)
        };
        if let Some(stray) =
            self.filters.iter().find(|filter| !all.iter().any(|row| matches(filter, row)))
        {
            let labels: Vec<_> = all.iter().map(|&(workload, n)| row::label(workload, n)).collect();
            return Err(format!("no row is called `{stray}`; there are {}", labels.join(", ")));
        }
        let is_chosen =
            |row: &_| self.filters.is_empty() || self.filters.iter().any(|f| matches(f, row));
        Ok(all.into_iter().filter(is_chosen).collect())
    }

    fn entries(&self, workload: Workload, n: usize) -> Result<Vec<Entry>, String> {
        #[cfg(feature = "znn")]
        let ours = trackers::entries(workload, n);
        #[cfg(not(feature = "znn"))]
        let ours = None;
        let peers = if self.ours { Vec::new() } else { rivals::entries(workload, n) };
        let entries: Vec<_> = ours.into_iter().chain(peers).collect();
        if entries.is_empty() {
            return Err(format!("this build has no tracker for {}", row::label(workload, n)));
        }
        Ok(entries)
    }
}

fn run(options: &Options) -> Result<(), String> {
    let mut rows = Vec::new();
    for (workload, n) in options.rows()? {
        let (flow, entries) = (Flow::new(workload, n), options.entries(workload, n)?);
        eprintln!("{}", row::label(workload, n));
        let Some(seconds) = options.spin else {
            rows.push(Row::measure(&flow, &entries));
            continue;
        };
        for entry in &entries {
            let mean = harness::spin(&flow, entry, Duration::from_secs(seconds));
            println!("{}: {} a step", entry.name, table::time(mean));
        }
    }
    if !rows.is_empty() {
        print!(
            "{}",
            if options.scaling { table::scaling(&rows) } else { table::comparison(&rows) }
        );
    }
    let faults: Vec<_> = rows.iter().flat_map(Row::faults).collect();
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n       ")) }
}

fn main() -> ExitCode {
    let options = Options::parse();
    #[cfg(feature = "lapack")]
    eprintln!("{}", rivals::openblas_kernels());
    match run(&options) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
