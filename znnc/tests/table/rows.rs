//! Which lines are samples: none is lost in silence, and no total or padding is taken for one.

use crate::{read, scalar};

/// The values of `a`, with `-` for a gap, and the warnings.
#[track_caller]
fn samples(file: &str, columns: &[&str]) -> (String, String) {
    let table = read(file.replace(" / ", "\n"), &[scalar("a")], columns);
    let table = table.unwrap_or_else(|error| panic!("{file:?}: {error}"));
    let spell = |row: &Vec<f64>| if row[0].is_finite() { row[0].to_string() } else { "-".into() };
    (table.rows.iter().map(spell).collect::<Vec<_>>().join(" "), table.warnings.join("\n"))
}

#[track_caller]
fn assert_samples(cases: &[(&str, &str)]) {
    for (file, expected) in cases {
        assert_eq!(samples(file, &[]).0, *expected, "{file:?}");
    }
}

#[test]
fn an_empty_row_keeps_its_place_where_there_are_no_stamps() {
    assert_samples(&[
        ("a / 1 / 2 / \"\" / 4", "1 2 - 4"),
        ("a / \"\" / \"\" / 3 / \"\"", "- - 3 -"),
        ("a,b / 1,1 / , / 3,1", "1 - 3"),
        ("a,b / , / 2,1", "- 2"),
        ("a;b / 1;1 / ; / # note / \"\";\"\" / 4;1", "1 - - 4"),
        ("a\tb / 1\t1 / \t / 3\t1", "1 - 3"),
    ]);
    assert_eq!(samples("1,1 / , / 3,1", &["a=0"]).0, "1 - 3");
}

#[test]
fn padding_and_spacing_are_no_samples() {
    assert_samples(&[
        ("a,b / 1,1 / 2,1 / , / , / ", "1 2"),
        ("a / 1 / 2 /  /  / ", "1 2"),
        ("a / 1 /  / 2", "1 2"),
        ("a /  / 1 /  / 2", "1 2"),
        ("Run 7, / , / a,b / 1,1", "1"),
        ("t,a / , / 0,1 / , / 1,2", "1 2"),
    ]);
    assert!(samples("a,b / 1,1 / , / ,", &[]).1.starts_with("data.csv:3:1: the empty rows"));
    let (values, warnings) = samples("a,b / 1,1 /  / 3,1", &[]);
    assert_eq!(values, "1 3");
    assert!(warnings.starts_with("data.csv:3:1: blank lines are skipped"), "{warnings}");
}

#[test]
fn a_row_may_start_like_a_comment() {
    assert_samples(&[
        ("id,a / #1,1 / #2,2 / 3,3", "1 2 3"),
        ("id,a / %x,1 / //y,2 / #3, / #4,NaN / # 5,5", "1 2 - - 5"),
        ("id t a / #1 0 1 / #2 1 2", "1 2"),
        ("id,a,note / #1,1,x, y / #2,2", "1 2"),
        ("#,a / #A,1 / #B,2", "1 2"),
        ("#id,a / #1,1 / #2,2", "1 2"),
    ]);
    assert_eq!(samples("#1,1 / #2,2", &["a=1"]).0, "1 2");
}

#[test]
fn a_comment_stays_one_though_it_holds_numbers() {
    assert_samples(&[
        ("t,a / 0,1 / #1,2 / 2,3", "1 3"),
        ("id,a / 1,1 / # pause, / ###, / # since,2024-01-31 / 2,2", "1 2"),
        ("id a / 1 1 / # 7 / 2 2", "1 2"),
        ("# id,a / # gain,10 / 1,1", "1"),
        ("a / 1 / #2 / #### / #NVIDIA / #NOTE! Probe moved / 3", "1 3"),
    ]);
    assert!(samples("id,a / #1,oops / 2,2", &[]).1.contains("2:1: this line looks like a row"));
}

#[test]
fn a_spreadsheets_error_is_a_gap() {
    for cell in [
        "#DIV/0!",
        "#VALUE!",
        "#NAME?",
        "#WERT!",
        "#¡DIV/0!",
        "#ARVO!",
        "#Н/Д",
        "Err:502",
        "####",
        "-1.#IND",
    ] {
        assert_samples(&[
            (&format!("t,a / 0,{cell} / 1,2 / 2,{cell}"), "- 2 -"),
            (&format!("a,b / {cell},1 / 2,1 / {cell},1"), "- 2 -"),
        ]);
    }
    assert_samples(&[("a / #DIV/0! / 2 / #REF! / --- / 5", "- 2 - - 5")]);
}

