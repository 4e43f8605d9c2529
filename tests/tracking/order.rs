//! Accuracy on smooth flows.

use znn_engine::formula::Formula;

use crate::cases::{ALL, INVERSE, LINEAR, ROOT, SYLVESTER};
use crate::rig::{assert_none, compile, errors, follow, follow_case, rms, worst};

#[test]
fn auto_is_far_ahead_of_4_5_and_tracks_early() {
    for with_rate in [0, 1] {
        let mut log_gain = 0.0;
        for case in ALL.map(|case| case.both_ways()[with_rate]) {
            let [auto, fixed] = ["", "formula=4_5"].map(|set| follow_case(&case, set, 500));
            let start = auto.iter().rposition(|row| !row.tracks()).expect("a first sample") + 1;
            let [auto, fixed] = [auto, fixed].map(|rows| rms(&errors(&case, &rows[200..])));
            println!("{:24} {auto:.1e} against {fixed:.1e}, from sample {start}", case.label());
            assert!(start < 15 && auto * 20.0 < fixed, "{}", case.label());
            log_gain += (fixed / auto).ln() / ALL.len() as f64;
        }
        println!("geometric mean of the gain: {:.0}", log_gain.exp());
    }
}

#[test]
fn formula_4_6_is_within_1e_7_of_a_direct_solve() {
    for case in [SYLVESTER, LINEAR, INVERSE, ROOT] {
        let error = worst(&errors(&case, &follow_case(&case, "formula=4_6", 500)[100..]));
        assert!(error < 1e-7, "{}: {error:e}", case.name);
    }
}

#[test]
fn a_smooth_flow_takes_one_iteration_a_sample() {
    let mut complaints = Vec::new();
    for case in ALL {
        for settings in ["", "tau=0.001", "precision=f32", "formula=4_5"] {
            let rows = follow_case(&case, settings, 1600);
            let more = rows[100..].iter().filter(|row| row.iterations != 1).count();
            if more > 1500 / 20 {
                complaints.push(format!("{} {settings}: {more} longer steps", case.name));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn halving_tau_gains_each_formulas_order() {
    let mut complaints = Vec::new();
    for name in Formula::names() {
        let order = match Formula::named(name) {
            Some(Formula::LookAhead(formula)) => formula.order(),
            Some(Formula::Adams(steps)) => usize::from(steps) + 1,
            _ => continue,
        };
        for (declaration, len) in [("input b: [2];", 2), ("input b: [2] with rate;", 4)] {
            let text = format!("{declaration} unknown x: [2]; [2, 1; -1, 2]*x = [2, 1; -1, 2]*b;");
            // These gaps leave the error well above rounding.
            let taus = if order > 8 { [0.2, 0.1] } else { [0.1, 0.05] };
            let [coarse, fine] = taus.map(|tau| {
                let model = compile(&text, &format!("formula={name} tau={tau}"));
                let rows =
                    follow(&model, 700, |t| [t.cos(), t.sin(), -t.sin(), t.cos()][..len].to_vec());
                let last = &rows[699];
                (last.values[0] - last.t.cos()).hypot(last.values[1] - last.t.sin())
            });
            // The decay acts like a low-pass filter, whose lag takes up to one order from a
            // formula while `h` is not far above `tau`.
            let lag = match Formula::named(name) {
                Some(Formula::LookAhead(formula)) => {
                    let h = formula.best_h().expect("a convergent formula");
                    (h.hypot(taus[0]) / h.hypot(taus[1])).log2()
                }
                _ => 0.0,
            };
            let gained = (coarse / fine).log2() + lag;
            if (gained - order as f64).abs() > 0.2 {
                complaints.push(format!("{name}, {declaration} {gained:.2} for {order}"));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn no_prediction_depends_on_a_later_sample() {
    for settings in ["", "formula=4_6", "formula=adams5"] {
        let model = compile(&ROOT.text(), settings);
        let plain = follow(&model, 130, |t| ROOT.sample(t).flat());
        for fork in [1, 7, 120] {
            let shift = |t: f64| if t > (fork as f64 - 0.5) * 0.02 { t + 1.0 } else { t };
            let forked = follow(&model, 130, |t| ROOT.sample(shift(t)).flat());
            assert_eq!(plain[..fork], forked[..fork]);
            assert_ne!(plain[fork].values, forked[fork].values);
        }
    }
}
