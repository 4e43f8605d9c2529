//! A crate outside the workspace, which uses the macro beside a file that the compiler wrote.
#![deny(warnings)]

use znn_runtime::nalgebra::Matrix2;

include!("../../../znn-dsl/tests/emit/snapshots/sylvester.snap.rs");

znn_macros::znn_model! { model Root { input a; unknown x from 1; x^2 = a; } }

fn main() {
    let root = Root::new().step(9.0).unwrap().x;
    let (a, c) = (Matrix2::identity() * root, Matrix2::new(6.0, 12.0, 18.0, 24.0));
    let x = Sylvester::new().step(&a, &a, &c).unwrap().X;
    assert!((x - Matrix2::new(1.0, 2.0, 3.0, 4.0)).norm() < 1e-9);
}
