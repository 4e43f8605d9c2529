//! The ways to follow a moving solution without znn.

mod afresh;
#[cfg(feature = "casadi")]
mod casadi;
mod dense;
mod extrapolate;
mod newton;
mod paper;
mod roster;
mod sylvester;

#[cfg(feature = "lapack")]
pub use libraries::openblas_kernels;
pub use roster::entries;
