//! Every vector of every set that the processor has, against arithmetic on single numbers.

use core::array;

use super::*;

/// No vector has more lanes.
const MOST: usize = 16;

/// Whole numbers that differ in every lane. Their sums and products are exact, fused or not.
fn numbers<T: Real>(first: usize, step: usize) -> [T; MOST] {
    array::from_fn(|lane| T::of((first + step * lane) as f64))
}

#[track_caller]
fn assert_lanes<T: Real, V: Lanes<T>>(vector: V, expected: impl Fn(usize) -> T) {
    let mut found = [T::zero(); MOST];
    vector.store(&mut found, 0);
    for (lane, found) in found.into_iter().enumerate().take(V::COUNT) {
        assert_eq!(found.wide(), expected(lane).wide(), "lane {lane} of {}", V::COUNT);
    }
}

fn check_arithmetic<T: Real, V: Lanes<T>>() {
    let [a, b, c] = [(2, 1), (3, 5), (100, 7)].map(|(first, step)| numbers::<T>(first, step));
    let [x, y, z] = [a, b, c].map(|values| V::load(&values, 0));
    assert_lanes(V::splat(b[1]), |_| b[1]);
    assert_lanes(x.plus(y), |k| a[k] + b[k]);
    assert_lanes(x.minus(y), |k| a[k] - b[k]);
    assert_lanes(x.times(y), |k| a[k] * b[k]);
    assert_lanes(x.over(y), |k| a[k] / b[k]);
    assert_lanes(x.times_plus(y, z), |k| a[k] * b[k] + c[k]);
    assert_lanes(x.swap_pairs(), |k| a[(k ^ 1) % V::COUNT]);
    assert_eq!(y.total().wide(), b[..V::COUNT].iter().map(|lane| lane.wide()).sum::<f64>());
}

fn check_vectors<I: Isa, T: Real>() {
    check_arithmetic::<T, Full<I, T>>();
    check_arithmetic::<T, Half<I, T>>();
    check_arithmetic::<T, Quad<I, T>>();
    check_arithmetic::<T, Pair<I, T>>();
    check_arithmetic::<T, One<I, T>>();

    let entries = numbers::<T>(1, 1);
    let block = array::from_fn(|column| Quad::<I, T>::load(&entries, 4 * column));
    for (row, vector) in Square::transposed(block).into_iter().enumerate() {
        assert_lanes(vector, |column| entries[4 * column + row]);
    }
}

#[test]
fn every_vector_agrees_with_single_numbers() {
    #[derive(Clone)]
    struct Check;

    impl Job for Check {
        type Output = ();

        fn run<I: Isa>(self) {
            check_vectors::<I, f32>();
            check_vectors::<I, f64>();
        }
    }
    run_each(&Check, |()| ());
}

#[test]
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
fn arm_gets_a_fused_multiply_add_however_a_job_is_run() {
    #[derive(Clone)]
    struct Fuses;

    impl Job for Fuses {
        type Output = bool;

        /// `(1 + ε)(1 − ε) − 1` is zero if the product is rounded.
        fn run<I: Isa>(self) -> bool {
            let [a, b, c] = [1.0 + f64::EPSILON, 1.0 - f64::EPSILON, -1.0];
            let [a, b, c] = [a, b, c].map(Full::<I, f64>::splat);
            a.times_plus(b, c).total() < 0.0
        }
    }
    let mut fused_sets = 0;
    run_each(&Fuses, |fuses| fused_sets += usize::from(fuses));
    assert_eq!(fused_sets, 1);
    assert!(run_widest(Fuses));
    // A debug build runs a step with no particular set.
    assert_eq!([run_usual(Fuses), run_wide(Fuses)], [Some(!cfg!(debug_assertions)); 2]);
}
