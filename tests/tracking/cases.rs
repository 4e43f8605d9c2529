//! Models of each kind, with smooth flows to drive them and direct solvers to judge them.

use znn_runtime::nalgebra::{DMatrix, Dyn, SymmetricEigen};

pub type Matrix = DMatrix<f64>;

/// An input whose entries swing about a fixed matrix, at about 1 rad/s.
#[derive(Clone, Copy)]
pub struct Input {
    name: &'static str,
    rows: usize,
    /// Column by column.
    centre: &'static [f64],
    swing: f64,
    symmetric: bool,
}

const fn input(name: &'static str, rows: usize, centre: &'static [f64], swing: f64) -> Input {
    Input { name, rows, centre, swing, symmetric: false }
}

impl Input {
    fn columns(&self) -> usize {
        self.centre.len() / self.rows
    }

    /// The value at `t`, and its rate.
    fn at(&self, t: f64) -> [Matrix; 2] {
        let wave = |i: usize, j: usize| {
            let (i, j) = if self.symmetric { (i.min(j), i.max(j)) } else { (i, j) };
            let k = (i + 3 * j + self.centre.len()) as f64;
            let speed = 1.0 + 0.3 * (2.4 * k).sin();
            let (sin, cos) = (speed * t + 1.7 * k).sin_cos();
            [self.centre[i + j * self.rows] + self.swing * sin, self.swing * speed * cos]
        };
        [0, 1].map(|order| Matrix::from_fn(self.rows, self.columns(), |i, j| wave(i, j)[order]))
    }
}

/// A model and its flow.
#[derive(Clone, Copy)]
pub struct Case {
    pub name: &'static str,
    inputs: &'static [Input],
    body: &'static str,
    /// The solution that is nearest to the second argument or, if that is empty, on the branch
    /// that the first guess picks.
    solver: fn(&[Matrix], &[f64]) -> Option<Matrix>,
    /// Whether the caller passes exact rates.
    pub with_rate: bool,
}

/// The inputs at one instant.
#[derive(Clone)]
pub struct Sample {
    pub values: Vec<Matrix>,
    pub rates: Vec<Matrix>,
}

impl Sample {
    pub fn flat(&self) -> Vec<f64> {
        let with_rate = |k| [self.values.get(k), self.rates.get(k)].into_iter().flatten();
        (0..self.values.len()).flat_map(with_rate).flatten().copied().collect()
    }
}

impl Case {
    /// This case with sampled rates, and with exact ones.
    pub fn both_ways(self) -> [Self; 2] {
        [self, Self { with_rate: true, ..self }]
    }

    /// Whether the solution has free directions, and so no one branch.
    pub fn is_wide(&self) -> bool {
        self.name == WIDE.name
    }

    pub fn label(&self) -> String {
        format!("{}{}", self.name, if self.with_rate { " with rate" } else { "" })
    }

    /// The model's statements.
    pub fn text(&self) -> String {
        let declare = |input: &Input| {
            let structure = if input.symmetric { "symmetric" } else { "" };
            let rate = if self.with_rate { "with rate" } else { "" };
            let Input { name, rows, .. } = input;
            format!("input {name}: [{rows}, {}] {structure} {rate};", input.columns())
        };
        self.inputs.iter().map(declare).collect::<String>() + self.body
    }

    pub fn sample(&self, t: f64) -> Sample {
        let (values, rates) = self.inputs.iter().map(|input| input.at(t).into()).unzip();
        Sample { values, rates: if self.with_rate { rates } else { Vec::new() } }
    }

    /// Changes each entry of the values, keeping any symmetry.
    pub fn disturb(&self, sample: &mut Sample, mut change: impl FnMut(f64) -> f64) {
        for (input, value) in self.inputs.iter().zip(&mut sample.values) {
            value.apply(|entry| *entry = change(*entry));
            if input.symmetric {
                value.fill_upper_triangle_with_lower_triangle();
            }
        }
    }

    pub fn solve(&self, sample: &Sample, near: &[f64]) -> Option<Matrix> {
        (self.solver)(&sample.values, near).filter(|x| x.iter().all(|entry| entry.is_finite()))
    }

    /// The relative error of a prediction for the time `t` of the undisturbed flow.
    pub fn error(&self, t: f64, predicted: &[f64]) -> f64 {
        let near = if self.is_wide() { predicted } else { &[] };
        distance(&self.solve(&self.sample(t), near).expect("a regular flow"), predicted)
    }
}

/// How far the first entries of `predicted` are from `exact`, relatively.
pub fn distance(exact: &Matrix, predicted: &[f64]) -> f64 {
    // A solution of zero is measured against the flows' usual size.
    let unit = if exact.amax() > 0.0 { exact.amax() } else { 1.0 };
    let predicted =
        Matrix::from_column_slice(exact.nrows(), exact.ncols(), &predicted[..exact.len()]);
    ((predicted - exact) / unit).norm() / (exact / unit).norm().max(1.0)
}

