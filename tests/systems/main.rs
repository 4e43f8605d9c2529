//! The systems of the paper and others, each against an answer that was found another way.
//!
//! `cargo test --test systems -- --nocapture` prints the figures of `docs/gallery.md`.

mod catalogue;
mod degenerate;
mod direct;
mod examples;
mod flows;
mod fresh;
mod harness;
mod paper;
mod published;
mod solvers;
mod start_up;
