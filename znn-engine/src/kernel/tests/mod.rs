//! Every kernel against plain arithmetic or `nalgebra`.

mod step;

use std::vec;
use std::vec::Vec;

use nalgebra::DMatrix;

use super::*;
use crate::number::{Complex, Real, Scalar};
use crate::random::Random;
use crate::simd::{Isa, Job, Portable, run_each};

type Plain = DMatrix<Complex<f64>>;

const SIZES: [usize; 10] = [1, 2, 3, 4, 5, 8, 13, 17, 37, 70];

fn random<S: Scalar>(len: usize, seed: usize) -> Vec<S> {
    let mut random = Random::new(seed as u64);
    (0..len).map(|_| S::from_parts(random.signed(), random.signed())).collect()
}

fn plain<S: Scalar>(entries: &[S], rows: usize) -> Plain {
    let widen =
        |entry: &S| Complex::new(entry.to_complex().re.wide(), entry.to_complex().im.wide());
    Plain::from_iterator(rows, entries.len() / rows, entries.iter().map(widen))
}

#[track_caller]
fn assert_close<S: Scalar>(actual: &Plain, expected: &Plain, roundings: f64) {
    let error = (actual - expected).norm() / expected.norm().max(1.0);
    assert!(error <= roundings * S::Real::EPSILON.wide(), "{error:e} at {:?}", actual.shape());
}

macro_rules! for_each_scalar {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn in_each_number_type() {
                super::$test::<f32>();
                super::$test::<f64>();
                super::$test::<super::Complex<f32>>();
                super::$test::<super::Complex<f64>>();
            }
        }
    )*};
}

for_each_scalar!(
    products_match_plain_sums,
    products_of_known_shapes_match_plain_sums,
    half_products_pack_to_the_lower_triangle,
    inverses_and_determinants_match_lu,
    eigenbases_solve_sylvester_and_stein_equations,
    hermitian_eigenpairs_match_nalgebra,
    pseudo_inverses_satisfy_the_penrose_equations,
    cholesky_factors_multiply_back,
    scatter_is_the_adjoint_of_gather,
);

/// A product by the tiles for a known shape, or for any, and perhaps only its lower triangle.
#[derive(Clone)]
struct Tiled<'a, S> {
    factors: [&'a [S]; 2],
    shape: Shape,
    lower: bool,
}

impl<S: Scalar> Tiled<'_, S> {
    fn check(&self, out: &[S]) {
        let ([a, b], [rows, depth, _]) = (self.factors, self.shape);
        let [actual, expected] = [plain(out, rows), plain(a, rows) * plain(b, depth)]
            .map(|whole| if self.lower { whole.lower_triangle() } else { whole });
        assert_close::<S>(&actual, &expected, 20.0);
    }
}

impl<S: Scalar> Job for Tiled<'_, S> {
    type Output = Vec<S>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Vec<S> {
        let ([a, b], mut out) = (self.factors, vec![S::one(); self.shape[0] * self.shape[2]]);
        tile::Tiles::new(Product::new(&mut out, a, b, self.shape)).run_large::<I>(self.lower);
        let squares = sum_of_squares::<I, S>(a).wide();
        assert!((squares / plain(a, 1).norm_squared() - 1.0).abs() < 1e-4);
        out
    }
}

#[derive(Clone)]
struct Known<'a, S, const ROWS: usize, const COLUMNS: usize>(Tiled<'a, S>);

impl<S: Scalar, const ROWS: usize, const COLUMNS: usize> Job for Known<'_, S, ROWS, COLUMNS> {
    type Output = Vec<S>;

    #[inline(always)]
    fn run<I: Isa>(self) -> Vec<S> {
        let (Tiled { factors: [a, b], shape, lower }, mut out) =
            (self.0, vec![S::one(); ROWS * COLUMNS]);
        tile::Tiles::new(Product::new(&mut out, a, b, shape))
            .run::<I, Exactly<ROWS, 5, COLUMNS>>(lower);
        out
    }
}

