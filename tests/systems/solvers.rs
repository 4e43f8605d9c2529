//! Each structured solver against the paper's Kronecker system, at a size where it is chosen.

use crate::flows::{eye, waves};
use crate::harness::*;

const N: usize = 10;

/// `A` and `B` are well conditioned, `S` is positive definite with eigenvalues far apart, and `C`
/// is anything.
fn data(t: f64) -> Vec<Matrix> {
    let wave = |seed| waves([N, N], seed, t);
    let ramp = Matrix::from_fn(N, N, |i, j| if i == j { 4.0 + 3.0 * i as f64 } else { 0.0 }.into());
    let shifted = |seed| wave(seed) + eye(N).scale(4.0);
    vec![shifted(1.0), shifted(200.0), wave(400.0), ramp + wave(600.0).hermitian_part()]
}

/// Checks that `method` is chosen, that it agrees with the dense solver, and that both are right.
fn compare(method: &str, equations: &str, sides: impl Fn(&Answer, [&Matrix; 4]) -> [Matrix; 2]) {
    let text =
        format!("dim n = {N}; input A, B, C: [n, n]; input S: [n, n] symmetric; {equations}");
    for formula in ["formula = auto", "formula = 4_6"] {
        let [structured, dense] = ["solver = auto", "solver = kronecker"].map(|solver| {
            let model = compile(&text, &[solver, formula]);
            let methods = [model.plan.direct_method, model.plan.reusing_method];
            let chosen = methods.iter().flatten().any(|known| known.contains(method));
            assert_eq!(chosen, solver == "solver = auto", "{methods:?}");
            feed(&model, 160, data)
        });
        let misfit = |answer: &Answer| {
            let data = data(answer.t);
            let [left, right] = sides(answer, [0, 1, 2, 3].map(|k| &data[k]));
            distance(&left, &right)
        };
        let pairs = settled(&structured).zip(settled(&dense));
        let difference = largest(pairs.map(|(a, b)| a.error("X", &b["X"])));
        let errors = [worst(&structured, misfit), worst(&dense, misfit)];
        assert_within(BOUND, [(formula, errors[0]), ("kronecker", errors[1])]);
        assert_within(BOUND, [("difference", difference)]);
    }
}

#[test]
fn one_sided_products() {
    compare("one-sided", "unknown X: [n, n]; A*X*B = C;", |p, [a, b, c, _]| {
        [a * &p["X"] * b, c.clone()]
    });
}

#[test]
fn the_inverse() {
    compare("no linear solve", "unknown X: [n, n]; A*X = I;", |p, [a, ..]| [a * &p["X"], eye(N)]);
}

#[test]
fn sylvester() {
    compare("Sylvester", "unknown X: [n, n]; A*X + X*B = C;", |p, [a, b, c, _]| {
        [a * &p["X"] + &p["X"] * b, c.clone()]
    });
}

#[test]
fn square_root() {
    compare("Sylvester", "unknown X: [n, n]; X*X = A;", |p, [a, ..]| [p["X"].pow(2), a.clone()]);
}

#[test]
fn stein() {
    compare("Stein", "unknown X: [n, n]; A*X*B - X = C;", |p, [a, b, c, _]| {
        [a * &p["X"] * b - &p["X"], c.clone()]
    });
}

#[test]
fn cholesky() {
    compare("triangular", "unknown X: [n, n] lower; X*X^T = S;", |p, [.., s]| {
        [p["X"].clone(), s.clone().cholesky().unwrap().l()]
    });
}

#[test]
fn all_eigenpairs() {
    let equations = "unknown X: [n, n] from eigvecs(S); unknown d: [n] from eigvals(S);
        S*X = X*diag(d); X^T*X = I;";
    compare("all eigenpairs", equations, |p, [.., s]| {
        [&p["X"] * Matrix::from_diagonal(&p["d"].column(0)) * p["X"].transpose(), s.clone()]
    });
}
