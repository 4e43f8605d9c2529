//! What is accepted, and how it is grouped.

use znn_dsl::source::{Origin, Source, Span};
use znn_dsl::syntax::ast::{Binding, Expr, ExprKind, Index, Name, StatementKind, Type};
use znn_dsl::syntax::{parse, parse_override};

use crate::model;

fn list<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

/// An expression with every node in brackets.
fn show(expr: &Expr) -> String {
    const SYMBOLS: [&str; 8] = ["+", "-", "*", "/", "^", ".*", "./", ".^"];
    match &expr.kind {
        ExprKind::Number(value) => value.to_string(),
        ExprKind::Imaginary(value) => format!("{value}i"),
        ExprKind::Name(name) => name.clone(),
        ExprKind::Negate(inner) => format!("(-{})", show(inner)),
        ExprKind::Transpose(inner) => format!("T<{}>", show(inner)),
        ExprKind::Adjoint(inner) => format!("H<{}>", show(inner)),
        ExprKind::Chain(first, links) => {
            let links = list(links, " ", |link| {
                format!("{} {}", SYMBOLS[link.operator as usize], show(&link.operand))
            });
            format!("({} {links})", show(first))
        }
        ExprKind::Block(rows) => format!("[{}]", list(rows, "; ", |row| list(row, ", ", show))),
        ExprKind::Call(name, arguments) => {
            format!("{}({})", name.text, list(arguments, ", ", show))
        }
        ExprKind::Index(matrix, indices) => {
            let indices = list(indices, ", ", |index| match index {
                Index::At(at) => show(at),
                Index::Range(start, end, _) => format!("{}..{}", maybe("", start), maybe("", end)),
            });
            format!("{}[{indices}]", show(matrix))
        }
    }
}

fn maybe(prefix: &str, expr: &Option<Expr>) -> String {
    expr.as_ref().map(|expr| format!("{prefix}{}", show(expr))).unwrap_or_default()
}

fn show_type(ty: &Type) -> String {
    let field = if ty.complex { "C" } else { "R" };
    format!(": {field}[{}] {:?}", list(&ty.sizes, ", ", show), ty.structure)
}

fn show_binding(binding: &Binding) -> String {
    let ty = binding.ty.as_ref().map(show_type).unwrap_or_default();
    format!("{}{ty} = {}", binding.name.text, show(&binding.value))
}

fn show_statement(kind: &StatementKind) -> String {
    let spell = |names: &[Name]| list(names, ", ", |name| name.text.clone());
    let bound =
        |word: &str, bindings: &[Binding]| format!("{word} {}", list(bindings, ", ", show_binding));
    match kind {
        StatementKind::Dim(bindings) => bound("Dim", bindings),
        StatementKind::Param(bindings) => bound("Param", bindings),
        StatementKind::Let(bindings) => bound("Let", bindings),
        StatementKind::Output(bindings) => bound("Output", bindings),
        StatementKind::Set(bindings) => bound("Set", bindings),
        StatementKind::Input { names, ty, with_rate } => {
            format!("Input {}{} {with_rate}", spell(names), show_type(ty))
        }
        StatementKind::Unknown { names, ty, from } => {
            format!("Unknown {}{}{}", spell(names), show_type(ty), maybe(" from ", from))
        }
        StatementKind::Function(function) => {
            let parameters = spell(&function.parameters);
            format!("Fn {}({parameters}) {}", function.name.text, show(&function.body))
        }
        StatementKind::Equation { left, right, decay } => {
            format!("{} == {}{}", show(left), show(right), maybe(" @", decay))
        }
        StatementKind::Inequality { sides, decay } => {
            list(sides, " < ", show) + &maybe(" @", decay)
        }
        StatementKind::Objective { maximize, value } => {
            format!("{} {}", if *maximize { "Max" } else { "Min" }, show(value))
        }
    }
}

#[track_caller]
fn assert_statement(text: &str, tree: &str) {
    let statements =
        parse(&model(text)).unwrap_or_else(|errors| panic!("{text}: {errors:?}")).statements;
    assert_eq!(
        list(&statements, "; ", |statement| show_statement(&statement.kind)),
        tree,
        "{text}"
    );
}

#[track_caller]
fn assert_expressions(cases: &[(&str, &str)]) {
    for (text, tree) in cases {
        assert_statement(&format!("0 = {text};"), &format!("0 == {tree}"));
    }
}

#[test]
fn operators_group_as_documented() {
    assert_expressions(&[
        ("a - b + c*d/e", "(a - b + (c * d / e))"),
        ("a - (b - c)", "(a - (b - c))"),
        ("-3^2", "(-(3 ^ 2))"),
        ("8/-2/2", "(8 / (-2) / 2)"),
        ("2^-1*3", "((2 ^ (-1)) * 3)"),
        ("2^3^2", "(2 ^ (3 ^ 2))"),
        ("2^-3^2", "(2 ^ (-(3 ^ 2)))"),
        ("+a - +-b", "(a - (-b))"),
        ("A.^2.*B", "((A .^ 2) .* B)"),
        ("1./x", "(1 ./ x)"),
        ("2.^x", "(2 .^ x)"),
    ]);
}

