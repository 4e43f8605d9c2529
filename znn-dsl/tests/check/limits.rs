//! Past each limit there is a clear refusal, and short of it the output grows with the model.

use znn_dsl::limits::{MAX_DECLARATIONS, MAX_ERRORS, MAX_EXPANDED_DEPTH, MAX_NAME};
use znn_dsl::syntax::MAX_DEPTH;
use znn_dsl::{compile, emit};

use crate::families::{FAMILIES, Family, repeat};
use crate::model;

/// The length of the generated code, or the one error.
fn outcome(statements: &str) -> Result<usize, String> {
    let source = model(statements);
    match compile(&source) {
        Ok(compiled) => Ok(emit::rust(&compiled, &emit::Options::default()).len()),
        Err(errors) => {
            assert_eq!(errors.len(), 1, "{errors:?}");
            assert!(errors[0].render(&source, false).contains("m.znn:"));
            Err(errors[0].message.clone())
        }
    }
}

#[track_caller]
fn refused(statements: &str, reason: &str) {
    let message = outcome(statements).expect_err("it compiles");
    assert!(message.contains(reason), "{message}");
}

#[test]
fn code_grows_no_faster_than_the_model() {
    for Family { name, usual, statements } in FAMILIES {
        let [small, large] = [5, 10].map(|factor| outcome(&statements(usual * factor)).unwrap());
        // Names get longer too. Quadratic growth would give 4.
        assert!(large as f64 <= 2.2 * small as f64, "{name}: {small} bytes become {large}");
    }
}

#[test]
fn declarations_stop_at_the_limit() {
    for (pattern, kind) in [
        ("input a#;", "inputs"),
        ("param a# = 1;", "parameters"),
        ("output a# = x;", "outputs"),
        ("x <= #;", "inequalities"),
    ] {
        let with = |count| format!("unknown x; x = t; {}", repeat(count, pattern));
        assert!(outcome(&with(MAX_DECLARATIONS)).is_ok(), "{kind}");
        refused(&with(MAX_DECLARATIONS + 1), &format!("more than 1000 {kind}"));
    }
    refused(&repeat(MAX_DECLARATIONS + 1, "unknown x#;"), "more than 1000 unknowns");
    refused(&repeat(MAX_DECLARATIONS + 1, "x = #;"), "more than 1000 equations");
}

#[test]
fn names_and_comments_stop_at_the_limit() {
    let named = |len| format!("unknown {0}; {0} = t;", "θ".repeat(len));
    assert!(outcome(&named(MAX_NAME)).is_ok());
    refused(&named(MAX_NAME + 1), "at most 200 characters");
    let comment = "/// words\n".repeat(10_000);
    refused(&format!("{comment} input {}u;", repeat(900, "u#,")), "comments are over 1 MiB");
}

#[test]
fn sizes_stop_at_the_limit() {
    let with = |statements: &str| format!("unknown x; x = t; {statements}");
    refused(&with("input b: [65537];"), "over the limit of 65536");
    refused(&with("dim n = 10^15; input b: [n*n];"), "too large");
    refused(&with("input A: [65536, 65536];"), "4194304 entries");
    for too_large in ["kron(A, A)", "[A, A]", "vec(A)*vec(A)^T", "diag(vec(A))"] {
        refused(&with(&format!("input A: [2048, 2048]; let B = {too_large};")), "4194304 entries");
    }
    let huge = repeat(MAX_DECLARATIONS, "unknown X#: [2048, 2048] complex; X# = I;");
    refused(&huge, "over the limit of 33554432");
    let sylvester = "input A: [2048, 2048]; unknown X: [2048, 2048]; A*X + X*A = I;";
    refused(&format!("{sylvester} set solver = kronecker;"), "over the limit of 2048 MiB");
}

#[test]
fn expansion_stops_at_the_limit() {
    let doubling = repeat(40, "fn f#(a) = f@(a + 1)*f@(2*a);");
    refused(&format!("fn f0(a) = a; {doubling} unknown x; f40(x) = t;"), "100000 operations");
    let failing = repeat(40, "fn f#(a) = f@(a)*f@(a);");
    refused(&format!("fn f0(a) = b; {failing} unknown x; f40(x) = t;"), "`b` is not declared");
}

#[test]
fn errors_stop_at_the_limit() {
    for pattern in ["let speed# = sped#;", "set option# = 1;", "dim n = #;"] {
        assert_eq!(compile(&model(&repeat(5000, pattern))).unwrap_err().len(), MAX_ERRORS);
    }
}

#[test]
fn depth_needs_little_stack() {
    let check = || {
        for (open, close) in [("sin(", ")"), ("[", "]"), ("(1i*A*", ")^H"), ("inv(", ")")] {
            let depth = MAX_DEPTH / close.len();
            let nested = format!("{}X{}", open.repeat(depth - 1), close.repeat(depth - 1));
            outcome(&format!("input A: [2, 2]; unknown X: [2, 2]; {nested} = A;")).unwrap();
        }
        let calls = |depth| {
            let functions = repeat(depth, "fn f#(a) = [f@(a)];");
            format!("fn f0(a) = a; {functions} unknown x; f{depth}(x) = t;")
        };
        outcome(&calls(MAX_EXPANDED_DEPTH / 2 - 1)).unwrap();
        refused(&calls(MAX_EXPANDED_DEPTH / 2), "nest more than 200 deep");
        for step in ["let y# = y@^H + A;", "let y# = -y@[0..2, 0..2];", "let y# = 2^-40*(2^40*y@);"]
        {
            let lets = repeat(5000, step);
            let text =
                format!("input A: [2, 2]; unknown y0: [2, 2] complex; {lets} 2^20*y5000 = A;");
            outcome(&text).unwrap();
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(check).unwrap().join().unwrap();
}
