//! The ways to follow a moving solution without znn.

mod afresh;
#[cfg(feature = "casadi")]
mod casadi;
mod chord;
mod dense;
mod newton;
mod paper;
mod roster;
mod sylvester;
mod tuning;

#[cfg(feature = "lapack")]
pub use libraries::openblas_kernels;
pub use roster::entries;
