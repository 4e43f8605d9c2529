//! Each mistake gives one message, at the user's own tokens.

#[test]
fn mistakes() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
