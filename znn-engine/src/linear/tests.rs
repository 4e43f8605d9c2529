use super::Solved;
use crate::settings::Settings;
use crate::testing::{Rig, distance};

/// Solves `[2x, −1; 0, c]·out = (1, 2)`.
fn solve(rig: &mut Rig, [x, c]: [f64; 2], tolerance: f64) -> ([f64; 2], Solved<f64>) {
    rig.on([0.0, 0.0, c], |recovery, system| {
        let (solver, z, mut out) = (&mut recovery.corrector.solver, [x, 0.0], [0.0; 2]);
        solver.residual(system, &z, &mut [0.0; 2]);
        let solved = solver.solve(system, [&z, &[1.0, 2.0]], tolerance, &mut out);
        (out, solved)
    })
}

fn exact([x, c]: [f64; 2]) -> [f64; 2] {
    [(1.0 + 2.0 / c) / (2.0 * x), 2.0 / c]
}

#[test]
fn old_factors_serve_a_moving_system_to_the_tolerance_asked() {
    for tolerance in [1e-2, 1e-9] {
        let mut rig = Rig::new(Settings::DEFAULT);
        for t in (0..300).map(|k| 0.02 * f64::from(k)) {
            let point = [2.0 + t.sin(), 3.0 + t.cos()];
            let (out, solved) = solve(&mut rig, point, tolerance);
            assert!(distance(&out, &exact(point)) < 3.0 * tolerance && !solved.lost_rank, "at {t}");
        }
        assert!((2..60).contains(&rig.model.factorisations), "{}", rig.model.factorisations);
    }
}

#[test]
fn a_jump_gets_new_factors_at_once() {
    let mut rig = Rig::new(Settings::DEFAULT);
    solve(&mut rig, [1.0, 1.0], 1e-9);
    let (out, _) = solve(&mut rig, [-40.0, 1e-3], 1e-9);
    assert!(distance(&out, &exact([-40.0, 1e-3])) < 1e-6 && rig.model.factorisations == 2);
}

#[test]
fn a_singular_system_gets_the_least_norm_and_says_so() {
    // What is left is 2·out[0] − out[1] = 1.
    let (out, solved) = solve(&mut Rig::new(Settings::DEFAULT), [1.0, 0.0], 1e-9);
    assert!(distance(&out, &[0.4, -0.2]) < 1e-14 && solved.lost_rank && solved.leftover > 0.1);
}
