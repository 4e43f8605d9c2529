//! The workloads that are one call to a solver.

use crate::dense::inputs;
use crate::sylvester::{Kinship, Solver};
use bytemuck::Pod;
use harness::{Answer, Contender};
use libraries::{Library, RealLibrary};

pub struct Sylvester<S>(S, Vec<f64>);

impl<S: Solver> Sylvester<S> {
    pub fn new(n: usize, accuracy: f64) -> Self {
        Self(S::new(n, Kinship::None, accuracy), vec![0.0; n * n])
    }
}

impl<S: Solver> Contender for Sylvester<S> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        let Self(solver, x) = self;
        let (a, rest) = sample.split_at(x.len());
        let (b, c) = rest.split_at(x.len());
        x.copy_from_slice(c);
        solver.solve(a, b, x);
        [x, &[]]
    }
}

pub struct Linear<L>(L, Vec<f64>);

impl<L: RealLibrary> Linear<L> {
    pub fn new(n: usize) -> Self {
        Self(L::new(n), vec![0.0; n])
    }
}

impl<L: RealLibrary> Contender for Linear<L> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        let n = self.0.order();
        let (x, (a, b)) = (&mut self.1[..n], sample.split_at(n * n));
        x.copy_from_slice(b);
        self.0.solve(a, x);
        [x, &[]]
    }
}

pub struct Inverse<L>(L, Vec<f64>);

impl<L: RealLibrary> Inverse<L> {
    pub fn new(n: usize) -> Self {
        Self(L::new(n), vec![0.0; n * n])
    }
}

impl<L: RealLibrary> Contender for Inverse<L> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        self.0.invert(sample, &mut self.1);
        [&self.1, &[]]
    }
}

pub struct Product<L>(L, Vec<f64>);

impl<L: RealLibrary> Product<L> {
    pub fn new(n: usize) -> Self {
        Self(L::new(n), vec![0.0; n * n])
    }
}

impl<L: RealLibrary> Contender for Product<L> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        let [a, b] = inputs(self.0.order(), sample);
        self.0.multiply(a, b, &mut self.1);
        [&self.1, &[]]
    }
}

pub struct Eigen<L, T> {
    library: L,
    values: Vec<f64>,
    vectors: Vec<T>,
}

impl<L: Library<T>, T: Pod> Eigen<L, T> {
    /// For the largest `count` eigenpairs.
    pub fn new(n: usize, count: usize) -> Self {
        Self { library: L::new(n), values: vec![0.0; count], vectors: vec![T::zeroed(); n * count] }
    }
}

impl<L: Library<T>, T: Pod> Contender for Eigen<L, T> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        self.library.eigen(bytemuck::cast_slice(sample), &mut self.values, &mut self.vectors);
        [bytemuck::cast_slice(&self.vectors), &self.values]
    }
}
