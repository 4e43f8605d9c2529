//! What was measured on one row and one kind of data, and the ratios that follow from it.

use harness::{Data, Role, Workload};

/// The name of a row in tables and filters.
pub fn label(workload: Workload, n: usize) -> String {
    format!("{}/{n}", workload.name())
}

/// What one contender did at one setting. Times are seconds a step, and errors relative and RMS.
#[derive(Clone)]
pub struct Measurement {
    pub name: String,
    pub setting: String,
    pub role: Role,
    /// How many consecutive steps were timed and checked.
    pub steps: usize,
    pub mean: f64,
    pub worst: f64,
    pub error: f64,
    /// The least error that the data allows a contender of this role.
    pub best_error: f64,
    pub is_accurate: bool,
}

impl Measurement {
    pub fn error_ratio(&self) -> f64 {
        self.error / self.best_error
    }
}

/// All who ran on one flow. The peers among them are accurate.
pub struct Outcome {
    pub row: String,
    pub data: Data,
    /// The error of predicting that the solution stays where it is.
    pub holding: f64,
    pub measurements: Vec<Measurement>,
}

impl Outcome {
    pub fn is_same_flow(&self, other: &Self) -> bool {
        self.row == other.row && self.data == other.data
    }

    pub fn ours(&self) -> Option<&Measurement> {
        self.fastest(|role| role == Role::Ours)
    }

    pub fn fastest_afresh(&self) -> Option<&Measurement> {
        self.fastest(|role| role == Role::Afresh)
    }

    pub fn fastest_peer(&self) -> Option<&Measurement> {
        self.fastest(Role::is_peer)
    }

    pub fn speed_up_over_afresh(&self) -> Option<f64> {
        Some(self.fastest_afresh()?.mean / self.ours()?.mean)
    }

    pub fn speed_up_over_any(&self) -> Option<f64> {
        Some(self.fastest_peer()?.mean / self.ours()?.mean)
    }

    /// The worst step of the fastest way to solve afresh, over ours.
    pub fn worst_step_ratio(&self) -> Option<f64> {
        Some(self.fastest_afresh()?.worst / self.ours()?.worst)
    }

    /// The time of the fixed formula over that of `auto`.
    pub fn fixed_cost(&self) -> Option<f64> {
        Some(self.fastest(|role| role == Role::Fixed)?.mean / self.ours()?.mean)
    }

    pub fn faults(&self) -> impl Iterator<Item = String> {
        self.measurements.iter().filter(|one| !one.is_accurate).map(|wrong| {
            let (row, data, Measurement { name, error, .. }) = (&self.row, self.data.name(), wrong);
            let ratio = wrong.error_ratio();
            format!("{row}, {data}: `{name}` is off by {error:.1e}, {ratio:.1} times the best")
        })
    }

    fn fastest(&self, competes: impl Fn(Role) -> bool) -> Option<&Measurement> {
        let field = self.measurements.iter().filter(|one| competes(one.role));
        field.min_by(|a, b| a.mean.total_cmp(&b.mean))
    }
}