#[test]
fn a_total_below_the_table_is_skipped_with_a_warning() {
    for file in [
        "t,a / 0,1 / 1,5 / Total,6",
        "t,a / 0,1 / 1,5 / , / Yhteensä,6 / Mean,3 / ,",
        "t,a / 0,1 / 1,5 / Exported on 2024-01-31",
        "id,a / 7,1 / 3,5 / Total,6",
        "id,a / x,1 / y,5 / , / Grand total:,6",
        "id,t,a / 1,0,1 / 2,1,5 / Sum,1,6",
        "a,b / 1,1 / 5,1 / Average,1",
        "a / 1 / 5 /  / Total",
        "a / 1 / 5 / Total,6",
        "t,a / 0,1 / 1,5 / ----,---- / Total,6 / (2 rows)",
        "t,a / 0,1 / 1,5 / *** End of data ***",
    ] {
        let (values, warnings) = samples(file, &[]);
        assert_eq!(values, "1 5", "{file:?}");
        assert!(warnings.contains("is taken for a total or a note"), "{file:?}: {warnings}");
    }
}

#[test]
fn a_label_among_the_samples_is_no_total() {
    assert_samples(&[
        ("mode,a / min,1 / max,2", "1 2"),
        ("mode,a / idle,1 / max,2 / idle,3 / max,4", "1 2 3 4"),
        ("mode,t,a / idle,0,1 / total,1,2", "1 2"),
    ]);
    let error = read("t,a\n0,1\nPause,1\n1,2\n", &[scalar("a")], &[]).unwrap_err();
    assert!(error.to_string().starts_with("data.csv:3:1: `Pause`"), "{error}");
}

#[test]
fn subtotals_are_skipped_with_a_warning() {
    for header in ["t,a", "id,a"] {
        let file = format!("{header} / 7,1 / Subtotal,1 / , / 9,5 / Subtotal,5 / Total,6");
        let (values, warnings) = samples(&file, &[]);
        assert_eq!(values, "1 5");
        assert!(warnings.contains("3:1: subtotals are skipped"), "{warnings}");
    }
}

#[test]
fn a_repeated_header_is_skipped_with_a_warning() {
    let (values, warnings) = samples("t,a / 0,1 / t,a / 1,2", &[]);
    assert_eq!(values, "1 2");
    assert!(warnings.contains("3:1: this line repeats the header"), "{warnings}");
}

#[test]
fn a_date_above_the_table_is_no_row() {
    assert_samples(&[("25/02/2024 10:00:00 / t,a / 0,1", "1")]);
    assert_eq!(samples("Date,25/02/2024 / 0,1", &["a=1"]).0, "1");
}

#[test]
fn a_garbled_first_row_is_not_taken_for_units() {
    let error = read("a,b\nabout 1.5,0\n2,1\n", &[scalar("a")], &[]).unwrap_err();
    assert!(error.to_string().contains("`about 1.5`"), "{error}");
    assert_samples(&[("t,a / (s),(1) / 0,1", "1"), ("t,a / s,m/s2 / 0,1", "1")]);
}

#[test]
fn numbers_may_be_in_an_accounting_format_or_full_width() {
    assert_samples(&[("t,a / 0,(2.5) / 1,2.5- / 2,１．５ / 3,(3)", "-2.5 -2.5 1.5 -3")]);
}

#[test]
fn points_set_off_thousands_once_a_number_has_shown_it() {
    assert_samples(&[("t;a / 0;1.234,5 / 1;3.000", "1234.5 3000")]);
}

#[test]
fn a_leading_column_that_rises_evenly_is_pointed_out() {
    for file in ["k,a / 0,1 / 0.5,1 / 1.01,1", "id,k,a / x,10,1 / , / y,30,1 / z,40,1"] {
        assert!(samples(file, &[]).1.contains("column `k`, which rises evenly"), "{file:?}");
    }
    for file in ["k,a / 0,1 / 5,1 / 3,1", "k,a / 1,1 / 1,1", "k,a / 1,1 / 2,1 / 9,1 / 99,1"] {
        assert_eq!(samples(file, &[]).1, "", "{file:?}");
    }
}
