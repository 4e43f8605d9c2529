//! Random expressions with known values, for the tests of every stage that rewrites them.

mod forms;
mod generator;

pub use generator::Matrix;
use generator::{Generator, Term, Variable};
use znn_engine::random::Random;

use crate::check::check;
use crate::check::model::Model;
use crate::graph::{Graph, Id, Source, Type};
use crate::interpret::Probe;
use crate::{source, syntax};

/// Values for the time, the inputs and `z`, or changes in them: one list of reals for each.
pub type Point = Vec<Vec<f64>>;

/// A random expression, as nalgebra evaluates it and as the checker builds it.
pub struct Case {
    /// The statements that declare what it uses, and name it `y`.
    pub statements: String,
    pub expected: Matrix,
    pub graph: Graph,
    pub root: Id,
    /// The nodes that read the time, each input, and each unknown's free numbers.
    pub variables: Vec<Id>,
    /// Their values.
    pub point: Point,
    /// A way for them to move, which keeps their structures.
    pub direction: Point,
    inputs: usize,
}

impl Case {
    /// As many cases as `usual`, or as `ZNN_CASES` asks for.
    pub fn all(usual: u64) -> impl Iterator<Item = Self> {
        let count = std::env::var("ZNN_CASES").map_or(usual, |count| count.parse().unwrap());
        (0..count).map(Self::new)
    }

    fn new(seed: u64) -> Self {
        let mut generator = Generator::new(seed);
        let Term { text, value: expected, .. } = generator.expression();
        let statements = format!("{}output y = {text};\n", generator.statements);
        let (mut graph, model) = checked(&statements, &generator.variables);
        let (root, inputs) = (model.outputs[0].value, model.inputs.len());
        let mut variables = vec![graph.time()];
        variables.extend(model.inputs.iter().map(|input| input.given));
        variables.extend(model.unknowns.iter().map(|unknown| unknown.packed));
        let [point, direction] = [0, 1].map(|which| {
            let mut values = vec![vec![[generator.t, 0.7][which]]];
            let (unknowns, inputs): (Vec<_>, Vec<_>) =
                generator.variables.iter().partition(|variable| variable.unknown);
            values.extend(inputs.iter().map(|input| reals(&input.values[which], input.complex)));
            for (variable, unknown) in unknowns.iter().zip(&model.unknowns) {
                let whole = graph.read(Source::Arg, 0, unknown.symbol.ty());
                let packed = unknown.symbol.packing.pack(&mut graph, whole);
                let mut probe = Probe::new(&graph, &[packed], &mut Random::new(0));
                values.push(probe.evaluate(&reals(&variable.values[which], variable.complex)));
            }
            values
        });
        Self { statements, expected, graph, root, variables, point, direction, inputs }
    }

    /// The real numbers of `root` at `point`, given a routine's argument.
    pub fn evaluate(&self, root: Id, point: &Point, arg: &[f64]) -> Vec<f64> {
        let mut probe = Probe::new(&self.graph, &[root], &mut Random::new(0));
        let (inputs, unknowns) = point[1..].split_at(self.inputs);
        (probe.t, probe.inputs, probe.z) = (point[0][0], inputs.to_vec(), unknowns.concat());
        probe.evaluate(arg)
    }

    /// The value of a node at the case's own point.
    pub fn matrix(&self, id: Id) -> Matrix {
        let Type { rows, columns, complex } = self.graph.ty(id);
        let values = self.evaluate(id, &self.point, &[]);
        let entries = values.chunks(1 + usize::from(complex));
        let entry = |parts: &[f64]| nalgebra::Complex::new(parts[0], parts[1..].iter().sum());
        Matrix::from_iterator(rows, columns, entries.map(entry))
    }

    /// A constant matrix of these real numbers.
    pub fn literal(&mut self, values: &[f64], ty: Type) -> Id {
        let entries: Vec<_> = values.iter().map(|&value| self.graph.number(value)).collect();
        let column = self.graph.stack(&entries);
        self.graph.view(column, 0, ty)
    }
}

fn checked(statements: &str, variables: &[Variable]) -> (Graph, Model) {
    let unknowns = variables.iter().filter(|variable| variable.unknown);
    let equations: String = unknowns.map(|unknown| format!("{} = 0;", unknown.name)).collect();
    let source = source::Source::new("case", format!("model M {{\n{statements}{equations}}}"));
    match syntax::parse(&source).and_then(|tree| check(&tree, &[], None)) {
        Ok((graph, model, _)) => (graph, model),
        Err(errors) => panic!("{}\n{statements}", errors[0].render(&source, false)),
    }
}

fn reals(matrix: &Matrix, complex: bool) -> Vec<f64> {
    let parts = 1 + usize::from(complex);
    matrix.iter().flat_map(|entry| [entry.re, entry.im].into_iter().take(parts)).collect()
}

/// Whether two matrices differ by rounding alone.
pub fn agree(a: &Matrix, b: &Matrix) -> bool {
    a.shape() == b.shape() && (a - b).norm() <= 1e-10 * (1.0 + b.norm())
}
