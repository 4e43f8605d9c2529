//! Models that grow in one way each. The scaling benchmark uses them too.

/// The statements of a model of any size.
pub struct Family {
    pub name: &'static str,
    /// A size that is large for a model that someone writes.
    pub usual: usize,
    pub statements: fn(usize) -> String,
}

/// `pattern` for each `#` from 1 to `count`, where `@` is the number before.
pub fn repeat(count: usize, pattern: &str) -> String {
    let one = |k: usize| pattern.replace('#', &k.to_string()).replace('@', &(k - 1).to_string());
    (1..=count).map(one).collect()
}

pub const FAMILIES: &[Family] = &[
    Family {
        name: "a `let` that squares the one before",
        usual: 30,
        statements: |n| {
            let lets = repeat(n, "let y# = y@*y@;");
            format!("input A: [3, 3]; unknown y0: [3, 3]; {lets} y{n} = A;")
        },
    },
    Family {
        name: "a `fn` that calls the one before twice",
        usual: 8,
        statements: |n| {
            let functions = repeat(n, "fn f#(a) = f@(a)*f@(a);");
            format!("fn f0(a) = sin(a); {functions} unknown x; f{n}(x) = t;")
        },
    },
    Family {
        name: "terms of an objective",
        usual: 50,
        statements: |n| {
            format!("unknown x: [2]; minimize 0{};", repeat(n, "+ (x[0]*exp(#*x[1]) - t)^2"))
        },
    },
    Family {
        name: "scalar unknowns and equations",
        usual: 30,
        statements: |n| format!("let x0 = t; {}", repeat(n, "unknown x#; x#^3 + x# = x@;")),
    },
    Family {
        name: "inequalities",
        usual: 30,
        statements: |n| {
            format!("unknown x: [2]; minimize x^T*x; {}", repeat(n, "x[0] + #*x[1] >= t;"))
        },
    },
    Family {
        name: "inputs, parameters and outputs",
        usual: 30,
        statements: |n| {
            let each = repeat(n, "input u#; param p# = p@ + 1; output y# = p#*u# + x;");
            format!("let p0 = 1; unknown x; x = 0{}; {each}", repeat(n, "+ u#"))
        },
    },
    Family {
        name: "entries of a table, each read once",
        usual: 100,
        statements: |n| {
            format!("let T = [{}0]; unknown x; x = 0{};", repeat(n, "#*t;"), repeat(n, "+ T[@]"))
        },
    },
    Family {
        name: "links of a robot",
        usual: 7,
        statements: |n| {
            let link = "fn link(q) = [cos(q), -sin(q), 0, 1; 0, 0, -1, 0; sin(q), cos(q), 0, 0; 0, 0, 0, 1];";
            let chain = repeat(n, "*link(q[@])");
            format!("{link} input p: [3]; unknown q: [{n}]; (eye(4){chain})[0..3, 3] = p;")
        },
    },
    Family {
        name: "steps of a least-squares fit, on a small grid",
        usual: 10,
        statements: |n| {
            let (row, lets) =
                ("x[0], x[1], t*x[0], x[1]^2", repeat(n, "let y# = tanh(y@)./(y0 + y@);"));
            format!(
                "unknown x: [2]; let r = [{row}]; let y0 = [r; 2*r; 3*r; 4*r; 5*r]; {lets} y{n} = 0;"
            )
        },
    },
    Family {
        name: "steps of an underdetermined system",
        usual: 10,
        statements: |n| {
            let lets = repeat(n, "let y# = tanh(y@)./(y0 + y@);");
            format!("input A: [6, 24]; unknown y0: [24]; {lets} A*y{n} = t*ones(6, 1);")
        },
    },
    Family {
        name: "equations that share as many `let`s",
        usual: 30,
        statements: |n| {
            let lets = repeat(n, "let y# = (y@ + A)*(y@^T + A);");
            format!("input A, y0: [2, 2]; {lets} {}", repeat(n, "unknown X#: [2, 2]; X# = y#;"))
        },
    },
    Family {
        name: "the order of a Sylvester equation",
        usual: 30,
        statements: |n| format!("input A, B, C: [{n}, {n}]; unknown X: [{n}, {n}]; A*X + X*B = C;"),
    },
];
