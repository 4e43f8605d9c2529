//! Matrix arithmetic on column-major slices, shared by generated code and the interpreter.
//!
//! Generated code gives a product its shape as a type, and the other kernels their sizes as
//! literals, so small ones unroll; large ones go to out-of-line versions that pick their instruction
//! set. No kernel allocates: scratch memory is borrowed, and a numerical failure is a non-finite
//! result.

mod blend;
mod cholesky;
mod eigen;
mod entrywise;
mod follow;
pub mod function;
mod gaps;
mod inverse;
mod known;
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
pub(crate) use blend::blend;
pub use cholesky::cholesky;
pub(crate) use cholesky::factor_cholesky;
pub use eigen::{eigen_scratch, eigenbasis, eigenpairs};
pub(crate) use entrywise::add_and_copy;
pub use entrywise::{
    copy_fresh, fill, map, narrow, place, random, scale_columns, zip, zip_columns,
};
pub use follow::LARGEST_FOLLOWED;
pub(crate) use follow::{Follower, padded_rows};
pub use gaps::{divide_by_gaps, least_gap};
pub use inverse::{determinant, inverse, inverse_scratch};
pub use known::{Exactly, KnownShape, Unknown};
pub(crate) use known::{KnownLen, derived_shape, may};

pub use product::{Product, Shape, product};
pub use pseudo_inverse::{pseudo_inverse, pseudo_inverse_scratch};
pub use rearrange::{Pattern, gather, scatter};
pub(crate) use sparse::KnownPlaces;
pub use sparse::{LEAST_SPARSE, NOWHERE};
pub use spectral::{Pencil, spectral_divide, spectral_reciprocals};
pub use vector::{set_identity, sum, sum_of_squares};
