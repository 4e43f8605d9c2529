//! A large tracker keeps off the stack, and allocates only when it is made.

use znn_runtime::nalgebra::SMatrix;

const N: usize = 256;
type Matrix = SMatrix<f64, N, N>;

znn_macros::znn_model! {
    model Large {
        dim n = 256;
        input A, B: [n, n];
        unknown X: [n, n];
        A*X = B;
        output E = X^T + I;
    }
}

fn boxed(entry: impl Fn(usize, usize) -> f64) -> Box<Matrix> {
    let mut matrix: Box<Matrix> = bytemuck::zeroed_box();
    matrix.iter_mut().enumerate().for_each(|(k, slot)| *slot = entry(k % N, k / N));
    matrix
}

#[test]
fn order_256_runs_on_a_quarter_of_a_default_stack() {
    let run = || {
        let entry = |i: usize, j: usize| f64::from(i == j) + 0.002 * ((i * i + 3 * j) as f64).sin();
        // `B` is `A` with its columns reversed, so `X` is the exchange matrix.
        let (a, b) = (boxed(entry), boxed(|i, j| entry(i, N - 1 - j)));
        let mut tracker = Large::new().clone();
        let heap = allocation_counter::measure(|| {
            (0..3).for_each(|_| _ = tracker.step(&a, &b).unwrap());
            let next = tracker.predict(0.05).unwrap();
            let error = |k: usize| (next.X[k] - f64::from(k % N + k / N == N - 1)).abs();
            assert!((0..N * N).all(|k| error(k) < 1e-9) && (next.E[0] - 1.0).abs() < 1e-9);
            tracker.start_from(&a);
            tracker.reset();
        });
        assert_eq!(heap.count_total, 0);
    };
    // One such matrix would not fit.
    std::thread::Builder::new().stack_size(size_of::<Matrix>()).spawn(run).unwrap().join().unwrap();
}
