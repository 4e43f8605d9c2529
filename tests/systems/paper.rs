//! The figures that the paper reports (F. Uhlig, arXiv 2008.02724).

use std::f64::consts::TAU;

use znn_runtime::nalgebra::SMatrix;
use znn_runtime::{Formula, Status};

use crate::catalogue::{SylvesterSampled, example};
use crate::direct::sylvester;
use crate::flows::{growing, rectangle, small_square, symmetric};
use crate::harness::*;

#[test]
fn the_square_root_from_a_random_start() {
    let example = example("SquareRootRandom");
    let samples = 360 * 50;
    assert!((9e3..11e3).contains(&growing(360.0).norm()));
    let ways = [
        ("generated", (example.generated)(samples)),
        ("interpreted", run(example.text, &[], samples)),
        ("sampled", example.sampled(&[], samples)),
    ];
    for (way, answers) in ways {
        assert!((example.judge)(&answers[0]) > 0.1, "the start is not solved for");
        assert_within(1e-10, [(way, worst(&answers[SAMPLES - 1..], example.judge))]);
        assert_within(1e-13, [("at 360 s", worst(&answers[samples - 50..], example.judge))]);
    }
}

#[test]
fn the_pseudo_inverse_has_fourteen_digits_at_a_short_gap() {
    for example in ["PseudoInverseRight", "PseudoInverseLeft"].map(example) {
        for formula in ["formula = auto", "formula = 4_5", "formula = 4_6"] {
            let answers = run(example.text, &["tau = 0.0002", formula], 11_000);
            assert_within(1e-14, [(formula, worst(&answers, example.judge))]);
        }
    }
}

fn fixed<const R: usize, const C: usize>(matrix: &Matrix) -> SMatrix<f64, R, C> {
    SMatrix::from_fn(|row, column| matrix[(row, column)].re)
}

/// The samples repeat exactly, so any growth of the error is the tracker's own.
#[test]
fn eight_hours_show_no_drift() {
    const PERIOD: usize = 628;
    let data = |k: usize| {
        let t = 2.0 * TAU * k as f64 / PERIOD as f64;
        let (a, b, c) = (symmetric(t), small_square(t), rectangle(t));
        (fixed(&a), fixed(&b), fixed(&c), fixed::<3, 2>(&sylvester(&a, &b, &c)))
    };
    let table: Vec<_> = (0..PERIOD).map(data).collect();
    for name in ["auto", "4_5"] {
        let settings = SylvesterSampled::SETTINGS.formula(Formula::named(name).unwrap());
        let mut tracker = SylvesterSampled::with_settings(settings).unwrap();
        let mut hours = [0.0; 8];
        for k in 0..8 * 3600 * 50 {
            let ((a, b, c, _), (.., expected)) = (&table[k % PERIOD], &table[(k + 1) % PERIOD]);
            let next = tracker.step(a, b, c).unwrap();
            if k >= SAMPLES {
                assert_eq!(next.status, Status::Tracking);
                let hour = &mut hours[k / (3600 * 50)];
                *hour = largest([*hour, (next.X - expected).norm() / expected.norm()]);
            }
        }
        assert_within(BOUND, [(name, hours[0])]);
        assert_within(1.5 * hours[0], [("the last hour", hours[7])]);
    }
}
