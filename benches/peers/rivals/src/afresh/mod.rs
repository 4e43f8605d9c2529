//! Solving every sample from nothing.

mod direct;
mod kkt;
mod riccati;
#[cfg(feature = "slicot")]
pub mod slicot;
mod sqrt;

pub use direct::{Eigen, Inverse, Linear, Product, Sylvester};
pub use kkt::{Kkt, RangeSpace};
pub use riccati::Doubling;
pub use sqrt::DenmanBeavers;
