//! Sizes as types, so that a kernel is compiled only in the forms that its size needs.
//!
//! Left to the optimiser, every form is inlined at every call before most are found to be dead.

use super::Shape;

/// The shape of a product, if that is known when the code is compiled.
pub trait KnownShape {
    /// The shape.
    const SHAPE: Option<Shape>;
}

/// The length of a vector, likewise.
pub(crate) trait KnownLen {
    const LEN: Option<usize>;
}

/// What is not known until the code runs.
#[derive(Debug)]
pub struct Unknown;

impl KnownShape for Unknown {
    const SHAPE: Option<Shape> = None;
}

impl KnownLen for Unknown {
    const LEN: Option<usize> = None;
}

/// This shape.
#[derive(Debug)]
pub struct Exactly<const ROWS: usize, const DEPTH: usize, const COLUMNS: usize>;

impl<const ROWS: usize, const DEPTH: usize, const COLUMNS: usize> KnownShape
    for Exactly<ROWS, DEPTH, COLUMNS>
{
    const SHAPE: Option<Shape> = Some([ROWS, DEPTH, COLUMNS]);
}

/// Declares a shape that follows from a [`KnownLen`].
macro_rules! derived_shape {
    ($name:ident($len:ident $(, $extra:ident)?) = $shape:expr) => {
        struct $name<N $(, const $extra: usize)?>(core::marker::PhantomData<N>);

        impl<N: $crate::kernel::KnownLen $(, const $extra: usize)?> $crate::kernel::KnownShape for $name<N $(, $extra)?> {
            const SHAPE: Option<$crate::kernel::Shape> = match N::LEN {
                Some($len) => Some($shape),
                None => None,
            };
        }
    };
}
pub(crate) use derived_shape;

/// In a constant: whether a condition holds of what is known, or else `true`, as it may.
macro_rules! may {
    ($known:expr, |$pattern:pat_param| $condition:expr) => {
        const {
            match $known {
                Some($pattern) => $condition,
                None => true,
            }
        }
    };
}
pub(crate) use may;
