//! What each kind of mistake is told.

use insta::assert_snapshot;
use znn_dsl::diagnostic::Diagnostic;
use znn_dsl::source::{Origin, Source, Span};
use znn_dsl::syntax::{parse, parse_override};

use crate::model;

/// The text with its fault marked, then the message and the help.
fn brief(text: &str, start: usize, error: &Diagnostic) -> String {
    let mut marked = text.to_owned();
    marked.insert(error.span.end - start, '»');
    marked.insert(error.span.start - start, '«');
    let help = error.help.as_ref().map(|help| format!("  {help}\n")).unwrap_or_default();
    format!("{}\n  {}\n{help}", marked.replace('\n', "⏎"), error.message)
}

fn in_files(texts: &[&str]) -> String {
    let error = |text| parse(&Source::new("m.znn", text)).expect_err(text).remove(0);
    texts.iter().map(|&text| brief(text, 0, &error(text))).collect()
}

fn in_models(texts: &[&str]) -> String {
    let error = |text| parse(&model(text)).expect_err(text).remove(0);
    texts.iter().map(|&text| brief(text, "model M {\n".len(), &error(text))).collect()
}

#[test]
fn the_model_around_the_statements() {
    assert_snapshot!(in_files(&[
        "// Nothing.", "unknown x;", "Model M {}", "model {}", "model M;", "model M { x = 1;",
        "model A {} model B {}", "model A {} x = 1;", "model M {} /* a", "model my-model {}",
    ]), @r"
    «»// Nothing.
      there is no model here
      write one like `model Root { unknown x; x^3 = 1 + t; }`
    «unknown» x;
      expected `model`
      put the statements inside `model Name { … }`
    «Model» M {}
      `Model` is not a keyword
      did you mean `model`?
    model «{»}
      expected a name after `model`, found `{`
      a model is `model Name { … }`
    model M«;»
      expected `{` after `M`, found `;`
      a model is `model Name { … }`
    model M «{» x = 1;
      this `{` is never closed
      add the missing `}`
    model A {} «model» B {}
      this is a second model
      give each model a file, or a `znn_model!`, of its own
    model A {} «x» = 1;
      expected the end after `}`, found `x`
      every statement belongs inside the model's braces
    model M {} «/*» a
      this comment is never closed
      end it with `*/`; each `/*` inside it needs one too
    model my«-»model {}
      expected `{` after `my`, found `-`
      a model is `model Name { … }`
    ");
}

#[test]
fn missing_semicolons() {
    assert_snapshot!(in_models(&[
        "x = 1 // one\ny = 2;", "x = 1", "input a unknown x;", "input a\nb = a;", "x = d\n-1 <= x;",
        "let a = b\n(a + 1)*x = 1;", "x = 1, y = 2;", "minimize x\n-1 <= x;", "x = 1\n2 <= x;",
    ]), @r"
    x = 1«» // one⏎y = 2;
      expected `;` after `1`
      every statement ends with `;`
    x = 1«»
      expected `;` after `1`
      every statement ends with `;`
    input a«» unknown x;
      expected `;` after `a`
      every statement ends with `;`
    input a«»⏎b = a;
      expected `;` after `a`
      every statement ends with `;`
    x = d«»⏎-1 <= x;
      expected `;` after `d`
      every statement ends with `;`
    let a = b«»⏎(a + 1)*x = 1;
      expected `;` after `b`
      every statement ends with `;`
    x = 1«,» y = 2;
      expected `;` after `1`, found `,`
    minimize x«»⏎-1 <= x;
      expected `;` after `x`
      every statement ends with `;`
    x = 1«»⏎2 <= x;
      expected `;` after `1`
      every statement ends with `;`
    ");
}

#[test]
fn brackets() {
    assert_snapshot!(in_models(&["x = (a + b;", "x = a + b);", "x = [f(a];", "x = (a, b);", "x = [];", "x = {a};"]), @r"
    x = «(»a + b;
      this `(` is never closed
      add the missing `)`
    x = a + b«)»;
      this `)` closes nothing
      remove it, or add the bracket that opens it
    x = [f(a«]»;
      expected `)`, found `]`
    x = (a«,» b);
      expected `)` after `a`, found `,`
      a matrix is written in square brackets: `[a, b]`
    x = [«]»;
      expected an expression after `[`, found `]`
      square brackets cannot be empty
    x = «{»a};
      expected an expression after `=`, found `{`
      group with `( )`, and build a matrix with `[ ]`
    ");
}

#[test]
fn pasted_characters() {
    assert_snapshot!(in_models(&[
        "x = −1;", "x = a×b;", "x = a·b;", "x ≤ 1;", "x = A’*b;", "x = Aᵀ*b;", "x = a²;", "set formula = “euler”;",
        "x = 1 ☃;",
    ]), @r"
    x = «−»1;
      unexpected `−` (U+2212)
      write the minus sign as `-`
    x = a«×»b;
      unexpected `×` (U+00D7)
      write `*` for a product, or `cross(a, b)`
    x = a«·»b;
      unexpected `·` (U+00B7)
      write `*` for a product, or `dot(a, b)`
    x «≤» 1;
      unexpected `≤` (U+2264)
      write `<=`
    x = A«’»*b;
      unexpected `’` (U+2019)
      write `^T` for a transpose, or `^H` for a conjugate transpose
    x = A«ᵀ»*b;
      unexpected `ᵀ` (U+1D40)
      write `^T` for a transpose
    x = a«²»;
      unexpected `²` (U+00B2)
      write a power with `^`, as in `x^2` or `A^-1`
    set formula = «“»euler”;
      unexpected `“` (U+201C)
      names and values are written without quotes
    x = 1 «☃»;
      unexpected `☃` (U+2603)
    ");
    let error = parse(&model("x\u{200B} = 1;")).unwrap_err().remove(0);
    assert_eq!(error.message, "unexpected invisible character U+200B");
}

#[test]
fn habits_from_other_languages() {
    assert_snapshot!(in_models(&[
        "% a (note", "# note", "x == 1;", "x < 1;", "x = a**2;", "x = A\\b;", "x = A.'*b;", "x = 2a;", "x = 2.;",
        "x = 2j;", "x = 1_000;", "x = (a)(b);", "x = [1 2; 3 4];", "x = [1, 2\n3, 4];", "x = [1 -2];",
        "x = A[0:3];", "x = A[:, 0];", "x = A(:, 1);", "x = A[0..=3];", "x = A[0, 1, 2];",
    ]), @r"
    «%» a (note
      unexpected `%`
      a comment starts with `//`
    «#» note
      unexpected `#`
      a comment starts with `//`
    x «==» 1;
      unexpected `==`
      an equation is written with a single `=`
    x «<» 1;
      unexpected `<`
      write `<=`: a strict inequality has no boundary to track
    x = a«**»2;
      unexpected `**`
      write `^` for a power, or `.^` for an entry-wise one
    x = A«\»b;
      unexpected `\`
      for `A\b`, declare `unknown x` and state `A*x = b;`, or write `inv(A)*b`
    x = A«.'»*b;
      unexpected `.'`
      write `^T` for a transpose
    x = 2«a»;
      expected an operator between `2` and `a`
      a product is written with `*`, as in `2*x`
    x = «2.»;
      a number cannot end in a dot
      leave the dot out or put a `0` after it; `.*`, `./` and `.^` have no space
    x = «2j»;
      this is not a number
      an imaginary number ends in `i`, as in `2i`
    x = «1_000»;
      this is not a number
      write a number without `_`; `4_5` names a formula only after `set`
    x = (a)«(»b);
      expected an operator between `)` and `(`
      a product is written with `*`, as in `2*x`
    x = [1 «2»; 3 4];
      expected `,` between `1` and `2`
      entries in a row need commas: `[1, 2; 3, 4]`
    x = [1, 2⏎«3», 4];
      expected `;` or `,` between `2` and `3`
      a line break does not end a row: write `[1, 2; 3, 4]`
    x = [1 «-»2];
      this `-` could start a new entry, or go on with the last
      write `[a, -b]` for two entries, or `[a - b]` for one
    x = A[0«:»3];
      expected `,` or `]` after `0`, found `:`
      a range is written `0..3`, with the end excluded; `..` alone takes everything
    x = A[«:», 0];
      expected an expression after `[`, found `:`
      a range is written `0..3`, with the end excluded; `..` alone takes everything
    x = A(«:», 1);
      expected `,` or `)` after `(`, found `:`
      parts are taken with square brackets, from 0: `A[0..3, 1]`
    x = A[0..«=»3];
      expected `,` or `]` after `..`, found `=`
      a range excludes its end: write `0..n + 1`
    x = A[0, 1, «2»];
      a matrix has only two indices
      write `x[i]` or `A[i, j]`
    ");
}

#[test]
fn statement_words() {
    assert_snapshot!(in_models(&[
        "minimise x^2;", "minimise (x - 1)^2;", "subject to x >= 0;", "unkown x;", "inputs a;", "const k = 1;",
        "solve A*x = b;", "A: [2, 2];", "minimize: x^2;", "param k;", "fn f = 1;", "let mut a = 1;",
    ]), @r"
    «minimise» x^2;
      `minimise` is not a keyword
      did you mean `minimize`?
    «minimise» (x - 1)^2;
      `minimise` is not a keyword
      did you mean `minimize`?
    «subject to» x >= 0;
      `subject to` is not needed
      remove it: every equation and inequality is a constraint of the objective
    «unkown» x;
      `unkown` is not a keyword
      did you mean `unknown`?
    «inputs» a;
      `inputs` is not a keyword
      did you mean `input`?
    «const» k = 1;
      `const` is not a keyword
      did you mean `param`?
    «solve» A*x = b;
      `solve` starts no statement
      a statement is an equation, or starts with `dim`, `input`, `param`, `let`, `fn`, `unknown`, `minimize`, `maximize`, `output` or `set`; a product needs `*`
    «A»: [2, 2];
      expected a keyword before `A`
      a declaration starts with `input`, `unknown` or `param`
    minimize«:» x^2;
      expected an expression after `minimize`, found `:`
      this statement is written like `minimize norm(x)^2;`
    param k«;»
      expected `=` after `k`, found `;`
      this statement is written like `param k = 0.5;`
    fn f «=» 1;
      expected `(` after `f`, found `=`
      this statement is written like `fn square(a) = a*a;`
    let mut «a» = 1;
      expected `=` after `mut`, found `a`
      this statement is written like `let F = A*sin(t);`
    ");
}

#[test]
fn declarations() {
    assert_snapshot!(in_models(&[
        "input A [2, 2];", "input a b;", "input A: [2, 2], b: [2];", "input A: [2, 2] symetric;",
        "input A: [2, 2] lower upper;", "input A: [2, 2, 2];", "input a: f64;", "input a with rat;", "unknown x = 1;",
        "input A: [3x3];",
    ]), @r"
    input A «[»2, 2];
      unexpected `[` in this declaration
      put `:` before the type
    input a «b»;
      unexpected `b` in this declaration
      put commas between the names
    input A: [2, 2]«,» b: [2];
      unexpected `,` in this declaration
      names of another type need an `input` statement of their own
    input A: [2, 2] «symetric»;
      `symetric` is not a keyword
      did you mean `symmetric`?
    input A: [2, 2] lower «upper»;
      a type has only one structure
      keep the one that says the most
    input A: [2, 2, «2»];
      a shape has at most two sizes
      `[m, n]` is a matrix, and `[n]` a column
    input a: «f64»;
      expected a type after `:`, found `f64`
      a type is `[m, n]` or `[n]`, then perhaps `complex` and a structure such as `symmetric`; a real scalar needs none
    input a with «rat»;
      expected `rate` after `with`, found `rat`
      this statement is written like `input A, B: [n, n];`
    unknown x «=» 1;
      unexpected `=` in this declaration
      a first guess is written `from …`
    input A: [3«x3»];
      expected `,` or `]` after `3`, found `x3`
      a type is `[m, n]` or `[n]`, then perhaps `complex` and a structure such as `symmetric`; a real scalar needs none
    ");
}

#[test]
fn relations() {
    assert_snapshot!(in_models(&["A*x - b;", "x = ;", "x = a + * b;", "a = b = c;", "a <= b >= c;", "x = 1 with 2;", "* x = 1;"]), @r"
    A*x - b«;»
      expected `=`, `<=` or `>=` after `b`, found `;`
      an equation needs both sides, as in `A*x - b = 0;`
    x = «;»
      expected an expression after `=`, found `;`
    x = a + «*» b;
      expected an expression after `+`, found `*`
    a = b «=» c;
      these relations cannot be chained
      only `a <= b <= c` and `c >= b >= a` chain; state the others one by one
    a <= b «>=» c;
      these relations cannot be chained
      only `a <= b <= c` and `c >= b >= a` chain; state the others one by one
    x = 1 with «2»;
      expected `decay` after `with`, found `2`
      an equation may end like `with decay 2;`
    «*» x = 1;
      expected a statement after `{`, found `*`
    ");
}

#[test]
fn overrides() {
    let errors = ["", "n", "n=", "n=1,m=2", "K=[1 2]", "tau=20ms"].map(|text| {
        let source = Source { overrides: vec![text.to_owned()], ..Source::default() };
        brief(text, 0, &parse_override(&source, 0).unwrap_err())
    });
    assert_snapshot!(errors.concat(), @r"
    «»
      expected a name, found the end of the text
      an override is one `name=value`, such as `n=8`
    n«»
      expected `=` after `n`, found the end of the text
      an override is one `name=value`, such as `n=8`
    n=«»
      expected an expression after `=`, found the end of the text
    n=1«,»m=2
      expected the end after `1`, found `,`
      an override is one `name=value`, such as `n=8`
    K=[1 «2»]
      expected `,` between `1` and `2`
      entries in a row need commas: `[1, 2; 3, 4]`
    tau=20«ms»
      expected an operator between `20` and `ms`
      a product is written with `*`, as in `2*x`
    ");
}

#[test]
fn rendering_counts_columns_in_characters() {
    let source = Source::new("m.znn", "model M {\r\n\tθ = ω // \u{1B}[31m\r\n}\r\n");
    assert_snapshot!(parse(&source).unwrap_err()[0].render(&source, false), @r"
    error: expected `;` after `ω`
     --> m.znn:2:7
      |
    2 |     θ = ω // ?[31m
      |          ^
      |
      = help: every statement ends with `;`
    ");
}

#[test]
fn rendering_shows_labels_in_other_texts() {
    let source = Source { overrides: vec!["n=0".to_owned()], ..model("dim n = 3;") };
    let value = Span { origin: Origin::Override(0), start: 2, end: 3 };
    let warning = Diagnostic::warning(value, "an empty size")
        .label(value, "this is zero")
        .label(Span { origin: Origin::Model, start: 14, end: 15 }, "declared here");
    assert_snapshot!(warning.render(&source, false), @r"
    warning: an empty size
     --> <override>:1:3
      |
    1 | n=0
      |   ^ this is zero
      |
     ::: m.znn:2:5
      |
    2 | dim n = 3;
      |     - declared here
    ");
    assert!(warning.render(&source, true).contains('\u{1B}'));
}
