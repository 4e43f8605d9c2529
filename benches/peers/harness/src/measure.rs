//! The stopwatch.
//!
//! Samples are made just before they are used, outside the timed region, so every contender finds
//! them in the cache. Each contender replays the same stretch of the flow several times, in turn
//! with the others, and each step counts at its quickest. That removes interruptions, which fall
//! anywhere, and keeps refactorisations, which fall on the same step every time.

use crate::{Contender, Entry, Flow, Role, TOLERANCE, heap};
use std::time::{Duration, Instant};

/// Quick rows are replayed more often, which gives each step more chances of a quiet machine.
const LEAST_REPLAYS: usize = 3;
const REPLAY_TIME: Duration = Duration::from_secs(2);

const WARM_UP_STEPS: usize = 400;
const STEPS: std::ops::RangeInclusive<usize> = 3..=4096;

/// Our own step is timed for at least this long, which takes in several refactorisations.
const OUR_LEAST_STEPS: usize = 600;

/// For the mean, as many samples as fit here are timed at once, which hides the clock's own cost.
const BATCH_BYTES: usize = 16 * 1024;

/// What one contender did on one flow.
pub struct Measurement {
    /// The contender's name.
    pub name: String,
    /// The contender's role.
    pub role: Role,
    /// How many consecutive steps were timed.
    pub steps: usize,
    /// Seconds a step.
    pub mean: f64,
    /// The 99.9th percentile in seconds, which under 1000 steps is the slowest one.
    pub tail: f64,
    /// The largest relative error that was seen.
    pub error: f64,
    /// The most heap it held, its own boxed state included.
    pub bytes: usize,
}

impl Measurement {
    /// Whether the times may be compared.
    pub fn is_accurate(&self) -> bool {
        self.error < TOLERANCE
    }
}

/// Checks and times every entry on `flow`.
pub fn measure(flow: &Flow, entries: &[Entry]) -> Vec<Measurement> {
    let batch = (BATCH_BYTES / (flow.sample_len() * size_of::<f64>())).max(1);
    let mut trials: Vec<_> = entries.iter().map(|entry| Trial::check(flow, entry)).collect();
    let (start, mut replays) = (Instant::now(), 0);
    while replays < LEAST_REPLAYS || start.elapsed() < REPLAY_TIME {
        replays += 1;
        for trial in &mut trials {
            trial.replay(batch);
        }
    }
    trials.into_iter().map(Trial::finish).collect()
}

/// Only steps one contender, for a profiler to watch. Returns the mean in seconds.
pub fn spin(flow: &Flow, entry: &Entry, duration: Duration) -> f64 {
    let mut run = Run::new(flow, entry);
    let (start, mut total, mut steps) = (Instant::now(), 0.0, 0.0);
    while start.elapsed() < duration {
        // Much later, the rounding of the time would make the samples noisy.
        if run.instant > (WARM_UP_STEPS + STEPS.end()) as i64 {
            run = Run::new(flow, entry);
        }
        total += run.time(16);
        steps += 16.0;
    }
    total / steps
}

/// A contender on its way along a flow.
struct Run<'a> {
    flow: &'a Flow,
    contender: Box<dyn Contender>,
    instant: i64,
    samples: Vec<f64>,
}

impl<'a> Run<'a> {
    fn new(flow: &'a Flow, entry: &Entry) -> Self {
        Self { flow, contender: (entry.build)(flow), instant: 0, samples: Vec::new() }
    }

    fn make_samples(&mut self, count: usize) -> usize {
        let len = self.flow.sample_len();
        self.samples.resize(count * len, 0.0);
        for sample in self.samples.chunks_exact_mut(len) {
            self.flow.write(self.instant, sample);
            self.instant += 1;
        }
        len
    }

    /// The seconds that the next `count` steps take, with one reading of the clock.
    fn time(&mut self, count: usize) -> f64 {
        let len = self.make_samples(count);
        let start = Instant::now();
        self.contender.run(&self.samples, len);
        start.elapsed().as_secs_f64()
    }

