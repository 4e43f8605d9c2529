//! Problems whose answers are in print.

use std::f64::consts::{PI, SQRT_2};

use crate::catalogue::example;
use crate::direct::flange;
use crate::flows::{column, rows};
use crate::harness::*;

/// Ma and Huang, Frontiers in Neurorobotics 19:1576473 (2025), Table 1.
#[test]
fn a_table_of_residuals_is_reproduced() {
    let text = "unknown x1, x2, x3, x4 from 0.2;
        log(x1) = 1/(t + 1);
        x1*x2 = sin(t)*exp(1/(t + 1));
        x1^2 - x2*sin(t) + x3 = 2;
        x1^2 - x2^2 + x3 + x4 = t;";
    let table = [
        ("formula = euler", "eta = 10", 1.399e-3),
        ("formula = euler", "eta = 15", 9.385e-4),
        ("formula = euler", "eta = 20", 7.056e-4),
        ("formula = 2_3", "eta = 40/9", 4.554e-7),
        ("formula = 2_3", "eta = 60/9", 3.173e-7),
        ("formula = 2_3", "eta = 80/9", 2.420e-7),
    ];
    for start in ["start = newton", "start = euler"] {
        let misses = table.map(|(formula, eta, published)| {
            let answers = run(text, &["tau = 0.01", formula, eta, start], 1001);
            let residual = largest(answers[750..].iter().map(|answer| answer.residual));
            (eta, (residual / published - 1.0).abs())
        });
        assert_within(0.02, misses);
    }
}

/// The error of a problem in `X`: as it stands, and then with `X` made to move.
fn static_and_moving(ty: &str, start: &str, problem: &str, judge: impl Fn(&Answer) -> f64) -> f64 {
    largest([0.0, 0.5].map(|speed: f64| {
        let text = format!(
            "unknown Y: {ty} from {start}; let shift: {ty} = {speed}*sin(t)*ones{};
            let X = Y - shift; {problem}",
            ty.split_inclusive(']').next().unwrap().replace('[', "(").replace(']', ")"),
        );
        worst(&run(&text, &[], 400), |answer| {
            let mut still = answer.clone();
            let x = answer["Y"].add_scalar((-speed * answer.t.sin()).into());
            still.values.push(("X".into(), x));
            judge(&still)
        })
    }))
}

/// The examples of SLICOT's SB04MD and SB03MD, and of the CAREX collection.
#[test]
fn slicot() {
    let problem = "[2, 1, 3; 0, 2, 1; 6, 1, 2]*X + X*[2, 1; 1, 6] = [2, 1; 1, 4; 0, 5];";
    let printed = rows([[-2.7685, 0.5498], [-1.0531, 0.6865], [4.5257, -0.4389]]);
    let digits = static_and_moving("[3, 2]", "0", problem, |p| (&p["X"] - &printed).camax());
    assert_within(5e-5, [("SB04MD", digits)]);

    let stein = "let A = [3, 1, 1; 1, 3, 0; 0, 0, 3];
        A^T*X*A - X = [25, 24, 15; 24, 32, 8; 15, 8, 40];";
    let riccati = |data| format!("let {data}; Q + A^T*X + X*A - X*B*B^T*X = 0;");
    let first = riccati("A = [0, 1; 0, 0], B = [0; 1], Q = diag([1; 2])");
    let second = riccati("A = [4, 3; -4.5, -3.5], B = [1; -1], Q = [9, 6; 6, 4]");
    let cases = [
        ("SB03MD", "[3, 3]", stein, rows([[2.0, 1.0, 1.0], [1.0, 3.0, 0.0], [1.0, 0.0, 4.0]])),
        ("CAREX 1.1", "[2, 2]", &first, rows([[2.0, 1.0], [1.0, 2.0]])),
        ("CAREX 1.2", "[2, 2]", &second, rows([[9.0, 6.0], [6.0, 4.0]]).scale(1.0 + SQRT_2)),
    ];
    let errors = cases.map(|(name, shape, problem, x)| {
        (name, static_and_moving(&format!("{shape} symmetric"), "I", problem, |p| p.error("X", &x)))
    });
    assert_within(BOUND, errors);
}

/// Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981).
#[test]
fn hock_and_schittkowski() {
    let root = 7f64.sqrt();
    let cases = [
        (
            ("6", "[-1.2; 1]"),
            "minimize (1 - X[0])^2; 10*(X[1] - X[0]^2) = 0;",
            (column([1.0, 1.0]), column([0.0])),
        ),
        (
            ("7", "[2; 2]"),
            "minimize log(1 + X[0]^2) - X[1]; (1 + X[0]^2)^2 + X[1]^2 = 4;",
            (column([0.0, 3f64.sqrt()]), column([0.2886751])),
        ),
        (
            ("14", "[2; 2]"),
            "minimize (X[0] - 2)^2 + (X[1] - 1)^2;
            X[0] - 2*X[1] + 1 = 0; X[0]^2/4 + X[1]^2 <= 1;",
            (column([(root - 1.0) / 2.0, (root + 1.0) / 4.0]), column([1.5944911, 1.8465914])),
        ),
        (
            ("35", "0.5"),
            "minimize 9 - 8*X[0] - 6*X[1] - 4*X[2] + 2*X[0]^2 + 2*X[1]^2 + X[2]^2
                + 2*X[0]*X[1] + 2*X[0]*X[2];
            X[0] + X[1] + 2*X[2] <= 3; X >= 0;",
            (column([4.0 / 3.0, 7.0 / 9.0, 4.0 / 9.0]), column([2.0 / 9.0, 0.0, 0.0, 0.0])),
        ),
    ];
    for ((number, start), problem, (x, multipliers)) in cases {
        let ty = format!("[{}, 1]", x.len());
        let optimum = static_and_moving(&ty, start, problem, |p| p.error("X", &x));
        let miss = |p: &Answer| (&p["multipliers"] - &multipliers).camax();
        let multipliers = static_and_moving(&ty, start, problem, miss);
        assert_within(BOUND, [(number, optimum), ("multipliers", multipliers)]);
    }
}

/// Franka's zero pose and ready pose, by the example's `fn` and by the tests' own kinematics.
#[test]
fn the_pandas_poses() {
    let poses = [
        ([0.0; 7], [0.088, 0.0, 0.926]),
        (
            [0.0, -PI / 4.0, 0.0, -3.0 * PI / 4.0, 0.0, PI / 2.0, PI / 4.0],
            [0.3068905666, 0.0, 0.5902820523],
        ),
    ];
    let held = "input pose: [7]; q = pose; output position = flange[0..3, 3];";
    let model = compile(&example("Panda").text.replace("flange[0..3, 3] = target;", held), &[]);
    for (q, position) in poses.map(|(q, position)| (column(q), column(position))) {
        let by_model = feed(&model, 5, |_| vec![q.clone()])[4].error("position", &position);
        assert_within(1e-10, [("model", by_model), ("tests", distance(&flange(&q), &position))]);
    }
}
