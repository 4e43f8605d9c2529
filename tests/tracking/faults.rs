//! Faults in flight, injected into models of every kind.

use znn_dsl::Compiled;
use znn_engine::random::Random;
use znn_engine::status::{Status, StepError};

use crate::cases::{ALL, Case, Sample, distance};
use crate::rig::{Row, TAU, assert_none, at, compile, errors, follow, gaussian, step, worst};

/// The good samples within which full accuracy must be back.
const RECOVERY: usize = 40;

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// One entry of the last input reads this.
    Entry(f64),
    /// The last input is multiplied by this.
    Scale(f64),
    /// Every entry is off by about this much.
    Scatter(f64),
    /// The first input loses its first row and column.
    Rank,
    Frozen,
    /// The stamps are off by this many seconds.
    Stamp(f64),
    RepeatedStamp,
}

const FAULTS: [Fault; 19] = [
    Fault::Entry(f64::NAN),
    Fault::Entry(f64::INFINITY),
    Fault::Entry(f64::NEG_INFINITY),
    Fault::Entry(1e300),
    Fault::Entry(-1e30),
    Fault::Entry(50.0),
    Fault::Scale(1e6),
    Fault::Scale(1e-6),
    Fault::Scale(1.5),
    Fault::Scale(-1.0),
    Fault::Scale(0.0),
    Fault::Scatter(1e-5),
    Fault::Scatter(0.3),
    Fault::Rank,
    Fault::Frozen,
    Fault::Stamp(-100.0),
    Fault::Stamp(1e6),
    Fault::Stamp(f64::NAN),
    Fault::RepeatedStamp,
];

/// A fault that lasts for some samples.
#[derive(Clone, Copy, Debug)]
struct Episode {
    fault: Fault,
    start: usize,
    len: usize,
}

impl Episode {
    fn end(&self) -> usize {
        self.start + self.len
    }

    fn corrupt(&self, case: &Case, t: &mut f64, sample: &mut Sample, random: &mut Random) {
        let (before, last) = ((self.start as f64 - 1.0) * TAU, sample.values.len() - 1);
        match self.fault {
            Fault::Entry(value) => *sample.values[last].iter_mut().last().unwrap() = value,
            Fault::Scale(factor) => {
                sample.values[last] *= factor;
                sample.rates.iter_mut().skip(last).for_each(|rate| *rate *= factor);
            }
            Fault::Scatter(size) => case.disturb(sample, |entry| entry + size * gaussian(random)),
            Fault::Rank => {
                sample.values[0].fill_row(0, 0.0);
                sample.values[0].fill_column(0, 0.0);
            }
            Fault::Frozen => *sample = case.sample(before),
            Fault::Stamp(shift) => *t += shift,
            Fault::RepeatedStamp => *t = before,
        }
    }
}

/// A compiled case, and the largest error that it has with no fault.
struct Subject {
    case: Case,
    settings: &'static str,
    model: Compiled,
    accuracy: f64,
}

impl Subject {
    fn new(case: Case, settings: &'static str) -> Self {
        let model = compile(&case.text(), settings);
        let rows = follow(&model, 400, |t| case.sample(t).flat());
        // A fault moves a wide model to another path, and leaves that slightly rough.
        let floor = if case.is_wide() { 1e-11 } else { 0.0 };
        Self {
            case,
            settings,
            model,
            accuracy: worst(&errors(&case, &rows[RECOVERY..])).max(floor),
        }
    }

    /// Runs through the episodes, and says what went wrong.
    fn endure(&self, episodes: &[Episode]) -> Option<String> {
        let (case, mut run, mut random) = (&self.case, self.model.simulate(), Random::new(5));
        let recovered = episodes.iter().map(Episode::end).max()? + RECOVERY;
        let mut previous: Option<Row> = None;
        for k in 0..recovered + 20 {
            let (mut t, mut sample) = (k as f64 * TAU, case.sample(k as f64 * TAU));
            for episode in episodes.iter().filter(|e| (e.start..e.end()).contains(&k)) {
                episode.corrupt(case, &mut t, &mut sample, &mut random);
            }
            let row = step(&mut *run, at(t), &sample.flat());
            let answered = previous.filter(|previous| (previous.t - t).abs() < 1e-9);
            let complaint = unreported(t, &sample, &row)
                .or_else(|| self.disproved(&sample, &answered?, &row))
                .or_else(|| self.unrecovered(&row).filter(|_| k >= recovered));
            if let Some(complaint) = complaint {
                let (label, settings) = (case.label(), self.settings);
                return Some(format!("{label} [{settings}] {episodes:?}: at {k}, {complaint}"));
            }
            previous = Some(row);
        }
        None
    }

