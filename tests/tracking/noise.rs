//! `auto` against the best fixed choice in hindsight.

use znn_engine::random::Random;

use crate::cases::{Case, EIGEN, LINEAR, Matrix, ROOT, SYLVESTER, Sample, TALL, distance};
use crate::rig::{TAU, assert_none, compile, follow, gaussian, rms};

const SAMPLES: usize = 1000;
const WARM_UP: usize = 300;

const FORMULAS: [&str; 12] = [
    "formula=euler",
    "formula=euler h=0.2",
    "formula=2_3",
    "formula=2_3 h=0.02",
    "formula=2_5",
    "formula=3_5 h=0.05",
    "formula=4_5",
    "formula=4_6 h=0.01",
    "formula=adams1",
    "formula=adams2",
    "formula=adams3",
    "formula=adams5",
];

/// A noisy flow, and the solutions of the clean one at the following samples.
struct Trial {
    case: Case,
    samples: Vec<Sample>,
    truths: Vec<Matrix>,
}

impl Trial {
    fn new(case: Case, level: impl Fn(usize) -> f64) -> Self {
        let mut random = Random::new(11);
        let noisy = |k: usize| {
            let mut sample = case.sample(k as f64 * TAU);
            case.disturb(&mut sample, |entry| entry + level(k) * gaussian(&mut random));
            sample
        };
        let truth = |k: usize| case.solve(&case.sample(k as f64 * TAU), &[]).expect("a solution");
        let (samples, truths) = ((0..SAMPLES).map(noisy).collect(), (1..=SAMPLES).map(truth));
        Self { case, samples, truths: truths.collect() }
    }

    fn errors(&self, settings: &str) -> Vec<f64> {
        let mut samples = self.samples.iter().map(Sample::flat);
        let model = compile(&self.case.text(), settings);
        let rows = follow(&model, SAMPLES, |_| samples.next().expect("a sample"));
        self.truths.iter().zip(rows).map(|(truth, row)| distance(truth, &row.values)).collect()
    }

    /// The least error of any polynomial fit to direct solutions, with its degree and window.
    fn best_fit(&self, windows: &[usize]) -> (f64, usize, usize) {
        let solve = |sample| self.case.solve(sample, &[]).expect("a solution");
        let solutions: Vec<Matrix> = self.samples.iter().map(solve).collect();
        let score = |degree: usize, window: usize| {
            let weights = fit_weights(degree, window);
            let error = |k: usize| {
                let entry = |i| (0..window).map(|lag| weights[lag] * solutions[k - lag][i]).sum();
                distance(&self.truths[k], &(0..solutions[0].len()).map(entry).collect::<Vec<_>>())
            };
            (rms(&(WARM_UP..SAMPLES).map(error).collect::<Vec<_>>()), degree, window)
        };
        let fits = windows.iter().flat_map(|&window| (2..9).map(move |degree| (degree, window)));
        fits.map(|(d, w)| score(d, w)).min_by(|a, b| a.0.total_cmp(&b.0)).expect("some fits")
    }
}

/// The least-norm weights that carry every polynomial of `degree` one sample on.
fn fit_weights(degree: usize, window: usize) -> Matrix {
    let power = |lag: f64, p: usize| (1.0 - 2.0 * lag / window as f64).powi(p as i32);
    let (q, r) = Matrix::from_fn(window, degree + 1, |lag, p| power(lag as f64, p)).qr().unpack();
    let next = Matrix::from_fn(degree + 1, 1, |p, _| power(-1.0, p));
    q * r.transpose().solve_lower_triangular(&next).expect("full rank")
}

fn compare(cases: &[Case]) {
    let mut complaints = Vec::new();
    for (&case, level) in cases.iter().flat_map(|c| [1e-8, 1e-5, 1e-3].map(|level| (c, level))) {
        let trial = Trial::new(case, |_| level);
        let score = |settings| rms(&trial.errors(settings)[WARM_UP..]);
        let (auto, formula) = (score(""), FORMULAS.map(score).into_iter().fold(1.0, f64::min));
        let (fit, degree, window) = trial.best_fit(&[12, 16, 22, 30, 40, 55, 75, 100, 140]);
        let line = format!(
            "{:24} {level:.0e}: {auto:.1e}, {:.2} of the best formula, {:.2} of degree {degree} \
             fitted to {window}",
            case.label(),
            auto / formula,
            auto / fit,
        );
        println!("{line}");
        if auto > 1.3 * formula.min(fit) {
            complaints.push(line);
        }
    }
    assert_none(&complaints);
}

#[test]
fn auto_is_near_the_best_fixed_choice() {
    compare(&[LINEAR, SYLVESTER, ROOT, EIGEN, TALL]);
}

#[test]
fn auto_is_near_the_best_fixed_choice_with_exact_rates() {
    compare(&[LINEAR, ROOT].map(|case| case.both_ways()[1]));
}

#[test]
fn auto_adapts_when_the_noise_changes() {
    let mut complaints = Vec::new();
    for case in [LINEAR, ROOT].into_iter().flat_map(Case::both_ways) {
        for (before, after) in [(0.0, 1e-8), (0.0, 1e-3), (1e-8, 1e-5), (1e-3, 1e-8), (1e-5, 0.0)] {
            // Without noise the error is magnified rounding, of which one run is too small a sample.
            let changes = if after == 0.0 { vec![200, 250, 300, 350, 400] } else { vec![400] };
            let change_at =
                |at| Trial::new(case, |k| if k < at { before } else { after }).errors("");
            let changed: Vec<_> = changes.into_iter().map(|at| (at, change_at(at))).collect();
            let steady = Trial::new(case, |_| after).errors("");
            let ratio = |from: usize, to: usize| {
                let of_run = |(at, errors): &(usize, Vec<f64>)| {
                    rms(&errors[at + from..at + to]) / rms(&steady[at + from..at + to])
                };
                rms(&changed.iter().map(of_run).collect::<Vec<_>>())
            };
            // With exact rates the best rows average a hundred samples, and need that many.
            let delay = if case.with_rate { 400 } else { 40 };
            let (soon, later) = (ratio(40, 100), ratio(delay, delay + 200));
            let line = format!("{} {before:e} to {after:e}: {soon:.2}, {later:.2}", case.label());
            println!("{line}");
            if soon > if case.with_rate { 5.0 } else { 1.3 } || later > 1.3 {
                complaints.push(line);
            }
        }
    }
    assert_none(&complaints);
}
