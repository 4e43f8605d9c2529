//! Writes an expression and works out its value at the same time.
//!
//! Knowing each operand's value, it can keep clear of poles, kinks and branch cuts, where finite
//! differences would say nothing.

use nalgebra::{Complex, DMatrix};
use znn_engine::random::Random;

use super::forms::FORMS;

pub type Matrix = DMatrix<Complex<f64>>;
pub type Shape = (usize, usize);

/// Larger values would drown small mistakes.
const LARGEST: f64 = 30.0;

#[derive(Clone)]
pub struct Term {
    /// Fit to be any operator's operand.
    pub text: String,
    pub value: Matrix,
    /// Whether its type is complex.
    pub complex: bool,
}

pub struct Variable {
    pub name: String,
    pub unknown: bool,
    pub complex: bool,
    /// Its value, and a direction to move in.
    pub values: [Matrix; 2],
}

pub struct Generator {
    pub statements: String,
    pub variables: Vec<Variable>,
    pub t: f64,
    random: Random,
    allows_complex: bool,
    /// How many more levels the expression may have.
    depth: usize,
    /// What has been written, to be used again, as many simplifications need equal operands.
    earlier: Vec<Term>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        Self {
            statements: String::new(),
            variables: Vec::new(),
            t: random.unit(),
            random,
            allows_complex: seed % 2 == 1,
            depth: 1 + seed as usize / 2 % 4,
            earlier: Vec::new(),
        }
    }

    pub fn expression(&mut self) -> Term {
        let rows = self.size();
        let shape = (rows, if self.below(2) == 0 { rows } else { self.size() });
        let first = self.variable(shape, true);
        self.earlier.push(first);
        self.term(shape)
    }

    pub fn below(&mut self, end: usize) -> usize {
        (self.random.unit::<f64>() * end as f64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Sizes on both sides of each at which the compiler changes its method.
    pub fn size(&mut self) -> usize {
        self.pick(&[1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 5, 9])
    }

    pub fn term(&mut self, shape: Shape) -> Term {
        let term = (0..20).find_map(|_| self.compound(shape)).unwrap_or_else(|| self.leaf(shape));
        assert_eq!(term.value.shape(), shape, "{}", term.text);
        self.earlier.push(term.clone());
        term
    }

    fn compound(&mut self, shape: Shape) -> Option<Term> {
        if self.depth == 0 || self.below(12) == 0 {
            return Some(self.leaf(shape));
        }
        let (form, marks) = (self.pick(FORMS), (self.statements.len(), self.variables.len()));
        let known = self.earlier.len();
        self.depth -= 1;
        let term = form(self, shape);
        self.depth += 1;
        let term = term.filter(|term| term.value.iter().all(|entry| entry.norm() < LARGEST));
        if term.is_none() {
            self.statements.truncate(marks.0);
            self.variables.truncate(marks.1);
            self.earlier.truncate(known);
        }
        term
    }

    fn leaf(&mut self, shape @ (rows, columns): Shape) -> Term {
        let fits = |term: &&Term| term.value.shape() == shape && term.text.len() < 200;
        let earlier: Vec<Term> = self.earlier.iter().filter(fits).cloned().collect();
        let real = |text: String, value| Term { text, value, complex: false };
        let filled = |value: f64| Matrix::from_element(rows, columns, value.into());
        match self.below(14) {
            0..6 if !earlier.is_empty() => earlier[self.below(earlier.len())].clone(),
            6 if shape == (1, 1) => real("t".into(), filled(self.t)),
            7 if shape == (1, 1) && self.allows_complex => {
                Term { text: "0.5i".into(), value: filled(0.5) * Complex::I, complex: true }
            }
            8 | 9 if shape == (1, 1) => {
                let value = self.pick(&[0.0, 1.0, -1.0, 2.0, 0.5, 0.3, -4.0, 3.0]);
                real(format!("({value})"), filled(value))
            }
            7 => real(format!("eye({rows}, {columns})"), Matrix::identity(rows, columns)),
            8 if self.below(2) == 0 => real(format!("zeros({rows}, {columns})"), filled(0.0)),
            8 => real(format!("ones({rows}, {columns})"), filled(1.0)),
            choice => self.variable(shape, choice % 2 == 0),
        }
    }

    fn variable(&mut self, (rows, columns): Shape, unknown: bool) -> Term {
        let complex = self.allows_complex && self.below(3) > 0;
        let structure = self.structure((rows, columns), complex);
        let values = [(); 2].map(|()| {
            let mut part = |wanted| if wanted { self.random.signed() } else { 0.0 };
            let entry = |_, _| Complex::new(part(true), part(complex));
            nearest(&Matrix::from_fn(rows, columns, entry), structure)
        });
        let keyword = if unknown { "unknown" } else { "input" };
        let name = self.declare(keyword, (rows, columns), complex, structure, "");
        let term = Term { text: name.clone(), value: values[0].clone(), complex };
        self.variables.push(Variable { name, unknown, complex, values });
        term
    }

    /// `term` under a name of its own, whose type may have a structure.
    pub fn named(&mut self, Term { text, value, complex }: Term) -> Term {
        let structure = self.structure(value.shape(), complex);
        let name = self.declare("let", value.shape(), complex, structure, &format!("= {text}"));
        Term { text: name, value: nearest(&value, structure), complex }
    }

    fn structure(&mut self, (rows, columns): Shape, complex: bool) -> &'static str {
        let mirror = if complex { "hermitian" } else { "symmetric" };
        let structure = self.pick(&["", "", "", mirror, "symmetric", "diagonal", "lower", "upper"]);
        if rows == columns { structure } else { "" }
    }

    fn declare(
        &mut self,
        keyword: &str,
        (rows, columns): Shape,
        complex: bool,
        structure: &str,
        rest: &str,
    ) -> String {
        let name = format!("v{}", self.statements.lines().count());
        let kind = if complex { "complex" } else { "" };
        self.statements +=
            &format!("{keyword} {name}: [{rows}, {columns}] {kind} {structure} {rest};\n");
        name
    }
}

fn nearest(matrix: &Matrix, structure: &str) -> Matrix {
    match structure {
        "symmetric" => (matrix + matrix.transpose()).scale(0.5),
        "hermitian" => (matrix + matrix.adjoint()).scale(0.5),
        "diagonal" => Matrix::from_diagonal(&matrix.diagonal()),
        "lower" => matrix.lower_triangle(),
        "upper" => matrix.upper_triangle(),
        _ => matrix.clone(),
    }
}
