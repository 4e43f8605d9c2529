//! The macro in crates of their own, outside the workspace.

#[test]
fn a_sound_crate_runs_and_each_mistake_gives_one_message_at_its_tokens() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/pass/*.rs");
    cases.compile_fail("tests/ui/*.rs");
}
