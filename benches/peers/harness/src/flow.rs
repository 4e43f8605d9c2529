//! The stamped samples of one workload, at one size, on one kind of data.

use crate::{Answer, Data, Reference, Role, TAU, Workload, direct, inputs, log};
use fastrand::Rng;
use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;

/// The samples in which a tracker finds the solution and settles, before it is timed.
const WARM_UP: usize = 200;

/// Peers are started on the solution, so they need few.
const PEERS_WARM_UP: usize = 16;

/// What every contender is given. It is the same on every run.
pub struct Flow {
    /// The problem that the samples pose.
    pub workload: Workload,
    /// Its size.
    pub n: usize,
    /// How it is sampled.
    pub data: Data,
    /// The usual gap between stamps, and how far ahead a prediction looks.
    pub tau: f64,
    /// When each sample was taken, in seconds.
    pub stamps: Vec<f64>,
    samples: Vec<f64>,
    reference: OnceCell<Reference>,
}

impl Flow {
    /// A synthetic flow. Its length depends only on its size, so that errors can be compared
    /// between machines and versions.
    pub fn new(workload: Workload, n: usize, data: Data) -> Self {
        let timed = match n {
            ..=16 => 2048,
            17..=64 => 512,
            _ => 192,
        };
        let rng = &mut Rng::with_seed(data as u64);
        let stamps: Vec<_> =
            (0..WARM_UP + timed).map(|k| (k as f64 + data.jitter(rng)) * TAU).collect();
        let samples = read(workload, n, &stamps, data, rng);
        Self { workload, n, data, tau: TAU, stamps, samples, reference: OnceCell::new() }
    }

    /// The positions in a TUM trajectory file, as targets for the Panda arm.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is malformed, or is too short to time.
    pub fn from_log(path: &Path) -> Result<Self, String> {
        let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
        let log = text.and_then(|text| log::parse(&text, 3 * WARM_UP));
        let log::Log { tau, stamps, positions } =
            log.map_err(|fault| format!("{}: {fault}", path.display()))?;
        let (workload, data, reference) = (Workload::Panda, Data::Log, OnceCell::new());
        Ok(Self { workload, n: 7, data, tau, stamps, samples: positions, reference })
    }

    /// How many numbers make a sample.
    pub fn sample_len(&self) -> usize {
        self.samples.len() / self.stamps.len()
    }

    /// Consecutive samples, one after another.
    pub fn samples(&self, range: Range<usize>) -> &[f64] {
        let len = self.sample_len();
        &self.samples[range.start * len..range.end * len]
    }

    /// One sample.
    pub fn sample(&self, k: usize) -> &[f64] {
        self.samples(k..k + 1)
    }

    /// The sample at which a contender starts.
    pub fn first_sample(&self, role: Role) -> usize {
        if role.is_peer() { WARM_UP - PEERS_WARM_UP } else { 0 }
    }

    /// The samples that are timed and checked.
    pub fn timed(&self) -> Range<usize> {
        // What follows the last sample of a log is not known.
        WARM_UP..self.stamps.len() - usize::from(self.data == Data::Log)
    }

    /// The right answers, found at the first call.
    pub fn reference(&self) -> &Reference {
        self.reference.get_or_init(|| Reference::new(self))
    }

    /// The error of one prediction on a synthetic flow, where a whole reference would take long.
    pub fn error_of_prediction(&self, k: usize, answer: Answer) -> f64 {
        let sample = self.exact_samples(&[self.stamps[k] + self.tau]);
        let exact = direct::solve(self.workload, self.n, &sample, None);
        direct::error(self.workload, self.n, &exact, answer)
    }

    /// The inputs of a synthetic flow at any times, without noise.
    pub(crate) fn exact_samples(&self, times: &[f64]) -> Vec<f64> {
        read(self.workload, self.n, times, Data::Clean, &mut Rng::with_seed(0))
    }
}

fn read(workload: Workload, n: usize, times: &[f64], data: Data, rng: &mut Rng) -> Vec<f64> {
    let inputs = inputs::of(workload, n);
    let len: usize = inputs.iter().map(|input| input.len()).sum();
    let mut samples = vec![0.0; len * times.len()];
    let mut rest = samples.as_mut_slice();
    for &t in times {
        for input in &inputs {
            input.read(t, data, rng, rest.split_off_mut(..input.len()).expect("room for all"));
        }
    }
    samples
}

#[test]
fn noise_keeps_the_structure() {
    let flow = Flow::new(Workload::Eigen, 4, Data::NoiseJitter);
    let a = nalgebra::Matrix4::from_column_slice(flow.sample(5));
    assert_eq!(a, a.transpose());
    assert_ne!(flow.sample(5), flow.exact_samples(&flow.stamps[5..6]));

    let flow = Flow::new(Workload::Hermitian, 4, Data::Noise);
    let a = nalgebra::Matrix4::<num_complex::Complex<f64>>::from_column_slice(
        bytemuck::cast_slice(flow.sample(5)),
    );
    assert_eq!(a, a.adjoint());
}
