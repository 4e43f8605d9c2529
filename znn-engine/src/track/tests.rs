use std::vec;
use std::vec::Vec;

use super::*;
use crate::settings::Answer;
use crate::status::StepError;
use crate::testing::{BLUEPRINT, Parabola, distance, root};

struct Run(Parabola, State<f64>, Vec<f64>);

impl Owner for Run {
    type Real = f64;
    type Model = Parabola;

    fn tracker(&mut self) -> Tracker<'_, Parabola> {
        Tracker { model: &mut self.0, state: &mut self.1, memory: &mut self.2 }
    }

    fn publish(&mut self) {}
}

impl Run {
    fn new(settings: Settings) -> Self {
        let state = State::new(Tuning::new(settings, 1.0).unwrap(), &BLUEPRINT);
        Self(Parabola::default(), state, vec![0.0; BLUEPRINT.memory_len()])
    }

    fn step(&mut self, stamp: Stamp, sample: [f64; 3]) -> Result<(), StepError> {
        step(self, &Sample { stamp, inputs: || [&sample[..]] })
    }

    /// How far the answer is from the root at its own time.
    fn error(&mut self) -> f64 {
        let exact = root(sample(self.1.outlook().t));
        distance(self.tracker().report(), &exact)
    }
}

fn sample(t: f64) -> [f64; 3] {
    [4.0 + t.sin(), t.cos(), 2.0]
}

#[test]
fn a_settled_step_is_one_residual_and_one_solve() {
    let mut run = Run::new(Settings::DEFAULT);
    let mut longer_steps = 0;
    for k in 0..300 {
        let before = run.0.residuals;
        run.step(Stamp::Next, sample(0.02 * f64::from(k))).unwrap();
        let work = (run.0.residuals - before, run.1.iterations());
        assert!(k < 30 || (work.0 <= 2 && work.1 == 1 && run.error() < 1e-11), "{work:?} at {k}");
        longer_steps += usize::from(k >= 30 && work.0 > 1);
    }
    assert!(longer_steps < 10, "only a renewal of the factors takes the residual again");
    let rate = run.1.rates(&run.2, &BLUEPRINT)(1);
    assert!((rate + run.1.outlook().t.sin() / 2.0).abs() < 1e-9);
}

#[test]
fn a_current_answer_is_for_the_stamp_and_coasts_through_a_gap() {
    let mut run = Run::new(Settings::DEFAULT.answer(Answer::Current));
    for t in (0..50).map(|k| 0.02 * f64::from(k) + 0.005 * f64::from(k % 3)) {
        run.step(Stamp::At { t, clock: t }, sample(t)).unwrap();
        assert!(
            run.1.outlook().t == t
                && run.1.outlook().status == Status::Tracking
                && run.error() < 1e-14
        );
    }
    let gap = run.step(Stamp::At { t: 1.0, clock: 1.0 }, [f64::NAN; 3]);
    assert_eq!(
        (gap, run.1.outlook().status),
        (Err(StepError::NotFinite { input: "sample" }), Status::Gap)
    );
    assert!(run.1.outlook().t == 1.0 && run.error() < 1e-10);
}

#[test]
fn a_clock_that_has_gone_back_is_believed_at_its_fourth_stamp() {
    let mut clock = Clock::default();
    let gaps = [9.0, 9.5, 1.0, 1.5, 2.0, 2.5, 3.5]
        .map(|t| clock.admit(Stamp::At { t, clock: t }, 0.5).ok());
    assert_eq!(gaps, [Some(None), Some(Some(1.0)), None, None, None, Some(None), Some(Some(2.0))]);
}
