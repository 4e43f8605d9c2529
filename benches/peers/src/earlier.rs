//! An earlier run as the yardstick, so that tuning need not wait for the peers. The machine's speed
//! drifts between runs, so these ratios are not for the manual.

use crate::csv;
use crate::outcome::Outcome;
use crate::table::ratio;
use std::path::Path;

pub struct Earlier {
    outcomes: Vec<Outcome>,
    /// Our error over our earlier one, on each flow so far.
    error_growths: Vec<(f64, String)>,
}

impl Earlier {
    pub fn read(path: &Path) -> Result<Self, String> {
        Ok(Self { outcomes: csv::read(path)?, error_growths: Vec::new() })
    }

    /// Adds the earlier peers to `outcome`, and returns a line of ratios.
    pub fn compare(&mut self, outcome: &mut Outcome) -> String {
        let (row, data) = (outcome.row.clone(), outcome.data.name());
        let Some(then) = self.outcomes.iter().find(|then| then.is_same_flow(outcome)) else {
            return format!("{row:<13} {data:<12} is not in the earlier run\n");
        };
        let peers = then.measurements.iter().filter(|one| one.role.is_peer());
        outcome.measurements.extend(peers.cloned());
        let growth = outcome.ours().zip(then.ours()).map(|(now, then)| now.error / then.error);
        if outcome.data.is_sensor() {
            self.error_growths.extend(growth.map(|growth| (growth, format!("{row}, {data}"))));
        }
        format!(
            "{row:<13} {data:<12} over afresh {}  over any {}  worst step {}  error / earlier {}\n",
            ratio(outcome.speed_up_over_afresh()),
            ratio(outcome.speed_up_over_any()),
            ratio(outcome.worst_step_ratio()),
            ratio(growth),
        )
    }

    /// Where our error has grown most.
    pub fn verdict(&self) -> String {
        let most = self.error_growths.iter().max_by(|a, b| a.0.total_cmp(&b.0));
        most.map_or_else(String::new, |(growth, flow)| {
            format!("\nOn sensor data, error / earlier is at most {growth:.2}× ({flow}).\n")
        })
    }
}
