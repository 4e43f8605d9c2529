//! Time stamps lose no digit.

use znnc::table::{Reader, Stamp, Time};

use crate::{read, scalar};

fn stamps(name: &str, cells: [&str; 2]) -> [Stamp; 2] {
    let table = read(format!("{name},s\n{},1\n{},1\n", cells[0], cells[1]), &[scalar("s")], &[]);
    match table.unwrap().times[..] {
        [Time::At(first), Time::At(second)] => [first, second],
        ref other => panic!("{cells:?} gave {other:?}"),
    }
}

#[test]
fn the_origin_is_subtracted_before_rounding() {
    for (name, cells, gap, later) in [
        ("t", ["1700000000.6659", "1700000000.6758"], 0.0099, "1700000000.6859"),
        ("t", ["1700000000123", "1700000000133"], 0.01, "1700000000143"),
        ("t", ["1700000000123456", "1700000000123457"], 1e-6, "1700000000143456"),
        ("t", ["1700000000123456789", "1700000000123456790"], 1e-9, "1700000000143456789"),
        ("t", ["1.7e9", "1.700000000001E+09"], 0.001, "1700000000.02"),
        ("t", ["-0.03", "0.07"], 0.1, "-0.01"),
        ("Time (ms)", ["5", "15"], 0.01, "25"),
        (
            "t",
            ["2023-11-14T22:13:20.000000001Z", "2023-11-14T23:13:21+01:00"],
            0.999999999,
            "1700000000.020000001",
        ),
        ("t", ["2023-11-14 22:13:20", "2023-11-14 22:13:20.01"], 0.01, "1700000000.02"),
        ("t", ["10:00:00.5", "10:00:01"], 0.5, "36000.52"),
    ] {
        let [first, second] = stamps(name, cells);
        assert_eq!(second.since(first), gap, "{cells:?}");
        assert_eq!(first.plus(0.02).to_string(), later);
    }
}

#[test]
fn repeated_steps_gather_no_error() {
    let end = (0..1000).fold(Stamp::ZERO, |stamp, _| stamp.plus(0.1));
    assert_eq!((end.seconds(), end.to_string().as_str()), (100.0, "100"));
}

#[test]
fn the_median_gap_passes_over_repeats_and_dropouts() {
    let file = "t,s\n0,1\n0.01,1\n0.01,1\n0.02,1\n5,1\n6,1\n7,1\n8,1\n";
    let reader = Reader::new("data.csv", file.as_bytes(), &[scalar("s")], &[]).unwrap();
    assert_eq!(reader.median_gap(4), Some(0.01));
}
