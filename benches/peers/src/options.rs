//! The command line, and the flows and contenders that it chooses.

use crate::outcome::label;
use clap::Parser;
use harness::{Data, Entry, Flow, Role, Workload};
use std::path::PathBuf;

/// Times znn's trackers beside their peers, on one thread
#[derive(Parser)]
#[command(args_override_self = true)]
pub struct Options {
    /// Only these rows: a workload such as `sqrt`, or one size of it such as `sqrt/32`
    filters: Vec<String>,
    /// Only these kinds of data: clean, noise, rounded, jitter, noise-jitter, log
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kind)]
    data: Vec<Data>,
    /// Also replay this TUM trajectory through the Panda arm
    #[arg(long, value_name = "PATH", conflicts_with = "scaling")]
    log: Option<PathBuf>,
    /// Leave out the peers
    #[arg(long)]
    pub ours: bool,
    /// Compare with the peers and our errors in a file that `--csv` wrote
    #[arg(long, value_name = "PATH", requires = "ours", conflicts_with_all = ["scaling", "spin", "csv"])]
    pub against: Option<PathBuf>,
    /// Only the contender of this name, such as `znn` or `znn 4_5`
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Write every measurement to this file
    #[arg(long, value_name = "PATH", conflicts_with_all = ["scaling", "spin"])]
    pub csv: Option<PathBuf>,
    /// Show our time and memory against size
    #[arg(long)]
    pub scaling: bool,
    /// Only step each chosen tracker for this long, for a profiler
    #[arg(long, value_name = "SECONDS")]
    pub spin: Option<f64>,
}

fn kind(name: &str) -> Result<Data, String> {
    let found = Data::ALL.into_iter().find(|data| data.name() == name);
    found.ok_or_else(|| format!("there are {}", Data::ALL.map(Data::name).join(", ")))
}

impl Options {
    /// The chosen flows. Each is made only when it is reached, as they are large.
    pub fn flows(&self) -> Result<impl Iterator<Item = Flow>, String> {
        let (rows, kinds) = (self.rows()?, self.kinds());
        let has_arm = rows.iter().any(|&(workload, _)| workload == Workload::Panda);
        let log = self.log.as_deref().filter(|_| has_arm && kinds.contains(&Data::Log));
        let log = log.map(Flow::from_log).transpose()?;
        if log.is_none() && self.data.contains(&Data::Log) {
            return Err("`--data log` needs `--log PATH` and the row `panda`".into());
        }
        let synthetic = rows.into_iter().flat_map(move |(workload, n)| {
            let kinds = kinds.clone().into_iter().filter(|&data| data != Data::Log);
            kinds.map(move |data| Flow::new(workload, n, data))
        });
        Ok(synthetic.chain(log))
    }

    /// The chosen contenders for a flow.
    pub fn entries(&self, flow: &Flow) -> Result<Vec<Entry>, String> {
        let mut entries = Vec::new();
        #[cfg(feature = "znn")]
        entries.extend(trackers::entries(flow.workload, flow.n));
        if self.is_comparison() && !self.ours {
            entries.extend(rivals::entries(flow));
        }
        entries.retain(|entry| match &self.only {
            Some(name) => entry.name == *name,
            None => self.is_comparison() || entry.role == Role::Ours,
        });
        if entries.is_empty() {
            let row = label(flow.workload, flow.n);
            return Err(format!("this build has no such contender for {row}"));
        }
        Ok(entries)
    }

    fn is_comparison(&self) -> bool {
        !self.scaling && self.spin.is_none()
    }

    fn kinds(&self) -> Vec<Data> {
        match self.data[..] {
            [] if self.is_comparison() => Data::ALL.into(),
            [] => vec![Data::NoiseJitter],
            _ => self.data.clone(),
        }
    }

    fn rows(&self) -> Result<Vec<(Workload, usize)>, String> {
        let sizes = if self.scaling { Workload::scaling_sizes } else { Workload::sizes };
        let all =
            Workload::ALL.into_iter().flat_map(|kind| sizes(kind).iter().map(move |&n| (kind, n)));
        let all: Vec<_> = all.collect();
        let matches = |filter: &String, &(workload, n): &(Workload, usize)| {
            *filter == workload.name() || *filter == label(workload, n)
        };
        if let Some(stray) =
            self.filters.iter().find(|filter| !all.iter().any(|row| matches(filter, row)))
        {
            let labels: Vec<_> = all.iter().map(|&(workload, n)| label(workload, n)).collect();
            return Err(format!("no row is called `{stray}`; there are {}", labels.join(", ")));
        }
        let is_chosen =
            |row: &_| self.filters.is_empty() || self.filters.iter().any(|f| matches(f, row));
        Ok(all.into_iter().filter(is_chosen).collect())
    }
}
