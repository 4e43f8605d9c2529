//! Compiles the model, with its functions for C and their header.

fn main() -> Result<(), znn_dsl::BuildError> {
    let header = concat!(env!("CARGO_MANIFEST_DIR"), "/include/arm.h");
    znn_dsl::Build::new("arm.znn").c_header(header).run()
}