fn products_of_known_shapes_match_plain_sums<S: Scalar>() {
    macro_rules! check {
        ($($rows:literal x $columns:literal),*) => {$(
            let (a, b) = (random::<S>($rows * 5, 1), random::<S>(5 * $columns, 2));
            for lower in [false, true] {
                let tiled = Tiled { factors: [&a, &b], shape: [$rows, 5, $columns], lower };
                run_each(&Known::<S, $rows, $columns>(tiled.clone()), |out| tiled.check(&out));
            }
        )*};
    }
    check!(63 x 1, 35 x 2, 27 x 3, 12 x 12, 9 x 5, 13 x 6, 19 x 19, 3 x 3, 8 x 8, 12 x 11, 24 x 8);
    check!(16 x 16, 28 x 12);
}

#[test]
fn the_product_of_order_three_matches_plain_sums_in_each_form() {
    #[derive(Clone)]
    struct Forms<'a>([&'a [f64]; 3]);

    impl Job for Forms<'_> {
        type Output = [[f64; 9]; 4];

        #[inline(always)]
        fn run<I: Isa>(self) -> Self::Output {
            let ([a, b, c], mut outs) = (self.0, [[f64::NAN; 9]; 4]);
            let [whole, transposed, minus, taken] =
                outs.each_mut().map(|out| Product::new(out, a, b, [3; 3]));
            for product in
                [whole, transposed.transposed().plus(c), minus.minus(c), taken.taken_from(c)]
            {
                three::multiply::<I, f64>(product);
            }
            outs
        }
    }

    let factors = [1, 2, 3].map(|seed| random::<f64>(9, seed));
    let [a, b, c] = factors.each_ref().map(|factor| plain(factor, 3));
    let expected = [&a * &b, &a * b.transpose() + &c, &a * &b - &c, &c - &a * &b];
    run_each(&Forms(factors.each_ref().map(Vec::as_slice)), |outs| {
        for (out, expected) in outs.iter().zip(&expected) {
            assert_close::<f64>(&plain(out, 3), expected, 4.0);
        }
    });
}

#[test]
fn a_fresh_copy_is_whole_at_every_length() {
    for len in 0..200 {
        let (a, mut out) = (random::<f64>(len, 1), vec![0.0; len]);
        copy_fresh(&mut out, &a);
        assert_eq!(out, a);
    }
}

fn products_match_plain_sums<S: Scalar>() {
    let columns = [[16, 14, 1], [32, 7, 1], [64, 3, 1], [65, 67, 1], [103, 77, 1]];
    let shapes =
        SIZES.into_iter().flat_map(|rows| [1, 2, 3, 4, 7, 13].map(|columns| [rows, 9, columns]));
    for shape @ [rows, depth, columns] in
        shapes.chain([[90, 300, 1], [5, 300, 3], [101, 97, 99]]).chain(columns)
    {
        let (a, b) = (random::<S>(rows * depth, 1), random::<S>(depth * columns, 2));
        let expected = plain(&a, rows) * plain(&b, depth);
        for lower in [false, true] {
            let tiled = Tiled { factors: [&a, &b], shape, lower };
            run_each(&tiled, |out| tiled.check(&out));
        }
        let mut out = vec![S::one(); rows * columns];
        product::<Portable, S>(&mut out, &a, &b, shape);
        assert_close::<S>(&plain(&out, rows), &expected, 20.0);
        let (c, twice) = (out.clone(), expected.scale(2.0));
        Product::new(&mut out, &a, &b, shape).plus(&c).run::<Portable>();
        assert_close::<S>(&plain(&out, rows), &twice, 20.0);
        let doubled = out.clone();
        Product::new(&mut out, &a, &b, shape).minus(&doubled).run::<Portable>();
        assert_close::<S>(&plain(&out, rows), &-&expected, 40.0);
        Product::new(&mut out, &a, &b, shape).taken_from(&doubled).run::<Portable>();
        assert_close::<S>(&plain(&out, rows), &expected, 40.0);
        Product::new(&mut out, &a, &b, shape).transposed().run::<Portable>();
        let expected = plain(&a, rows) * plain(&b, columns).transpose();
        assert_close::<S>(&plain(&out, rows), &expected, 20.0);
    }
}

