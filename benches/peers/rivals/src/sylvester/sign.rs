use super::{Kinship, Solver};
use crate::dense::{self, MAX_ITERATIONS, blend, copy, norm_squared};
use libraries::RealLibrary;

/// Roberts's iteration for the matrix sign function. It needs eigenvalues right of the imaginary
/// axis, and is all inverses and products, which libraries do far faster than a Schur form.
pub struct Sign<L> {
    library: L,
    kinship: Kinship,
    accuracy: f64,
    work: [Vec<f64>; 6],
}

impl<L: RealLibrary> Solver for Sign<L> {
    fn name() -> String {
        format!("{} sign function", L::NAME)
    }

    fn new(n: usize, kinship: Kinship, accuracy: f64) -> Self {
        Self { library: L::new(n), kinship, accuracy, work: dense::squares(n) }
    }

    fn solve(&mut self, first_a: &[f64], first_b: &[f64], c: &mut [f64]) {
        let library = &mut self.library;
        let n = library.order();
        let [a, b, a_inverse, b_inverse, left, right] = &mut self.work;
        copy(n, a, first_a);
        copy(n, b, first_b);
        for _ in 0..MAX_ITERATIONS {
            library.invert(a, a_inverse);
            if !self.kinship.derive(n, b_inverse, a_inverse) {
                library.invert(b, b_inverse);
            }
            library.multiply(a_inverse, c, left);
            library.multiply(left, b_inverse, right);
            let scale = dense::balance(
                norm_squared(n, a) + norm_squared(n, b),
                norm_squared(n, a_inverse) + norm_squared(n, b_inverse),
            );
            let (keep, add) = (0.5 * scale, 0.5 / scale);
            blend(n, keep, a, add, a_inverse);
            blend(n, keep, b, add, b_inverse);
            blend(n, keep, c, add, right);
            let is_close = |x| dense::distance_squared_from_identity(n, x) < self.accuracy;
            if is_close(a) && is_close(b) {
                break;
            }
        }
        // With A and B this close to I, a last step needs no inverse.
        library.multiply(a, c, left);
        library.multiply(c, b, right);
        blend(n, 1.0, c, -0.25, left);
        blend(n, 1.0, c, -0.25, right);
    }
}
