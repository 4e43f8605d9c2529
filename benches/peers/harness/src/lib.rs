//! The flows that every contender follows, and the reference by which its answers are judged.

pub mod arm;
mod cache;
mod contender;
mod data;
mod direct;
mod flow;
pub mod heap;
mod hindsight;
mod inputs;
mod log;
mod reference;
mod signal;
mod workload;

pub use contender::{Answer, Contender, Entry, Role, Setting};
pub use data::Data;
pub use flow::Flow;
pub use reference::Reference;
pub use workload::Workload;

/// The sampling gap of the synthetic flows in seconds, which is also znn's default.
pub const TAU: f64 = 0.02;

/// The number of equality constraints in the quadratic programme.
pub const CONSTRAINTS: usize = 3;
