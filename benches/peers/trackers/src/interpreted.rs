//! The same models as `znnc run` runs them.

use harness::{Answer, Contender, Entry, Role, Workload};
use znn_dsl::interpret::Simulation;
use znn_dsl::source::Source;
use znn_engine::track::Stamp;

struct Interpreted {
    simulation: Box<dyn Simulation>,
    is_even: bool,
}

impl Contender for Interpreted {
    fn step(&mut self, t: f64, sample: &[f64]) -> Answer<'_> {
        let stamp = if self.is_even { Stamp::Next } else { Stamp::At { t, clock: t } };
        match self.simulation.step(stamp, sample) {
            Ok(()) => [self.simulation.prediction().values, &[]],
            Err(_) => [&[], &[]],
        }
    }
}

/// The interpreter, on a workload's model at size `n`.
pub fn entry(workload: Workload, n: usize) -> Option<Entry> {
    let path = format!("{}/../models/{}.znn", env!("CARGO_MANIFEST_DIR"), workload.name());
    let mut source = Source::read(path.as_ref()).ok()?;
    source.overrides.push(format!("n={n}"));
    // Each run borrows the compiled model, for as long as the harness cares to keep it.
    let compiled = &*Box::leak(Box::new(znn_dsl::compile(&source).ok()?));
    Some(Entry::new("znn, interpreted", Role::Ours, |flow| Interpreted {
        simulation: compiled.simulate(),
        is_even: flow.data.is_even(),
    }))
}