fn half_products_pack_to_the_lower_triangle<S: Scalar>() {
    for n in SIZES {
        let (a, b) = (random::<S>(n * 5, 1), random::<S>(5 * n, 2));
        let (mut out, mut packed) = (vec![S::zero(); n * n], vec![S::zero(); n * (n + 1) / 2]);
        Product::new(&mut out, &a, &b, [n, 5, n]).lower().run::<Portable>();
        scatter(&mut packed, [n * (n + 1) / 2, 1], Pattern::SymmetricHalf, &out, [n, n]);
        let whole = plain(&a, n) * plain(&b, 5);
        let places = (0..n).flat_map(|column| (column..n).map(move |row| (row, column)));
        let weighted = places.map(|(i, j)| whole[(i, j)] * if i == j { 1.0 } else { 2f64.sqrt() });
        let expected = Plain::from_iterator(packed.len(), 1, weighted);
        assert_close::<S>(&plain(&packed, packed.len()), &expected, 20.0);
    }
}

fn inverses_and_determinants_match_lu<S: Scalar>() {
    for n in SIZES {
        let (a, mut out) = (random::<S>(n * n, n), vec![S::zero(); n * n]);
        inverse(&mut out, &a, n, &mut vec![S::zero(); inverse_scratch(n)]);
        assert_close::<S>(&plain(&out, n), &plain(&a, n).try_inverse().unwrap(), 2e3);
        if n < 20 {
            let expected = Plain::from_element(1, 1, plain(&a, n).determinant());
            assert_close::<S>(&plain(&[determinant(&a, n, &mut out)], 1), &expected, 200.0);
        }
    }
}

fn basis_of<S: Scalar>(a: &[S], n: usize) -> Vec<S> {
    let mut out = vec![S::zero(); n * (2 * n + 2)];
    eigenbasis(&mut out, a, n, &mut vec![S::zero(); eigen_scratch(n)]);
    out
}

/// Solves the pencil's equation through eigenbases, and returns its two sides.
fn both_sides<S: Scalar>(pencil: Pencil, a: &[S], m: usize, b: &[S], n: usize) -> [Plain; 2] {
    let (left, right) = (basis_of(a, m), basis_of(b, n));
    let mut reciprocals = vec![S::zero(); m * n * if S::PARTS == 1 { 4 } else { 1 }];
    spectral_reciprocals(&mut reciprocals, pencil, &left[2 * m * m..], &right[2 * n * n..]);
    let (c, mut y) = (random::<S>(m * n, 3), vec![S::zero(); m * n]);
    spectral_divide::<Portable, S>(&mut y, &reciprocals, [&c, &[]], m);
    let (v, w) = (plain(&left[..m * m], m), plain(&right[n * n..2 * n * n], n));
    let (x, a, b) = (&v * plain(&y, m) * &w, plain(a, m), plain(b, n));
    let image = if pencil == Pencil::Sum { a * &x + x * b } else { a * &x * b + x };
    [image, v * plain(&c, m) * w]
}

fn eigenbases_solve_sylvester_and_stein_equations<S: Scalar>() {
    for (m, n) in SIZES.into_iter().zip([1, 3, 2, 4, 7, 8, 6, 17, 20, 9]) {
        for pencil in [Pencil::Sum, Pencil::Product] {
            let [image, expected] =
                both_sides(pencil, &random::<S>(m * m, 1), m, &random(n * n, 2), n);
            assert_close::<S>(&image, &expected, 5e3);
        }
    }
}

#[test]
fn defective_and_cyclic_matrices_get_a_usable_basis() {
    let jordan = [2.0, 0.0, 0.0, 1.0, 2.0, 0.0, 0.0, 1.0, 2.0];
    let cycle = [0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0];
    for a in [jordan, cycle, [0.0; 9]] {
        let [image, expected] = both_sides(Pencil::Sum, &a, 3, &jordan, 3);
        assert!((image - &expected).norm() < 1e-3 * expected.norm());
    }
}

