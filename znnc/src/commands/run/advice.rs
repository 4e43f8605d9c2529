//! What to try after a run that went badly.

use indicatif::HumanCount;
use znn_engine::formula::Formula;
use znn_engine::status::Status;

use super::summary::Summary;

/// A run with no more good samples than this may be mostly start-up.
const SHORT_RUN: u64 = 40;

/// An error this large is not a matter of accuracy.
const FAR_OFF: f64 = 0.3;

/// Something that went wrong, and the next step.
pub struct Advice {
    pub trouble: String,
    pub remedy: String,
}

pub fn on(run: &Summary<'_>) -> impl Iterator<Item = Advice> {
    [unfit_tau(run), idle_formula(run), poor_statuses(run)].into_iter().flatten()
}

/// A stream's gap cannot be known beforehand, so its `tau` may be an unfit default.
fn unfit_tau(run: &Summary<'_>) -> Option<Advice> {
    let (options, gap) = (&run.model.options, run.gaps.median()?);
    let (tau, gap): (_, f64) = (options.settings.tau, format!("{gap:.2e}").parse().ok()?);
    (!options.tau_is_set && (gap / tau - 1.0).abs() > 0.1).then(|| Advice {
        trouble: format!("the samples are about {gap} s apart, but tau is {tau} s"),
        remedy: format!("to predict for the next sample, add `-D tau={gap}`"),
    })
}

fn idle_formula(run: &Summary<'_>) -> Option<Advice> {
    is_most(run, run.stood_in).then(|| Advice {
        trouble: format!(
            "{} made few of the predictions, as it needs an unbroken run of smooth samples tau apart",
            run.formula
        ),
        remedy: "use `-D formula=auto`, or add `--even` if only the stamps jitter".to_owned(),
    })
}

fn poor_statuses(run: &Summary<'_>) -> Option<Advice> {
    let (last, rows, gaps) = (run.last?, run.rows(), run.count(Status::Gap));
    let (since, tolerance) = (last.since, run.model.options.settings.tolerance);
    let (trouble, remedy) = match last.status {
        Status::Singular => (
            format!("the linear system has been singular since t = {since}"),
            "the equations do not pin the solution down there: look for an input that loses rank \
             or an equation that repeats another, or start elsewhere with `from`"
                .to_owned(),
        ),
        Status::Lost => (
            format!(
                "the solution has been lost since t = {since}: the last relative error is {:.1e}, \
                 and the tolerance {tolerance:e}",
                last.error
            ),
            for_error(run, last.error),
        ),
        _ if 2 * gaps > rows => (
            format!("{} of the {} rows are gaps", HumanCount(gaps), HumanCount(rows)),
            "the warnings above give the first causes".to_owned(),
        ),
        _ if is_most(run, run.count(Status::Noisy)) => (
            "most rows are `noisy`: the samples scatter by more than the tolerance".to_owned(),
            format!(
                "if that is the sensor's noise, allow for it with `-D tolerance={:.0e}`; for each \
                 sample's own solution, add `-D answer=current`",
                5.0 * run.errors.median().unwrap_or(last.error).max(tolerance)
            ),
        ),
        _ if is_most(run, rows - gaps - run.count(Status::Tracking)) => (
            "most rows are not `tracking`".to_owned(),
            for_error(run, run.errors.median().unwrap_or(last.error)),
        ),
        _ => return None,
    };
    Some(Advice { trouble, remedy })
}

/// Whether `count` is most of the good samples, in a run long enough to tell.
fn is_most(run: &Summary<'_>, count: u64) -> bool {
    let good = run.rows() - run.count(Status::Gap);
    good > SHORT_RUN && 2 * count > good
}

/// What may bring an `error` within the tolerance.
fn for_error(run: &Summary<'_>, error: f64) -> String {
    let settings = run.model.options.settings;
    if let Some(budget) = settings.budget.filter(|_| 2 * run.spent > run.rows()) {
        format!(
            "most steps used their whole budget: raise it, as with `-D budget={}`",
            2 * u64::from(budget)
        )
    } else if error > FAR_OFF {
        "check that the equations have a solution there, give a first guess with `from`, or \
         sample more often"
            .to_owned()
    } else if run.formula != Formula::Auto {
        "try `-D formula=auto`, or let `znnc tune` choose a fixed formula".to_owned()
    } else if run.model.inputs.is_empty() {
        format!("sample more often, as with `-D tau={}`", settings.tau / 2.0)
    } else {
        let fitting = 5.0 * error.max(settings.tolerance);
        format!(
            "if the data are this noisy, allow for it with `-D tolerance={fitting:.0e}`; if not, \
             sample more often"
        )
    }
}
