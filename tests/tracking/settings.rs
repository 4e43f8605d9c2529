//! Activations, decays and the paper's start-up, against the decay that each prescribes.

use znn_engine::track::Scheme;

use crate::cases::{EIGEN, LINEAR, ROOT, TALL};
use crate::rig::{Row, compile, errors, follow, follow_case, worst};

/// The unknowns of a model at rest, after one Euler step from its first guess.
fn first_step(statements: &str, settings: &str) -> Vec<f64> {
    let model = compile(statements, &format!("start=euler {settings}"));
    follow(&model, 1, |_| Vec::new()).remove(0).values
}

#[test]
fn each_activation_shapes_the_decay() {
    let e = 0.5_f64;
    for (name, pull) in [
        ("linear", e),
        ("power_sigmoid", (2.0 * e).tanh() / 2.0_f64.tanh()),
        ("sinh", e.sinh()),
        ("sign_bi_power", (e.sqrt() + e * e) / 2.0),
    ] {
        let settings = format!("formula=euler h=0.1 activation={name}");
        let x = first_step("unknown x from 1.5; x = 1;", &settings)[0];
        assert!((x - (1.5 - 0.1 * pull)).abs() < 1e-12, "{name}: {x}");
    }
}

#[test]
fn every_activation_is_stable_from_far_and_near() {
    for name in ["linear", "power_sigmoid", "sinh", "sign_bi_power"] {
        for case in [LINEAR, ROOT, TALL] {
            for start in ["newton", "euler"] {
                let settings = format!("formula=4_6 activation={name} start={start}");
                let rows = follow_case(&case, &settings, 400);
                let error = worst(&errors(&case, &rows[300..]));
                assert!(error < 1e-6, "{} {settings}: {error:e}", case.name);
                assert!(rows[300..].iter().all(|row| row.scheme == Scheme::LookAhead));
            }
        }
    }
}

#[test]
fn an_equations_decay_multiplies_the_models() {
    let text = "unknown x from 2; unknown y from 2; x = 1; y = 1 with decay 3;";
    let values = first_step(text, "formula=euler h=0.1");
    assert!((values[0] - 1.9).hypot(values[1] - 1.7) < 1e-12, "{values:?}");

    let text = EIGEN.text().replace("x^T*x = 1", "x^T*x = 1 with decay 4");
    let rows = follow(&compile(&text, "formula=4_6"), 400, |t| EIGEN.sample(t).flat());
    assert!(worst(&errors(&EIGEN, &rows[200..])) < 1e-6);
}

#[test]
fn the_start_up_has_its_own_decay() {
    for settings in ["formula=4_5 start_h=0.75", "start_eta=37.5", "formula=adams3 start_h=0.75"] {
        let x = first_step("unknown x from 2; x = 1;", settings)[0];
        assert!((x - 1.25).abs() < 1e-12, "{settings}: {x}");
    }
    let first = |settings| follow_case(&LINEAR, settings, 300).iter().position(Row::tracks);
    let [slow, quick] =
        ["formula=4_5 start=euler", "formula=4_5 start=euler start_h=0.9"].map(first);
    assert!(quick.expect("tracking") * 2 < slow.expect("tracking"), "{quick:?} {slow:?}");
}