fn gram<S: Scalar>(rows: usize, rank: usize) -> Vec<S> {
    let factor = plain(&random::<S>(rows * rank, 5), rows);
    let narrow = |z: &Complex<f64>| S::from_parts(S::Real::of(z.re), S::Real::of(z.im));
    (&factor * factor.adjoint()).iter().map(narrow).collect()
}

fn hermitian_eigenpairs_match_nalgebra<S: Scalar>() {
    for n in SIZES {
        let (a, mut out) = (gram::<S>(n, n.div_ceil(2)), vec![S::zero(); n * n + n]);
        eigenpairs(&mut out, &a, n, &mut vec![S::zero(); eigen_scratch(n)]);
        let mut expected: Vec<f64> = plain(&a, n).symmetric_eigenvalues().iter().copied().collect();
        expected.sort_by(f64::total_cmp);
        let (v, values) = (plain(&out[..n * n], n), plain(&out[n * n..], n));
        assert_close::<S>(&values, &plain(&expected, n), 100.0);
        assert_close::<S>(&(v.adjoint() * &v), &Plain::identity(n, n), 100.0);
        let scaled = &v * Plain::from_diagonal(&values.column(0));
        assert_close::<S>(&(plain(&a, n) * v), &scaled, 100.0);
    }
}

fn pseudo_inverses_satisfy_the_penrose_equations<S: Scalar>() {
    let cases = [(random::<S>(15, 1), 3), (random(15, 2), 5), (gram(5, 2), 5), (random(1, 3), 1)];
    for (a, rows) in cases {
        let (shape, mut out) = ([rows, a.len() / rows], a.clone());
        pseudo_inverse(&mut out, &a, shape, &mut vec![S::zero(); pseudo_inverse_scratch(shape)]);
        let (a, x) = (plain(&a, rows), plain(&out, shape[1]));
        assert_close::<S>(&(&a * &x * &a), &a, 100.0);
        assert_close::<S>(&(&x * &a * &x), &x, 100.0);
        assert_close::<S>(&(&a * &x).adjoint(), &(&a * &x), 100.0);
        assert_close::<S>(&(&x * &a).adjoint(), &(&x * &a), 100.0);
    }
}

fn cholesky_factors_multiply_back<S: Scalar>() {
    for n in SIZES {
        let (a, mut out) = (gram::<S>(n, 2 * n), vec![S::zero(); n * n]);
        cholesky(&mut out, &a, n);
        let factor = plain(&out, n).lower_triangle();
        assert_close::<S>(&(&factor * factor.adjoint()), &plain(&a, n), 20.0);
    }
    assert!(!factor_cholesky(&mut [-S::one()], 1));
}

fn scatter_is_the_adjoint_of_gather<S: Scalar>() {
    for (pattern, target, source) in [
        (Pattern::Transpose, [2, 3], [3, 2]),
        (Pattern::Part(1, 2), [2, 2], [4, 5]),
        (Pattern::Diagonal, [3, 1], [3, 3]),
        (Pattern::Tile, [4, 6], [2, 3]),
        (Pattern::Stretch(2, 3), [4, 6], [2, 2]),
        (Pattern::Lower, [3, 3], [6, 1]),
        (Pattern::Upper, [3, 3], [6, 1]),
        (Pattern::Symmetric, [4, 4], [10, 1]),
        (Pattern::PackedDiagonal, [4, 1], [10, 1]),
        (Pattern::Transpose, [9, 6], [6, 9]),
        (Pattern::Tile, [4, 6], [1, 3]),
    ] {
        let (x, y) = (random::<S>(source[0] * source[1], 1), random(target[0] * target[1], 2));
        let (mut gathered, mut scattered) = (y.clone(), x.clone());
        gather::<Portable, S>(&mut gathered, target, pattern, &x, source);
        scatter(&mut scattered, source, pattern, &y, target);
        let pairing = |a: &[S], b: &[S]| plain(a, 1) * plain(b, 1).adjoint();
        assert_close::<S>(&pairing(&gathered, &y), &pairing(&x, &scattered), 10.0);
    }
}
