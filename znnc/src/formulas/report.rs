//! The text that `list`, `show` and `find` print.

use std::io::{self, Write};

use znn_engine::formula::{Formula, adams_weights};

use super::figures::{Figures, Stability};

const AUTO: &str = "the default: scores several predictors on the data and uses the leader";

/// One line for each built-in formula.
pub(super) fn list(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "name          order  largest h   best h  radius     C/h  noise gain  source")?;
    for name in Formula::names() {
        let figures = Formula::named(name).and_then(Figures::of);
        let Some(Figures { source, order, error_constant, stability: Some(stability) }) = figures
        else {
            writeln!(out, "{name:<14}{AUTO}")?;
            continue;
        };
        let Stability { largest_h, best_h, root_radius, noise_gain } = stability;
        writeln!(
            out,
            "{name:<14}{order:>5}{:>11}{:>9}{root_radius:>8.3}{:>8.3}{noise_gain:>12.1}  {}",
            digits(largest_h),
            digits(best_h),
            error_constant / best_h,
            source.unwrap_or_default(),
        )?;
    }
    Ok(())
}

/// One formula's figures, and the statement that selects it.
pub(super) fn show(formula: Formula, out: &mut impl Write) -> io::Result<()> {
    let mut fields = Vec::new();
    let mut setting = formula.to_string();
    match Figures::of(formula) {
        None => fields.extend([
            ("name", format!("{formula} ({AUTO})")),
            ("figures", "depend on the data; `znnc tune` ranks the fixed formulas on it".into()),
        ]),
        Some(figures) => {
            fields.extend(figures.source.map(|source| ("name", format!("{formula} ({source})"))));
            fields.extend(recursion(formula).map(|recursion| ("recursion", recursion)));
            fields.extend(describe(&figures));
        }
    }
    match formula {
        Formula::LookAhead(formula) => {
            let radius = formula.parasitic_radius();
            fields.push(("other roots", format!("{radius:.4} (their radius at h = 0)")));
            setting = format!("{:?}", formula.numerator());
        }
        Formula::Adams(_) => fields.push(("decay", "always the full correction, h = 1".into())),
        _ => {}
    }
    for (label, value) in fields {
        writeln!(out, "{label:<16}{value}")?;
    }
    writeln!(out, "\nset formula = {setting};")
}

fn describe(figures: &Figures) -> Vec<(&'static str, String)> {
    let &Figures { order, error_constant, .. } = figures;
    let mut fields = vec![("order", order.to_string()), ("error constant", digits(error_constant))];
    let Some(Stability { largest_h, best_h, root_radius, noise_gain }) = figures.stability else {
        fields.push(("stable range", "none: this formula is unstable for every small h".into()));
        return fields;
    };
    let error = digits((error_constant / best_h).abs());
    fields.extend([
        ("stable range", format!("0 < h < {} (h = eta*tau)", digits(largest_h))),
        ("best h", digits(best_h)),
        ("root radius", format!("{root_radius:.4} (at the best h)")),
        ("noise gain", format!("{} (at the best h)", digits(noise_gain))),
        ("settled error", format!("{error}*tau^{order} times the size of derivative {order}")),
    ]);
    fields
}

/// The formula solved for the next value, in exact fractions.
fn recursion(formula: Formula) -> Option<String> {
    match formula {
        Formula::LookAhead(formula) => {
            let (lead, past) = formula.numerator().split_first()?;
            let past = aged("z", past.iter().map(|entry| -entry));
            let terms = sum(past.chain([(formula.divisor(), "tau*z'[k]".into())]));
            Some(format!("z[k+1] = {}", over(&terms, *lead)))
        }
        Formula::Adams(steps) => {
            let (weights, denominator) = adams_weights(steps);
            let terms = sum(aged("z'", weights.iter().copied()));
            Some(format!("z[k+1] = z[k] + tau*{} + correction", over(&terms, denominator)))
        }
        _ => None,
    }
}

/// Pairs the weights with `symbol[k]`, `symbol[k-1]` and so on.
fn aged(symbol: &str, weights: impl Iterator<Item = i64>) -> impl Iterator<Item = (i64, String)> {
    weights.zip((0..).map(move |age| match age {
        0 => format!("{symbol}[k]"),
        _ => format!("{symbol}[k-{age}]"),
    }))
}

fn sum(terms: impl Iterator<Item = (i64, String)>) -> String {
    let terms = terms.filter(|&(weight, _)| weight != 0).map(|(weight, symbol)| match weight {
        1 => symbol,
        -1 => format!("-{symbol}"),
        _ => format!("{weight}*{symbol}"),
    });
    terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
}

fn over(terms: &str, denominator: i64) -> String {
    match denominator {
        1 => terms.into(),
        _ => format!("({terms})/{denominator}"),
    }
}

/// Four significant digits.
fn digits(number: f64) -> String {
    let scientific = format!("{number:.3e}");
    match scientific.parse::<f64>() {
        Ok(rounded) if (1e-4..1e6).contains(&rounded.abs()) => rounded.to_string(),
        _ => scientific,
    }
}
