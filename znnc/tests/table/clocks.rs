//! Units, dates and wall clocks give the right steps, and every guess is owned up to.

use znnc::table::{DateOrder, Error, Reader, Time, TimeFormat};

/// The seconds from each stamp to the next, and the warnings. A `regular` file is surveyed first.
fn steps(file: &str, mut format: TimeFormat, regular: bool) -> Result<(Vec<f64>, String), Error> {
    let file = file.replace(" / ", "\n");
    let open = || Reader::new("data.csv", file.as_bytes(), &[], &["t=0".parse()?]);
    if regular {
        format = open()?.survey(format);
    }
    let mut reader = open()?.with_time_format(format);
    let mut stamps = Vec::new();
    while let Some(row) = reader.next_row()? {
        let Time::At(stamp) = row.time else {
            panic!("{file:?} has no stamp in line {}", row.line)
        };
        stamps.push(stamp);
    }
    let steps = stamps.windows(2).map(|pair| pair[1].since(pair[0])).collect();
    Ok((steps, reader.take_warnings().map(|warning| format!("{warning}\n")).collect()))
}

/// Checks the steps, and that the warnings hold `said`, or that there are none if that is empty.
#[track_caller]
fn check(file: &str, regular: bool, expected: &[f64], said: &str) {
    let (steps, warnings) =
        steps(file, TimeFormat::default(), regular).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(steps, expected, "{file:?}");
    assert!(
        warnings.contains(said) && said.is_empty() == warnings.is_empty(),
        "{file:?}: {warnings}"
    );
}

#[test]
fn a_stated_unit_is_used() {
    for (name, step) in [
        ("time (ps)", 1e-9),
        ("time_fs", 1e-12),
        ("t [100 ns]", 1e-4),
        ("Time (.1s)", 100.0),
        ("Time (x10^-3 s)", 1.0),
        ("time (ms since start)", 1.0),
    ] {
        check(&format!("{name},b / 0,1 / 1000,1"), true, &[step], "");
    }
}

#[test]
fn a_guessed_unit_is_named() {
    for (file, step, said) in [
        ("%time,a / 12000000000,1 / 12010000000,2", 0.01, "nanoseconds"),
        ("%time,a / 500000000000,1 / 500010000000,2", 0.01, "nanoseconds"),
        ("%time,field.a / 0,1 / 10000000,2", 0.01, "nanoseconds"),
        ("t,a / 638400000000000000,1 / 638400000000100000,2", 0.01, "ticks of 100 ns"),
        ("t,a / 133500000000000000,1 / 133500000000100000,2", 0.01, "ticks of 100 ns"),
        ("t,a / 1700000000000,1 / 1700003600123,2", 3600.123, "Unix milliseconds"),
        ("uptime,a / 0,1 / 20,2", 20.0, "--time-unit ms"),
        ("time (cycles),a / 0,1 / 0.5,2", 0.5, "no known unit"),
        ("time,a / 45347.5,1 / 45347.5001,2", 1e-4, "--time-unit d"),
        ("%time,a / 0,1 / 0.01,2", 0.01, ""),
        ("%time,a / 1700000000,1 / 1700000001,2", 1.0, ""),
        ("t,a / 1700000000,1 / 1702678407,2", 2678407.0, "read as seconds"),
        ("t,a / 1700000000,1 / 1700086400,2", 86400.0, ""),
    ] {
        [true, false].into_iter().for_each(|regular| check(file, regular, &[step], said));
    }
}

#[test]
fn numbers_that_are_dates_are_read_as_such() {
    check("t,a / 20240225100059,1 / 20240225100100.5,2", false, &[1.5], "a date and a time");
    let step = |file| steps(file, TimeFormat::default(), true).unwrap().0[0];
    assert!((step("time,a / 45347.4166666667,1 / 45347.4166782407,2") - 1.0).abs() < 1e-4);
    assert!((step("time,a / 45347,1 / 45347.0166666667,2") - 1.0 / 60.0).abs() < 1e-9);
}

#[test]
fn the_steps_of_a_file_give_nanoseconds_away() {
    for file in ["%time,a / 0,1 / 10000000,2", "stamp,a / 12000000000,1 / 12010000000,2"] {
        check(file, true, &[0.01], "nanoseconds");
        check(file, false, &[1e7], "--time-unit");
    }
    check("t,a / 0,1 / 10000000,2", true, &[1e7], "--time-unit");
}

