//! The results as Markdown.

use crate::row::Row;
use harness::Measurement;

/// Ours against the fastest peer, and then every contender.
pub fn comparison(rows: &[Row]) -> String {
    let header =
        ["Row", "znn", "99.9%", "In products", "Fastest peer", "Its mean", "Its 99.9%", "Speed-up"];
    let summary = table(&header, rows.iter().map(summary_line));
    let header = ["Row", "Contender", "Mean", "99.9%", "In products", "Error", "Steps"];
    let lines =
        rows.iter().flat_map(|row| row.measurements.iter().map(move |one| detail_line(row, one)));
    let (details, mean) = (table(&header, lines), geometric_mean(rows));
    format!(
        "{summary}\n{mean}<details><summary>Every contender</summary>\n\n{details}\n</details>\n"
    )
}

fn summary_line(row: &Row) -> Vec<String> {
    let (ours, peer) = (row.ours(), row.fastest_peer());
    let cells = [
        Some(row.label()),
        ours.map(|ours| time(ours.mean)),
        ours.map(|ours| time(ours.tail)),
        ours.map(|ours| figure(ours.mean / row.product)),
        peer.map(|peer| peer.name.clone()),
        peer.map(|peer| time(peer.mean)),
        peer.map(|peer| time(peer.tail)),
        row.speed_up().map(|ratio| format!("**{}×**", figure(ratio))),
    ];
    cells.map(|cell| cell.unwrap_or("–".into())).into()
}

fn detail_line(row: &Row, measurement: &Measurement) -> Vec<String> {
    let Measurement { name, mean, tail, error, steps, .. } = measurement;
    let error = format!("{error:.0e}{}", if measurement.is_accurate() { "" } else { " **wrong**" });
    vec![
        row.label(),
        name.clone(),
        time(*mean),
        time(*tail),
        figure(mean / row.product),
        error,
        steps.to_string(),
    ]
}

/// Empty unless every row has a ratio: a mean over the rows that went well would flatter.
fn geometric_mean(rows: &[Row]) -> String {
    let logarithms: Option<f64> = rows.iter().map(|row| row.speed_up().map(f64::ln)).sum();
    let mean = logarithms.map(|sum| figure((sum / rows.len() as f64).exp()));
    mean.map_or_else(String::new, |mean| {
        format!("Geometric mean of the speed-ups: **{mean}×**.\n\n")
    })
}

/// Each contender's time and memory at each size, with the power of n since the size before.
pub fn scaling(rows: &[Row]) -> String {
    let mut lines = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        let smaller = rows[..i].last().filter(|smaller| smaller.workload == row.workload);
        for now in &row.measurements {
            let growth = |of: fn(&Measurement) -> f64| {
                let smaller = smaller?;
                let before = smaller.measurements.iter().find(|before| before.name == now.name)?;
                Some(format!(
                    "n^{:.1}",
                    (of(now) / of(before)).log(row.n as f64 / smaller.n as f64)
                ))
            };
            lines.push(vec![
                row.label(),
                now.name.clone(),
                time(now.mean),
                growth(|one| one.mean).unwrap_or_default(),
                figure(now.mean / row.product),
                format!("{} KiB", figure(now.bytes as f64 / 1024.0)),
                growth(|one| one.bytes as f64).unwrap_or_default(),
            ]);
        }
    }
    table(&["Row", "Contender", "Mean", "Grows as", "In products", "Memory", "Grows as"], lines)
}

fn table(header: &[&str], lines: impl IntoIterator<Item = Vec<String>>) -> String {
    let body: String =
        lines.into_iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    format!("| {} |\n|{}\n{body}", header.join(" | "), "---|".repeat(header.len()))
}

pub fn time(seconds: f64) -> String {
    match seconds {
        ..1e-6 => format!("{} ns", figure(seconds * 1e9)),
        ..1e-3 => format!("{} µs", figure(seconds * 1e6)),
        _ => format!("{} ms", figure(seconds * 1e3)),
    }
}

/// Two or three significant digits, which is all that repeats.
fn figure(value: f64) -> String {
    let decimals = usize::from(value < 20.0) + usize::from(value < 2.0);
    format!("{value:.decimals$}")
}
