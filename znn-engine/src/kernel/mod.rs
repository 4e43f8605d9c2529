//! Matrix arithmetic on column-major slices, shared by generated code and the interpreter.
//!
//! Generated code gives a product its shape as a type, and the other kernels their sizes as
//! literals, so small ones unroll; large ones go to out-of-line versions that pick their instruction
//! set. No kernel allocates: scratch memory is borrowed, and a numerical failure is a non-finite
//! result.

mod cholesky;
mod eigen;
mod entrywise;
pub mod function;
mod gaps;
mod inverse;
mod known;
mod newton_schulz;
mod one_column;
mod opaque;
mod packed;
pub(crate) mod precompiled;
mod product;
mod pseudo_inverse;
mod rearrange;
pub(crate) mod reflector;
mod sparse;
mod spectral;
#[cfg(test)]
mod tests;
mod three;
mod tile;
mod trigonometry;
pub mod vector;

pub use crate::memory::Aligned;
pub use cholesky::cholesky;
pub(crate) use cholesky::factor_cholesky;
pub use eigen::{eigen_scratch, eigenbasis, eigenpairs};
pub use entrywise::{
    copy_fresh, fill, map, narrow, place, random, scale_columns, zip, zip_columns,
};
pub use gaps::{divide_by_gaps, least_gap};
pub use inverse::{determinant, inverse, inverse_scratch};
pub use known::{Exactly, KnownShape, Unknown};
pub(crate) use known::{KnownLen, may};
pub use newton_schulz::LARGEST_NEWTON_SCHULZ;
pub(crate) use newton_schulz::{NewtonSchulz, padded_rows};

pub use product::{Product, Shape, product};
pub use pseudo_inverse::{pseudo_inverse, pseudo_inverse_scratch};
pub use rearrange::{Pattern, gather, scatter};
pub(crate) use sparse::KnownPlaces;
pub use sparse::{LEAST_SPARSE, NOWHERE};
pub use spectral::{Pencil, spectral_divide, spectral_reciprocals};
pub use vector::{set_identity, sum, sum_of_squares};
