//! One input: a fixed matrix whose entries oscillate.

use crate::TAU;
use fastrand::Rng;
use nalgebra::DMatrix;

/// Entries of a large matrix share this many waves, either sign, so that making a sample is quick
/// and leaves a contender's state in the cache.
const MAX_WAVES: usize = 255;

/// Where a sample's table of wave values holds zero.
const STILL: u16 = 2 * MAX_WAVES as u16;

struct Wave {
    amplitude: f64,
    frequency: f64,
    phase: f64,
}

pub struct Signal {
    /// Narrow, again to spare the cache. Samples are exact functions of time all the same.
    centre: Vec<f32>,
    /// For each entry, twice the index of its wave, plus one if it is negated.
    picks: Vec<u16>,
    waves: Vec<Wave>,
}

impl Signal {
    /// Each entry swings about `centre` by up to `swing`, at 0.7 to 1.3 rad/s.
    pub fn general(centre: &DMatrix<f64>, swing: f64, rng: &mut Rng) -> Self {
        let count = centre.len().min(MAX_WAVES);
        let wave = |_| Wave {
            amplitude: swing * (0.5 + 0.5 * rng.f64()),
            frequency: 0.7 + 0.6 * rng.f64(),
            phase: std::f64::consts::TAU * rng.f64(),
        };
        let waves = (0..count).map(wave).collect();
        let pick = |entry| if entry < count { 2 * entry } else { rng.usize(..2 * count) } as u16;
        let picks = (0..centre.len()).map(pick).collect();
        Self { centre: centre.iter().map(|&entry| entry as f32).collect(), picks, waves }
    }

    pub fn symmetric(centre: &DMatrix<f64>, swing: f64, rng: &mut Rng) -> Self {
        let mut signal = Self::general(centre, swing, rng);
        let n = centre.ncols();
        for (upper, lower) in mirrored_pairs(n) {
            signal.centre[upper] = signal.centre[lower];
            signal.picks[upper] = signal.picks[lower];
        }
        signal
    }

    /// `centre` has a row of imaginary parts after each row of real parts.
    pub fn hermitian(centre: &DMatrix<f64>, swing: f64, rng: &mut Rng) -> Self {
        let mut signal = Self::general(centre, swing, rng);
        let n = centre.ncols();
        for (upper, lower) in mirrored_pairs(n).map(|(upper, lower)| (2 * upper, 2 * lower)) {
            signal.centre[upper] = signal.centre[lower];
            signal.picks[upper] = signal.picks[lower];
            signal.centre[upper + 1] = -signal.centre[lower + 1];
            signal.picks[upper + 1] = signal.picks[lower + 1] ^ 1;
        }
        for imaginary in (0..n).map(|i| 2 * (i * n + i) + 1) {
            signal.centre[imaginary] = 0.0;
            signal.picks[imaginary] = STILL;
        }
        signal
    }

    pub fn len(&self) -> usize {
        self.centre.len()
    }

    pub fn write(&self, instant: i64, out: &mut [f64]) {
        let t = instant as f64 * TAU;
        let mut values = [0.0; STILL as usize + 1];
        for (pair, wave) in values.chunks_exact_mut(2).zip(&self.waves) {
            let value = wave.amplitude * (wave.frequency * t + wave.phase).sin();
            pair.copy_from_slice(&[value, -value]);
        }
        for ((out, &centre), &pick) in out.iter_mut().zip(&self.centre).zip(&self.picks) {
            *out = f64::from(centre) + values[usize::from(pick)];
        }
    }
}

/// The positions of each entry above the diagonal and of its mirror image.
fn mirrored_pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |j| (0..j).map(move |i| (j * n + i, i * n + j)))
}