    /// Complains of `tracking` on a sample that the last prediction does not fit.
    fn disproved(&self, sample: &Sample, answered: &Row, row: &Row) -> Option<String> {
        let exact = row.tracks().then(|| self.case.solve(sample, &answered.values))??;
        let error = distance(&exact, &answered.values);
        // The tracker measures against the recent peak, which on these flows is up to 3 times
        // the present size.
        (error > 3e-3).then(|| format!("tracking with an error of {error:.1e}"))
    }

    fn unrecovered(&self, row: &Row) -> Option<String> {
        let error = self.case.error(row.t, &row.values);
        let (status, accuracy) = (row.status, self.accuracy);
        (!row.tracks() || error > 10.0 * accuracy)
            .then(|| format!("{status} with an error of {error:.1e}, against {accuracy:.1e}"))
    }
}

fn unreported(t: f64, sample: &Sample, row: &Row) -> Option<String> {
    let reported = match row.result {
        Err(StepError::TimeNotFinite) => t.is_nan(),
        Err(StepError::TimeNotIncreasing { .. }) => true,
        Err(_) => row.status == Status::Gap,
        Ok(()) => t.is_finite() && sample.flat().iter().all(|entry| entry.is_finite()),
    };
    (!reported).then(|| format!("{:?} with {}", row.result, row.status))
}

fn endure_each_fault(cases: impl IntoIterator<Item = Case>, settings: &'static str) {
    let mut complaints = Vec::new();
    for subject in cases.into_iter().map(|case| Subject::new(case, settings)) {
        // A look-ahead formula leaves a wide model's path so rough that slight noise goes unnoticed,
        // and fades at the formula's own pace. That limit is documented.
        let rough = subject.case.is_wide() && settings == "formula=4_5";
        let unnoticed = |fault: &Fault| rough && matches!(fault, Fault::Scatter(..1e-3));
        for fault in FAULTS.into_iter().filter(|fault| !unnoticed(fault)) {
            // At the first sample, in the start-up, and once settled.
            for (start, len) in [(0, 1), (4, 2), (90, 1), (90, 12)] {
                complaints.extend(subject.endure(&[Episode { fault, start, len }]));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn auto_recovers() {
    endure_each_fault(ALL, "");
}

#[test]
fn auto_recovers_with_exact_rates() {
    endure_each_fault(ALL.map(|case| case.both_ways()[1]), "");
}

#[test]
fn auto_recovers_in_single_precision() {
    endure_each_fault(ALL, "precision=f32");
}

#[test]
fn a_look_ahead_formula_recovers() {
    endure_each_fault(ALL, "formula=4_5");
}

#[test]
fn adams_recovers() {
    endure_each_fault(ALL, "formula=adams4");
}

#[test]
fn random_runs_of_faults_never_pass_for_tracking() {
    let mut random = Random::new(2008);
    let mut below = |count: usize| (random.unit::<f64>() * count as f64) as usize;
    let mut complaints = Vec::new();
    for case in ALL.into_iter().flat_map(Case::both_ways) {
        for settings in ["", "precision=f32", "formula=3_5", "formula=adams3 precision=f32"] {
            let subject = Subject::new(case, settings);
            for _ in 0..5 {
                let mut start = below(100);
                let episodes = [(); 3].map(|()| {
                    let (fault, len) = (FAULTS[below(FAULTS.len())], [1, 1, 3, 45][below(4)]);
                    let episode = Episode { fault, start, len };
                    start = episode.end() + below(30);
                    episode
                });
                complaints.extend(subject.endure(&episodes));
            }
        }
    }
    assert_none(&complaints);
}

/// After the spike the solution must prove that it is no rounding, though some of its predictions
/// are exact in `f32`.
#[test]
fn a_wide_model_forgets_the_size_of_a_long_spike() {
    let mut complaints = Vec::new();
    for case in crate::cases::WIDE.both_ways() {
        let subject = Subject::new(case, "precision=f32");
        for start in 30..60 {
            complaints.extend(subject.endure(&[
                Episode { fault: Fault::Frozen, start: 28, len: 1 },
                Episode { fault: Fault::Entry(-1e30), start, len: 45 },
                Episode { fault: Fault::Scale(1.5), start: start + 64, len: 1 },
            ]));
        }
    }
    assert_none(&complaints);
}
