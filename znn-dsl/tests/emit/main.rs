//! The generated code of two small models. The workspace's test `generated` builds and runs it.
//!
//! `INSTA_UPDATE=always cargo test -p znn-dsl --test emit` accepts a change, and `git diff` shows it.

use znn_dsl::source::Source;
use znn_dsl::{compile, emit};

const SYLVESTER: &str = "
    /// Follows the solution of a Sylvester equation.
    model Sylvester {
        input A, B, C: [2, 2];
        unknown X: [2, 2];
        A*X + X*B = C;
    }";

const PROJECTION: &str = "
    /// Follows the nearest point of a disc.
    model Projection {
        /// The point to be near.
        input p: [2];
        param radius = 1;
        unknown x: [2] from p;
        minimize norm(x - p)^2;
        x^T*x <= radius^2;
        output distance = norm(x - p);
        set precision = f32;
    }";

#[test]
fn the_output_is_as_saved() {
    for (file, text) in [("sylvester.rs", SYLVESTER), ("projection.rs", PROJECTION)] {
        let compiled = compile(&Source::new("m.znn", text)).unwrap();
        let code = emit::rust(&compiled, &emit::Options::default());
        // Only a binary snapshot is saved with no header, as a file that rustc can read.
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_binary_snapshot!(file, code.into_bytes());
        });
    }
}