    fn error_of_next_step(&mut self, role: Role) -> f64 {
        let instant = self.instant + i64::from(role != Role::Solves);
        self.make_samples(1);
        self.flow.error(instant, self.contender.step(&self.samples))
    }
}

struct Trial<'a> {
    flow: &'a Flow,
    entry: &'a Entry,
    warm_up: usize,
    steps: usize,
    error: f64,
    bytes: usize,
    /// The least seconds so far for each step timed alone, and for each batch.
    singles: Vec<f64>,
    batches: Vec<f64>,
}

impl<'a> Trial<'a> {
    /// Runs the contender once, to choose how many steps it can afford and to check those steps.
    fn check(flow: &'a Flow, entry: &'a Entry) -> Self {
        // Peers are started on the solution. Ours finds it, and needs a long run to show its tail.
        let (warm_up_seconds, seconds) =
            if entry.role == Role::Ours { (f64::INFINITY, 1.0) } else { (0.01, 0.06) };
        let mut run = Run::new(flow, entry);
        let mut times = Vec::new();
        while times.len() < WARM_UP_STEPS && times.iter().sum::<f64>() < warm_up_seconds {
            times.push(run.time(1));
        }
        let warm_up = times.len();
        // Making the sample counts too: for some contenders it is the greater cost.
        let sampling = (0..3).map(|_| seconds_of(|| drop(flow.sample(0)))).fold(f64::MAX, f64::min);
        let affordable = seconds / (percentile(&mut times, 0.5) + sampling);
        let least = if entry.role == Role::Ours { OUR_LEAST_STEPS } else { *STEPS.start() };
        let steps = (affordable as usize).clamp(least, *STEPS.end());

        // Primes, so as not to fall in step with a contender's own cycle.
        let stride = if flow.n <= 16 { 13 } else { 197 };
        let mut error = 0.0_f64;
        for step in 0..steps {
            if run.instant % stride == 0 || step + 1 == steps {
                error = error.max(run.error_of_next_step(entry.role));
            } else {
                run.time(1);
            }
        }

        let first = flow.sample(0);
        let bytes = heap::peak_of(|| (entry.build)(flow).run(&first, first.len()));
        Self { flow, entry, warm_up, steps, error, bytes, singles: Vec::new(), batches: Vec::new() }
    }

    fn replay(&mut self, batch: usize) {
        let singles = self.times(1);
        let batches = if batch == 1 { singles.clone() } else { self.times(batch) };
        keep_least(&mut self.singles, singles);
        keep_least(&mut self.batches, batches);
    }

    fn times(&self, batch: usize) -> Vec<f64> {
        let mut run = Run::new(self.flow, self.entry);
        for _ in 0..self.warm_up {
            run.time(1);
        }
        let clock = percentile(&mut [(); 101].map(|()| seconds_of(|| ())), 0.1);
        let counts = (0..self.steps).step_by(batch).map(|done| batch.min(self.steps - done));
        counts.map(|count| (run.time(count) - clock).max(0.0)).collect()
    }

    fn finish(mut self) -> Measurement {
        Measurement {
            name: self.entry.name.clone(),
            role: self.entry.role,
            steps: self.steps,
            mean: self.batches.iter().sum::<f64>() / self.steps as f64,
            tail: percentile(&mut self.singles, 0.999),
            error: self.error,
            bytes: self.bytes,
        }
    }
}

fn seconds_of(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn percentile(times: &mut [f64], share: f64) -> f64 {
    let rank = (share * times.len() as f64).ceil() as usize;
    *times.select_nth_unstable_by(rank - 1, f64::total_cmp).1
}

fn keep_least(least: &mut Vec<f64>, times: Vec<f64>) {
    least.resize(times.len(), f64::INFINITY);
    least.iter_mut().zip(times).for_each(|(least, time)| *least = least.min(time));
}
