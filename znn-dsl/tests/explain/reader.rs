//! Evaluating a printed derivation, by compiling its formulas as the outputs of another model.

use znn_engine::random::Random;
use znn_engine::track::Stamp;

use crate::compiled;

/// The functions that a derivation uses and the language lacks, for 2×2 triangles.
const PRELUDE: &str = "
    fn step(a) = max(a, 0)./abs(a);
    fn sign(a) = a./abs(a);
    fn tril(a) = a.*[1, 0; 1, 1];
    fn triu(a) = a.*[1, 1; 0, 1];
    fn reshape(a, m, n) = [a[0..m], a[m..2*m]];
    let eta = 3;";

/// A quantity that moves along a straight line.
pub struct Symbol {
    pub name: String,
    start: String,
    rate: String,
}

impl Symbol {
    /// From a declaration such as `A: [2, 2] symmetric`.
    pub fn new(declaration: &str, random: &mut Random) -> Self {
        let (name, ty) = declaration.split_once(':').unwrap_or((declaration, ""));
        let mut sizes = ty.split(['[', ',', ']']).filter_map(|size| size.trim().parse().ok());
        let [rows, columns] = [(); 2].map(|()| sizes.next().unwrap_or(1));
        let complex = ty.contains("complex") || ty.contains("hermitian");
        let [start, rate] = [(); 2].map(|()| {
            let mut number = || 0.2 + 0.6 * random.unit::<f64>();
            let mut entry = |_| {
                if complex { format!("{} + {}i", number(), number()) } else { number().to_string() }
            };
            let mut row = |_| (0..columns).map(&mut entry).collect::<Vec<_>>().join(", ");
            let a = format!("[{}]", (0..rows).map(&mut row).collect::<Vec<_>>().join("; "));
            match ty.split_whitespace().last() {
                Some("symmetric" | "hermitian") => format!("({a} + {a}^H)"),
                Some("diagonal") => format!("diag(diag({a}))"),
                Some("lower") => format!("tril({a})"),
                Some("upper") => format!("triu({a})"),
                _ => a,
            }
        });
        Self { name: name.trim().into(), start, rate }
    }

    /// Its value at this distance along the line, and its rate.
    pub fn at(&self, distance: f64) -> String {
        let Self { name, start, rate } = self;
        format!("let {name} = {start} + {distance:?}*{rate}, d{name} = {rate};")
    }
}

/// The formulas of Steps 1 to 3.
#[derive(Default)]
pub struct Printed {
    /// Those after a `where`, as statements.
    pub definitions: String,
    /// The two sides of each other one, by step.
    pub steps: [Vec<(String, String)>; 3],
}

impl Printed {
    pub fn new(text: &str) -> Self {
        let (mut printed, mut step, mut defining) = (Self::default(), 0, false);
        for line in text.lines().take_while(|line| !line.starts_with("Step 4")) {
            step += usize::from(line.starts_with("Step"));
            match line.strip_prefix("      ").and_then(|formula| formula.split_once(" = ")) {
                Some(_) if defining => printed.definitions += &format!("let {line};\n"),
                Some((left, right)) => printed.steps[step - 1].push((left.into(), right.into())),
                None => defining = line == "  where",
            }
        }
        printed
    }
}

/// The real numbers of `expression` at the time `t`, after `statements`.
pub fn evaluate(statements: &str, expression: &str, t: f64) -> Vec<f64> {
    let model = compiled(&format!(
        "{PRELUDE} {statements} unknown dummy; dummy = 1; output value = (1 + 0i)*({expression}) + 0i*({expression});"
    ));
    let mut simulation = model.simulate();
    simulation.step(Stamp::At { t: t - 0.02, clock: t - 0.02 }, &[]).unwrap();
    simulation.prediction().values[1..].to_vec()
}
