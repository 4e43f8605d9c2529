use super::{Kinship, Solver};
use libraries::Library;

/// LU on `I ⊗ A + Bᵀ ⊗ I`. The library's order is `n²`.
pub struct Kronecker<L> {
    library: L,
    system: Vec<f64>,
}

impl<L: Library<f64>> Solver for Kronecker<L> {
    fn name() -> String {
        format!("{} Kronecker", L::NAME)
    }

    fn new(n: usize, _: Kinship, _: f64) -> Self {
        Self { library: L::new(n * n), system: vec![0.0; n.pow(4)] }
    }

    #[inline]
    fn solve(&mut self, a: &[f64], b: &[f64], c: &mut [f64]) {
        let order = self.library.order();
        let system = &mut self.system[..order * order];
        kronecker_sum(order.isqrt(), a, b, system);
        self.library.solve(system, c);
    }
}

/// Writes `I ⊗ A + Bᵀ ⊗ I`. The pattern is fixed, so the zeros stay from one sample to the next.
#[inline(always)]
pub fn kronecker_sum(n: usize, a: &[f64], b: &[f64], system: &mut [f64]) {
    let order = n * n;
    let (a, b) = (&a[..order], &b[..order]);
    for (l, k) in (0..n).flat_map(|l| (0..n).map(move |k| (l, k))) {
        let column = &mut system[(l * n + k) * order..][..order];
        (0..n).for_each(|j| column[j * n + k] = b[j * n + l]);
        column[l * n..][..n].copy_from_slice(&a[k * n..][..n]);
        column[l * n + k] += b[l * n + l];
    }
}
