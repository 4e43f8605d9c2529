//! Carving a tracker's one array of numbers into named regions.
//!
//! With a constant blueprint every offset is a constant, and the carving costs nothing.

/// Regions start at multiples of this many numbers, which keeps vectors within cache lines.
const ALIGNMENT: usize = 8;

/// A local array whose vectors cannot straddle two pages. Where one does, which depends on where the
/// stack happens to be, each store to it takes tens of cycles.
#[repr(align(32))]
pub(crate) struct Aligned<A>(pub A);

/// The room that a region of `len` numbers takes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn padded(len: usize) -> usize {
    len.next_multiple_of(ALIGNMENT)
}

/// `len` if `needed`, and otherwise nothing.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn only_if(needed: bool, len: usize) -> usize {
    if needed { len } else { 0 }
}

/// Splits a region off the front of `memory`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn take<'a, T>(memory: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    let (region, rest) = core::mem::take(memory).split_at_mut(padded(len));
    *memory = rest;
    &mut region[..len]
}

/// Declares a struct of regions, each with its length, so that the total and the carving agree.
macro_rules! regions {
    (
        $(#[$doc:meta])*
        $visibility:vis struct $name:ident($($argument:ident: $type:ty),*) {
            $($(#[$field_doc:meta])* $field:ident: $len:expr,)*
        }
    ) => {
        $(#[$doc])*
        $visibility struct $name<'a, T> {
            $($(#[$field_doc])* $visibility $field: &'a mut [T],)*
        }

        impl $name<'_, ()> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            $visibility const fn len($($argument: $type),*) -> usize {
                0 $(+ $crate::memory::padded($len))*
            }
        }

        impl<'a, T> $name<'a, T> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            $visibility fn carve(mut memory: &'a mut [T], $($argument: $type),*) -> Self {
                Self { $($field: $crate::memory::take(&mut memory, $len),)* }
            }
        }
    };
}
pub(crate) use regions;
