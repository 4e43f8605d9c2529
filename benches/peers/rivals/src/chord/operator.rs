//! The workloads whose Jacobian is a Sylvester operator, `X → A·X + X·B`.

use super::Chord;
use crate::dense::{self, assign, blend, inputs, transpose};
use crate::newton::{riccati_error, sylvester_residual};
use crate::sylvester::{Kinship, kronecker_sum};
use libraries::RealLibrary;

/// A stored inverse of the operator, exact or rough.
pub trait Operator: 'static {
    fn factorise(&mut self, a: &[f64], b: &[f64], kinship: Kinship);

    /// `x` solves `A·X + X·B = C`.
    fn solve(&mut self, c: &[f64], x: &mut [f64]);
}

/// The inverse of `I ⊗ A + Bᵀ ⊗ I`, for the smallest sizes. The library's order is `n²`.
pub struct Kronecker<L>(L, [Vec<f64>; 2]);

impl<L: RealLibrary> Kronecker<L> {
    pub fn new(n: usize) -> Self {
        Self(L::new(n * n), dense::squares(n * n))
    }
}

impl<L: RealLibrary> Operator for Kronecker<L> {
    fn factorise(&mut self, a: &[f64], b: &[f64], _: Kinship) {
        let Self(library, [system, negated_inverse]) = self;
        kronecker_sum(library.order().isqrt(), a, b, system);
        library.invert(system, negated_inverse);
        negated_inverse.iter_mut().for_each(|entry| *entry = -*entry);
    }

    #[inline(always)]
    fn solve(&mut self, c: &[f64], x: &mut [f64]) {
        let Self(library, [_, negated_inverse]) = self;
        let x = &mut x[..library.order()];
        x.fill(0.0);
        library.subtract_product(negated_inverse, &c[..x.len()], x);
    }
}

/// Smith's method: `X = 2p·(A + p)⁻¹·C·(B + p)⁻¹`, then doublings `X += U·X·V`, each of which
/// squares the error. It is all products, so it is far quicker to apply than stored Schur forms.
pub struct Smith<L> {
    library: L,
    /// The two shifted inverses, and then `U` and `V` for each doubling.
    pairs: Vec<[Vec<f64>; 2]>,
    work: [Vec<f64>; 2],
}

impl<L: RealLibrary> Smith<L> {
    pub fn new(n: usize, doublings: usize) -> Self {
        let pairs = vec![dense::squares(n); doublings + 1];
        Self { library: L::new(n), pairs, work: dense::squares(n) }
    }
}

impl<L: RealLibrary> Operator for Smith<L> {
    fn factorise(&mut self, a: &[f64], b: &[f64], kinship: Kinship) {
        let Self { library, pairs, work: [shifted, _] } = self;
        let n = library.order();
        // The best shift is the geometric mean of the spectrum's ends, a little under its mean.
        let shift = 0.45 * (0..n).map(|i| a[i * n + i] + b[i * n + i]).sum::<f64>() / n as f64;
        let scale = (2.0 * shift).sqrt();
        let [left, right] = &mut pairs[0];
        assign(n, shifted, 1.0 / scale, a, shift / scale);
        library.invert(shifted, left);
        if !kinship.derive(n, right, left) {
            assign(n, shifted, 1.0 / scale, b, shift / scale);
            library.invert(shifted, right);
        }
        for stage in 1..pairs.len() {
            let (earlier, later) = pairs.split_at_mut(stage);
            let (last, [left, right]) = (&earlier[stage - 1], &mut later[0]);
            let advance = |next: &mut [f64], last: &[f64]| match stage {
                1 => assign(n, next, -scale, last, 1.0),
                _ => library.multiply(last, last, next),
            };
            advance(left, &last[0]);
            if !kinship.derive(n, right, left) {
                advance(right, &last[1]);
            }
        }
    }

    #[inline(always)]
    fn solve(&mut self, c: &[f64], x: &mut [f64]) {
        let Self { library, pairs, work: [half, term] } = self;
        library.multiply(&pairs[0][0], c, half);
        library.multiply(half, &pairs[0][1], x);
        for [left, right] in &pairs[1..] {
            library.multiply(left, x, half);
            library.multiply(half, right, term);
            blend(library.order(), 1.0, x, 1.0, term);
        }
    }
}

pub struct Sylvester<L, O>(L, O, [Vec<f64>; 2]);

impl<L: RealLibrary, O> Sylvester<L, O> {
    pub fn new(n: usize, operator: O) -> Self {
        Self(L::new(n), operator, dense::squares(n))
    }
}

impl<L: RealLibrary, O: Operator> Chord for Sylvester<L, O> {
    fn unknowns(&self) -> usize {
        self.0.order().pow(2)
    }

    fn factorise(&mut self, _: &[f64], sample: &[f64]) {
        let [a, b] = inputs(self.0.order(), sample);
        self.1.factorise(a, b, Kinship::None);
    }

    #[inline]
    fn correct(&mut self, x: &[f64], sample: &[f64], out: &mut [f64]) {
        let Self(library, operator, [residual, product]) = self;
        sylvester_residual(library, x, sample, product, residual);
        operator.solve(residual, out);
    }
}

pub struct Sqrt<L, O>(L, O, Vec<f64>);

impl<L: RealLibrary, O> Sqrt<L, O> {
    pub fn new(n: usize, operator: O) -> Self {
        Self(L::new(n), operator, vec![0.0; n * n])
    }
}

impl<L: RealLibrary, O: Operator> Chord for Sqrt<L, O> {
    fn unknowns(&self) -> usize {
        self.0.order().pow(2)
    }

    fn factorise(&mut self, x: &[f64], _: &[f64]) {
        self.1.factorise(x, x, Kinship::Equal);
    }

    #[inline]
    fn correct(&mut self, x: &[f64], a: &[f64], out: &mut [f64]) {
        let Self(library, operator, residual) = self;
        library.multiply(x, x, residual);
        blend(library.order(), -1.0, residual, 1.0, a);
        operator.solve(residual, out);
    }
}

pub struct Riccati<L, O>(L, O, [Vec<f64>; 4]);

impl<L: RealLibrary, O> Riccati<L, O> {
    pub fn new(n: usize, operator: O) -> Self {
        Self(L::new(n), operator, dense::squares(n))
    }
}

impl<L: RealLibrary, O: Operator> Chord for Riccati<L, O> {
    fn unknowns(&self) -> usize {
        self.0.order().pow(2)
    }

    fn factorise(&mut self, x: &[f64], sample: &[f64]) {
        let Self(library, operator, [closed_loop, transposed, ..]) = self;
        let n = library.order();
        let [a, g] = inputs(n, sample);
        library.multiply(g, x, closed_loop);
        blend(n, 1.0, closed_loop, -1.0, a);
        transpose(n, transposed, closed_loop);
        operator.factorise(transposed, closed_loop, Kinship::Transposed);
    }

    #[inline]
    fn correct(&mut self, x: &[f64], sample: &[f64], out: &mut [f64]) {
        let Self(library, operator, [error, product, left, right]) = self;
        riccati_error(library, x, sample, [product, left, right], error);
        operator.solve(error, out);
        dense::keep_symmetric(library.order(), x, out, left);
    }
}
