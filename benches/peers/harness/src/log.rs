//! Trajectories in the TUM format: a time and a position on each line, then columns that go unused.

use nalgebra::Vector3;

/// The log's mean position is moved here, in front of the arm and well within its reach.
const CENTRE: Vector3<f64> = Vector3::new(0.4, 0.0, 0.45);

pub struct Log {
    /// The median gap.
    pub tau: f64,
    /// Seconds since the first sample.
    pub stamps: Vec<f64>,
    /// Three numbers a sample, in the frame of the arm.
    pub positions: Vec<f64>,
}

/// Reads a log of at least `least` samples.
pub fn parse(text: &str, least: usize) -> Result<Log, String> {
    let (mut times, mut points) = (Vec::new(), Vec::new());
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let finite = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
        let values: Vec<_> = line.split_whitespace().map_while(finite).collect();
        let [t, x, y, z, ..] = values[..] else {
            return Err(format!("line {number} does not start with a time and a position"));
        };
        if times.last().is_some_and(|&last| t <= last) {
            return Err(format!("line {number} is not later than the one before"));
        }
        times.push(t);
        points.push(Vector3::new(x, y, z));
    }
    if times.len() < least {
        return Err(format!("it has {} samples, and {least} are needed", times.len()));
    }
    let mut gaps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_by(f64::total_cmp);
    let shift = CENTRE - points.iter().sum::<Vector3<f64>>() / points.len() as f64;
    Ok(Log {
        tau: gaps[gaps.len() / 2],
        stamps: times.iter().map(|t| t - times[0]).collect(),
        positions: points.iter().flat_map(|point| <[f64; 3]>::from(point + shift)).collect(),
    })
}

#[test]
fn a_log_is_centred_and_a_fault_is_placed() {
    let log = parse("# t x y z\n10 1 2 3 0\n10.5 1 2 3 0\n", 2).unwrap();
    assert_eq!((log.tau, log.stamps), (0.5, vec![0.0, 0.5]));
    assert!((Vector3::from_column_slice(&log.positions[3..]) - CENTRE).norm() < 1e-12);
    for text in ["1 0 0 0\n2 0 0", "1 0 0 0\n1 0 0 0", "1 0 0 0\n2 0 nan 0"] {
        assert!(parse(text, 2).is_err_and(|fault| fault.starts_with("line 2")));
    }
    assert!(parse("", 2).is_err());
}
