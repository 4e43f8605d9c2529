//! Times znn's trackers beside their peers and prints Markdown. `./run` builds and calls this.

mod contest;
mod csv;
mod earlier;
mod options;
mod outcome;
mod report;
mod scaling;
mod stopwatch;
mod table;

use clap::Parser;
use earlier::Earlier;
use options::Options;
use outcome::{Outcome, label};
use std::process::ExitCode;

fn compare(options: &Options) -> Result<(), String> {
    let mut earlier = options.against.as_deref().map(Earlier::read).transpose()?;
    let mut outcomes = Vec::new();
    for flow in options.flows()? {
        let mut outcome = contest::hold(&flow, &options.entries(&flow)?);
        // Beside peers the summary is the result, and the list only shows progress.
        if options.ours {
            print!("{}", report::list(&outcome));
        } else {
            eprint!("{}", report::list(&outcome));
        }
        if let Some(earlier) = &mut earlier {
            print!("{}", earlier.compare(&mut outcome));
        }
        outcomes.push(outcome);
        // After every flow, so that an interrupted run keeps what it measured.
        if let Some(path) = &options.csv {
            csv::write(path, &outcomes)?;
        }
    }
    if let Some(earlier) = &earlier {
        print!("\n{}{}", report::summary(&outcomes), earlier.verdict());
    } else if !options.ours {
        print!("{}", report::summary(&outcomes));
    }
    let faults: Vec<_> = outcomes.iter().flat_map(Outcome::faults).collect();
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n       ")) }
}

fn scale(options: &Options) -> Result<(), String> {
    let mut points = Vec::new();
    for flow in options.flows()? {
        eprintln!("{}", label(flow.workload, flow.n));
        points.extend(scaling::measure(&flow, &options.entries(&flow)?)?);
    }
    print!("{}", scaling::report(&points));
    Ok(())
}

fn spin(options: &Options, seconds: f64) -> Result<(), String> {
    for flow in options.flows()? {
        for entry in options.entries(&flow)? {
            let mean = table::time(stopwatch::spin(&flow, entry.role, &entry.settings[0], seconds));
            let (row, data) = (label(flow.workload, flow.n), flow.data.name());
            println!("{row}, {data}, {}: {mean} a step", entry.name);
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let options = Options::parse();
    #[cfg(feature = "lapack")]
    eprintln!("{}", rivals::openblas_kernels());
    let result = match options.spin {
        Some(seconds) => spin(&options, seconds),
        None if options.scaling => scale(&options),
        None => compare(&options),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
