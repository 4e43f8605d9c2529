//! The comparison as a summary for the manual, and as a list to tune by.

use crate::outcome::{Measurement, Outcome};
use crate::table::{ratio, table, time};
use harness::Data;

type Figure = fn(&Outcome) -> Option<f64>;

/// A table by kind of data, and one by row.
pub fn summary(outcomes: &[Outcome]) -> String {
    format!(
        "{}{}\nEach row, as geometric means over the kinds of sensor data:\n\n{}",
        by_data(outcomes),
        lowest(outcomes).unwrap_or_default(),
        by_row(outcomes)
    )
}

fn by_data(outcomes: &[Outcome]) -> String {
    let line = |name: &str, belongs: &dyn Fn(Data) -> bool| {
        let group: Vec<_> = outcomes.iter().filter(|outcome| belongs(outcome.data)).collect();
        let error_ratio: Figure = |outcome| Some(outcome.ours()?.error_ratio());
        let figures = [
            geometric_mean(&group, Outcome::speed_up_over_afresh),
            extreme(&group, Outcome::speed_up_over_afresh, f64::min),
            geometric_mean(&group, Outcome::speed_up_over_any),
            extreme(&group, Outcome::speed_up_over_any, f64::min),
            geometric_mean(&group, Outcome::worst_step_ratio),
            geometric_mean(&group, Outcome::fixed_cost),
            geometric_mean(&group, error_ratio),
            extreme(&group, error_ratio, f64::max),
        ];
        (!group.is_empty()).then(|| [name.into()].into_iter().chain(figures.map(ratio)).collect())
    };
    let kinds = Data::ALL.map(|kind| line(kind.name(), &|data| data == kind));
    let header = [
        "Data",
        "Speed-up over afresh",
        "Least",
        "Over any peer",
        "Least",
        "Worst step, afresh / znn",
        "Time, `4_5` / `auto`",
        "Error / best",
        "Most",
    ];
    table(&header, [line("**sensor**", &Data::is_sensor)].into_iter().chain(kinds).flatten())
}

fn lowest(outcomes: &[Outcome]) -> Option<String> {
    let least = |of: Figure| {
        let sensor = outcomes.iter().filter(|outcome| outcome.data.is_sensor());
        let figures = sensor.filter_map(|outcome| Some((of(outcome)?, outcome)));
        let (_, Outcome { row, data, .. }) = figures.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(format!("`{row}` ({})", data.name()))
    };
    Some(format!(
        "\nOn sensor data, the lowest row is {} against afresh, and {} against any peer.\n",
        least(Outcome::speed_up_over_afresh)?,
        least(Outcome::speed_up_over_any)?,
    ))
}

fn by_row(outcomes: &[Outcome]) -> String {
    let is_log = |outcome: &Outcome| outcome.data == Data::Log;
    let rows = outcomes.chunk_by(|a, b| a.row == b.row && is_log(a) == is_log(b));
    let lines = rows.filter_map(|row| {
        let group: Vec<_> = row.iter().filter(|outcome| outcome.data != Data::Clean).collect();
        let first = group.first()?;
        let seconds = |of: Figure| geometric_mean(&group, of).map_or("–".into(), time);
        Some(vec![
            format!("{}{}", first.row, if is_log(first) { ", log" } else { "" }),
            seconds(|outcome| Some(outcome.ours()?.mean)),
            seconds(|outcome| Some(outcome.ours()?.worst)),
            seconds(|outcome| Some(outcome.fastest_afresh()?.mean)),
            seconds(|outcome| Some(outcome.fastest_peer()?.mean)),
            ratio(geometric_mean(&group, Outcome::speed_up_over_afresh)),
            ratio(geometric_mean(&group, Outcome::speed_up_over_any)),
            ratio(geometric_mean(&group, Outcome::worst_step_ratio)),
        ])
    });
    let header = [
        "Row",
        "znn",
        "Its worst step",
        "Afresh",
        "Fastest peer",
        "Speed-up over afresh",
        "Over any peer",
        "Worst step, afresh / znn",
    ];
    table(&header, lines)
}

/// None unless every outcome has the figure: a mean over those that went well would flatter.
fn geometric_mean(group: &[&Outcome], of: Figure) -> Option<f64> {
    let logarithms: Option<f64> = group.iter().map(|outcome| of(outcome).map(f64::ln)).sum();
    Some((logarithms? / group.len() as f64).exp())
}

fn extreme(group: &[&Outcome], of: Figure, pick: fn(f64, f64) -> f64) -> Option<f64> {
    group.iter().map(|outcome| of(outcome)).reduce(|a, b| Some(pick(a?, b?)))?
}

/// Every contender on one flow, in columns for a terminal.
pub fn list(outcome: &Outcome) -> String {
    let line = |one: &Measurement| {
        let line = format!(
            "{:<13} {:<12} mean {:>8}  worst {:>8}  error {:>8.2e} = {:>9} best  {}  {}",
            outcome.row,
            outcome.data.name(),
            time(one.mean),
            time(one.worst),
            one.error,
            match one.error_ratio() {
                ratio @ ..1e3 => format!("{ratio:.2}×"),
                ratio => format!("{ratio:.1e}×"),
            },
            one.name,
            if one.is_accurate { &one.setting } else { "WRONG" },
        );
        format!("{}\n", line.trim_end())
    };
    outcome.measurements.iter().map(line).collect()
}
