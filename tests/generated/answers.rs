//! Answers that numerical software is known to get wrong without a word. Matrices are listed
//! column by column.

use std::f64::consts::PI;

use znn_dsl::source::Source;

use crate::both::{TAU, interpret};

both!(double = "models/arithmetic.znn"; Arithmetic(v, M) -> (x, brackets, precedence, folded, signs, literals, dots, order));
both!(single = "models/arithmetic.znn", precision = f32; Arithmetic(v, M) -> (x, brackets, precedence, folded, signs, literals, dots, order));
both!(complex_sylvester = "models/complex_sylvester.znn"; ComplexSylvester(A, B, C) -> (X));
both!(scalar_sylvester = "models/sylvester.znn", n = 1; Sylvester(A, B, C) -> (X));
both!(stein = "models/stein.znn"; Stein(M) -> (X));
both!(flipped_stein = "models/stein.znn", flipped = 1; Stein(M) -> (X));
both!(rates = "models/rates.znn"; Rates() -> (x, Y, z));
both!(constrained = "models/constrained.znn"; Constrained() -> (x, X, multipliers));
both!(nearest = "models/nearest.znn"; Nearest(b) -> (x));
both!(eigenvector = "models/eigenvector.znn"; Eigenvector(A) -> (x, lambda));
both!(functions_1 = "models/functions.znn", n = 1; Functions(R, Z) -> (X, Y));
both!(functions_5 = "models/functions.znn", n = 5; Functions(R, Z) -> (X, Y));

#[test]
fn brackets_precedence_signs_literals_and_order_survive_in_both_precisions() {
    let sample = [5.0, 2.0, 7.0, 3.0, -1.0, 1.0, 4.0, 2.0, 5.0, 3.0, 6.0];
    let expected = [
        &[1.0, 2.0][..],
        &[12.0, 5.0 / 14.0, 10.0],
        &[-9.0, -2.0, 0.5, 512.0],
        &[-9.0, -2.0, 0.5, 512.0],
        &[1.0, -0.75 * PI],
        &[18.5, 10.0],
        &[1.0, 8.0, 1.0, 0.5, 2.0, 4.0],
        &[321.0, 654.0, 2.0, 4.0, 5.0, 6.0],
    ]
    .concat();
    settled!(double, sample).iter().for_each(|row| row.assert_tracks(&expected, 1e-12));
    settled!(single, sample).iter().for_each(|row| row.assert_tracks(&expected, 1e-5));
}

#[test]
fn complex_eigenvalues_of_a_real_matrix_do_not_upset_a_complex_solve() {
    let (a, b) = ([1.0, -2.0, 2.0, 1.0], [3.0, 0.0, 0.0, 3.0]);
    let c = [4.0, 0.0, -2.0, 0.0, 2.0, 4.0, 4.0, -2.0];
    for row in settled!(complex_sylvester, [&a[..], &b, &c].concat()) {
        row.assert_tracks(&[1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0], 1e-12);
    }
}

#[test]
fn a_transpose_stays_on_its_side() {
    let shift = [0.0, 0.0, 1.0, 0.0];
    for (plain, flipped) in settled!(stein, shift).iter().zip(settled!(flipped_stein, shift)) {
        plain.assert_tracks(&[2.0, 0.0, 0.0, 1.0], 1e-12);
        flipped.assert_tracks(&[1.0, 0.0, 0.0, 2.0], 1e-12);
    }
}

#[test]
fn rates_are_right_where_the_textbook_rule_gives_nan_or_holds_for_scalars_only() {
    let expected = [TAU, 0.0, 1.0 - 2.0 * TAU, 0.0, TAU, 0.0, 0.0, TAU, 1.0, 1.0];
    for rows in rates(1, |_| Vec::new()) {
        assert!(rows[0].taken && rows[0].is_near(&expected, 1e-12), "{rows:?}");
    }
}

#[test]
fn a_gradient_keeps_its_order_and_a_constraint_may_repeat() {
    for row in settled!(constrained, []) {
        assert!(row.is_near(&[1.0, 1.0, 3.0, 2.0, 4.0, -3.0, -5.0, 0.0, -3.0], 1e-10), "{row:?}");
        assert!((row.values[9] + row.values[10] - 2.0).abs() < 1e-10, "{row:?}");
    }
}

