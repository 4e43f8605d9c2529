//! The flows that every contender follows, their reference answers, and the stopwatch.

pub mod arm;
mod contender;
mod flow;
mod heap;
mod measure;
mod reference;
mod signal;
mod workload;

pub use contender::{Answer, Contender, Entry, Role};
pub use flow::Flow;
pub use measure::{Measurement, measure, spin};
pub use workload::Workload;

/// The sampling gap in seconds, which is also znn's default.
pub const TAU: f64 = 0.02;

/// The relative error that every contender must stay under.
pub const TOLERANCE: f64 = 1e-7;

/// The number of equality constraints in the quadratic programme.
pub const CONSTRAINTS: usize = 3;
