//! Measurements as comma-separated values.

use crate::outcome::{Measurement, Outcome};
use harness::{Data, Role};
use std::path::Path;

/// The contender comes last, as its name may hold a comma.
const HEADER: &str = "row,data,role,steps,mean_ns,worst_ns,rms_error,best_error,error_ratio,\
                      holding_error,accurate,setting,contender";

const ROLES: [Role; 5] = [Role::Ours, Role::Fixed, Role::Afresh, Role::Warm, Role::Predicts];

/// Writes every contender on every flow.
pub fn write(path: &Path, outcomes: &[Outcome]) -> Result<(), String> {
    std::fs::write(path, format(outcomes))
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// Reads what [`write`] wrote.
pub fn read(path: &Path) -> Result<Vec<Outcome>, String> {
    let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
    text.and_then(|text| parse(&text)).map_err(|fault| format!("{}: {fault}", path.display()))
}

fn format(outcomes: &[Outcome]) -> String {
    let mut text = format!("{HEADER}\n");
    for Outcome { row, data, holding, measurements } in outcomes {
        for one in measurements {
            let Measurement { name, setting, steps, error, best_error, is_accurate, .. } = one;
            text += &format!(
                "{row},{},{},{steps},{:.1},{:.1},{error:.3e},{best_error:.3e},{:.3e},\
                 {holding:.3e},{is_accurate},{setting},\"{name}\"\n",
                data.name(),
                role_name(one.role),
                one.mean * 1e9,
                one.worst * 1e9,
                one.error_ratio(),
            );
        }
    }
    text
}

fn parse(text: &str) -> Result<Vec<Outcome>, String> {
    let mut lines = text.lines();
    if lines.next() != Some(HEADER) {
        return Err("it does not start with the header that `--csv` writes".into());
    }
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (number, line) in (2..).zip(lines) {
        let next = parse_line(line).ok_or(format!("line {number} is not a measurement"))?;
        match outcomes.last_mut() {
            Some(last) if last.is_same_flow(&next) => last.measurements.extend(next.measurements),
            _ => outcomes.push(next),
        }
    }
    Ok(outcomes)
}

fn parse_line(line: &str) -> Option<Outcome> {
    let cells: [&str; 13] = line.splitn(13, ',').collect::<Vec<_>>().try_into().ok()?;
    let [row, data, role, steps, mean, worst, error, best, _, holding, accurate, setting, name] =
        cells;
    let seconds = |nanoseconds: &str| nanoseconds.parse().ok().map(|time: f64| time * 1e-9);
    let measurement = Measurement {
        name: name.trim_matches('"').into(),
        setting: setting.into(),
        role: ROLES.into_iter().find(|&known| role_name(known) == role)?,
        steps: steps.parse().ok()?,
        mean: seconds(mean)?,
        worst: seconds(worst)?,
        error: error.parse().ok()?,
        best_error: best.parse().ok()?,
        is_accurate: accurate.parse().ok()?,
    };
    Some(Outcome {
        row: row.into(),
        data: Data::ALL.into_iter().find(|known| known.name() == data)?,
        holding: holding.parse().ok()?,
        measurements: vec![measurement],
    })
}

fn role_name(role: Role) -> String {
    format!("{role:?}").to_lowercase()
}

#[test]
fn what_is_read_is_written_back_the_same() {
    let text = format!(
        "{HEADER}\n\
         qp/8,noise,ours,9,50.0,90.0,inf,1.000e-6,inf,1.000e-2,false,,\"znn\"\n\
         qp/8,noise,warm,9,80.0,99.0,2.000e-6,1.000e-6,2.000e0,1.000e-2,true,a; b,\"chord, faer\"\n"
    );
    let outcomes = parse(&text).unwrap();
    assert_eq!((outcomes.len(), format(&outcomes)), (1, text.clone()));
    assert!(parse(&text.replace("warm", "cold")).is_err_and(|fault| fault.starts_with("line 3")));
    assert!(parse("").is_err());
}
