//! The `znn_model!` macro.