#[test]
fn time_goes_on_over_midnight_and_a_leap_second() {
    for (stamps, expected) in [
        (&["23:59:59.99", "00:00:00.00", "00:00:00.01"][..], &[0.01, 0.01][..]),
        (&["11:59:59 PM", "12:00:00 AM", "0:00:01"], &[1.0, 1.0]),
        (&["23:59:58", "00:00:00", "23:59:59", "00:00:01"], &[2.0, -1.0, 2.0]),
        (&["10:00:01", "10:00:00"], &[-1.0]),
        (&["23:59:59", "24:00:00", "24:00:01"], &[1.0, 1.0]),
        (&["0 days 23:59:59.5", "1 days 00:00:00"], &[0.5]),
        (&["59:59.5", "00:00.0"], &[0.5]),
        (&["23:59:59Z", "23:59:60Z", "00:00:00Z"], &[1.0, 1.0]),
        (&["10:15:59.99", "10:15:60.00", "10:16:00.01"], &[0.01, 0.01]),
        (
            &["2016-12-31T23:59:59.5Z", "2016-12-31T23:59:60Z", "2016-12-31T23:59:60.5Z"],
            &[0.5, 0.5],
        ),
        (&["2017-01-01T00:59:60+01:00", "2017-01-01T01:00:01+01:00"], &[2.0]),
        (&["31.12.2016 23:59:60", "01.01.2017 00:00:00"], &[1.0]),
    ] {
        check(&format!("t,a / {},1", stamps.join(",1 / ")), false, expected, "");
    }
    check("t,a / 22:00:00,1 / 02:00:00,1", false, &[14400.0], "come round");
    check("t,a / 23:59,1 / 00:00,1", false, &[60.0], "hours and minutes");
    check("t,a / 86399.5,1 / 0,1 / 0.5,1", false, &[0.5, 0.5], "from midnight");
    check("t (ms),a / 86399990,1 / 0,1", false, &[0.01], "from midnight");
    check("t,a / 86000.5,1 / 0,1", false, &[-86000.5], "");
}

#[test]
fn a_column_of_dates_counts_the_days() {
    check("Time,Date / 10:00:00,12/02/2024 / 10:00:01,13/02/2024", true, &[86401.0], "");
    check("Time,Date / 23:59:59,2024-01-31 / 00:00:00,2024-01-31", true, &[1.0], "");
}

#[test]
fn local_dates_are_the_same_instant() {
    for date in [
        "25/02/2024 13:00:00",
        "2/25/2024 1:00 PM",
        "25-02-2024 13:00",
        "25/02/24 13:00:00",
        "25.02.2024 14:00:00 +0100",
        "2024/2/25 13:00",
        "2024-2-25 13:00:00",
        "25-Feb-24 13:00:00",
        "Feb 25, 2024 1:00:00 PM",
        "25 February 2024, 13:00:00,0",
        "25/02/2024 13:00:00:000",
        "25.2.2024 13.00.00",
        "25. 2. 2024 13:00",
        "Sun Feb 25 13:00:00 2024",
        "Sun, 25 Feb 2024 13:00:00 GMT",
        "Sunday, February 25, 2024 1:00 PM",
        "2024年2月25日 13:00",
        "20240225 13:00:00",
        "20240225_130000",
        "2024-02-25_13-00-00",
    ] {
        check(&format!("t;a / 2024-02-25;1 / {date};1"), false, &[13.0 * 3600.0], "");
    }
}

#[test]
fn the_file_settles_the_order_of_day_and_month() {
    const DAY: f64 = 86400.0;
    check("t,a / 11/02/2024,1 / 12/02/2024,1 / 13/02/2024,1", true, &[DAY, DAY], "");
    check("t,a / 2/11/2024,1 / 2/12/2024,1 / 2/13/2024,1", true, &[DAY, DAY], "");
    check("t,a / 01/02/2024 10:00:00,1 / 01/02/2024 10:00:01,1", true, &[1.0], "day first");
    let midnight = "t,a / 01/02/2024 23:59:59,1 / 01/03/2024 00:00:00,1";
    check(midnight, true, &[1.0], "");
    check("t,a / 24/03/25,1 / 24/03/26,1", true, &[365.0 * DAY], "with the year last");
    check(midnight, false, &[1.0], "day first");
}

#[test]
fn dates_that_leave_the_order_open_need_it_given() {
    let file = "t,a / 01/02/2024 10:00,1 / 02/02/2024 10:00,1";
    let message = steps(file, TimeFormat::default(), true).unwrap_err().to_string();
    assert!(message.starts_with("data.csv:3:1") && message.contains("--date-order"), "{message}");
    for (order, days) in [(DateOrder::DayFirst, 1.0), (DateOrder::MonthFirst, 31.0)] {
        assert_eq!(
            steps(file, TimeFormat::new(None, Some(order)), true).unwrap().0,
            [days * 86400.0]
        );
    }
    let mixed = steps("t,a / 13/02/2024,1 / 02/14/2024,1", TimeFormat::default(), true);
    assert!(mixed.unwrap_err().to_string().contains("another order"));
}
