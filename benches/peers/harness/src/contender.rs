//! What the stopwatch asks of a contender.

use crate::Flow;
use std::hint::black_box;

/// The unknowns in the order of [`Workload`](crate::Workload), borrowed in up to two pieces.
pub type Answer<'a> = [&'a [f64]; 2];

/// A way to follow a flow. It is given the samples from instant 0 on, in order.
pub trait Contender {
    /// Answers one sample. A failure is an empty or a wrong answer.
    fn step(&mut self, sample: &[f64]) -> Answer<'_>;

    /// Answers consecutive samples of `len` numbers, with no dynamic call between them.
    fn run(&mut self, mut samples: &[f64], len: usize) {
        while let Some(sample) = samples.split_off(..len) {
            black_box(self.step(sample));
        }
    }
}

/// Whose a contender is, and which instant it answers for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A generated tracker. It answers for the next instant.
    Ours,
    /// A peer that answers for the next instant.
    Predicts,
    /// A peer that answers for the instant of its sample.
    Solves,
}

type Build = dyn Fn(&Flow) -> Box<dyn Contender>;

/// A contender's name, and the means to start it any number of times.
pub struct Entry {
    /// The name in tables.
    pub name: String,
    /// How it is checked and compared.
    pub role: Role,
    /// Starts the contender afresh.
    pub build: Box<Build>,
}

impl Entry {
    /// An entry whose contender lives on the heap, however large it is.
    pub fn new<C: Contender + 'static>(
        name: impl Into<String>,
        role: Role,
        build: impl Fn(&Flow) -> C + 'static,
    ) -> Self {
        Self { name: name.into(), role, build: Box::new(move |flow| Box::new(build(flow))) }
    }
}
