//! The first contract with generated code, as an adapter to the [current one](crate::v2).
//!
//! Users keep generated files for years, so nothing that this module names may be removed or change
//! its meaning. Such a file runs without its solver in single precision.

mod model;

use model::Adapter;

use crate::v2;
pub use crate::v2::{
    Outlook, Solution, Tracker, Zeroable, fill, look_ahead, reals, require, zeroed,
};

/// Holds a tracker's arrays in place.
pub type Inline<M, A, S> = v2::Inline<Adapter<M>, A, S>;

/// Holds them on the heap.
pub type Boxed<M, A, S> = v2::Boxed<Adapter<M>, A, S>;

/// What the generated `extern "C"` functions call.
pub mod c {
    pub use crate::v2::c::{NULL_POINTER, copy_out};

    /// What a C caller's pointer points to.
    pub type Handle<M, A, S, const N: usize> = crate::v2::c::Handle<super::Adapter<M>, A, S, N>;
}

/// What a model's routines are written in.
pub mod prelude {
    pub use super::model::{Blueprint, Input, Model, Rough, Routine, Series};
    pub use crate::v2::prelude::{
        Aligned, Call, Compact, Complex, Equation, Fallback, Isa, Pattern, Pencil, Problem,
        complexes, complexes_mut, copy, copy_entries, f, k, parts, zeroed,
    };
}
