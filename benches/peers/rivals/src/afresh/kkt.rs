//! The equality-constrained quadratic programme.

use harness::{Answer, CONSTRAINTS, Contender};
use libraries::RealLibrary;
use nalgebra::{SMatrix, SVector};

/// `Q, c, A, b`.
#[inline(always)]
pub fn qp_inputs(n: usize, mut sample: &[f64]) -> [&[f64]; 4] {
    [n * n, n, CONSTRAINTS * n, CONSTRAINTS]
        .map(|len| sample.split_off(..len).expect("a whole sample"))
}

/// LU on the whole KKT system, whose order the library has.
pub struct Kkt<L> {
    library: L,
    system: Vec<f64>,
    solution: Vec<f64>,
}

impl<L: RealLibrary> Kkt<L> {
    pub fn new(n: usize) -> Self {
        let order = n + CONSTRAINTS;
        Self {
            library: L::new(order),
            system: vec![0.0; order * order],
            solution: vec![0.0; order],
        }
    }

    /// Writes a sample as a linear system.
    #[inline(always)]
    pub fn assemble(order: usize, sample: &[f64], system: &mut [f64], right_side: &mut [f64]) {
        let n = order - CONSTRAINTS;
        let [q, c, a, b] = qp_inputs(n, sample);
        for j in 0..n {
            system[j * order..][..n].copy_from_slice(&q[j * n..][..n]);
            for (i, &entry) in a[j * CONSTRAINTS..][..CONSTRAINTS].iter().enumerate() {
                system[j * order + n + i] = entry;
                system[(n + i) * order + j] = entry;
            }
            right_side[j] = -c[j];
        }
        right_side[n..order].copy_from_slice(b);
    }
}

impl<L: RealLibrary> Contender for Kkt<L> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        Self::assemble(self.library.order(), sample, &mut self.system, &mut self.solution);
        self.library.solve(&self.system, &mut self.solution);
        [&self.solution, &[]]
    }
}

/// Cholesky factors of `Q` and of the Schur complement `A·Q⁻¹·Aᵀ`, on nalgebra.
pub struct RangeSpace<const N: usize>(SVector<f64, N>);

impl<const N: usize> RangeSpace<N> {
    pub fn new() -> Self {
        Self(SVector::zeros())
    }
}

impl<const N: usize> Contender for RangeSpace<N> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        let [q, c, a, b] = qp_inputs(N, sample);
        let q: &SMatrix<f64, N, N> = bytemuck::from_bytes(bytemuck::cast_slice(q));
        let a: &SMatrix<f64, CONSTRAINTS, N> = bytemuck::from_bytes(bytemuck::cast_slice(a));
        let lower = nalgebra::Cholesky::new_unchecked(*q).unpack_dirty();
        let normals = lower.solve_lower_triangular_unchecked(&a.transpose());
        let free =
            lower.solve_lower_triangular_unchecked(&-SVector::<f64, N>::from_column_slice(c));
        let excess = normals.tr_mul(&free) - SVector::from_column_slice(b);
        let multipliers = normals.tr_mul(&normals).try_inverse().unwrap_or_default() * excess;
        self.0 = lower.tr_solve_lower_triangular_unchecked(&(free - normals * multipliers));
        [self.0.as_slice(), &[]]
    }
}
