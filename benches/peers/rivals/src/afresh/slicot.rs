//! SLICOT's solvers, on OpenBLAS.

use harness::{Answer, Contender};
use libraries::fortran;

#[link(name = "slicot")]
unsafe extern "C" {}

/// Both routines overwrite their three inputs, and leave the solution in the last.
struct Workspace {
    n: i32,
    inputs: Vec<f64>,
    /// Each has room for a matrix of order `2n` and for blocked algorithms.
    reals: [Vec<f64>; 5],
    integers: [Vec<i32>; 2],
}

impl Workspace {
    fn new(n: usize) -> Self {
        let reals = std::array::from_fn(|_| vec![0.0; 4 * n * n + 256 * n]);
        Self {
            n: n as i32,
            inputs: vec![0.0; 3 * n * n],
            reals,
            integers: [vec![0; 4 * n], vec![0; 4 * n]],
        }
    }

    fn load(&mut self, sample: &[f64]) -> [*mut f64; 3] {
        self.inputs.copy_from_slice(sample);
        let first = self.inputs.as_mut_ptr();
        [0, 1, 2].map(|i| first.wrapping_add(i * sample.len() / 3))
    }

    fn answer(&self) -> Answer<'_> {
        [&self.inputs[self.inputs.len() / 3 * 2..], &[]]
    }
}

/// `SB04MD`, the Hessenberg–Schur method.
pub struct Sylvester(Workspace);

impl Sylvester {
    pub fn new(n: usize) -> Self {
        Self(Workspace::new(n))
    }
}

impl Contender for Sylvester {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        let [a, b, c] = self.0.load(sample);
        let (n, room, mut info) = (&self.0.n, &(self.0.reals[0].len() as i32), 0);
        let [basis, work, ..] = self.0.reals.each_mut().map(Vec::as_mut_ptr);
        let integers = self.0.integers[0].as_mut_ptr();
        // SAFETY: every array is the workspace's own.
        unsafe {
            fortran!(sb04md_(
                [],
                n,
                n,
                a,
                n,
                b,
                n,
                c,
                n,
                basis,
                n,
                integers,
                work,
                room,
                &raw mut info
            ))
        }
        self.0.answer()
    }
}

/// `SB02MD`, Laub's Schur method.
pub struct Riccati(Workspace);

impl Riccati {
    pub fn new(n: usize) -> Self {
        Self(Workspace::new(n))
    }
}

impl Contender for Riccati {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        let [a, g, q] = self.0.load(sample);
        let (n, twice, room) = (&self.0.n, &(2 * self.0.n), &(self.0.reals[0].len() as i32));
        let [real, imaginary, form, basis, work] = self.0.reals.each_mut().map(Vec::as_mut_ptr);
        let [integers, flags] = self.0.integers.each_mut().map(Vec::as_mut_ptr);
        let (mut condition, mut info) = (0.0, 0);
        // SAFETY: every array is the workspace's own.
        unsafe {
            fortran!(sb02md_(
                [b'C', b'D', b'U', b'N', b'S'],
                n,
                a,
                n,
                g,
                n,
                q,
                n,
                &raw mut condition,
                real,
                imaginary,
                form,
                twice,
                basis,
                twice,
                integers,
                work,
                room,
                flags,
                &raw mut info,
            ))
        }
        self.0.answer()
    }
}
