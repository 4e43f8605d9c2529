use super::{Correction, Goal, Limits, Newton, Refusal};
use crate::settings::{Answer, Settings};
use crate::testing::{Rig, distance, root};

const SAMPLE: [f64; 3] = [3.0, 2.0, 2.0];

fn chord(
    rig: &mut Rig,
    sample: [f64; 3],
    from: [f64; 2],
    goal: Goal<f64>,
) -> Result<([f64; 2], Correction<f64>), Refusal> {
    let mut z = from;
    let correction =
        rig.on(sample, |it, system| it.corrector.chord(system, (&mut z, &from), goal))?;
    Ok((z, correction))
}

fn usual(miss: f64) -> Goal<f64> {
    Goal::new(Some((0.1, miss)), Answer::Next)
}

#[test]
fn a_usual_miss_takes_one_step_and_is_measured() {
    let mut rig = Rig::new(Settings::DEFAULT);
    let (z, correction) = chord(&mut rig, SAMPLE, [2.0003, 1.0004], usual(2e-4)).unwrap();
    assert!(distance(&z, &root(SAMPLE)) < 5e-5 && correction.verdict.is_regular());
    assert!((correction.miss * 5f64.sqrt() / 5e-4 - 1.0).abs() < 0.01);
    assert_eq!((rig.corrector.iterations(), rig.model.residuals), (1, 2));

    // That step has converged, and vouches for the next.
    chord(&mut rig, SAMPLE, [2.0003, 1.0004], usual(2e-4)).unwrap();
    assert_eq!(rig.model.residuals, 3);
}

#[test]
fn an_unusual_miss_is_solved_as_well_as_a_usual_one() {
    let (z, _) = chord(&mut Rig::new(Settings::DEFAULT), SAMPLE, [2.05, 1.0], usual(1e-9)).unwrap();
    assert!(distance(&z, &root(SAMPLE)) < 2e-9);
}

#[test]
fn a_current_answer_has_full_precision_and_its_own_residual() {
    let goal = Goal::new(None, Answer::Current);
    let (z, correction) =
        chord(&mut Rig::new(Settings::DEFAULT), SAMPLE, [2.05, 1.0], goal).unwrap();
    let [before, after] = correction.residuals;
    assert!(distance(&z, &root(SAMPLE)) < 1e-14 && before > 0.2 && after < 1e-13);
}

#[test]
fn a_far_prediction_is_refused() {
    let result = chord(&mut Rig::new(Settings::DEFAULT), SAMPLE, [3.0, 1.0], usual(1.0));
    assert_eq!(result.err(), Some(Refusal::Irregular));
}

#[test]
fn small_steps_round_a_minimum_are_no_solution() {
    // `x² = −1e-2`, with a `y` so large that no step of `x` is large beside it.
    let (sample, mut z) = ([-1e4 - 1e-2, 1e4, 1.0], [0.2, 1e4]);
    let mut rig = Rig::new(Settings::DEFAULT);
    assert!(chord(&mut rig, sample, z, usual(1e-4)).is_err());
    let run = &mut Newton::new(Limits { steps: 60, setbacks: 60 });
    rig.on(sample, |it, system| {
        it.corrector.solver.residual(system, &z, it.corrector.memory.e);
        it.corrector.iterate(system, &mut z, run)
    });
    assert!(!run.verdict.converged, "{z:?}");
}

#[test]
fn iterations_go_on_where_the_budget_ended() {
    let (mut rig, mut z) = (Rig::new(Settings::DEFAULT.budget(2)), [300.0, -7.0]);
    let run = &mut Newton::new(Limits { steps: 60, setbacks: 60 });
    let samples = (0..30).position(|_| {
        let ended = rig.on(SAMPLE, |it, system| {
            it.corrector.solver.residual(system, &z, it.corrector.memory.e);
            it.corrector.iterate(system, &mut z, run)
        });
        assert!(rig.corrector.iterations() <= 2);
        ended
    });
    assert!(samples.unwrap() > 3 && run.verdict.is_regular() && distance(&z, &root(SAMPLE)) < 1e-9);
}
