//! The examples' data, written a second time.

use std::f64::consts::PI;

use crate::harness::{Matrix, Number};

pub fn rows<T: Copy + Into<Number>, const R: usize, const C: usize>(rows: [[T; C]; R]) -> Matrix {
    Matrix::from_fn(R, C, |row, column| rows[row][column].into())
}

pub fn column<T: Copy + Into<Number>, const N: usize>(entries: [T; N]) -> Matrix {
    rows([entries]).transpose()
}

pub fn eye(n: usize) -> Matrix {
    Matrix::identity(n, n)
}

pub fn square(t: f64) -> Matrix {
    let (sin, cos) = t.sin_cos();
    rows([
        [3.0 + sin, cos, 0.3],
        [-0.5 * (0.7 * t).cos(), 4.0 + cos, sin],
        [0.2, (0.5 * t).sin(), 5.0],
    ])
}

pub fn small_square(t: f64) -> Matrix {
    rows([[2.0 + 0.5 * t.cos(), t.sin()], [-0.5 * t.sin(), 3.0]])
}

pub fn rectangle(t: f64) -> Matrix {
    rows([[t.sin(), 1.0], [t.cos(), 2.0], [1.0, (0.5 * t).sin()]])
}

pub fn symmetric(t: f64) -> Matrix {
    let (sin, cos) = t.sin_cos();
    rows([[3.0 + sin, 0.5 * cos, 0.3], [0.5 * cos, 6.0 + cos, sin], [0.3, sin, 10.0]])
}

fn complex(re: Matrix, im: Matrix) -> Matrix {
    re + im * Number::I
}

pub fn hermitian(t: f64) -> Matrix {
    let (sin, cos) = t.sin_cos();
    complex(
        rows([[3.0 + sin, 0.5 * cos, 0.3], [0.5 * cos, 7.0 + cos, 0.0], [0.3, 0.0, 12.0]]),
        rows([[0.0, 0.5 * sin, 0.0], [-0.5 * sin, 0.0, sin], [0.0, -sin, 0.0]]),
    )
}

pub fn general(t: f64) -> Matrix {
    let (sin, cos) = t.sin_cos();
    complex(
        rows([[2.0 + sin, 1.0, 0.0], [0.3 * cos, 6.0 + 0.5 * cos, 1.0], [0.2, sin, 10.0]]),
        rows([[0.0, 0.0, 0.5], [0.0, 2.0 + 0.5 * sin, 0.0], [0.0, 0.0, -1.0]]),
    )
}

pub fn contraction(t: f64) -> Matrix {
    let (sin, cos) = t.sin_cos();
    complex(
        rows([[0.3 * cos, 0.2, 0.0], [0.0, 0.4 * cos, 0.1], [0.1 * sin, 0.0, 0.0]]),
        rows([[0.3 * sin, 0.0, 0.0], [0.1, 0.0, 0.0], [0.0, 0.0, 0.5]]),
    )
}

pub fn wide(t: f64) -> Matrix {
    rows([[3.0 + t.sin(), t.cos(), 1.0, 0.3], [0.2, 4.0, t.cos(), t.sin()]])
}

pub fn tall(t: f64) -> Matrix {
    wide(t).transpose()
}

pub fn deficient(t: f64) -> Matrix {
    tall(t) * rows([[1.0, 0.2, 1.0], [0.0, 1.0, 0.5 * t.sin()]])
}

pub fn pair(t: f64) -> Matrix {
    column([t.sin(), 1.0])
}

pub fn triple(t: f64) -> Matrix {
    column([t.sin(), t.cos(), 1.0])
}

pub fn observations(t: f64) -> Matrix {
    column([2.0 + t.sin(), 1.0, 0.0, t.cos()])
}

pub fn fence(t: f64) -> Matrix {
    rows([[0.0, 0.0, 2.0, 0.5 * t.sin()], [0.0, 0.0, 0.3 * t.cos(), 2.0]])
}

pub fn fence_limits(t: f64) -> Matrix {
    column([0.5 * t.cos(), 1.0])
}

pub fn mean(t: f64) -> Matrix {
    column([1.0 + 0.3 * t.sin()])
}

pub fn spring(t: f64) -> Matrix {
    rows([[0.0, 1.0], [-2.0 - t.sin(), -0.5]])
}

pub fn actuator(t: f64) -> Matrix {
    column([0.0, 1.0 + 0.3 * t.cos()])
}

pub fn price(t: f64) -> Matrix {
    column([2.0 * t.sin(), 2.0 * t.cos(), -1.0])
}

pub fn circle(t: f64) -> Matrix {
    column([0.4 + 0.1 * t.sin(), 0.1 * t.cos(), 0.5])
}

pub fn covariance(t: f64) -> Matrix {
    let delay = PI * (0.7 + 0.1 * t.sin()).sin();
    eye(4) + Matrix::from_fn(4, 4, |i, j| Number::from_polar(100.0, delay * (i as f64 - j as f64)))
}

/// A dense matrix of any shape, whose entries oscillate at about 1 rad/s, with a norm near 1.
pub fn waves([rows, columns]: [usize; 2], seed: f64, t: f64) -> Matrix {
    Matrix::from_fn(rows, columns, |row, column| {
        let phase = (seed + (row * columns + column) as f64).powi(2);
        ((phase + (1.0 + 0.2 * phase.cos()) * t).sin() / ((rows + columns) as f64).sqrt()).into()
    })
}

pub fn ripples(t: f64) -> Matrix {
    let wave = |i: usize, j: usize| ((i + 1) as f64 * ((j + 1) as f64).sqrt() + t).sin();
    eye(8).scale(4.0) + Matrix::from_fn(8, 8, |i, j| (0.3 * wave(i, j)).into())
}

/// A matrix with an eigenvalue that crosses zero at `t = 5`.
pub fn crossing(t: f64) -> Matrix {
    let (sin, cos) = (t / 4.0).sin_cos();
    let turn = rows([[cos, -sin], [sin, cos]]);
    &turn * rows([[1.0 - t / 5.0, 0.0], [0.0, (25.0 + t.sin()).sqrt()]]) * turn.transpose()
}

pub fn growing(t: f64) -> Matrix {
    let (s, (sin, cos)) = (1.0 + t / 8.0, (t / 20.0).sin_cos());
    rows([[4.0 * s * s, s, sin], [s * cos, 2.0 * s * s, s / 2.0], [1.0, s * sin, s * s]])
}
