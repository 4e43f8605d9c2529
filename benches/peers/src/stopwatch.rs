//! The stopwatch.
//!
//! Samples are read into the cache just before they are used, outside the timed region. Each
//! contender replays the same stretch of the flow several times, and each step counts at its
//! quickest. That removes interruptions, which fall anywhere, and keeps refactorisations, which
//! fall on the same step every time.

use harness::{Answer, Contender, Flow, Role, Setting};
use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

/// For the mean, as many samples as fit here are timed at once, which hides the clock's own cost.
const BATCH_BYTES: usize = 16 * 1024;

/// A probe times this many batches, or only two if they take this many seconds.
const PROBE_BATCHES: usize = 12;
const PROBE_SECONDS: f64 = 0.002;

/// A contender on its way along a flow.
pub struct Run<'a> {
    flow: &'a Flow,
    contender: Box<dyn Contender>,
    next: usize,
}

impl<'a> Run<'a> {
    fn new(flow: &'a Flow, role: Role, setting: &Setting) -> Self {
        Self { flow, contender: (setting.build)(flow), next: flow.first_sample(role) }
    }

    /// A run that has come to the first timed sample.
    pub fn warmed_up(flow: &'a Flow, role: Role, setting: &Setting) -> Self {
        let mut run = Self::new(flow, role, setting);
        run.time(flow.timed().start - run.next);
        run
    }

    /// The answer to the next sample, and the seconds that it took.
    pub fn step(&mut self) -> (Answer<'_>, f64) {
        let (stamps, sample) = self.fetch(1);
        let start = Instant::now();
        let answer = self.contender.step(stamps[0], sample);
        (answer, start.elapsed().as_secs_f64())
    }

    /// The seconds that the next `count` steps take, with one reading of the clock.
    fn time(&mut self, count: usize) -> f64 {
        let ((stamps, samples), len) = (self.fetch(count), self.flow.sample_len());
        seconds_of(|| self.contender.run(stamps, samples, len))
    }

    /// The next samples, in the cache as if they had just been made.
    fn fetch(&mut self, count: usize) -> (&'a [f64], &'a [f64]) {
        let range = self.next..self.next + count;
        self.next = range.end;
        let (stamps, samples) = (&self.flow.stamps[range.clone()], self.flow.samples(range));
        for numbers in [stamps, samples] {
            let one_of_each_line = numbers.iter().step_by(8).chain(numbers.last());
            black_box(one_of_each_line.fold(0, |bits, number| bits ^ number.to_bits()));
        }
        (stamps, samples)
    }
}

/// The least times so far of one contender at one setting.
pub struct Times<'a> {
    flow: &'a Flow,
    role: Role,
    setting: &'a Setting,
    /// The samples that are timed.
    pub steps: Range<usize>,
    /// Seconds for each step timed alone, and for each batch, the clock's cost included.
    singles: Vec<f64>,
    batches: Vec<f64>,
    clock: f64,
}

impl<'a> Times<'a> {
    /// Nothing is known until a first run is recorded.
    pub fn new(flow: &'a Flow, role: Role, setting: &'a Setting, steps: usize) -> Self {
        let steps = flow.timed().start..flow.timed().start + steps;
        let (singles, batches, clock) = (Vec::new(), Vec::new(), f64::INFINITY);
        Self { flow, role, setting, steps, singles, batches, clock }
    }

    /// Takes in a run in which each step was timed alone, and completes it with one in batches.
    pub fn record(&mut self, singles: &[f64]) {
        let mut readings = [(); 101].map(|()| seconds_of(|| ()));
        self.clock = self.clock.min(*readings.select_nth_unstable_by(10, f64::total_cmp).1);
        keep_least(&mut self.singles, singles);
        let batches = match batch_len(self.flow) {
            1 => singles.to_vec(),
            batch => self.run(batch),
        };
        keep_least(&mut self.batches, &batches);
    }

    /// Gives each step another chance.
    pub fn replay(&mut self) {
        self.record(&self.run(1));
    }

    /// Seconds a step.
    pub fn mean(&self) -> f64 {
        self.batches.iter().map(|batch| batch - self.clock).sum::<f64>() / self.steps.len() as f64
    }

    /// Seconds for the slowest step. A very short one overlaps with the clock and reads too low.
    pub fn worst(&self) -> f64 {
        self.singles.iter().map(|single| single - self.clock).fold(self.mean(), f64::max)
    }

    fn run(&self, batch: usize) -> Vec<f64> {
        let mut run = Run::warmed_up(self.flow, self.role, self.setting);
        let Range { start, end } = self.steps;
        (start..end).step_by(batch).map(|k| run.time(batch.min(end - k))).collect()
    }
}

/// Seconds for the quickest of a peer's first few steps: about the least that its mean can be.
pub fn probe(flow: &Flow, role: Role, setting: &Setting) -> f64 {
    let (mut run, batch) = (Run::new(flow, role, setting), batch_len(flow).min(32));
    let mut times = Vec::new();
    while times.len() < 2
        || times.len() < PROBE_BATCHES && times.iter().sum::<f64>() < PROBE_SECONDS
    {
        times.push(run.time(batch));
    }
    times.into_iter().fold(f64::INFINITY, f64::min) / batch as f64
}

/// Only steps one contender, for a profiler to watch. Returns the mean after warm-up in seconds.
pub fn spin(flow: &Flow, role: Role, setting: &Setting, seconds: f64) -> f64 {
    let times = Times::new(flow, role, setting, flow.timed().len());
    let (start, mut total, mut steps) = (Instant::now(), 0.0, 0);
    while steps == 0 || start.elapsed().as_secs_f64() < seconds {
        total += times.run(batch_len(flow)).iter().sum::<f64>();
        steps += times.steps.len();
    }
    total / steps as f64
}

fn batch_len(flow: &Flow) -> usize {
    (BATCH_BYTES / size_of_val(flow.sample(0))).max(1)
}

fn seconds_of(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn keep_least(least: &mut Vec<f64>, times: &[f64]) {
    least.resize(times.len(), f64::INFINITY);
    least.iter_mut().zip(times).for_each(|(least, time)| *least = least.min(*time));
}
