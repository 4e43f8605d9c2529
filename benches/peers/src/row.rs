//! One workload at one size, with all who ran on it.

use harness::{Entry, Flow, Measurement, Role, TOLERANCE, Workload};

pub fn label(workload: Workload, n: usize) -> String {
    format!("{}/{n}", workload.name())
}

pub struct Row {
    pub workload: Workload,
    pub n: usize,
    pub measurements: Vec<Measurement>,
    /// Seconds for one matrix product of this size, in the fastest library.
    pub product: f64,
}

impl Row {
    pub fn measure(flow: &Flow, entries: &[Entry]) -> Self {
        let order = flow.workload.product_order(flow.n);
        let libraries = rivals::entries(Workload::Product, order);
        let products = harness::measure(&Flow::new(Workload::Product, order), &libraries);
        let product = fastest(&products).map_or(f64::NAN, |product| product.mean);
        Self {
            workload: flow.workload,
            n: flow.n,
            measurements: harness::measure(flow, entries),
            product,
        }
    }

    pub fn label(&self) -> String {
        label(self.workload, self.n)
    }

    /// Ours, unless it is missing or wrong.
    pub fn ours(&self) -> Option<&Measurement> {
        self.measurements.iter().find(|ours| ours.role == Role::Ours && ours.is_accurate())
    }

    pub fn fastest_peer(&self) -> Option<&Measurement> {
        fastest(&self.measurements)
    }

    pub fn speed_up(&self) -> Option<f64> {
        Some(self.fastest_peer()?.mean / self.ours()?.mean)
    }

    pub fn faults(&self) -> impl Iterator<Item = String> {
        self.measurements.iter().filter(|measurement| !measurement.is_accurate()).map(|wrong| {
            format!(
                "{}: `{}` is off by {:.1e}, over {TOLERANCE:e}",
                self.label(),
                wrong.name,
                wrong.error
            )
        })
    }
}

fn fastest(measurements: &[Measurement]) -> Option<&Measurement> {
    let peers = measurements.iter().filter(|peer| peer.role != Role::Ours && peer.is_accurate());
    peers.min_by(|a, b| a.mean.total_cmp(&b.mean))
}
