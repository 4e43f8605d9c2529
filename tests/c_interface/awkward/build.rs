//! Compiles each model, with its functions for C.

fn main() -> Result<(), znn_dsl::BuildError> {
    znn_dsl::Build::new("names.znn").c_header("names.h").run()?;
    znn_dsl::Build::new("large.znn").c_header("large.h").run()
}
