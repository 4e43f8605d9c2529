//! The model, and a run of it whose answers are known.

use core::hint::black_box;

use znn_runtime::Status;
use znn_runtime::nalgebra::{Complex, Matrix3};

znn_macros::znn_model! {
    /// Follows the principal square root of a matrix.
    model SquareRoot {
        input A: [3, 3];
        unknown X: [3, 3];
        X*X = A;
        set precision = f32;
    }
}

pub const SAMPLES: usize = 1000;

/// The sample that is lost, and how many a tracker may take to settle.
const LOST: usize = 500;
const SETTLING: usize = 40;

/// The largest relative error that passes. Holding the last root would give 6e-3.
const ALLOWED: f32 = 1e-4;

/// A turn of 0.02 rad, which makes 1 rad/s at 50 Hz.
const TURN: Complex<f32> = Complex::new(0.9998, 0.019_998_666);

fn root(Complex { re: cos, im: sin }: Complex<f32>) -> Matrix3<f32> {
    Matrix3::new(3.0 + sin, cos, 0.5, -0.5 * sin, 4.0 - cos, sin, 0.3, 0.5 * cos, 2.5)
}

/// Has `run` take each step. Gives the largest relative error once settled, if all went well.
pub fn fly(mut run: impl FnMut(&mut dyn FnMut())) -> Option<f32> {
    let (mut tracker, mut phase, mut worst) = (SquareRoot::new(), Complex::ONE, 0.0_f32);
    for sample in 0..SAMPLES {
        let mut square = root(phase) * root(phase);
        if sample == LOST {
            square[4] = f32::NAN;
        }
        run(&mut || _ = tracker.step(black_box(&square)));
        phase *= TURN;

        let next = tracker.solution();
        let error = (next.X - root(phase)).norm() / root(phase).norm();
        let settled = sample % LOST >= SETTLING;
        let right = match next.status {
            status if sample == LOST => status == Status::Gap,
            status => !settled || (status == Status::Tracking && error < ALLOWED),
        };
        if !right {
            return None;
        }
        worst = if settled { worst.max(error) } else { worst };
    }
    Some(worst)
}
