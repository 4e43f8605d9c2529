//! Every way of saving one table gives that table.

use crate::{pair, read, scalar};

const CLEAN: &str = "t,x_0,x_1\n0,1.5,-2\n0.02,1234.25,0.001\n";

#[track_caller]
fn assert_clean(file: impl AsRef<[u8]>, columns: &[&str]) {
    let shown = String::from_utf8_lossy(file.as_ref()).into_owned();
    let table = read(file, &pair(), columns).unwrap_or_else(|error| panic!("{shown:?}: {error}"));
    assert_eq!(table.rows, [[1.5, -2.0], [1234.25, 0.001]], "{shown:?}");
    assert_eq!(table.stamps(), ["0", "0.02"], "{shown:?}");
}

#[test]
fn encodings() {
    let marked = format!("\u{feff}{CLEAN}");
    assert_clean(&marked, &[]);
    for text in [CLEAN, &marked] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_clean(text.encode_utf16().flat_map(order).collect::<Vec<_>>(), &[]);
        }
    }
    let windows = b"t,H\xf6he,x_1 (\xb0C)\n0,1.5,-2\n0.02,1234.25,0.001\n";
    assert_clean(windows, &["x=Höhe,x_1"]);
}

#[test]
fn line_ends() {
    assert_clean(CLEAN.trim_end(), &[]);
    for end in ["\r\n", "\r", "\r\r\n", "\n\n", "\n,,\n", " \n", ",\n"] {
        assert_clean(CLEAN.replace('\n', end), &[]);
    }
}

#[test]
fn separators() {
    for separator in [";", "\t", " ", "   ", " \t", "|", ", ", " , "] {
        assert_clean(CLEAN.replace(',', separator), &[]);
    }
}

#[test]
fn numbers() {
    for separator in [";", "\t", " "] {
        assert_clean(CLEAN.replace(',', separator).replace('.', ","), &[]);
    }
    assert_clean("t,x_0,x_1\n0,\"1,5\",-2\n\"0,02\",\"1234,25\",\"0,001\"\n", &[]);
    assert_clean("t;x_0;x_1\n0;1,5;−2\n0,02;1.234,25;1,0E-03\n", &[]);
    assert_clean("t,x_0,x_1\n0.,+1.5,-2e0\n.02,\"1,234.25\",1.0D-03\n", &[]);
}

#[test]
fn quotes() {
    assert_clean("\"t\",\"x_0\", \"x_1\"\n\"0\",\"1.5\",\"-2\"\n0.02,1234.25,0.001\n", &[]);
    assert_clean(
        "t,note,x_0,x_1\n0,\"a, \"\"b\"\"\nc\",1.5,-2\n0.02,5\" bolt,1234.25,0.001\n",
        &[],
    );
}

#[test]
fn titles_and_comments() {
    for above in
        ["Run 7\n", "Run 7,,\n\n", "# t is the time\n", "sep=,\n", "Rate,100\nBy,me\n", "# "]
    {
        assert_clean(format!("{above}{CLEAN}"), &[]);
    }
    assert_clean("# log\n# t x_0 x_1\n# units: m\n0 1.5 -2\n# pause\n0.02 1234.25 0.001\n", &[]);
    assert_clean("% t, x_0, x_1\n0 1.5 -2\n0.02 1234.25 0.001 # last\n", &[]);
}

#[test]
fn a_row_of_units_sets_the_time_unit() {
    let table = read("t,s\nms,V\n20,1\n", &[scalar("s")], &[]).unwrap();
    assert!(matches!(table.times[..], [znnc::table::Time::At(stamp)] if stamp.seconds() == 0.02));
    assert_eq!(
        table.warnings,
        ["data.csv:2:1: this line holds no numbers, and is taken for units"]
    );
}

#[test]
fn names() {
    for header in [
        " T , X_0 , X_1 ",
        "time,x[0],x[1]",
        "timestamp,x 0,x 1",
        "Time (s),x_0 (m),x_1 [m/s]",
        "time_s,x.0,x.1",
    ] {
        assert_clean(CLEAN.replace("t,x_0,x_1", header), &[]);
    }
}

#[test]
fn positions_need_no_header() {
    let rows = CLEAN.split_once('\n').unwrap().1;
    for above in ["", "a,b,c\n", "t,1,2\n", "Run 7\n", "# log\n"] {
        assert_clean(format!("{above}{rows}"), &["t=0", "x=1,2"]);
    }
    assert_clean(rows.replace(',', ";").replace('.', ","), &["t=0", "x=1,2"]);
}

#[test]
fn empty_and_non_finite_cells_are_missing() {
    for cell in ["", " ", "NaN", "nan", "inf", "-Infinity", "1e999", "NA", "#N/A"] {
        let table = read(format!("t,x_0,x_1\n0,{cell},2\n1,3,4\n"), &pair(), &[]).unwrap();
        assert!(!table.rows[0][0].is_finite(), "{cell:?}");
        assert_eq!((table.rows[0][1], &table.rows[1][..]), (2.0, &[3.0, 4.0][..]));
    }
}
