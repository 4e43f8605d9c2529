//! The kernels of the usual step, on every instruction set, against plain arithmetic.

use std::vec;
use std::vec::Vec;

use super::{assert_close, plain};
use crate::kernel::*;
use crate::number::Real;
use crate::random::Random;
use crate::simd::{Isa, Job, Portable, run_each};

fn random<T: Real>(len: usize, seed: usize) -> Vec<T> {
    let mut random = Random::new(seed as u64);
    (0..len).map(|_| random.signed()).collect()
}

#[track_caller]
fn assert_near<T: Real>(actual: &[T], expected: impl Fn(usize) -> T, tolerance: f64) {
    for (k, &entry) in actual.iter().enumerate() {
        let error = (entry - expected(k)).abs() / expected(k).abs().max(T::one());
        assert!(error.wide() <= tolerance, "entry {k} of {} is off by {error:?}", actual.len());
    }
}

/// Runs `$body` with each instruction set as `I`, on the given values.
macro_rules! on_each_isa {
    ($(($($name:ident: $type:ty),*))? $body:block) => {{
        #[derive(Clone)]
        struct Test<T>(core::marker::PhantomData<T>, $($($type),*)?);
        impl<T: Real> Job for Test<T> {
            type Output = ();
            fn run<I: Isa>(self) {
                let Self(_, $($($name),*)?) = self;
                $body
            }
        }
        run_each(&Test::<f32>(core::marker::PhantomData, $($($name),*)?), |()| ());
        run_each(&Test::<f64>(core::marker::PhantomData, $($($name),*)?), |()| ());
    }};
}

#[test]
fn gaps_divide_all_but_the_diagonal() {
    for n in [2, 3, 4, 7, 19, 37] {
        on_each_isa!((n: usize) {
            let (a, values, diagonal) = (random::<T>(n * n, 1), random::<T>(n, 2), random::<T>(n, 3));
            let mut out = a.clone();
            divide_by_gaps::<I, T>(&mut out, &a, &values, &diagonal);
            let gap = |k: usize| values[k % n] - values[k / n];
            assert_near(&out, |k| if k % n == k / n { diagonal[k % n] } else { a[k] / gap(k) }, 0.0);
            let least = (0..n * n).filter(|k| k % n != k / n).map(|k| gap(k).abs()).fold(T::infinity(), T::min);
            let mut ascending = values.clone();
            ascending.sort_by(|a, b| a.wide().total_cmp(&b.wide()));
            assert_eq!([least_gap(&values), least_gap(&ascending)], [least; 2]);
        });
    }
}

#[test]
fn a_transpose_moves_each_entry_across() {
    for (rows, columns) in [(1, 5), (4, 4), (9, 6), (12, 17)] {
        on_each_isa!((rows: usize, columns: usize) {
            let a = random::<T>(rows * columns, 4);
            let mut out = a.clone();
            gather::<I, T>(&mut out, [columns, rows], Pattern::Transpose, &a, [rows, columns]);
            assert_near(&out, |k| a[k % columns * rows + k / columns], 0.0);
        });
    }
}

#[test]
fn a_packed_symmetric_matrix_unpacks_entry_by_entry() {
    for n in [3, 4, 8, 10, 12] {
        on_each_isa!((n: usize) {
            let (packed, mut out) = (random::<T>(n * (n + 1) / 2, 7), vec![T::zero(); n * n]);
            gather::<I, T>(&mut out, [n, n], Pattern::Symmetric, &packed, [packed.len(), 1]);
            let entry = |k: usize| {
                let (high, low) = ((k % n).max(k / n), (k % n).min(k / n));
                let before: usize = (0..low).map(|column| n - column).sum();
                packed[before + high - low] / T::of(if high == low { 1.0 } else { 2f64.sqrt() })
            };
            assert_near(&out, entry, 2.0 * T::EPSILON.wide());
        });
    }
}

#[test]
fn each_column_is_scaled_by_its_own_factor() {
    for rows in [1, 4, 7, 23] {
        on_each_isa!((rows: usize) {
            let (a, factors) = (random::<T>(rows * 3, 8), random::<T>(3, 9));
            let mut out = a.clone();
            scale_columns::<I, T>(&mut out, &a, &factors);
            assert_near(&out, |k| a[k] * factors[k / rows], 0.0);
        });
    }
}

#[test]
fn one_entry_that_is_not_finite_is_found_anywhere() {
    for len in [1, 8, 83] {
        on_each_isa!((len: usize) {
            let finite = vec![-T::max_value(); len];
            assert!(vector::all_finite_by_vectors::<I, T>(&finite));
            for (place, bad) in (0..len).zip([T::nan(), T::infinity(), T::neg_infinity()].repeat(len)) {
                let mut values = finite.clone();
                values[place] = bad;
                assert!(!vector::all_finite_by_vectors::<I, T>(&values));
            }
        });
    }
}

