//! Entry-wise work on square matrices. Each function takes the order, and is inlined so that a
//! static order unrolls it.

pub fn squares<const COUNT: usize>(n: usize) -> [Vec<f64>; COUNT] {
    std::array::from_fn(|_| vec![0.0; n * n])
}

/// The square inputs of a sample.
#[inline(always)]
pub fn inputs<const COUNT: usize>(n: usize, sample: &[f64]) -> [&[f64]; COUNT] {
    std::array::from_fn(|i| &sample[i * n * n..][..n * n])
}

/// `y = keep·y + add·x`.
#[inline(always)]
pub fn blend(n: usize, keep: f64, y: &mut [f64], add: f64, x: &[f64]) {
    y[..n * n].iter_mut().zip(&x[..n * n]).for_each(|(y, x)| *y = keep * *y + add * x);
}

/// `y = factor·x + diagonal·I`.
#[inline(always)]
pub fn assign(n: usize, y: &mut [f64], factor: f64, x: &[f64], diagonal: f64) {
    y[..n * n].iter_mut().zip(&x[..n * n]).for_each(|(y, x)| *y = factor * x);
    shift(n, y, diagonal);
}

#[inline(always)]
pub fn copy(n: usize, y: &mut [f64], x: &[f64]) {
    y[..n * n].copy_from_slice(&x[..n * n]);
}

/// `y += diagonal·I`.
#[inline(always)]
pub fn shift(n: usize, y: &mut [f64], diagonal: f64) {
    (0..n).for_each(|i| y[i * n + i] += diagonal);
}

#[inline(always)]
pub fn transpose(n: usize, y: &mut [f64], x: &[f64]) {
    let x = &x[..n * n];
    for (j, column) in y[..n * n].chunks_exact_mut(n).enumerate() {
        column.iter_mut().enumerate().for_each(|(i, y)| *y = x[i * n + j]);
    }
}

/// The squared Frobenius norm, summed in lanes so that it vectorises.
#[inline(always)]
pub fn norm_squared(n: usize, x: &[f64]) -> f64 {
    let (chunks, rest) = x[..n * n].as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for chunk in chunks {
        lanes.iter_mut().zip(chunk).for_each(|(lane, x)| *lane += x * x);
    }
    lanes.iter().sum::<f64>() + rest.iter().map(|x| x * x).sum::<f64>()
}

/// The mean square of the singular values of `x − I`.
#[inline(always)]
pub fn distance_squared_from_identity(n: usize, x: &[f64]) -> f64 {
    let trace: f64 = (0..n).map(|i| x[i * n + i]).sum();
    (norm_squared(n, x) - 2.0 * trace) / n as f64 + 1.0
}

/// The scale at which a matrix and its inverse weigh the same, from their squared norms. It
/// speeds up the iterations that average the two.
#[inline(always)]
pub fn balance(matrix: f64, inverse: f64) -> f64 {
    (inverse / matrix).sqrt().sqrt()
}

/// Alters `change` so that `x + change` is symmetric. A residual that takes `x` for symmetric does
/// not see an asymmetry, so rounding errors there would grow.
#[inline(always)]
pub fn keep_symmetric(n: usize, x: &[f64], change: &mut [f64], work: &mut [f64]) {
    blend(n, 1.0, change, 1.0, x);
    transpose(n, work, change);
    blend(n, 0.5, change, 0.5, work);
    blend(n, 1.0, change, -1.0, x);
}

/// This only bounds a failure: iterations stop as early as the data allows.
pub const MAX_ITERATIONS: usize = 30;
