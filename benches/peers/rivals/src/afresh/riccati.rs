use crate::dense::{self, MAX_ITERATIONS, assign, blend, inputs, transpose};
use harness::{Answer, Contender};
use libraries::RealLibrary;

/// Near the middle of the closed loop's spectrum on these flows, where doubling is quickest.
const SHIFT: f64 = 2.5;

/// The structure-preserving doubling algorithm: `E → 0` and `H → X`, both quadratically.
pub struct Doubling<L> {
    library: L,
    accuracy: f64,
    work: [Vec<f64>; 7],
}

impl<L: RealLibrary> Doubling<L> {
    pub fn new(n: usize, accuracy: f64) -> Self {
        Self { library: L::new(n), accuracy, work: dense::squares(n) }
    }

    /// The Cayley transform of the Hamiltonian matrix.
    fn transform(&mut self, sample: &[f64]) {
        let Self { library, work: [e, g, h, inverse, u, v, w], .. } = self;
        let n = library.order();
        let [a, first_g, q] = inputs(n, sample);
        assign(n, u, 1.0, a, -SHIFT);
        library.invert(u, inverse);
        transpose(n, w, u);
        library.multiply(inverse, first_g, u);
        library.multiply(q, inverse, v);
        library.multiply(q, u, e);
        blend(n, 0.5 / SHIFT, w, 0.5 / SHIFT, e);
        library.invert(w, inverse);
        library.multiply(u, inverse, g);
        library.multiply(inverse, v, h);
        transpose(n, e, inverse);
        dense::shift(n, e, 1.0);
    }

    /// Returns whether `H` has converged.
    fn double(&mut self) -> bool {
        let Self { library, work: [e, g, h, inverse, u, v, w], .. } = self;
        let n = library.order();
        library.multiply(g, h, u);
        dense::shift(n, u, 1.0);
        library.invert(u, inverse);
        transpose(n, w, e);
        library.multiply(h, inverse, u);
        library.multiply(u, e, v);
        library.multiply(w, v, u);
        blend(n, 1.0, h, 1.0, u);
        // The next change would be about the square of this one.
        if dense::norm_squared(n, u) < self.accuracy * dense::norm_squared(n, h) {
            return true;
        }
        library.multiply(e, inverse, u);
        library.multiply(u, g, v);
        library.multiply(v, w, inverse);
        blend(n, 1.0, g, 1.0, inverse);
        library.multiply(u, e, v);
        std::mem::swap(e, v);
        false
    }
}

impl<L: RealLibrary> Contender for Doubling<L> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        self.transform(sample);
        let has_converged = (0..MAX_ITERATIONS).any(|_| self.double());
        let [_, _, h, ..] = &self.work;
        [if has_converged { h } else { &[] }, &[]]
    }
}
