//! Output is linear in the model, and no model is too deep to explain.

use znn_dsl::{emit, explain};

use crate::compiled;

/// Checks the bytes printed for each unit of a model's size, on a small stack.
fn assert_linear(model: fn(usize) -> String, size: usize, bytes_each: usize) {
    let compiled = compiled(&model(size));
    let print = move || {
        assert!(explain::text(&compiled).len() < 4000 + bytes_each * size);
        assert!(explain::latex(&compiled).len() < 8000 + 4 * bytes_each * size);
        let rust = emit::rust(&compiled, &emit::Options::default());
        let summary = rust.split("```").nth(1).unwrap();
        assert!(
            summary.contains("Step 1") && summary.lines().count() <= 62 && summary.len() < 8000
        );
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(print).unwrap().join().unwrap();
}

fn chain(depth: usize, link: impl Fn(usize) -> String) -> String {
    let lets: String = (0..depth).map(|k| format!("let y{} = {};", k + 1, link(k))).collect();
    format!("input a; unknown y0; {lets} y{depth} = a;")
}

#[test]
fn repeated_squares() {
    assert_linear(|depth| chain(depth, |k| format!("y{k}*y{k}")), 30, 100);
    assert_linear(|depth| chain(depth, |k| format!("sin(y{k}) + a/y{k}")), 2000, 250);
}

#[test]
fn shared_parts_that_have_no_name() {
    let nested = |depth: usize| {
        let (open, close) = ("f(".repeat(depth), ")".repeat(depth));
        format!("fn f(Y) = Y*Y + sin(Y)^T; input A: [2, 2]; unknown X: [2, 2]; {open}X{close} = A;")
    };
    assert_linear(nested, 30, 400);
}

#[test]
fn long_sums_and_products() {
    fn joined(terms: usize, sign: &str) -> String {
        let terms: Vec<String> = (1..=terms).map(|k| format!("sin({k}*x)")).collect();
        format!("unknown x; {} = t;", terms.join(sign))
    }
    assert_linear(|terms| joined(terms, " + "), 10_000, 100);
    assert_linear(|terms| joined(terms, " / "), 2000, 300);
}

#[test]
fn a_long_arm() {
    let arm = |joints: usize| {
        let links: Vec<String> = (0..joints).map(|k| format!("link(q[{k}])")).collect();
        format!(
            "fn link(a) = [cos(a), -sin(a), 1; sin(a), cos(a), 0; 0, 0, 1];
             unknown q: [{joints}]; ({})[0..2, 2] = [t; 1];",
            links.join("*")
        )
    };
    assert_linear(arm, 7, 400);
    assert_linear(arm, 100, 400);
}
