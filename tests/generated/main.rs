//! Generated code: that it builds anywhere, keeps its promises, and agrees with the interpreter.
//!
//! `snapshots` runs the code that `znn-dsl`'s test `emit` holds. After a change to the output:
//!
//! ```text
//! INSTA_UPDATE=always cargo test -p znn-dsl --test emit
//! ```

#[macro_use]
mod both;
mod answers;
mod interface;
mod large;
mod names;
mod released;
mod snapshots;
mod stable;
mod statuses;
