//! Which settings to try, and in what order, so that the search can stop at any time.

use std::time::{Duration, Instant};

use znn_dsl::Compiled;
use znn_engine::formula::Formula;
use znn_engine::settings::{Answer, Decay, Settings, Tuning};

use super::recording::{Recorded, Recording};
use super::trial::{self, Miss, length};
use crate::console::Progress;
use crate::failure::Failure;

/// Fewer samples would show little but the start-up.
const FEWEST_SAMPLES: usize = 40;
/// A slow model's trials are cut to the samples that fit in this time, but not below that many.
const TRIAL_TIME: Duration = Duration::from_millis(300);
const SHORTEST_TRIAL: usize = 200;
const SEARCH_TIME: Duration = Duration::from_secs(30);

/// The decays that are tried beside a formula's best, as shares of its stable range. Low ones
/// smooth noise, and high ones cut the truncation error.
const SHARES: [f64; 5] = [0.1, 0.25, 0.5, 0.75, 0.9];
/// How many of the leading look-ahead formulas are tried at those.
const FINALISTS: usize = 8;
/// Another decay recovers more slowly from an upset, so it must cut the error to this share.
const WORTHWHILE: f64 = 0.9;

/// How some settings did.
#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub formula: Formula,
    pub h: Option<f64>,
    /// The RMS errors of the prediction, and of holding the last solution.
    pub error: f64,
    pub held: f64,
    /// The share of the samples that were `tracking`.
    pub tracking: f64,
    /// The share of the predictions that the formula itself made.
    by_formula: f64,
}

impl Score {
    /// Whether this says more of the formula than of its stand-in.
    fn is_own(&self) -> bool {
        self.by_formula >= 0.5
    }
}

pub struct Ranking {
    pub auto: Score,
    /// Each fixed formula with its best decay, the best first.
    pub fixed: Vec<Score>,
    /// How many formulas were left out, as a stand-in made most of their predictions.
    pub unfit: usize,
    pub samples: usize,
    /// Whether the time ran out.
    pub cut_short: bool,
}

pub fn rank(compiled: &Compiled, Recording { mut samples }: Recording) -> Result<Ranking, Failure> {
    let start = Instant::now();
    // It is the predictions that differ between formulas.
    let mut base = compiled.model.options.settings.answer(Answer::Next);
    (base.formula, base.decay) = (Formula::Auto, None);
    let misses = trial::run(compiled, base, &samples, |done| {
        start + if done < SHORTEST_TRIAL { SEARCH_TIME } else { TRIAL_TIME }
    });
    let usable = misses.iter().flatten().count();
    // The first two samples have no gap before them to go by.
    let auto = score(base, &misses).filter(|_| usable + 2 >= FEWEST_SAMPLES).ok_or_else(|| {
        let cause = format!(
            "tuning needs {FEWEST_SAMPLES} good samples, and could judge only {usable} of {}",
            samples.len()
        );
        Failure::fault(cause).help("give it more; `znnc run` shows why a sample is of no use")
    })?;
    samples.truncate(misses.len());

    let formulas = Formula::names().filter_map(Formula::named).filter(|&f| f != Formula::Auto);
    let mut formulas: Vec<_> = formulas.collect();
    // Adams has no decay to search, and so goes first.
    formulas.sort_by_key(|formula| matches!(formula, Formula::LookAhead(_)));
    let mut search = Search {
        compiled,
        base,
        samples: &samples,
        deadline: start + SEARCH_TIME,
        cut_short: false,
        progress: Progress::new(Some((formulas.len() + FINALISTS * SHARES.len()) as u64)),
        trials: 0,
    };
    let tried = formulas.iter().filter_map(|&formula| search.attempt(formula, None));
    let (mut fixed, unfit): (Vec<_>, Vec<_>) = tried.partition(Score::is_own);
    let by_error = |a: &Score, b: &Score| a.error.total_cmp(&b.error);
    fixed.sort_by(by_error);
    for best in fixed.iter_mut().filter(|score| score.h.is_some()).take(FINALISTS) {
        let others = SHARES.iter().filter_map(|&share| search.attempt(best.formula, Some(share)));
        let rival = others.filter(Score::is_own).min_by(by_error);
        *best = rival.filter(|rival| rival.error < WORTHWHILE * best.error).unwrap_or(*best);
    }
    fixed.sort_by(by_error);
    Ok(Ranking {
        auto,
        fixed,
        unfit: unfit.len(),
        samples: samples.len(),
        cut_short: search.cut_short,
    })
}

struct Search<'a> {
    compiled: &'a Compiled,
    base: Settings,
    samples: &'a [Recorded],
    deadline: Instant,
    cut_short: bool,
    progress: Progress,
    trials: u64,
}

impl Search<'_> {
    /// Tries `formula` at this `share` of its stable range, or at its best decay.
    fn attempt(&mut self, formula: Formula, share: Option<f64>) -> Option<Score> {
        self.trials += 1;
        self.progress.set(self.trials);
        let largest_decay = self.compiled.plan.blueprint().largest_decay();
        let mut settings = self.base.formula(formula);
        let h = match (formula, share) {
            (Formula::LookAhead(_), None) => Some(Tuning::new(settings, largest_decay).ok()?.h),
            (Formula::LookAhead(own), Some(share)) => {
                Some(share * own.largest_h()? / largest_decay)
            }
            _ => None,
        };
        // What is tried is what is printed.
        settings.decay = h.and_then(|h| format!("{h:.2e}").parse().ok()).map(Decay::H);
        Tuning::new(settings, largest_decay).ok()?;
        let misses = trial::run(self.compiled, settings, self.samples, |_| self.deadline);
        self.cut_short |= misses.len() < self.samples.len();
        score(settings, &misses).filter(|_| !self.cut_short)
    }
}

/// How many of this many samples are left to the start-up.
pub fn warm_up(samples: usize) -> usize {
    (samples / 2).min(100)
}

fn score(settings: Settings, misses: &[Option<Miss>]) -> Option<Score> {
    let scored = || misses[warm_up(misses.len())..].iter().flatten();
    let count = Some(scored().count() as f64).filter(|&count| count > 0.0)?;
    let rms = |of: fn(&Miss) -> f64| length(scored().map(of)) / count.sqrt();
    let share = |of: fn(&Miss) -> bool| scored().filter(|miss| of(miss)).count() as f64 / count;
    Some(Score {
        formula: settings.formula,
        h: if let Some(Decay::H(h)) = settings.decay { Some(h) } else { None },
        error: rms(|miss| miss.predicted),
        held: rms(|miss| miss.held),
        tracking: share(|miss| miss.tracking),
        by_formula: share(|miss| miss.by_formula),
    })
}
