//! What is printed is true: it equals the model, and its derivatives equal finite differences.

use znn_engine::random::Random;

use crate::reader::{Printed, Symbol, evaluate};
use crate::text;

const TIME: f64 = 0.7;
const DELTA: f64 = 1e-5;

/// A model, and the declarations of its symbols, separated by `;`.
#[derive(Default)]
struct Case<'a> {
    inputs: &'a str,
    unknowns: &'a str,
    /// The slacks and multipliers that the derivation adds.
    added: &'a str,
    lets: &'a str,
    statements: &'a str,
    /// What the first formula must equal.
    first: &'a str,
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(';').filter(|item| !item.trim().is_empty())
}

fn stacked(blocks: impl Iterator<Item = String>) -> String {
    format!("[{}]", blocks.map(|block| format!("vec({block})")).collect::<Vec<_>>().join("; "))
}

fn slope(f: impl Fn(f64) -> Vec<f64>) -> Vec<f64> {
    f(DELTA).iter().zip(f(-DELTA)).map(|(after, before)| (after - before) / (2.0 * DELTA)).collect()
}

/// Checks a case, and tells whether it has a Kronecker form.
fn check(case: &Case) -> bool {
    let declare =
        |kind, list| items(list).map(|item| format!("{kind} {item};")).collect::<String>();
    let declarations = declare("input", case.inputs) + &declare("unknown", case.unknowns);
    let text = text(&format!("{declarations} {} {}", case.lets, case.statements));
    let agree = |what: &str, a: &[f64], b: &[f64]| {
        let size = b.iter().fold(1.0_f64, |size, b| size.max(b.abs()));
        let close = a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-6 * size);
        assert!(close && a.len() == b.len(), "{what}: {a:?} is not {b:?} in\n{text}");
    };
    let random = &mut Random::new(1);
    let [inputs, unknowns, added] = [case.inputs, case.unknowns, case.added]
        .map(|list| items(list).map(|item| Symbol::new(item, random)).collect::<Vec<_>>());
    let symbols = |own: f64, others: f64| -> String {
        let others = inputs.iter().chain(&added).map(|symbol| symbol.at(others));
        unknowns.iter().map(|symbol| symbol.at(own)).chain(others).collect()
    };
    let Printed { definitions, steps: [errors, rates, system] } = Printed::new(&text);
    let named: String =
        errors.iter().map(|(name, value)| format!("let {name} = {value};")).collect();
    let value = |expression: &str, own: f64, others: f64| {
        evaluate(&(symbols(own, others) + &definitions + &named), expression, TIME + others)
    };
    let written = evaluate(&(symbols(0.0, 0.0) + case.lets), case.first, TIME);
    agree("the first formula", &value(&errors[0].0, 0.0, 0.0), &written);

    let (lagrangian, errors) = errors.split_at(errors.len() - rates.len() / 2);
    if let [(name, _)] = lagrangian {
        let terms =
            errors.iter().zip(&unknowns).map(|((e, _), x)| format!("re(dot({e}, d{}))", x.name));
        let along = value(&terms.collect::<Vec<_>>().join(" + "), 0.0, 0.0);
        agree("the gradient", &along, &slope(|delta| value(name, delta, 0.0)));
    }
    let all = stacked(errors.iter().map(|(name, _)| name.clone()));
    let rate = slope(|delta| value(&all, delta, delta));
    let printed_rate = stacked(rates[errors.len()..].iter().map(|(_, rate)| rate.clone()));
    agree("Step 2", &value(&printed_rate, 0.0, 0.0), &rate);

    let (system, kronecker) = system.split_at(errors.len());
    let sides = stacked(system.iter().map(|(left, right)| format!("{left} - ({right})")));
    agree("Step 3", &value(&format!("{sides} - eta*{all}"), 0.0, 0.0), &rate);
    if let [(left, right), (_, jacobian)] = kronecker {
        let left = left.replacen('J', &format!("({jacobian})"), 1);
        agree("J", &value(&format!("{left} - ({right}) - eta*{all}"), 0.0, 0.0), &rate);
    }
    !kronecker.is_empty()
}