#[test]
fn a_transpose_takes_the_whole_power_on_its_left() {
    assert_expressions(&[
        ("A^-1^T", "T<(A ^ (-1))>"),
        ("A^2^3'", "H<(A ^ (2 ^ 3))>"),
        ("A^T^-1", "(T<A> ^ (-1))"),
        ("A'^2", "(H<A> ^ 2)"),
        ("-A ^ H*B", "((-H<A>) * B)"),
        ("A^T[0,1]", "T<A>[0, 1]"),
        ("a^x[0]", "(a ^ x[0])"),
        ("x^(T) + x.^T", "((x ^ T) + (x .^ T))"),
        ("A^Tx + x^Hz", "((A ^ Tx) + (x ^ Hz))"),
        ("T^T*H^H", "(T<T> * H<H>)"),
    ]);
}

#[test]
fn atoms_blocks_and_parts() {
    assert_expressions(&[
        ("[2, .5, 1e-3, 2.5E+2, 2i, 1e-3i, 1e999]", "[2, 0.5, 0.001, 250, 2i, 0.001i, inf]"),
        ("[θ, ω_1, _x, 速度]", "[θ, ω_1, _x, 速度]"),
        ("[a, b,; c, d;]", "[a, b; c, d]"),
        ("[1 - 2, 1-2, (1 -2), f(1 -2), -2]", "[(1 - 2), (1 - 2), (1 - 2), f((1 - 2)), (-2)]"),
        ("A[0..3, 1] + A[..5, n-1..] + A[.., 0]", "(A[0..3, 1] + A[..5, (n - 1)..] + A[.., 0])"),
        ("f(a, b,)[i][j] + g()", "(f(a, b)[i][j] + g())"),
    ]);
}

#[test]
fn every_statement() {
    for (text, tree) in [
        ("dim n = 3, m = 2*n;", "Dim n = 3, m = (2 * n)"),
        ("input A, B: [n, m] complex lower;", "Input A, B: C[n, m] Lower false"),
        ("input s with rate;", "Input s: R[] General true"),
        ("param k = 1, K: [2, 2] diagonal = I;", "Param k = 1, K: R[2, 2] Diagonal = I"),
        ("let F = t;; output p = F;", "Let F = t; Output p = F"),
        ("fn f(a, b) = a;", "Fn f(a, b) a"),
        ("unknown x from 1;", "Unknown x: R[] General from 1"),
        ("unknown z: complex;", "Unknown z: C[] General"),
        ("unknown X: [2, 2] hermitian from I;", "Unknown X: R[2, 2] Hermitian from I"),
        ("x = 1 with decay 2;", "x == 1 @2"),
        ("a <= x <= b; b >= x >= a; x >= 0;", "a < x < b; a < x < b; 0 < x"),
        ("minimize (x - 2)^2; maximize -x;", "Min ((x - 2) ^ 2); Max (-x)"),
        ("set tau = 1/50, formula = 4_5;", "Set tau = (1 / 50), formula = 4_5"),
    ] {
        assert_statement(text, tree);
    }
}

#[test]
fn keywords_are_names_wherever_that_is_clear() {
    for (text, tree) in [
        ("settle = dimension + from_x;", "settle == (dimension + from_x)"),
        ("input rate, model with rate;", "Input rate, model: R[] General true"),
        ("lower <= input <= upper with decay decay;", "lower < input < upper @decay"),
        ("output = set; input*2 = minimize;", "output == set; (input * 2) == minimize"),
        ("unknown from from from;", "Unknown from: R[] General from from"),
    ] {
        assert_statement(text, tree);
    }
}

#[test]
fn comments_are_skipped_and_docs_are_kept() {
    let text = "\u{FEFF}/// One.\r\n///\r\n///  Two.\r\n//// No.\r\nmodel M { /* a /* ( */ /// b\n */\n\
                /// Its own.\n// No.\ninput /// Astray.\n a;\r//\r a\u{A0}= 1; /// Last.\n}; /// End.";
    let model = parse(&Source::new("m.znn", text)).unwrap();
    assert_eq!(model.docs, ["One.", "", " Two."]);
    let docs: Vec<_> = model.statements.iter().map(|statement| statement.docs.join("|")).collect();
    assert_eq!(docs, ["Its own.", ""]);
}

#[test]
fn spans_hold_brackets_but_no_comments() {
    let source = model("(a + b) /* c */ = -x[0]^T // d\n;");
    let text = |span: Span| &source.text[span.start..span.end];
    let statement = parse(&source).unwrap().statements.remove(0);
    assert_eq!(text(statement.span), "(a + b) /* c */ = -x[0]^T");
    let StatementKind::Equation { left, right, .. } = statement.kind else { panic!() };
    assert_eq!([text(left.span), text(right.span)], ["(a + b)", "-x[0]^T"]);
}

#[test]
fn overrides_are_settings() {
    let overrides = ["formula=4_5", "formula=[8,1,-6]", "K=[1,2;3,4]", " tau = 1/50 "];
    let trees = ["formula = 4_5", "formula = [8, 1, (-6)]", "K = [1, 2; 3, 4]", "tau = (1 / 50)"];
    let source = Source { overrides: overrides.map(String::from).into(), ..Source::default() };
    for (index, tree) in trees.into_iter().enumerate() {
        let binding = parse_override(&source, index).unwrap();
        assert_eq!(show_binding(&binding), tree);
        assert_eq!(binding.value.span.origin, Origin::Override(index));
    }
}
