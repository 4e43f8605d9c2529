//! One input: a fixed matrix whose entries oscillate.

use crate::Data;
use fastrand::Rng;
use nalgebra::DMatrix;
use num_complex::Complex;

/// Entries of a large matrix share this many waves, either sign, so that making a sample is quick.
const MAX_WAVES: usize = 255;

/// How the upper triangle follows from the lower, at a given order.
enum Structure {
    General,
    Symmetric(usize),
    Hermitian(usize),
}

struct Wave {
    amplitude: f64,
    frequency: f64,
    phase: f64,
}

pub struct Signal {
    structure: Structure,
    centre: Vec<f64>,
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
        Self { structure: Structure::General, centre: centre.as_slice().to_vec(), picks, waves }
    }

    pub fn symmetric(centre: &DMatrix<f64>, swing: f64, rng: &mut Rng) -> Self {
        Self {
            structure: Structure::Symmetric(centre.ncols()),
            ..Self::general(centre, swing, rng)
        }
    }

    /// `centre` has a row of imaginary parts after each row of real parts.
    pub fn hermitian(centre: &DMatrix<f64>, swing: f64, rng: &mut Rng) -> Self {
        Self {
            structure: Structure::Hermitian(centre.ncols()),
            ..Self::general(centre, swing, rng)
        }
    }

    pub fn len(&self) -> usize {
        self.centre.len()
    }

    /// Writes a reading at the time `t`. It keeps its structure, whatever the noise.
    pub fn read(&self, t: f64, data: Data, rng: &mut Rng, out: &mut [f64]) {
        let mut values = [0.0; 2 * MAX_WAVES];
        for (pair, wave) in values.chunks_exact_mut(2).zip(&self.waves) {
            let value = wave.amplitude * (wave.frequency * t + wave.phase).sin();
            pair.copy_from_slice(&[value, -value]);
        }
        for ((out, &centre), &pick) in out.iter_mut().zip(&self.centre).zip(&self.picks) {
            *out = centre + values[usize::from(pick)];
        }
        data.degrade(out, rng);
        match self.structure {
            Structure::General => {}
            Structure::Symmetric(n) => {
                mirrored_pairs(n).for_each(|(upper, lower)| out[upper] = out[lower]);
            }
            Structure::Hermitian(n) => {
                let out: &mut [Complex<f64>] = bytemuck::cast_slice_mut(out);
                mirrored_pairs(n).for_each(|(upper, lower)| out[upper] = out[lower].conj());
                (0..n).for_each(|i| out[i * n + i].im = 0.0);
            }
        }
    }
}

/// The positions of each entry above the diagonal and of its mirror image.
fn mirrored_pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |j| (0..j).map(move |i| (j * n + i, i * n + j)))
}
