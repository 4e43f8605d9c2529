//! Markdown tables, and the numbers in them.

pub fn table(header: &[&str], lines: impl IntoIterator<Item = Vec<String>>) -> String {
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

pub fn ratio(value: Option<f64>) -> String {
    value.map_or("–".into(), |value| format!("{}×", figure(value)))
}

/// Two or three significant digits, which is all that repeats.
pub fn figure(value: f64) -> String {
    let decimals = [20.0, 2.0, 0.1, 0.01].into_iter().filter(|&limit| value < limit).count();
    format!("{value:.decimals$}")
}
