//! Step 2: symbolic differentiation, of whole matrices.
//!
//! There is one rule for each kind of node, which gives its change when its operands change. Every
//! derivative comes from those rules: in time, in the unknowns, and of second order. Gradients and
//! transposed Jacobians come from transposing the result, which is linear.
//!
//! A complex matrix counts as a real vector of its parts, so `conj` and `abs` need no special care.

mod jacobian;
mod tangent;
#[cfg(test)]
mod tests;
mod transpose;

pub use jacobian::{Jacobian, Motion};
pub(crate) use tangent::tangents;
pub(crate) use transpose::cotangents;
