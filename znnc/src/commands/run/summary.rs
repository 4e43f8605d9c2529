//! How a run went, and what to try if it went badly.

use std::time::Duration;

use indicatif::HumanCount;
use znn_dsl::check::model::Model;
use znn_engine::formula::Formula;
use znn_engine::status::Status;
use znn_engine::track::Scheme;

use super::follower::Row;
use super::histogram::Histogram;
use crate::console;
use crate::failure::Exit;
use crate::table::Stamp;

/// How much work may pass between two updates of the progress bar.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(5);

/// A run this short has had no time to settle.
const SHORT_RUN: u64 = 15;

pub struct Summary<'m> {
    model: &'m Model,
    /// The rows of each status, in the order of first appearance.
    statuses: Vec<(Status, u64)>,
    /// The relative errors and the residuals, from the first row that was `tracking` on.
    errors: Histogram,
    residuals: Histogram,
    gaps: Histogram,
    work: Duration,
    work_at_update: Duration,
    last: Option<Last>,
}

#[derive(Clone, Copy)]
struct Last {
    sample_time: Stamp,
    status: Status,
    /// The time of the first row in the unbroken stretch with this status.
    since: Stamp,
    error: f64,
    scheme: Scheme,
}

impl<'m> Summary<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self {
            model,
            statuses: Vec::new(),
            errors: Histogram::default(),
            residuals: Histogram::default(),
            gaps: Histogram::default(),
            work: Duration::ZERO,
            work_at_update: Duration::ZERO,
            last: None,
        }
    }

    pub fn add(&mut self, sample_time: Stamp, row: &Row<'_>, work: Duration) {
        let (status, error, scheme) =
            (row.prediction.status, row.prediction.error, row.prediction.scheme);
        match self.statuses.iter_mut().find(|(known, _)| *known == status) {
            Some((_, count)) => *count += 1,
            None => self.statuses.push((status, 1)),
        }
        if status != Status::Gap && self.count(Status::Tracking) > 0 {
            self.errors.add(error);
            self.residuals.add(row.prediction.residual);
        }
        let gap = self.last.map(|last| sample_time.since(last.sample_time));
        gap.into_iter().filter(|&gap| gap > 0.0).for_each(|gap| self.gaps.add(gap));
        let since =
            self.last.filter(|last| last.status == status).map_or(row.time, |last| last.since);
        self.last = Some(Last { sample_time, status, since, error, scheme });
        self.work += work;
    }

    pub fn progress_is_due(&mut self) -> bool {
        let due = self.work - self.work_at_update > PROGRESS_INTERVAL;
        if due {
            self.work_at_update = self.work;
        }
        due
    }

    fn count(&self, status: Status) -> u64 {
        self.statuses.iter().find(|(known, _)| *known == status).map_or(0, |&(_, count)| count)
    }

    fn rows(&self) -> u64 {
        self.statuses.iter().map(|(_, count)| count).sum()
    }

    pub fn exit(&self) -> Exit {
        match self.last.map(|last| last.status) {
            Some(Status::Lost | Status::Singular) => Exit::Astray,
            _ => Exit::Success,
        }
    }

    pub fn print(&self) {
        let Some(last) = self.last else { return };
        let (name, tau, rows) = (&self.model.name, self.model.options.settings.tau, self.rows());
        let statuses =
            self.statuses.iter().map(|&(status, count)| format!("{} {status}", HumanCount(count)));
        let error = match self.errors.median().zip(self.residuals.median()) {
            Some((error, residual)) => {
                format!("{error:.1e} relative, with residual {residual:.1e} (medians)")
            }
            None => "none, as no row was tracking".to_owned(),
        };
        console::say(format_args!(
            "{name}: {} sample{} at tau = {tau}
  status         {}
  settled error  {error}
  scheme         {}
  time a step    {:.1?}, interpreted",
            HumanCount(rows),
            if rows == 1 { "" } else { "s" },
            statuses.collect::<Vec<_>>().join(", "),
            self.scheme(last.scheme),
            self.work.div_f64(rows as f64),
        ));
        for (trouble, advice) in self.wrong_gap().into_iter().chain(self.trouble(last)) {
            console::warning(trouble);
            console::help(advice);
        }
    }

    fn scheme(&self, scheme: Scheme) -> String {
        let settings = self.model.options.settings;
        match (scheme, settings.formula) {
            (Scheme::LookAhead, Formula::Auto) => format!("{scheme} that the decay selects"),
            (Scheme::LookAhead, formula) => format!("the look-ahead formula {formula}"),
            (Scheme::EulerStart, _) => scheme.to_string(),
            (_, Formula::Auto) if settings.decay.is_none() => format!("{scheme} (auto)"),
            (Scheme::Adams { .. }, Formula::Adams(_)) => scheme.to_string(),
            _ => format!("{scheme}, standing in until the fixed formula has enough even samples"),
        }
    }

    /// A stream's gap cannot be known beforehand, so its `tau` may be an unfit default.
    fn wrong_gap(&self) -> Option<(String, String)> {
        let options = &self.model.options;
        let tau = options.settings.tau;
        let gap = self
            .gaps
            .median()
            .filter(|gap| !options.tau_is_set && (gap / tau - 1.0).abs() > 0.1)?;
        let gap: f64 = format!("{gap:.2e}").parse().ok()?;
        Some((
            format!("the samples are about {gap} s apart, but each row predicts {tau} s ahead"),
            format!("to predict for the next sample, add `-D tau={gap}`"),
        ))
    }

    fn trouble(&self, last: Last) -> Option<(String, String)> {
        let (rows, gaps) = (self.rows(), self.count(Status::Gap));
        let (since, tolerance) = (last.since, self.model.options.settings.tolerance);
        let seldom_tracking =
            rows - gaps > SHORT_RUN && 2 * self.count(Status::Tracking) < rows - gaps;
        Some(match last.status {
            Status::Singular => (
                format!("the linear system has been singular since t = {since}"),
                "the equations do not pin the solution down there: look for an input that loses \
                 rank or an equation that repeats another, or start elsewhere with `from`"
                    .to_owned(),
            ),
            Status::Lost => (
                format!(
                    "the solution has been lost since t = {since}: the last relative error is \
                     {:.1e}, and the tolerance {tolerance:e}",
                    last.error
                ),
                self.remedy(last.error),
            ),
            _ if 2 * gaps > rows => (
                format!("{} of the {} rows are gaps", HumanCount(gaps), HumanCount(rows)),
                "the warnings above give the first causes".to_owned(),
            ),
            _ if seldom_tracking => (
                format!("on most samples the error was above the tolerance of {tolerance:e}"),
                self.remedy(self.errors.median().unwrap_or(last.error)),
            ),
            _ => return None,
        })
    }

    /// What may bring an `error` within the tolerance.
    fn remedy(&self, error: f64) -> String {
        let settings = self.model.options.settings;
        if error > 0.3 {
            "check that the equations have a solution there, give a first guess with `from`, or \
             sample more often"
                .to_owned()
        } else if settings.formula != Formula::Auto || settings.decay.is_some() {
            "try `-D formula=auto`, or let `znnc tune` choose a fixed formula".to_owned()
        } else if self.model.inputs.is_empty() {
            format!("sample more often, as with `-D tau={}`", settings.tau / 2.0)
        } else {
            let fitting = 10_f64.powf((3.0 * error.max(settings.tolerance)).log10().ceil());
            format!(
                "if the data are this noisy, allow for it with `-D tolerance={fitting:.0e}`; if \
                 not, sample more often"
            )
        }
    }
}
