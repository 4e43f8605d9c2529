//! Results, and the header that asks for samples.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use znnc::table::{Shape, Signal, Stamp, Structure, Writer, template};

use crate::{read, scalar};

fn written(signals: &[Signal], values: &[f64]) -> String {
    let mut writer = Writer::new(Vec::new(), signals).unwrap();
    writer.write_row(Stamp::ZERO.plus(0.02), values, 1e-9, "tracking").unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn a_matrix_is_written_row_by_row() {
    assert_eq!(
        written(&[Signal::new("X", Shape::Matrix(2, 2))], &[1.0, 3.0, 2.0, 4.0]),
        "t,X_0_0,X_0_1,X_1_0,X_1_1,residual,status\n0.02,1.0,2.0,3.0,4.0,1e-9,tracking\n"
    );
}

#[test]
fn the_template_leaves_out_fixed_entries() {
    let matrix = Signal::new("A", Shape::Matrix(2, 2)).with_structure(Structure::Hermitian);
    assert_eq!(template(&[matrix, scalar("s")]), "t,A_0_0_re,A_0_1_re,A_0_1_im,A_1_1_re,s");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn numbers_read_back_exactly(values in prop::collection::vec(any::<f64>(), 12)) {
        let signals = [Signal::new("X", Shape::Matrix(2, 3)).with_complex(true)];
        let table = read(written(&signals, &values), &signals, &[]).unwrap();
        let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        prop_assert_eq!(bits(&table.rows[0]), bits(&values));
    }
}
