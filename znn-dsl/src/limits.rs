//! What the compiler refuses, so that no model can exhaust its time, stack or memory.
//!
//! The limits on the text itself are in [`syntax`](crate::syntax).

/// The most rows or columns of a matrix that is declared or built by a size.
pub const MAX_DIMENSION: usize = 1 << 16;

/// The most entries of any matrix.
pub const MAX_ENTRIES: usize = 1 << 22;

/// The most real numbers in all the inputs, parameters, unknowns, outputs and relations together.
pub const MAX_TOTAL_REALS: usize = 1 << 25;

/// The most inputs, and likewise parameters, unknowns, outputs, equations and inequalities.
pub const MAX_DECLARATIONS: usize = 1000;

/// The most characters in a name.
pub const MAX_NAME: usize = 200;

/// The most errors that are reported. Nobody reads more, and each costs a pass over the text.
pub const MAX_ERRORS: usize = 50;

/// The deepest that expressions nest, once each `fn` is expanded.
pub const MAX_EXPANDED_DEPTH: usize = 200;

/// The most operations that a model may have, once each `fn` is expanded.
pub const MAX_OPERATIONS: usize = 100_000;

/// The most operations of a model together with its Jacobian. Planning makes several times as many.
pub const MAX_DERIVED_OPERATIONS: usize = 250_000;

/// The most memory that a tracker may need, in bytes.
pub const MAX_TRACKER_BYTES: usize = 2 << 30;

/// In a graph of more nodes than this, the rewrites that multiply nodes for speed are not made.
pub const LARGE_GRAPH: usize = 200_000;

/// The most bytes of code that the macro hands to rustc, which takes far longer over them.
pub const MAX_MACRO_OUTPUT: usize = 8 << 20;
