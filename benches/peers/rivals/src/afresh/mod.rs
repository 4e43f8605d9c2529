//! Solving every sample from nothing.

mod arm;
mod direct;
mod kkt;
mod riccati;
#[cfg(feature = "slicot")]
pub mod slicot;
mod sqrt;

pub use arm::Arm;
pub use direct::{Eigen, Inverse, Linear, Product, Sylvester};
pub use kkt::{Kkt, RangeSpace, qp_inputs};
pub use riccati::Doubling;
pub use sqrt::DenmanBeavers;