#[test]
fn a_squared_norm_is_smooth_at_zero() {
    for rows in nearest(40, |_| vec![3.0, -4.0]) {
        assert!(rows.iter().all(|row| row.taken && row.is_near(&[3.0, -4.0], 1e-14)), "{rows:?}");
        rows[39].assert_tracks(&[3.0, -4.0], 1e-14);
    }
}

#[test]
fn an_eigenvector_neither_flips_nor_swaps() {
    let reflection = |t: f64| Some((2.0 * t).sin_cos()).map(|(s, c)| vec![c, s, s, -c]).unwrap();
    for rows in eigenvector(400, reflection) {
        rows[40..].iter().for_each(|row| row.assert_tracks(&[row.t.cos(), row.t.sin(), 1.0], 1e-7));
    }
    // The eigenvalues meet at the sample `t = 0.5`.
    for rows in eigenvector(100, |t| vec![t, 0.0, 0.0, 1.0 - t]) {
        assert!(rows[10..].iter().all(|row| row.is_near(&[1.0, 0.0, row.t], 1e-9)), "{rows:?}");
        rows[99].assert_tracks(&[1.0, 0.0, 2.0], 1e-9);
    }
}

/// The interpreter's values and derivatives are held to nalgebra's by the compiler's own tests.
#[test]
fn both_back_ends_agree_on_every_function_at_size_1_too() {
    let sample = |n: usize| {
        move |t: f64| (0..3 * n * n).map(|k| 0.3 + 0.2 * (t + (k * k) as f64).sin()).collect()
    };
    for [generated, interpreted] in [functions_1(10, sample(1)), functions_5(10, sample(5))] {
        for (ours, theirs) in generated.iter().zip(&interpreted) {
            assert!(ours.taken && ours.is_near(&theirs.values, 1e-10), "{ours:?}\n{theirs:?}");
        }
    }
}

#[test]
fn every_kind_of_system_works_at_size_1() {
    settled!(scalar_sylvester, [2.0, 3.0, 20.0])
        .iter()
        .for_each(|row| row.assert_tracks(&[4.0], 1e-12));
    for (unknowns, statements, expected) in [
        ("", "A*X = I;", 0.25),
        ("", "A*X*A = I;", 0.0625),
        ("from 1", "X*X = A;", 2.0),
        ("symmetric", "A^T*X + X*A = -I;", -0.125),
        ("symmetric from 9", "A^T*X + X*A - X*X + 9*I = 0;", 9.0),
        ("lower from chol(A)", "X*X^T = A;", 2.0),
        ("hermitian from 1", "X*X^H = A;", 2.0),
        ("from pinv(A)", "A*X*A = A; X*A*X = X; (A*X)^T = A*X; (X*A)^T = X*A;", 0.25),
        ("from eigvals(A)", "unknown V: [1, 1] from eigvecs(A); A*V = V*diag(X); V^T*V = I;", 4.0),
        ("", "X = A; X = 2*A;", 6.0),
        ("", "minimize trace(X^T*A*X) - 8*sum(X); X <= 0.5;", 0.5),
    ] {
        for solver in ["solver=auto", "solver=kronecker"] {
            let text = format!(
                "model M {{ input A: [1, 1]; unknown X: [1, 1] {unknowns}; {statements} }}"
            );
            interpret(&text, &[solver], &vec![vec![4.0]; 40])[39].assert_tracks(&[expected], 1e-10);
        }
    }
}

#[test]
fn a_constant_that_is_not_finite_is_an_error_in_the_model() {
    for value in [
        "1/0",
        "1e999",
        "0/0",
        "log(0)",
        "1e39; set precision = f32",
        "1e30*1e30; set precision = f32",
    ] {
        let source = Source::new("m.znn", format!("model M {{ unknown x; x = {value}; }}"));
        let shown = znn_dsl::compile(&source).unwrap_err()[0].render(&source, false);
        assert!(shown.contains("m.znn:1:26"), "{shown}");
    }
}
