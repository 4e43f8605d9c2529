//! The examples, cross-crate tests and benchmarks of znn.
