use crate::settings::Settings;
use crate::testing::{Rig, distance, root};

/// Solves each sample from the last solution, and tells whether it is regular.
struct Follower {
    rig: Rig,
    last: Option<[f64; 2]>,
}

impl Follower {
    fn new(settings: Settings) -> Self {
        Self { rig: Rig::new(settings), last: None }
    }

    fn solve(&mut self, sample: [f64; 3]) -> bool {
        let (mut z, last) = ([0.0; 2], self.last);
        let points = (&last.unwrap_or([1.0; 2])[..], last.as_ref().map(|last| &last[..]));
        let correction = self.rig.on(sample, |it, system| it.solve(system, &mut z, points));
        self.last = Some(z);
        correction.expect("finite equations").verdict.is_regular()
    }

    fn is_at(&self, point: [f64; 2]) -> bool {
        distance(&self.last.unwrap(), &point) < 1e-6
    }
}

const SAMPLE: [f64; 3] = [399.0, 1.0, 1.0];
const NO_ROOT: [f64; 3] = [-5.0, 1.0, 1.0];

#[test]
fn a_start_up_takes_one_sample_or_as_many_as_its_budget_needs() {
    for (budget, samples) in [(100, 1..2), (3, 2..6), (1, 5..16)] {
        let mut follower = Follower::new(Settings::DEFAULT.budget(budget));
        let taken = (1..20).find(|_| {
            follower.solve(SAMPLE);
            assert!(follower.rig.corrector.iterations() <= budget);
            follower.is_at(root(SAMPLE))
        });
        assert!(samples.contains(&taken.unwrap()), "{taken:?} with a budget of {budget}");
    }
}

#[test]
fn a_model_with_no_root_rests_between_searches() {
    let mut follower = Follower::new(Settings::DEFAULT);
    let searches = (0..200).filter(|_| {
        assert!(!follower.solve(NO_ROOT));
        follower.rig.corrector.iterations() > 20
    });
    assert!((5..=17).contains(&searches.count()));
}

#[test]
fn the_branch_is_found_again_after_its_root_has_been_gone() {
    for budget in [1, 4, 1000] {
        let mut follower = Follower::new(Settings::DEFAULT.budget(budget));
        follower.last = Some([-20.0, 1.0]);
        for (sample, count) in [(SAMPLE, 5), (NO_ROOT, 50), (SAMPLE, 3)] {
            (0..count).for_each(|_| _ = follower.solve(sample));
        }
        assert!(follower.is_at([-20.0, 1.0]), "{:?} with a budget of {budget}", follower.last);
    }
}
