//! Each mistake gives one message, at its place. `INSTA_UPDATE=always cargo test -p znn-dsl --test
//! check` accepts new wording.

use std::fmt::Write;

use insta::assert_snapshot;
use znn_dsl::compile;
use znn_dsl::source::Source;

use crate::model;

/// Each line of `mistakes`, added to a sound model, with what the compiler says of it.
fn verdicts(mistakes: &str) -> String {
    const SOUND: &str = "input A: [2, 2]; input b: [3]; input z: complex; unknown x; x = t;";
    let mut shown = String::new();
    for mistake in mistakes.lines().map(str::trim) {
        let source = model(&format!("{SOUND}\n{mistake}"));
        let said = compile(&source).map_or_else(|errors| errors, |compiled| compiled.warnings);
        let [diagnostic] = &said[..] else { panic!("`{mistake}` gives {said:#?}") };
        let (span, start) = (diagnostic.span, source.text.len() - mistake.len() - "\n}\n".len());
        let carets = " ".repeat(span.start - start) + &"^".repeat(span.end - span.start);
        let (severity, message) = (diagnostic.severity, &diagnostic.message);
        writeln!(shown, "{mistake}\n{carets} {severity:?}: {message}").unwrap();
        diagnostic.help.iter().for_each(|help| writeln!(shown, "help: {help}").unwrap());
        shown.push('\n');
    }
    shown
}

#[test]
fn names() {
    let shown = verdicts(
        "let y = speed;
        let gain = 1, y = gian;
        let y = 2*i;
        let y = sin;
        let y = ln(x);
        let y = b(1);
        let y = sqr(x);
        let y = w, w = 1;
        let y = y + 1;
        input A;
        input t;
        input u with rate; input u_dot;
        output status = x;
        output self = x;
        unknown idle;
        fn f(a, a) = a;
        fn f(a) = f(a); let y = f(1);
        fn f(a) = a; let y = f(1, 2);
        fn f(a) = a + b; let y = f(A), w = f(A);
        let y = random;
        let y = pinv(A);
        unknown u from v; unknown v; u = v;",
    );
    assert_snapshot!(shown);
}

#[test]
fn shapes() {
    let shown = verdicts(
        "let y = A + 2;
        let y = b - x;
        let y = b + b^T;
        let y = A*b;
        let y = b*b;
        let y = b/A;
        let y = A.*b;
        let y = b^2;
        let y = A^0.5;
        let y = [A, b];
        let y = [1, 2; 3];
        let y = trace(I);
        let y = b + I;
        let y = det(b);
        let y = dot(A, b);
        let y = cross(A, A);
        let y = atan2(x);
        let y = b[3];
        let y = b[1..1];
        let y = A[0];
        let y = A[0, 0..3];
        let y: [2] = [1, 2];
        input S: [2, 3] symmetric;
        unknown u: [2] from b; u = 0;
        x*A = 1;
        minimize x*b;",
    );
    assert_snapshot!(shown);
}

#[test]
fn values() {
    let shown = verdicts(
        "let y = 1/0;
        let y = 10^400;
        let y = sqrt(-1);
        output y = 1e39*x; set precision = f32;
        dim n = 2.5;
        input u: [0];
        param k = 2; let y = eye(k);
        param k = t;
        x <= z;
        let y = max(z, 0);
        b = 0;
        x^T = x;
        x = 1 with decay 0;
        minimize x^2; maximize x;
        minimize z*x^2;",
    );
    assert_snapshot!(shown);
}

#[test]
fn settings() {
    let shown = verdicts(
        "set tua = 0.1;
        set tau = 0;
        set tau = 1, tau = 2;
        set eta = 1, h = 0.01;
        set formula = 9_9;
        set formula = [1, 2, 3];
        set formula = 4_5, h = 3;
        set precision = f16;
        set formula = adams4, eta = 1;",
    );
    assert_snapshot!(shown);
}

#[test]
fn every_mistake_is_reported_and_none_twice() {
    let source = model("input A: [2, 2]; unknown x;\nlet B = A + 1;\nB*B = x;\nx = y;");
    let errors = compile(&source).unwrap_err();
    let shown: Vec<_> = errors.iter().map(|error| error.render(&source, false)).collect();
    assert_snapshot!(shown.join("\n\n"));
}

#[test]
fn an_override_is_blamed_for_its_own_mistake() {
    let source = Source {
        overrides: vec!["gian=2".into()],
        ..model("param gain = 1; unknown x; x = gain;")
    };
    assert_snapshot!(compile(&source).unwrap_err()[0].render(&source, false));
}
