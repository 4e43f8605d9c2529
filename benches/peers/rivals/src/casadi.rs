//! The straight-line C that `casadi_peers.py` generates.

use crate::newton::{Equation, Kinematics};
use crate::roster::Roster;
use crate::tuning::DIRECT;
use harness::{Answer, Contender, Workload};
use nalgebra::{SMatrix, Vector3};
use std::ptr::null_mut;

pub fn enrol(roster: &mut Roster, workload: Workload, n: usize) {
    const NAME: &str = "CasADi";
    match (workload, n) {
        (Workload::Sylvester, 3) => roster.afresh(NAME, |_| Afresh(sylvester, [0.0; 9])),
        (Workload::Sqrt, 3) => roster.newton::<Sqrt>(NAME, &DIRECT),
        (Workload::Riccati, 4) => roster.newton::<Riccati>(NAME, &DIRECT),
        (Workload::Linear, 6) => roster.afresh(NAME, |_| Afresh(linear, [0.0; 6])),
        (Workload::Inverse, 4) => roster.afresh(NAME, |_| Afresh(inverse, [0.0; 16])),
        (Workload::Qp, 8) => roster.afresh(NAME, |_| Afresh(qp, [0.0; 8])),
        (Workload::Panda, _) => roster.arm::<Panda>(NAME),
        _ => {}
    }
}

/// Wraps each generated function, given the lengths of its inputs and its output.
macro_rules! wrap {
    ($($name:ident = $symbol:ident($($input:ident: $len:literal),+) -> $out_len:literal;)+) => {$(
        #[inline]
        fn $name($($input: &[f64],)+ out: &mut [f64]) {
            unsafe extern "C" {
                fn $symbol(inputs: *const *const f64, outputs: *mut *mut f64, _: *mut i64, _: *mut f64, _: i32) -> i32;
            }
            assert!($($input.len() == $len &&)+ out.len() == $out_len);
            // SAFETY: the lengths are right, and scalar code keeps its workspace in local variables.
            unsafe { $symbol([$($input.as_ptr()),+].as_ptr(), &mut out.as_mut_ptr(), null_mut(), null_mut(), 0) };
        }
    )+};
}

wrap! {
    sylvester = peer_sylvester(sample: 27) -> 9;
    square_root = peer_square_root(guess: 9, sample: 9) -> 9;
    riccati = peer_riccati(guess: 16, sample: 48) -> 16;
    linear = peer_linear(sample: 42) -> 6;
    inverse = peer_inverse(sample: 16) -> 16;
    qp = peer_qp(sample: 99) -> 8;
    panda = peer_panda(angles: 7) -> 24;
}

struct Afresh<F, const LEN: usize>(F, [f64; LEN]);

impl<F: Fn(&[f64], &mut [f64]), const LEN: usize> Contender for Afresh<F, LEN> {
    fn step(&mut self, _: f64, sample: &[f64]) -> Answer<'_> {
        self.0(sample, &mut self.1);
        [&self.1, &[]]
    }
}

/// Newton steps only: the Jacobian is taken at the target too.
macro_rules! newton_step {
    ($Name:ident, $function:ident) => {
        struct $Name;

        impl Equation for $Name {
            fn new(_: usize, _: f64) -> Self {
                Self
            }

            fn correct(&mut self, z: &[f64], _: &[f64], target: &[f64], out: &mut [f64]) {
                $function(z, target, out);
            }
        }
    };
}

newton_step!(Sqrt, square_root);
newton_step!(Riccati, riccati);

struct Panda;

impl Kinematics for Panda {
    fn linearise(angles: &[f64]) -> (Vector3<f64>, SMatrix<f64, 3, 7>) {
        let mut both = SMatrix::<f64, 3, 8>::zeros();
        panda(angles, both.as_mut_slice());
        (both.column(0).into(), both.fixed_columns::<7>(1).into())
    }
}
