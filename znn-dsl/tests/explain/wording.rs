//! Derivations read as a person would write them.

use crate::text;

const SYLVESTER: &str = "input A, B, C: [3, 3]; unknown X: [3, 3]; A*X + X*B = C;";

#[track_caller]
fn assert_has(body: &str, lines: &[&str]) {
    let text = text(body);
    for line in lines {
        assert!(text.lines().any(|printed| printed.trim() == *line), "no `{line}` in\n{text}");
    }
}

#[test]
fn the_sylvester_equation_is_as_in_the_paper() {
    assert_has(
        &format!("{SYLVESTER} set formula = 2_3;"),
        &[
            "E = A*X + X*B - C",
            "A*dX + dX*B = dC - dA*X - X*dB - eta*E",
            "J = kron(eye(3), A) + kron(B^T, eye(3))",
            "dX[k] = (8*X[k+1] + X[k] - 6*X[k-1] - 5*X[k-2] + 2*X[k-3])/(18*tau)",
            "X[k+1] = (18*tau*v[k] - X[k] + 6*X[k-1] + 5*X[k-2] - 2*X[k-3])/8",
            // Two products of order 3, and nine squares.
            "- 63 to evaluate E and its norm",
        ],
    );
}

#[test]
fn every_formula_has_six_steps() {
    for formula in ["auto", "euler", "4_5", "adams1", "adams8", "[8, 1, -6, -5, 2]"] {
        let text = text(&format!("{SYLVESTER} set formula = {formula};"));
        let steps = text.lines().filter_map(|line| line.strip_prefix("Step ")?.get(..1));
        assert_eq!(steps.collect::<String>(), "123456", "{text}");
    }
    assert_has(
        &format!("{SYLVESTER} set formula = adams2;"),
        &["X[k+1] = y[k] + tau*(3*v[k] - v[k-1])/2"],
    );
}

#[test]
fn the_stable_range_allows_for_each_decay() {
    // Euler's recursion multiplies an error by 1 - 4*h.
    assert_has(
        "unknown x; x = t with decay 4; set formula = euler, tau = 0.1;",
        &["dE = -4*eta*E", "x[k+1] = tau*v[k] + x[k]", "0 < h < 0.5", "0 < eta < 5"],
    );
}

#[test]
fn a_quadratic_programme_has_its_kkt_matrix() {
    assert_has(
        "input Q: [3, 3] symmetric; input A: [2, 3]; input p: [3]; input b: [2]; unknown x: [3];
         minimize x^T*Q*x/2 + dot(p, x); A*x = b;",
        &[
            "L = 0.5*x^T*Q*x + p^T*x + lambda^T*(A*x - b)",
            "E1 = Q*x + p + A^T*lambda",
            "J = [Q, A^T; A, zeros(2, 2)]",
        ],
    );
}

#[test]
fn a_let_keeps_its_name() {
    assert_has(
        "input A, B: [3, 3]; dim n = 2; let G = A*B; unknown x: [3]; G*x = n*[1; 0; t];",
        &["E = G*x - 2*[1; 0; t]", "G = A*B", "dG = dA*B + A*dB"],
    );
}

#[test]
fn new_names_avoid_the_models_own() {
    assert_has(
        "input E, dx, eta; unknown x; x*E = dx + eta;",
        &["E_ = x*E - dx - eta", "dx_*E = ddx - x*dE + deta - eta_*E_"],
    );
}
