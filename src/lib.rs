//! The examples, cross-crate tests and benchmarks of znn.

/// The manual's Rust snippets, as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/tutorial.md")]
    struct Tutorial;
    #[doc = include_str!("../docs/rust.md")]
    struct Rust;
}
