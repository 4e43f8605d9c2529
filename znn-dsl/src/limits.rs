//! What the compiler refuses, so that no model can exhaust its time, stack or memory.
//!
//! The limits on the text itself are in [`syntax`](crate::syntax).

/// The most rows or columns of a matrix that is declared or built by a size.
pub const MAX_DIMENSION: usize = 1 << 16;

/// The most entries of any matrix.
pub const MAX_ENTRIES: usize = 1 << 22;

/// The deepest that expressions nest, once each `fn` is expanded.
pub const MAX_EXPANDED_DEPTH: usize = 200;

/// The most operations that a model may have, once each `fn` is expanded.
pub const MAX_OPERATIONS: usize = 100_000;

/// The most memory that a tracker may need, in bytes.
pub const MAX_TRACKER_BYTES: usize = 2 << 30;