const fn case(
    name: &'static str,
    inputs: &'static [Input],
    body: &'static str,
    solver: fn(&[Matrix], &[f64]) -> Option<Matrix>,
) -> Case {
    Case { name, inputs, body, solver, with_rate: false }
}

const SQUARE: Input = input("A", 3, &[4.0, 0.5, -0.3, 0.2, 5.0, 0.4, 0.6, -0.5, 6.0], 0.5);
const DEFINITE: Input =
    Input { symmetric: true, ..input("S", 3, &[3.0, 0.5, 1.0, 0.5, 5.0, 1.5, 1.0, 1.5, 9.0], 0.5) };
const VECTOR: Input = input("b", 3, &[2.0, -3.0, 4.0], 1.0);

pub const LINEAR: Case = case("linear", &[SQUARE, VECTOR], "unknown x: [3]; A*x = b;", |m, _| {
    m[0].clone().lu().solve(&m[1])
});

pub const SYLVESTER: Case = case(
    "Sylvester",
    &[SQUARE, input("B", 2, &[2.0, 0.3, -0.4, 3.0], 0.5), input("C", 3, &[2.0; 6], 1.0)],
    "unknown X: [3, 2]; A*X + X*B = C;",
    |m, _| {
        let eye = |n| Matrix::identity(n, n);
        let system = eye(2).kronecker(&m[0]) + m[1].transpose().kronecker(&eye(3));
        system.lu().solve(&Matrix::from_column_slice(6, 1, m[2].as_slice()))
    },
);

pub const INVERSE: Case =
    case("inverse", &[SQUARE], "unknown X: [3, 3]; A*X = I;", |m, _| m[0].clone().try_inverse());

pub const ROOT: Case =
    case("square root", &[DEFINITE], "unknown X: [3, 3] from I; X*X = S;", |m, _| {
        let mut eigen = eigen(&m[0])?;
        eigen.eigenvalues.apply(|value| *value = value.sqrt());
        Some(eigen.recompose())
    });

pub const WIDE: Case = case(
    "wide",
    &[
        input("W", 2, &[3.0, 0.2, 0.5, 4.0, 1.0, -1.0, 0.3, 1.0], 0.5),
        input("c", 2, &[3.0; 2], 1.0),
    ],
    "unknown x: [4]; W*x = c;",
    |m, near| {
        let (near, unit) = (Matrix::from_column_slice(4, 1, &near[..4]), m[0].amax());
        let (w, c) = (&m[0] / unit, &m[1] / unit);
        let weights = (&w * w.transpose()).lu().solve(&(c - &w * &near))?;
        Some(near + w.transpose() * weights)
    },
);

/// The eigenvector of the largest eigenvalue, which stays near the last axis.
pub const EIGEN: Case = case(
    "eigenvector",
    &[DEFINITE],
    "unknown x: [3] from [0; 0; 1]; unknown l from S[2, 2]; S*x = l*x; x^T*x = 1;",
    |m, near| {
        let vectors = eigen(&m[0])?.eigenvectors;
        let near = Matrix::from_column_slice(3, 1, near.get(..3).unwrap_or(&[0.0, 0.0, 1.0]));
        let cosines = (vectors.transpose() * near).column(0).into_owned();
        Some(vectors.columns(cosines.iamax(), 1) * cosines[cosines.iamax()].signum())
    },
);

pub const TALL: Case = case(
    "least squares",
    &[input("G", 3, &[3.0, 0.5, 1.0, -0.4, -4.0, 1.0], 0.5), VECTOR],
    "unknown x: [2]; G*x = b;",
    |m, _| {
        let unit = m[0].amax();
        let (q, r) = (&m[0] / unit).qr().unpack();
        r.solve_upper_triangular(&(q.transpose() * &m[1] / unit))
    },
);

/// The first bound is always active, and the others never.
pub const BOUNDED: Case = case(
    "bounded",
    &[input("p", 3, &[5.0, 0.5, -1.0], 1.0), input("u", 3, &[3.0; 3], 0.5)],
    "unknown x: [3]; minimize norm(x - p)^2; x <= u;",
    |m, _| Some(m[0].inf(&m[1])),
);

pub const ALL: [Case; 8] = [LINEAR, SYLVESTER, INVERSE, ROOT, WIDE, EIGEN, TALL, BOUNDED];

fn eigen(matrix: &Matrix) -> Option<SymmetricEigen<f64, Dyn>> {
    SymmetricEigen::try_new(matrix.clone(), f64::EPSILON, 100)
}