#[test]
fn a_product_takes_its_addend_with_the_right_signs() {
    for shape @ [rows, depth, columns] in [[1, 9, 3], [7, 5, 1], [12, 12, 12], [33, 300, 5]] {
        let (a, b, c) =
            (random::<f64>(rows * depth, 1), random(depth * columns, 2), random(rows * columns, 3));
        let plain = |k: usize| {
            (0..depth).map(|l| a[l * rows + k % rows] * b[k / rows * depth + l]).sum::<f64>()
        };
        let signs = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0)].into_iter();
        for ((product_sign, addend_sign), by_entries) in
            signs.flat_map(|it| [(it, false), (it, true)])
        {
            let mut out = c.clone();
            let product = Product::new(&mut out, &a, &b, shape);
            let mut product = match (product_sign > 0.0, addend_sign > 0.0) {
                (true, true) => product.plus(&c),
                (true, false) => product.minus(&c),
                (false, _) => product.taken_from(&c),
            };
            if by_entries {
                product.by_entries()
            } else {
                product.run::<Portable>()
            }
            assert_near(&out, |k| product_sign * plain(k) + addend_sign * c[k], 1e-13);
        }
    }
}

#[test]
fn a_newton_schulz_inverse_keeps_three_digits_and_gives_up_on_a_jump() {
    for n in [4, 6, 11, LARGEST_NEWTON_SCHULZ] {
        let (rows, swing, x) = (padded_rows(n), random::<f32>(n * n, 5), random::<f32>(n, 6));
        let identity: Vec<f32> = (0..rows * n).map(|k| f32::from(k % rows == k / rows)).collect();
        let [mut inverse, mut defect, mut spare] = [(); 3].map(|()| identity.clone());
        let mut solver = NewtonSchulz {
            inverse: &mut inverse,
            identity: &identity,
            defect: &mut defect,
            spare: &mut spare,
        };
        let mut out = [0.0; LARGEST_NEWTON_SCHULZ];
        for step in 0..200 {
            let phase = (0.02 * step as f32).sin() / n as f32;
            let matrix: Vec<f32> =
                (0..n * n).map(|k| f32::from(k % n == k / n) + phase * swing[k]).collect();
            let b: Vec<f32> =
                (0..n).map(|row| (0..n).map(|k| matrix[k * n + row] * x[k]).sum()).collect();
            assert!(
                solver.solve::<Portable, Unknown>((&matrix, &[]), &b, 2e-3, &mut out).is_some()
            );
            assert_near(&out[..n], |k| x[k], 2e-3);
        }
        assert!(solver.solve::<Portable, Unknown>((&swing, &[]), &x, 2e-3, &mut out).is_none());
    }
}

#[test]
fn a_product_by_places_matches_that_by_the_whole_matrix() {
    #[derive(Clone)]
    struct Scattered<'a, const N: usize>([&'a [f32]; 3]);

    /// About half of them are zeros, and the rest are among 23 values.
    const PLACES: [u8; 256] = {
        let (mut places, mut k) = ([NOWHERE; 256], 0);
        while k < places.len() {
            if k * k * k % 13 < 6 {
                places[k] = (k % 23) as u8;
            }
            k += 1;
        }
        places
    };

    impl<const N: usize> KnownLen for Scattered<'_, N> {
        const LEN: Option<usize> = Some(N);
    }

    impl<const N: usize> KnownPlaces for Scattered<'_, N> {
        const PLACES: &'static [u8] = PLACES.split_at(N * N).0;
    }

    impl<const N: usize> Job for Scattered<'_, N> {
        type Output = Vec<f32>;

        #[inline(always)]
        fn run<I: Isa>(self) -> Vec<f32> {
            let mut out = vec![f32::NAN; LARGEST_NEWTON_SCHULZ * N];
            sparse::take_product::<I, Self>(&mut out, self.0);
            out
        }
    }

    fn check<const N: usize>() {
        let [c, a, values] = [1, 2, 3].map(|seed| random::<f32>(LARGEST_NEWTON_SCHULZ * N, seed));
        let mut b = vec![f32::NAN; N * N];
        sparse::expand(&mut b, &values, &PLACES);
        let expected =
            plain(&c, LARGEST_NEWTON_SCHULZ) - plain(&a, LARGEST_NEWTON_SCHULZ) * plain(&b, N);
        run_each(&Scattered::<N>([&c, &a, &values]), |out| {
            assert_close::<f32>(&plain(&out, LARGEST_NEWTON_SCHULZ), &expected, 10.0);
        });
    }

    check::<LEAST_SPARSE>();
    check::<10>();
    check::<LARGEST_NEWTON_SCHULZ>();
}