fn check_equation(inputs: &str, unknowns: &str, lets: &str, first: &str) -> bool {
    check(&Case { inputs, unknowns, lets, statements: &format!("{first} = 0;"), first, added: "" })
}

const SQUARES: &str = "A: [2, 2]; B: [2, 2]; S: [2, 2] symmetric; u: [2]; a; b";

#[test]
fn matrix_equations_have_their_kronecker_form() {
    for first in [
        "A*X + X*B - S",
        "A*X*A^T - X + I",
        "X*X - A",
        "X^3 - a*X/b",
        "A^T*X + X*A - X*B*inv(S)*B^T*X + I",
        "inv(X) - (X^T*A)^T^T^T",
    ] {
        assert!(check_equation(SQUARES, "X: [2, 2]", "", first), "{first}");
    }
    let complex = "A: [3, 3] complex; H: [2, 2] hermitian; C: [3, 2]";
    assert!(check_equation(complex, "X: [3, 2] complex", "", "A^H*X*H^T + 2i*X*H - C"));
    assert!(check_equation(SQUARES, "x: [2]; l", "", "A*x - l*x"));
    assert!(check_equation(SQUARES, "X: [2, 2] symmetric", "", "A*X + X*A^T + S"));
}

#[test]
fn no_bracket_is_lost() {
    for first in [
        "(a - b)*(x - 3)",
        "a/(b*x) + a/b/x + a/(b/x) + (a/b)*x",
        "a - (b - x) - (-x)^2 + -x^2 - -(a + x)*b",
        "(x^a)^b + x^a^b + x^(a*b) + x^-2 + x^-0.5 + (2*x)^a + 2^-x + (x/a)^3",
        "x^(T) + x^(H) + (x^2)^3 + 1e-7^x + 1e20/(1e20*x) + sin(2*pi*t - pi/4)*x",
        "(1 + 2i)*x - (1 - 2i)/x + (2i)^x + x^(2i) - 3i + conj(1i*x + a)",
        "(u^T*u)*x*trace((u^T*A*u)*B) + det(x*A) + norm(x*u) + sum(x./u)/sum(u)",
        "atan2(x, -a) + min(x, a)*max(b, x) + abs(x - 2) + asin(x/2)*acos(x)*atan(x)",
        "tan(x)*tanh(x) + sinh(x)/cosh(x) + exp(-x)*log(x) + sqrt(x)^3",
    ] {
        check_equation(&format!("{SQUARES}; T; H"), "x", "", first);
    }
}

#[test]
fn entries_stay_in_their_places() {
    for first in [
        "(A*X).*B - A*(X.*B) + A./(X.*B) + (A./X).*B + (A*X).^2 + 2.^X + 1./X + a./X^T",
        "kron(X, u) - kron(u, A*X) + [X, u*0; A, u][0..4, 0..2]",
        "[X[0, 1], (A*X)[1, 0]; X[1, 0..2]] + diag(diag(X)) + diag(X*u) + eye(2, 3)*[X; u^T]",
        "vec(X) - [cross([X*u; 1], [a; u]); dot(X, A)]",
        "tan(X) + (X + a*ones(2, 2)).^b + (I - X)^T*(2*I + a*I) - (X + A)^2",
    ] {
        check_equation(SQUARES, "X: [2, 2]", "", first);
    }
}

#[test]
fn lets_and_their_rates_are_defined() {
    let lets = "let F = sin(t)*A, G = F*X, K = X*X, c = cos(t), k = 2, w1 = G + c*K, dE = w1*w1;";
    check_equation(SQUARES, "X: [2, 2]", lets, "k*dE - G^T*K + sin(t)*F");
}

