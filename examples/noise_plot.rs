//! Draws the error of each way of predicting against the noise on the inputs.
//!
//! `cargo run --example noise_plot > docs/noise.svg`

use znn_dsl::source::Source;
use znn_engine::random::Random;
use znn_engine::track::Stamp;

const MODEL: &str = "model Linear { input A: [2, 2]; input b: [2]; unknown x: [2]; A*x = b; }";
const TAU: f64 = 0.02;
const SAMPLES: u32 = 2000;
const WARM_UP: u32 = 300;

/// Each curve's label, its formula, and its colour. Holding has no formula.
const CURVES: [(&str, Option<&str>, &str); 4] = [
    ("holding", None, "#777777"),
    ("4_5", Some("4_5"), "#d55e00"),
    ("adams5", Some("adams5"), "#009e73"),
    ("auto", Some("auto"), "#0072b2"),
];

/// `A` column by column, and then `b`.
fn inputs(t: f64) -> [f64; 6] {
    [3.0 + t.sin(), (0.7 * t).cos(), -t.cos(), 4.0 + (1.1 * t).sin(), 3.0 + t.cos(), 2.0 * t.sin()]
}

fn solve([a, c, b, d, p, q]: [f64; 6]) -> [f64; 2] {
    [d * p - b * q, a * q - c * p].map(|entry| entry / (a * d - b * c))
}

/// The RMS relative error, with uniform noise of the given standard deviation on every input.
fn error(formula: Option<&str>, noise: f64) -> f64 {
    let mut source = Source::new("linear.znn", MODEL);
    source.overrides.extend(formula.map(|name| format!("formula={name}")));
    let model = znn_dsl::compile(&source).expect("a valid model");
    let (mut run, mut random, mut total) = (model.simulate(), Random::new(1), 0.0);
    for k in 0..SAMPLES {
        let t = f64::from(k) * TAU;
        let sample = inputs(t).map(|entry| entry + noise * 3f64.sqrt() * random.signed::<f64>());
        run.step(Stamp::Next, &sample).expect("a finite sample");
        let (held, [x, y]) = (solve(sample), solve(inputs(t + TAU)));
        let answer = if formula.is_some() { run.prediction().values } else { &held };
        if k >= WARM_UP {
            total += ((answer[0] - x).hypot(answer[1] - y) / x.hypot(y)).powi(2);
        }
    }
    (total / f64::from(SAMPLES - WARM_UP)).sqrt()
}

fn main() {
    let across = |exponent: f64| 70.0 + (exponent + 14.0) * 45.0;
    let down = |exponent: f64| 20.0 - exponent * 28.0;
    let text = |x: f64, y: f64, anchor: &str, words: &str| {
        println!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#);
    };
    let line = |points: &[[f64; 2]], colour: &str, width: u8| {
        let points: Vec<_> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#);
        println!(r#"<polyline points="{}" {style}/>"#, points.join(" "));
    };

    let font = r#"font-family="sans-serif" font-size="13""#;
    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 410" {font}>"#);
    println!(r#"<rect width="640" height="410" fill="white"/>"#);
    for exponent in (1..=7).map(|k| f64::from(-2 * k)) {
        let (x, y) = (across(exponent), down(exponent + 2.0));
        line(&[[x, down(0.0)], [x, down(-12.0)]], "#dddddd", 1);
        line(&[[across(-14.0), y], [across(-2.0), y]], "#dddddd", 1);
        text(x, down(-12.0) + 20.0, "middle", &format!("1e{exponent}"));
        text(across(-14.0) - 6.0, y + 4.0, "end", &format!("1e{}", exponent + 2.0));
    }
    text(across(-8.0), 400.0, "middle", "noise on each input (standard deviation)");
    println!(r#"<text transform="translate(16 188) rotate(-90)" text-anchor="middle">"#);
    println!("RMS relative error</text>");
    for (place, (label, formula, colour)) in (0..).zip(CURVES) {
        let point = |k: i32| [across(k.into()), down(error(formula, 10f64.powi(k)).log10())];
        line(&(-14..=-2).map(point).collect::<Vec<_>>(), colour, 2);
        let y = 270.0 + 20.0 * f64::from(place);
        line(&[[525.0, y], [550.0, y]], colour, 2);
        text(556.0, y + 4.0, "start", label);
    }
    println!("</svg>");
}
