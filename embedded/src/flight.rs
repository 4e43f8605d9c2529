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
        set precision = f32, budget = 1;
    }
}

const SAMPLES: u32 = 1000;

/// The sample at which the root jumps, and the one that is lost.
const JUMP: u32 = 350;
const LOST: u32 = 700;

/// How many samples a tracker may take to settle, after each of those and after the start.
const SETTLING: u32 = 60;

/// The standard deviation of the noise, relative to each entry.
const NOISE: f32 = 1e-5;

/// The largest relative error that passes. Holding the last root would give 6e-3.
const ALLOWED: f32 = 1e-4;

/// A turn of 0.02 rad, which makes 1 rad/s at 50 Hz.
const TURN: Complex<f32> = Complex::new(0.9998, 0.019_998_666);

fn root(Complex { re: cos, im: sin }: Complex<f32>) -> Matrix3<f32> {
    Matrix3::new(3.0 + sin, cos, 0.5, -0.5 * sin, 4.0 - cos, sin, 0.3, 0.5 * cos, 2.5)
}

/// Uniform noise of unit variance, from a linear congruential generator.
fn noise(state: &mut u32) -> f32 {
    const SQRT_3: f32 = 1.732_050_8;
    *state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
    *state as i32 as f32 * (SQRT_3 / i32::MAX as f32)
}

/// Has `run` take each step. Gives the largest relative error once settled, or else the first
/// sample whose answer was wrong.
pub fn fly(tracker: &mut SquareRoot, mut run: impl FnMut(&mut dyn FnMut())) -> Result<f32, u32> {
    let (mut phase, mut seed, mut worst) = (Complex::ONE, 1, 0.0_f32);
    for sample in 0..SAMPLES {
        if sample == JUMP {
            phase *= Complex::I;
        }
        let mut square = (root(phase) * root(phase)).map(|a| a + a * NOISE * noise(&mut seed));
        if sample == LOST {
            square[4] = f32::NAN;
        }
        let mut refused = false;
        run(&mut || refused = tracker.step(black_box(&square)).is_err());
        phase *= TURN;

        let next = tracker.solution();
        let error = (next.X - root(phase)).norm() / root(phase).norm();
        let settled = [0, JUMP, LOST].iter().all(|&at| !(at..at + SETTLING).contains(&sample));
        let right = match sample {
            JUMP => next.status != Status::Tracking,
            LOST => next.status == Status::Gap,
            _ => !settled || (next.status == Status::Tracking && error < ALLOWED),
        };
        if !right || !error.is_finite() || refused != (sample == LOST) {
            return Err(sample);
        }
        worst = if settled { worst.max(error) } else { worst };
    }
    Ok(worst)
}
