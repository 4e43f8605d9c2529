//! Huge, deep and scrambled texts are parsed or refused, and their errors can be shown.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use znn_dsl::diagnostic::Diagnostic;
use znn_dsl::source::{Origin, Source, Span};
use znn_dsl::syntax::{MAX_DEPTH, MAX_SOURCE_BYTES, parse, parse_override};

use crate::model;

#[test]
fn nesting_stops_at_the_limit_within_a_small_stack() {
    let wrappers = [
        ("(", ")"),
        ("f(", ")"),
        ("[", "]"),
        ("x[", "]"),
        ("-", ""),
        ("2^", ""),
        ("", "'"),
        ("", "[0]"),
        ("(", "+1)"),
    ];
    let check = move || {
        for (before, after) in wrappers {
            let nest = |depth| {
                parse(&model(&format!("0 = {}x{};", before.repeat(depth), after.repeat(depth))))
            };
            assert!(nest(MAX_DEPTH).is_ok(), "{before}x{after}");
            for depth in [MAX_DEPTH + 1, 20_000] {
                assert!(nest(depth).unwrap_err()[0].message.contains("nested more than"));
            }
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn too_small_a_stack_is_an_error() {
    let deep = model(&format!("0 = {}x{};", "[".repeat(MAX_DEPTH), "]".repeat(MAX_DEPTH)));
    let thread = std::thread::Builder::new().stack_size(64 << 10);
    let errors = thread.spawn(move || parse(&deep).unwrap_err()).unwrap().join().unwrap();
    assert!(errors[0].message.starts_with("the parser gave up"), "{errors:?}");
}

#[test]
fn long_sums_and_nested_comments_have_no_depth() {
    let comment = "/*".repeat(20_000) + &" */".repeat(20_000);
    assert!(parse(&model(&format!("0 = x{} {comment};", " + 2*x".repeat(20_000)))).is_ok());
}

#[test]
fn a_mistake_deep_in_brackets_is_found_without_backtracking() {
    let text = format!("0 = {}1 +{};", "f([".repeat(MAX_DEPTH / 2), "])".repeat(MAX_DEPTH / 2));
    let errors = parse(&model(&text)).unwrap_err();
    assert_eq!(errors[0].message, "expected an expression after `+`, found `]`");
}

#[test]
fn size_stops_at_the_limit() {
    let padded =
        |bytes: usize| Source::new("m.znn", "model M {}".to_owned() + &" ".repeat(bytes - 10));
    assert!(parse(&padded(MAX_SOURCE_BYTES)).is_ok());
    let errors = parse(&padded(MAX_SOURCE_BYTES + 1)).unwrap_err();
    assert_eq!(errors[0].message, "a model may be at most 1 MiB long");
}

#[test]
fn a_huge_line_is_shown_in_part() {
    let (terms, name) = ("θ + ".repeat(10_000), "ω".repeat(10_000));
    let source = model(&format!("0 = {terms}x {name} + {terms}x;"));
    let shown = parse(&source).unwrap_err()[0].render(&source, false);
    assert!(shown.contains("m.znn:2:40007") && shown.len() < 1000, "{shown}");
}

/// Up to `most` pieces of models, right and wrong, in any order.
fn scrambled(most: usize) -> impl Strategy<Value = String> {
    const PIECES: &str = "model|input|unknown|let|fn|set|minimize|with|decay|from|lower|x|T|θ|速|1|.5|2i|4_5|\
        (x)|[1]|()|(|)|[|]|;|;|,|:|=|=|<=|+|-|*|/|^|'|.|..| | | |\n|\r|\t|/*|*/|///|\u{301}|\u{85}|\u{1B}|\u{202E}";
    let piece = prop::sample::select(PIECES.split('|').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..most).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_error_has_a_place(text in scrambled(10)) {
        let bare = Source { overrides: vec![format!("a={text}")], ..Source::new("m.znn", &text) };
        let wrapped = model(&text);
        let errors = [
            (&bare, parse_override(&bare, 0).err()),
            (&bare, parse(&bare).err().and_then(|mut errors| errors.pop())),
            (&wrapped, parse(&wrapped).err().and_then(|mut errors| errors.pop())),
        ];
        for (source, error) in errors {
            let Some(error) = error else { continue };
            let Span { origin, start, end } = error.span;
            prop_assert!(source.text_of(origin).get(start..end).is_some());
            prop_assert!(error.render(source, false).contains(source.name_of(origin)));
        }
    }

    #[test]
    fn any_span_is_rendered_without_control_characters(
        text in scrambled(400),
        one_line: bool,
        offsets in prop::array::uniform4(0..900_usize),
    ) {
        let text = if one_line { text.replace(['\n', '\r'], "") } else { text };
        let span = |start, end| Span { origin: Origin::Model, start, end };
        let error = Diagnostic::error(span(offsets[0], offsets[1]), "wrong").label(span(offsets[2], offsets[3]), "here");
        let shown = error.render(&Source::new("m.znn", text), false);
        prop_assert!(!shown.contains(|character: char| character.is_control() && character != '\n'));
    }
}