#[test]
fn gradients_are_those_of_the_lagrangian() {
    let inputs = "A: [2, 2]; S: [2, 2] symmetric; H: [2, 2] hermitian; u: [2]; c: [2] complex; D: [2, 2] diagonal";
    for (unknowns, added, statements, first) in [
        (
            "x: [2]",
            "lambda; mu1: [2]; mu2: [2]",
            "minimize x^T*S*x/2 + dot(u, x); sum(x) = 1; -1 <= x <= u;",
            "x^T*S*x/2 + dot(u, x) + lambda*(sum(x) - 1) - dot(mu1, x + [1; 1]) + dot(mu2, x - u)",
        ),
        (
            "x: [2]",
            "lambda: [2]",
            "maximize x[0]^3/3 - x[0]*x[1]; A*x = u;",
            "x[0]*x[1] - x[0]^3/3 + dot(lambda, A*x - u)",
        ),
        (
            "w: [2] complex",
            "lambda: complex",
            "minimize w^H*H*w; w^H*c = 1;",
            "re(w^H*H*w + conj(lambda)*(w^H*c - 1))",
        ),
        (
            "X: [2, 2]",
            "lambda: [2, 2] symmetric",
            "minimize norm(X - A)^2; X^T*X = D;",
            "norm(X - A)^2 + dot(lambda, X^T*X - D)",
        ),
    ] {
        check(&Case { inputs, unknowns, added, statements, first, ..Case::default() });
    }
    for structure in ["", "complex", "symmetric", "hermitian", "diagonal", "lower", "upper"] {
        let first =
            "re(trace(X*X*A) + dot(X, H*X) + sum(kron(X, u*u^T*X)) + det(X)) + norm(X*u - c)";
        let (unknowns, statements) =
            (&format!("X: [2, 2] {structure}"), &format!("minimize {first};"));
        check(&Case { inputs, unknowns, statements, first, ..Case::default() });
    }
}

#[test]
fn an_inequality_gets_a_slack() {
    let (statements, first) = ("A*x <= u;", "A*x - u + slack.^2");
    check(&Case {
        inputs: SQUARES,
        unknowns: "x: [2]",
        added: "slack: [2]",
        statements,
        first,
        lets: "",
    });
}

/// A random 2×2 expression that is smooth everywhere.
fn random_matrix(random: &mut Random, depth: u32) -> String {
    const LEAVES: [&str; 7] = ["X", "X", "A", "S", "Z", "eye(2)", "[t, a; 1, X[1, 0]]"];
    const FORMS: [&str; 16] = [
        "P + Q",
        "P - Q",
        "P*Q",
        "P.*Q",
        "-P",
        "P^T",
        "P^H",
        "conj(P)",
        "3*P",
        "P/a",
        "1i*P",
        "P./exp(Q/9)",
        "trace(P)*Q",
        "(u^T*P*u)*Q",
        "sin(re(P))",
        "P^2/3",
    ];
    let mut pick =
        |from: &[&'static str]| from[(random.unit::<f64>() * from.len() as f64) as usize];
    if depth == 0 {
        return pick(&LEAVES).into();
    }
    let form = pick(&FORMS);
    let [p, q] = [(); 2].map(|()| format!("({})", random_matrix(random, depth - 1)));
    form.replace('P', &p).replace('Q', &q)
}

#[test]
fn random_expressions_read_back() {
    let (random, inputs) = (&mut Random::new(7), format!("{SQUARES}; Z: [2, 2] complex"));
    for _ in 0..150 {
        let matrix = random_matrix(random, 3);
        check_equation(&inputs, "X: [2, 2]", "", &format!("X*B + Z + {matrix}"));
        let first = &format!("re(dot(B, X + {matrix}))");
        let statements = &format!("minimize {first} + norm(X)^4;");
        let first = &format!("{first} + norm(X)^4");
        check(&Case {
            inputs: &inputs,
            unknowns: "X: [2, 2]",
            statements,
            first,
            ..Case::default()
        });
    }
}
