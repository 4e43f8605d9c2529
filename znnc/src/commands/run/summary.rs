//! How a run went.

use std::fmt;
use std::time::Duration;

use indicatif::HumanCount;
use znn_dsl::Compiled;
use znn_dsl::check::model::Model;
use znn_engine::formula::Formula;
use znn_engine::settings::Tuning;
use znn_engine::status::Status;
use znn_engine::track::Scheme;

use super::follower::Row;
use super::histogram::Histogram;
use crate::failure::Exit;
use crate::scheme::is_own;
use crate::table::Stamp;

/// What is worth knowing of the rows so far, in constant memory.
pub struct Summary<'m> {
    pub model: &'m Model,
    /// The formula that the settings select.
    pub formula: Formula,
    /// The rows of each status, in the order of first appearance.
    statuses: Vec<(Status, u64)>,
    /// The rows that a stand-in for the formula predicted.
    pub stood_in: u64,
    /// The rows whose step used its whole budget.
    pub spent: u64,
    /// The relative errors and the residuals, from the first row that had settled on.
    pub errors: Histogram,
    residuals: Histogram,
    /// The seconds between samples.
    pub gaps: Histogram,
    /// The time spent in the tracker.
    pub work: Duration,
    pub last: Option<Last>,
}

/// The latest row.
#[derive(Clone, Copy)]
pub struct Last {
    sample_time: Stamp,
    pub status: Status,
    /// The time of the first row in the unbroken stretch with this status.
    pub since: Stamp,
    pub error: f64,
    scheme: Scheme,
}

impl<'m> Summary<'m> {
    pub fn new(compiled: &'m Compiled) -> Self {
        let (model, largest_decay) = (&compiled.model, compiled.plan.blueprint().largest_decay());
        let tuning = Tuning::new(model.options.settings, largest_decay);
        Self {
            model,
            formula: tuning.expect("the checker has tried these settings").formula,
            statuses: Vec::new(),
            stood_in: 0,
            spent: 0,
            errors: Histogram::default(),
            residuals: Histogram::default(),
            gaps: Histogram::default(),
            work: Duration::ZERO,
            last: None,
        }
    }

    pub fn add(&mut self, sample_time: Stamp, row: &Row<'_>, work: Duration) {
        let Row { status, error, residual, scheme, .. } = *row;
        match self.statuses.iter_mut().find(|(known, _)| *known == status) {
            Some((_, count)) => *count += 1,
            None => self.statuses.push((status, 1)),
        }
        if status != Status::Gap {
            self.spent += u64::from(Some(row.iterations) == self.model.options.settings.budget);
            self.stood_in +=
                u64::from(!is_own(self.formula, scheme) && scheme != Scheme::EulerStart);
            if self.settled() > 0 {
                self.errors.add(error);
                self.residuals.add(residual);
            }
        }
        let gap = self.last.map(|last| sample_time.since(last.sample_time));
        if let Some(gap) = gap.filter(|&gap| gap > 0.0) {
            self.gaps.add(gap);
        }
        let stretch = self.last.filter(|last| last.status == status);
        let since = stretch.map_or(row.time, |last| last.since);
        self.last = Some(Last { sample_time, status, since, error, scheme });
        self.work += work;
    }

    pub fn count(&self, status: Status) -> u64 {
        self.statuses.iter().find(|(known, _)| *known == status).map_or(0, |&(_, count)| count)
    }

    /// The rows that were as good as the tolerance or the noise asks.
    pub fn settled(&self) -> u64 {
        self.count(Status::Tracking) + self.count(Status::Noisy)
    }

    pub fn rows(&self) -> u64 {
        self.statuses.iter().map(|(_, count)| count).sum()
    }

    pub fn exit(&self) -> Exit {
        match self.last.map(|last| last.status) {
            Some(Status::Lost | Status::Singular) => Exit::Astray,
            _ => Exit::Success,
        }
    }

    fn describe(&self, scheme: Scheme) -> String {
        match self.formula {
            Formula::Auto => format!("{scheme} (auto)"),
            formula if is_own(formula, scheme) => formula.to_string(),
            formula => format!("{scheme}, standing in for {formula}"),
        }
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, tau, rows) = (&self.model.name, self.model.options.settings.tau, self.rows());
        let plural = if rows == 1 { "" } else { "s" };
        write!(f, "{name}: {} sample{plural} at tau = {tau}", HumanCount(rows))?;
        let Some(last) = self.last else { return Ok(()) };
        let counted = |&(status, count): &(Status, u64)| format!("{} {status}", HumanCount(count));
        let statuses: Vec<_> = self.statuses.iter().map(counted).collect();
        let error = match self.errors.median().zip(self.residuals.median()) {
            Some((error, residual)) => {
                format!("{error:.1e} relative, with residual {residual:.1e} (medians)")
            }
            None => "none, as the run never settled".to_owned(),
        };
        let lines = [
            ("status", statuses.join(", ")),
            ("settled error", error),
            ("scheme", self.describe(last.scheme)),
            ("time a step", format!("{:.1?}, interpreted", self.work.div_f64(rows as f64))),
        ];
        lines.iter().try_for_each(|(label, value)| write!(f, "\n  {label:<14} {value}"))
    }
}
