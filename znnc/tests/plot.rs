//! Pictures of runs, ordinary and not.

use znnc::plot::{Format, Plot};
use znnc::table::{Shape, Signal, Stamp};

fn plot(signal: Signal, rows: u32, row: impl Fn(u32) -> (f64, &'static str)) -> Plot {
    let mut values = vec![0.0; signal.width()];
    let mut plot = Plot::new("Run", &[signal]);
    for index in 0..rows {
        let (value, status) = row(index);
        values.fill(value);
        plot.add_row(Stamp::ZERO.plus(index.into()), &values, value.abs(), status);
    }
    plot
}

fn svg(plot: &Plot) -> String {
    String::from_utf8(plot.render(Format::Svg).unwrap()).unwrap()
}

fn has_text(svg: &str, text: &str) -> bool {
    svg.lines().any(|line| line == text)
}

#[test]
fn the_extension_chooses_the_format() {
    let formats = ["a.svg", "a.PNG", "a.pdf", "svg"].map(|name| Format::of(name.as_ref()).ok());
    assert_eq!(formats, [Some(Format::Svg), Some(Format::Png), None, None]);
}

#[test]
fn one_bad_row_in_a_long_run_is_marked() {
    let status = |row| if row == 123_457 { "lost" } else { "tracking" };
    let picture = svg(&plot(Signal::new("x", Shape::Column(3)), 200_000, |row| (1.0, status(row))));
    assert!(has_text(&picture, "x_2") && has_text(&picture, "lost") && !has_text(&picture, "gap"));
    assert_eq!(picture.matches("#FABEB9").count(), 3, "in the legend and in both panels");
    assert!(picture.len() < 200_000);
}

#[test]
fn a_large_signal_shows_some_entries_and_the_bounds_of_all() {
    let picture =
        svg(&plot(Signal::new("X", Shape::Matrix(100, 100)), 50, |row| (row.into(), "tracking")));
    assert!(["X_0_0", "X_99_99", "all 10000"].iter().all(|text| has_text(&picture, text)));
    assert_eq!(picture.matches("\nX_").count(), 9);
}

#[test]
fn names_stay_text() {
    let picture = svg(&plot(Signal::new("<b>&\u{1}λ", Shape::Scalar), 2, |_| (1.0, "tracking")));
    assert!(has_text(&picture, "&lt;b&gt;&amp;\u{fffd}λ") && !picture.contains("<b>"));
}

#[test]
fn a_jagged_curve_stays_inside_its_panel() {
    let jagged = plot(Signal::new("x", Shape::Scalar), 5000, |row| ((row % 2).into(), "tracking"));
    let file = std::io::Cursor::new(jagged.render(Format::Png).unwrap());
    let mut decoder = png::Decoder::new(file).read_info().unwrap();
    let mut blue_rows = 0;
    while let Some(row) = decoder.next_row().unwrap() {
        blue_rows += usize::from(row.data().chunks(3).any(|pixel| pixel == [0, 100, 180]));
    }
    // A panel is 420 high, and its margins leave 382 of that to the curve.
    assert!((380..400).contains(&blue_rows), "{blue_rows}");
}

#[test]
fn any_values_can_be_drawn() {
    for value in [0.0, 5e-324, 1e-299, 1.0, f64::MAX, f64::INFINITY, f64::NAN] {
        for rows in [0, 1, 4] {
            let sign = |row| if row == 2 { -1.0 } else { 1.0 };
            let plot =
                plot(Signal::new("x", Shape::Column(10)), rows, |row| (sign(row) * value, "gap"));
            let picture = svg(&plot);
            assert!(!picture.contains("NaN") && !picture.contains("inf"), "{value} in {rows} rows");
            if rows == 4 {
                assert!(plot.render(Format::Png).unwrap().starts_with(b"\x89PNG"));
            }
        }
    }
}
