//! The parts of the `znnc` program. This is not a stable interface.
