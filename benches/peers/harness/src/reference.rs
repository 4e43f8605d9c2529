//! The right answers on a flow, and the least error that its noise allows.

use crate::hindsight::{self, Fit, HISTORY, Record};
use crate::{Answer, Data, Flow, Role, Workload, cache, direct};

/// A contender's RMS error may be this many times the best.
const FACTOR: f64 = 2.0;

/// An RMS error under this always passes: without noise, the best is only rounding.
const FLOOR: f64 = 1e-7;

/// A smooth solution is interpolated through this many points on either side, to rounding error.
const SMOOTH_REACH: usize = 7;

/// What a flow's answers are judged by. Its lists are empty before the longest window of a fit.
pub struct Reference {
    workload: Workload,
    n: usize,
    /// The truth at each stamp, and one `tau` after it.
    current: Vec<Vec<f64>>,
    ahead: Vec<Vec<f64>>,
    best_solve: f64,
    best_prediction: f64,
    /// The RMS error of taking each sample's direct solution as the prediction.
    pub holding: f64,
}

impl Reference {
    pub(crate) fn new(flow: &Flow) -> Self {
        let (workload, n, timed) = (flow.workload, flow.n, flow.timed());
        let first = timed.start - HISTORY;
        let truth = Truth::new(flow, first);
        let at = |from: usize, shift: f64| -> Vec<_> {
            let answer = |k| if k < from { Vec::new() } else { truth.at(flow.stamps[k] + shift) };
            (0..timed.end).map(answer).collect()
        };
        let (current, ahead) = (at(first, 0.0), at(timed.start, flow.tau));
        let noisy = flow.data.is_noisy().then(|| solve_samples(flow, first, &current));
        let solved = noisy.as_ref().unwrap_or(&current);

        let rms = |exact: &[Vec<f64>], answer: &dyn Fn(usize) -> Vec<f64>| {
            let square =
                |k: usize| direct::error(workload, n, &exact[k], [&answer(k), &[]]).powi(2);
            (timed.clone().map(square).sum::<f64>() / timed.len() as f64).sqrt()
        };
        let record = Record { tau: flow.tau, stamps: &flow.stamps, solved, ahead: &ahead };
        let fit = record.best_fit(timed.clone(), direct::unknown_lens(workload, n)[0]);
        let [best_prediction, holding] =
            [fit, Fit::HOLD].map(|fit| rms(&ahead, &|k| record.predict(fit, k)));
        let best_solve = match flow.data {
            // A log's own noise is not known, so a solver need only do as well as a predictor.
            Data::Log => best_prediction,
            _ => rms(&current, &|k| solved[k].clone()),
        };
        Self { workload, n, current, ahead, best_solve, best_prediction, holding }
    }

    /// The truth at the stamp of sample `k`, on one continuous branch: a free start for the peers.
    pub fn answer(&self, k: usize) -> &[f64] {
        &self.current[k]
    }

    /// The relative error of an answer to the timed sample `k`.
    pub fn error(&self, role: Role, k: usize, answer: Answer) -> f64 {
        let exact = if role.predicts() { &self.ahead[k] } else { &self.current[k] };
        direct::error(self.workload, self.n, exact, answer)
    }

    /// The RMS error of the best polynomial predictor in hindsight, or of solving each sample.
    pub fn best(&self, role: Role) -> f64 {
        let best = if role.predicts() { self.best_prediction } else { self.best_solve };
        best.max(f64::EPSILON)
    }

    /// The largest RMS error that passes.
    pub fn bound(&self, role: Role) -> f64 {
        if role == Role::Fixed { f64::INFINITY } else { FLOOR.max(FACTOR * self.best(role)) }
    }
}

/// The solution as a function of time, interpolated between direct solutions.
struct Truth {
    times: Vec<f64>,
    answers: Vec<Vec<f64>>,
    reach: usize,
}

impl Truth {
    /// Covers the samples from `first` on. All kinds of data share a synthetic flow's solutions.
    /// Of a log nothing is known but its samples, which are joined by straight lines.
    fn new(flow: &Flow, first: usize) -> Self {
        let (workload, n, end) = (flow.workload, flow.n, flow.stamps.len());
        let (times, samples, reach) = if flow.data == Data::Log {
            (flow.stamps.clone(), flow.samples(0..end).to_vec(), 1)
        } else {
            let grid = first - SMOOTH_REACH..=end + SMOOTH_REACH;
            let times: Vec<_> = grid.map(|k| k as f64 * flow.tau).collect();
            let samples = flow.exact_samples(&times);
            (times, samples, SMOOTH_REACH)
        };
        let answers = cache::answers(&workload.name(), &samples, times.len(), || {
            let mut answers: Vec<Vec<f64>> = Vec::new();
            for sample in samples.chunks_exact(flow.sample_len()) {
                let exact = direct::solve(workload, n, sample, None);
                answers.push(direct::nearest(
                    workload,
                    n,
                    &exact,
                    answers.last().unwrap_or(&exact),
                ));
            }
            answers
        });
        Self { times, answers, reach }
    }

    fn at(&self, t: f64) -> Vec<f64> {
        let after = self.times.partition_point(|&time| time < t);
        let after = after.clamp(self.reach, self.times.len() - self.reach);
        let near = after - self.reach..after + self.reach;
        let times = &self.times[near.clone()];
        let weight = |&own: &f64| {
            let others = times.iter().filter(|&&other| other != own);
            others.map(|other| (t - other) / (own - other)).product()
        };
        hindsight::combine(&times.iter().map(weight).collect::<Vec<f64>>(), &self.answers[near])
    }
}

/// Direct solutions of the noisy samples from `first` on, each on the branch of the truth.
fn solve_samples(flow: &Flow, first: usize, truth: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let (workload, n, range) = (flow.workload, flow.n, first..truth.len());
    let solve = |k: usize| {
        let exact = direct::solve(workload, n, flow.sample(k), Some(&truth[k]));
        direct::nearest(workload, n, &exact, &truth[k])
    };
    let (name, samples) = (workload.name(), flow.samples(range.clone()));
    let answers = cache::answers(&name, samples, range.len(), || range.map(solve).collect());
    std::iter::repeat_n(Vec::new(), first).chain(answers).collect()
}

#[test]
fn only_a_whole_answer_for_the_right_time_passes() {
    for workload in Workload::ALL {
        let (n, k) = (workload.sizes()[0], 300);
        let flow = Flow::new(workload, n, Data::Jitter);
        let error = |role, answer: &[f64]| flow.reference().error(role, k, [answer, &[]]);
        let now = direct::solve(workload, n, flow.sample(k), None);
        assert!(error(Role::Afresh, &now) < 1e-12, "{workload:?}");
        assert!(error(Role::Ours, &now) > 1e-4, "{workload:?}");
        assert!(flow.error_of_prediction(k, [&flow.reference().ahead[k], &[]]) < 1e-12);
        assert_eq!(error(Role::Afresh, &now[..2]), f64::INFINITY, "{workload:?}");
        assert_eq!(error(Role::Afresh, &vec![f64::NAN; now.len()]), f64::INFINITY);
    }
}
