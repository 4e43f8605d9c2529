use crate::dense::{self, MAX_ITERATIONS, assign, blend, copy, norm_squared};
use harness::{Answer, Contender};
use libraries::RealLibrary;

/// The scaled product form of the Denman–Beavers iteration: `Y·Y = A·M` holds as `M → I`.
pub struct DenmanBeavers<L> {
    library: L,
    accuracy: f64,
    work: [Vec<f64>; 5],
}

impl<L: RealLibrary> DenmanBeavers<L> {
    pub fn new(n: usize, accuracy: f64) -> Self {
        Self { library: L::new(n), accuracy, work: dense::squares(n) }
    }
}

impl<L: RealLibrary> Contender for DenmanBeavers<L> {
    fn step(&mut self, _: f64, a: &[f64]) -> Answer<'_> {
        let Self { library, work: [m, y, inverse, factor, next], .. } = self;
        let n = library.order();
        copy(n, m, a);
        copy(n, y, a);
        for _ in 0..MAX_ITERATIONS {
            library.invert(m, inverse);
            let scale = dense::balance(norm_squared(n, m), norm_squared(n, inverse));
            assign(n, factor, 0.5 / scale.sqrt(), inverse, 0.5 * scale.sqrt());
            library.multiply(y, factor, next);
            std::mem::swap(y, next);
            blend(n, 0.25 * scale, m, 0.25 / scale, inverse);
            dense::shift(n, m, 0.5);
            if dense::distance_squared_from_identity(n, m) < self.accuracy {
                break;
            }
        }
        // With M this close to I, a last step needs no inverse.
        assign(n, factor, -0.5, m, 1.5);
        library.multiply(y, factor, next);
        [next, &[]]
    }
}
