//! What the status says, and which branch is followed.

use znn_engine::random::Random;
use znn_engine::status::Status;

use crate::rig::{Row, TAU, assert_none, compile, follow, gaussian};

const FORMULAS: [&str; 4] = ["", "formula=4_6", "formula=adams4", "precision=f32"];

/// A function of time, with the text that goes with it.
type Flow<T> = (&'static str, fn(f64) -> T);

/// Runs a model that is driven by `t` alone.
fn run(statements: &str, settings: &str, count: usize) -> Vec<Row> {
    follow(&compile(statements, settings), count, |_| Vec::new())
}

#[test]
fn the_status_does_not_depend_on_units() {
    // The second equation jumps by 5% at t = 2, and has no root from t = 4 to 5.
    let flow = |t: f64| {
        let factor = [1.0, 1.0, 1.05, 1.05, -1.0, 1.0, 1.0, 1.0][(t + 1e-9) as usize];
        vec![2.0 + t.sin(), factor * (3.0 + t.cos())]
    };
    let tracked = |[first, second, x, y]: [f64; 4], settings| {
        let text = format!(
            "input a, b; unknown x from {x:e}; unknown y from {y:e};
             {first:e}*(x/{x:e} + y/{y:e}) = {first:e}*(a + 2); {second:e}*(y/{y:e})^2 = {second:e}*b;"
        );
        let rows = follow(&compile(&text, settings), 350, flow);
        [0, 30, 99, 100, 130, 200, 249, 290, 349].map(|k| rows[k].tracks())
    };
    let expected = [false, true, true, false, true, false, false, true, true];
    let mut complaints = Vec::new();
    for settings in FORMULAS {
        for code in 0..81 {
            let units = [1, 3, 9, 27].map(|place| [1.0, 1e-9, 1e9][code / place % 3]);
            let seen = tracked(units, settings);
            if seen != expected {
                complaints.push(format!("{units:?} [{settings}]: {seen:?}"));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn passing_through_zero_does_not_trip_the_status() {
    for settings in FORMULAS {
        for (unit, noise) in [(1.0, 0.0), (1e-9, 1e-9), (1e9, 1e-9)] {
            let (model, mut random) =
                (compile("input b; unknown x; 3*x = b;", settings), Random::new(1));
            let flow = |t: f64| vec![unit * ((t - 2.0).sin() + noise * gaussian(&mut random))];
            let rows = follow(&model, 1200, flow);
            assert!(rows[15..].iter().all(Row::tracks), "{unit} [{settings}]");
        }
    }
}

#[test]
fn resting_at_zero_does_not_trip_the_status() {
    let flows: [Flow<f64>; 5] = [
        ("always", |_| 0.0),
        ("smoothly", |t| (2.0 - t).max(0.0).powi(6)),
        ("by a kink", |t| (2.0 - t).max(0.0)),
        ("by a jump", |t| if t < 2.0 { 1.0 + t } else { 0.0 }),
        ("but for rounding", |t| (2.0 - t).max(0.0) + (t.sin().powi(2) + t.cos().powi(2) - 1.0)),
    ];
    let models = [
        "unknown x; 3*x = b;",
        "unknown x from 1; x^3 + x = b;",
        "unknown x from 1; exp(x) = 1 + b;",
        "unknown X: [2, 2]; let A = [3, sin(t); 1, 4]; A*X + X*A = b*I;",
        "unknown x: [2]; minimize norm(x)^2; sum(x) = b;",
    ];
    let mut complaints = Vec::new();
    for (text, settings) in models.iter().flat_map(|text| FORMULAS.map(|set| (text, set))) {
        let model = compile(&format!("input b; {text}"), settings);
        for (name, flow) in flows {
            let rows = follow(&model, 1500, |t| vec![flow(t)]);
            if let Some(k) = rows.iter().rposition(|row| !row.tracks()).filter(|&k| k > 120) {
                complaints.push(format!("{text} [{settings}] {name}: {k} {:?}", rows[k]));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn lost_comes_with_the_fortieth_bad_sample_and_stays() {
    let model = compile("input b; unknown x; x = b;", "");
    let mut random = Random::new(2);
    let rows = follow(&model, 300, |t| match (t / TAU).round() as usize {
        150 => vec![f64::NAN],
        k @ 100..200 => vec![[9.0, -9.0][k % 2] * (1.0 + random.unit::<f64>())],
        _ => vec![2.0 + t.sin()],
    });
    let back = 200 + rows[200..].iter().position(Row::tracks).expect("a recovery");
    assert!(back < 240);
    for (k, row) in rows.iter().enumerate().skip(15) {
        let expected = match k {
            100..139 => Status::Settling,
            150 => Status::Gap,
            _ if (139..back).contains(&k) => Status::Lost,
            _ => Status::Tracking,
        };
        assert_eq!(row.status, expected, "sample {k}");
    }
}

#[test]
fn equations_with_no_answer_never_track() {
    for text in [
        "unknown X: [2, 2]; diag([1; 2])*X + X*diag([-1; 3]) = ones(2, 2);",
        "unknown X: [2, 2]; X*X = [0, 1; 0, 0];",
        "unknown x; x >= 1; x <= 0;",
        "unknown x from 1; x^2 = -1;",
        "unknown x; exp(x) = 0;",
    ] {
        for settings in FORMULAS {
            let rows = run(text, settings, 60);
            assert!(!rows.iter().any(Row::tracks), "{text} [{settings}]");
            assert!(matches!(rows[59].status, Status::Lost | Status::Singular), "{text}");
        }
    }
}

#[test]
fn a_pole_is_not_tracked_and_the_path_after_it_is() {
    for settings in
        FORMULAS.iter().flat_map(|set| ["0.02", "0.0193"].map(|tau| format!("{set} tau={tau}")))
    {
        let rows = run("unknown x; (1 - t)*x = 1;", &settings, 200);
        for two in rows.windows(2) {
            let (t, x) = (two[0].t, two[0].values[0]);
            let error = (x * (1.0 - t) - 1.0).abs();
            assert!(!two[1].tracks() || error < 3e-3, "[{settings}] at {t}: {error:e}");
            assert!(two[1].tracks() || t < 1.8, "[{settings}] at {t}");
        }
    }
}

#[test]
fn eigenvectors_neither_flip_nor_swap() {
    let pair = "unknown x: [2] from [1; 0]; unknown l from A[0, 0]; A*x = l*x; dot(x, x) = 1;";
    let flows: [Flow<[f64; 3]>; 2] = [
        ("[cos(2*t), sin(2*t); sin(2*t), -cos(2*t)]", |t| [t.cos(), t.sin(), 1.0]),
        ("diag([t; 1 - t])", |t| [1.0, 0.0, t]),
    ];
    for ((matrix, exact), settings) in flows.iter().flat_map(|flow| FORMULAS.map(|set| (flow, set)))
    {
        for row in &run(&format!("let A = {matrix}; {pair}"), settings, 400)[15..] {
            let near = row.values.iter().zip(exact(row.t)).all(|(x, y)| (x - y).abs() < 1e-3);
            assert!(near, "{matrix} [{settings}]: {row:?}");
        }
    }
}

#[test]
fn a_passing_loss_of_rank_is_reported() {
    let model = compile("input a; unknown x: [2]; [a, 0; 0, 1]*x = [a; sin(t)];", "");
    let rows = follow(&model, 200, |t| vec![if (1.99..2.05).contains(&t) { 0.0 } else { 1.0 }]);
    assert!(rows[100..103].iter().all(|row| row.status == Status::Singular));
    assert!(rows[110..].iter().all(Row::tracks));
}

#[test]
fn a_moving_bound_is_kept_through_its_kinks() {
    let model =
        compile("input p, u; unknown x; minimize (x - p)^2; x <= u; output room = u - x;", "");
    let (p, u) = (|t: f64| 2.0 + t.sin(), |t: f64| 2.3 + 0.2 * (0.7 * t).cos());
    let rows = follow(&model, 1000, |t| vec![p(t), u(t)]);
    let miss = |row: &Row| (row.values[0] - p(row.t).min(u(row.t))).abs();
    for row in &rows[30..] {
        assert!(row.values[0] <= u(row.t) + 1e-9 && miss(row) < 0.03, "{row:?}");
        assert!((row.values[0] + row.values[1] - u(row.t)).abs() < 1e-9, "{row:?}");
    }
    let rough = rows[30..].iter().filter(|row| miss(row) > 1e-8).count();
    assert!(rough < 60, "{rough}");
}

#[test]
fn a_guess_that_is_a_solution_too_does_not_take_over_after_a_nudge() {
    // The bound pushes `x` below zero, and then rests where zero is within it again.
    let bound = |t: f64| match t {
        ..6.0 => 0.5 - 0.01 * t - (t * std::f64::consts::PI / 6.0).sin().powi(2),
        ..8.0 => 0.44,
        _ => 0.44 + 1e-6,
    };
    let model = compile("input b; unknown x; x <= b;", "");
    let rows = follow(&model, 450, |t| vec![bound(t)]);
    let rest = rows[390].values[0];
    assert!(rest.abs() > 0.01, "the flow must leave the guess, and is at {rest}");
    for row in &rows[390..] {
        assert!(row.tracks() && (row.values[0] - rest).abs() < 1e-4, "{row:?} from {rest}");
    }
}
