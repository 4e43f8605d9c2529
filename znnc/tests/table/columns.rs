//! Which column goes where.

use znnc::table::{Shape, Signal, Structure};

use crate::{pair, read, scalar};

fn square(structure: Structure) -> [Signal; 1] {
    [Signal::new("A", Shape::Matrix(2, 2)).with_structure(structure)]
}

#[test]
fn a_matrix_is_named_row_first_and_stored_column_major() {
    let signals = [Signal::new("A", Shape::Matrix(2, 3))];
    let file = "A_1_2,A_0_0,other,A_0_1,A_0_2,A_1_0,A_1_1\n6,1,9,2,3,4,5\n";
    for columns in [&[][..], &["A=1,3,4,5,6,0"], &["A=A_0_0,3,4,5,6,A(1,2)"]] {
        assert_eq!(read(file, &signals, columns).unwrap().rows, [[1.0, 4.0, 2.0, 5.0, 3.0, 6.0]]);
    }
}

#[test]
fn complex_parts_are_neighbours_and_rates_are_signals() {
    let signals = [scalar("z").with_complex(true), scalar("z_dot").with_complex(true)];
    let table = read("z_dot_im,z_im,z_re,z_dot_re\n4,2,1,3\n", &signals, &[]).unwrap();
    assert_eq!(table.rows, [[1.0, 2.0, 3.0, 4.0]]);
}

#[test]
fn an_exact_name_wins() {
    let signals = [scalar("a"), scalar("A"), scalar("T")];
    let table = read("T,A,a,t\n1,2,3,4\n", &signals, &[]).unwrap();
    assert_eq!((table.stamps(), table.rows), (vec!["4".to_owned()], vec![vec![3.0, 2.0, 1.0]]));
    let error = read("t,A,T\n0,1,2\n", &signals, &[]).unwrap_err();
    assert!(error.to_string().contains("no column `a`"), "{error}");
}

#[test]
fn mapped_names_may_hold_spaces_and_leave_out_units() {
    let file = "Time (s),Gyro X (deg/s),Gyro Y (deg/s)\n0,1,2\n";
    assert_eq!(read(file, &pair(), &["x=Gyro Y (deg/s), gyro x"]).unwrap().rows, [[2.0, 1.0]]);
}

#[test]
fn a_structure_supplies_the_entries_it_fixes() {
    for (structure, file, expected) in [
        (Structure::Symmetric, "A_0_0,A_0_1,A_1_1\n1,2,3", &[1.0, 2.0, 2.0, 3.0][..]),
        (Structure::Symmetric, "A_0_0,A_1_0,A_1_1\n1,2,3", &[1.0, 2.0, 2.0, 3.0]),
        (Structure::Diagonal, "A_0_0,A_1_1\n1,3", &[1.0, 0.0, 0.0, 3.0]),
        (Structure::Lower, "A_0_0,A_1_0,A_1_1\n1,2,3", &[1.0, 2.0, 0.0, 3.0]),
        (Structure::Upper, "A_0_0,A_0_1,A_1_0,A_1_1\n1,2,0,3", &[1.0, 0.0, 2.0, 3.0]),
        (
            Structure::Hermitian,
            "A_0_0_re,A_0_1_re,A_0_1_im,A_1_1_re\n1,2,3,4",
            &[1.0, 0.0, 2.0, -3.0, 2.0, 3.0, 4.0, 0.0],
        ),
    ] {
        let table = read(file, &square(structure), &[]).unwrap();
        assert_eq!(table.rows, [expected], "{file}");
        assert!(table.warnings.is_empty(), "{file}");
    }
    let mapped = read("1,2,3", &square(Structure::Symmetric), &["A=0,1,2"]).unwrap();
    assert_eq!(mapped.rows, [[1.0, 2.0, 2.0, 3.0]]);
}

#[test]
fn entries_that_contradict_a_structure_are_refused() {
    let file = "A_0_0,A_0_1,A_1_0,A_1_1\n1,2,5,3\n";
    let message = |structure| read(file, &square(structure), &[]).unwrap_err().to_string();
    assert_eq!(
        message(Structure::Symmetric),
        "data.csv:2:5: `5` in column `A_1_0` does not mirror `2` in column `A_0_1`, \
         but `A` is declared symmetric"
    );
    assert_eq!(
        message(Structure::Lower),
        "data.csv:2:3: `2` in column `A_0_1` is not zero, but `A` is declared lower triangular"
    );
}

#[test]
fn noise_on_a_structure_is_removed_with_one_warning() {
    let file = "A_0_0,A_0_1,A_1_0,A_1_1\n100,2,2.5,3\n100,2,2.5,3\n";
    let table = read(file, &square(Structure::Symmetric), &[]).unwrap();
    assert_eq!(table.rows[1], [100.0, 2.25, 2.25, 3.0]);
    assert!(matches!(&table.warnings[..], [only] if only.contains("2:7: `2.5` in column `A_1_0`")));
}

#[test]
fn a_missing_entry_is_not_fixed_away() {
    for structure in [Structure::Symmetric, Structure::Upper] {
        let table = read("A_0_0,A_0_1,A_1_0,A_1_1\n1,2,,3\n", &square(structure), &[]).unwrap();
        assert!(table.rows[0][1].is_nan());
    }
}
