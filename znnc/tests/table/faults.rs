//! A file that cannot be read is refused with the place and the cause.

use znnc::table::ErrorKind;

use crate::{pair, read};

#[test]
fn faults_in_the_data() {
    for (file, place, cause) in [
        ("", "1:1", "the file is empty"),
        ("t,x_0,y_1\n0,1,2\n", "1:7", "no column `x_1`; the nearest is `y_1`"),
        ("t,x_1,x_2\n0,1,2\n", "1:7", "indices start at 0"),
        ("t,x_0,x_1,x_1\n0,1,2,3\n", "1:11", "`x_1` is ambiguous"),
        ("time,timestamp,x_0,x_1\n0,0,1,2\n", "1:6", "`t` is ambiguous"),
        ("0,1,2\n", "1:1", "no header above this row"),
        ("t,x_0,x_1\n0,oops,2\n", "2:3", "`oops` in column `x_0` is not a number"),
        ("t,é,x_0,x_1\r\n\r\n0,é,1,2 V\r\n", "3:7", "`2 V` in column `x_1`"),
        ("t,x_0,x_1\n0,1,2\n0,02,1,5,2\n", "3:8", "5 cells, but the table has 3 columns"),
        ("t,x_0,x_1\n0,\"1,234\",2\n", "2:3", "is ambiguous"),
        ("t;x_0;x_1\n0,5;1.234;2\n", "2:5", "is ambiguous"),
        ("t,x_0,x_1\n0,1,2\n1,\"3,4\n2,5,6\n", "3:3", "quote that opens this cell"),
        ("t,x_0,x_1\n31/02/2024 10:00,1,2\n", "2:1", "is not a time"),
        ("t,x_0,x_1\n0,1,2\n1e30,1,2\n", "3:1", "beyond the limit"),
        ("t;x_0;x_1\n0;1.234;2\n0,5;1;2\n", "3:1", "may have set off thousands"),
        ("timestamp,x_0\n0,1\n", "1:11", "the nearest is `x_0`"),
        ("t, x_0, x_1\n0,  oops, 2\n", "2:5", "`oops`"),
        ("PK\x03\x04", "1:1", "a spreadsheet or an archive"),
    ] {
        let error = read(file, &pair(), &[]).expect_err(file);
        let message = error.to_string();
        assert!(message.starts_with(&format!("data.csv:{place}: ")), "{file:?}: {message}");
        assert!(message.contains(cause), "{file:?}: {message}");
        assert_eq!(error.kind(), ErrorKind::Data);
    }
}

#[test]
fn faults_in_a_mapping() {
    for (columns, cause) in [
        (&["x"][..], "NAME=COL"),
        (&["x=1,"], "NAME=COL"),
        (&["y=1,2"], "`y`"),
        (&["x=1"], "x_0, x_1"),
        (&["t=0,1"], "takes one column"),
        (&["x=1,2", "x=2,1"], "twice"),
    ] {
        let error = read("t,x_0,x_1\n0,1,2\n", &pair(), columns).unwrap_err();
        assert!(error.to_string().contains(cause), "{columns:?}: {error}");
        assert_eq!(error.kind(), ErrorKind::Usage);
    }
}

#[test]
fn a_faulty_first_row_is_not_taken_for_a_header() {
    for file in ["oops,1,2\n1,3,4\n", "0,oops,2\n1,3,4\n", "a,b,c\noops,1,2\n1,3,4\n"] {
        let error = read(file, &pair(), &["t=0", "x=1,2"]).expect_err(file);
        assert!(error.to_string().contains("`oops`"), "{error}");
    }
}

#[test]
fn a_row_that_was_cut_off_is_a_gap() {
    for file in ["t,x_0,x_1\n0,1,2\n1,3e", "t x_0 x_1\n0 1 2\n1 3\n"] {
        let table = read(file, &pair(), &[]).unwrap();
        assert!(table.rows[1].iter().all(|value| value.is_nan()), "{file:?}");
        assert!(table.warnings[0].contains("2 of 3 cells"));
    }
}

#[test]
fn an_unused_column_that_looks_like_the_time_is_pointed_out() {
    let table = read("millis,x_0,x_1\n0,1,2\n", &pair(), &[]).unwrap();
    assert_eq!(table.stamps(), ["-"]);
    assert!(table.warnings[0].ends_with("--columns t=0"), "{:?}", table.warnings);
}
