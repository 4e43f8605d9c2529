//! What the stopwatch asks of a contender.

use crate::Flow;
use std::hint::black_box;

/// The unknowns in the order of [`Workload`](crate::Workload), borrowed in up to two pieces.
pub type Answer<'a> = [&'a [f64]; 2];

/// A way to follow a flow. It is given the samples in order, from [`Flow::first_sample`] on.
pub trait Contender {
    /// Answers the sample that was taken at `stamp`. A failure is an empty or a wrong answer.
    fn step(&mut self, stamp: f64, sample: &[f64]) -> Answer<'_>;

    /// Answers consecutive samples of `len` numbers, with no dynamic call between them.
    fn run(&mut self, stamps: &[f64], samples: &[f64], len: usize) {
        for (i, &stamp) in stamps.iter().enumerate() {
            black_box(self.step(stamp, &samples[i * len..][..len]));
        }
    }
}

/// Whose a contender is, and which time it answers for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A tracker at its default settings. It predicts.
    Ours,
    /// A tracker with a fixed formula. It predicts, and is not held to the bound on the error.
    Fixed,
    /// A peer that solves each sample from nothing.
    Afresh,
    /// A peer that solves each sample from its earlier answers.
    Warm,
    /// A peer that predicts.
    Predicts,
}

impl Role {
    /// Whether it answers for one `tau` after the stamp, and not for the stamp.
    pub fn predicts(self) -> bool {
        !matches!(self, Self::Afresh | Self::Warm)
    }

    /// Whether it does without znn.
    pub fn is_peer(self) -> bool {
        !matches!(self, Self::Ours | Self::Fixed)
    }
}

type Build = dyn Fn(&Flow) -> Box<dyn Contender>;

/// One way to set a contender up.
pub struct Setting {
    /// What sets it apart from the contender's other settings.
    pub label: String,
    /// Starts the contender anew.
    pub build: Box<Build>,
}

impl Setting {
    /// A setting whose contender lives on the heap, however large it is.
    pub fn new<C: Contender + 'static>(
        label: impl Into<String>,
        build: impl Fn(&Flow) -> C + 'static,
    ) -> Self {
        Self { label: label.into(), build: Box::new(move |flow| Box::new(build(flow))) }
    }
}

/// A contender. Several entries may share a name, and then the quickest stands for them all.
pub struct Entry {
    /// The name in tables.
    pub name: String,
    /// How it is checked and compared.
    pub role: Role,
    /// From the cheapest to the most accurate. The first that is accurate enough is timed.
    pub settings: Vec<Setting>,
}

impl Entry {
    /// An entry with nothing to tune.
    pub fn new<C: Contender + 'static>(
        name: impl Into<String>,
        role: Role,
        build: impl Fn(&Flow) -> C + 'static,
    ) -> Self {
        Self { name: name.into(), role, settings: vec![Setting::new("", build)] }
    }
}
