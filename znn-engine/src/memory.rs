//! Carving a tracker's one array of numbers into named regions.
//!
//! With a constant blueprint every offset is a constant, and the carving costs nothing.

/// Regions start at multiples of this many numbers, which keeps vectors within cache lines.
pub(crate) const ALIGNMENT: usize = 8;

/// A local array whose vectors cannot straddle two pages. Where one does, which depends on where the
/// stack happens to be, each store to it takes tens of cycles.
#[derive(Debug)]
#[repr(align(64))]
pub struct Aligned<A>(pub A);

/// The room that a region of `len` numbers takes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn padded(len: usize) -> usize {
    // `next_multiple_of` would branch where `len` is not a constant.
    (len + ALIGNMENT - 1) & !(ALIGNMENT - 1)
}

/// The room for one of several vectors that are read side by side. Long ones are kept from being a
/// power of two apart, which would have them compete for the same lines of a cache.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn stride(len: usize) -> usize {
    padded(len) | only_if(len > 64, ALIGNMENT)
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

            /// A copy to hand to a function that is not inlined. The original then stays out of
            /// memory, and its lengths stay constants.
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(dead_code, reason = "only some regions are lent")]
            $visibility fn reborrow(&mut self) -> $name<'_, T> {
                $name { $($field: self.$field,)* }
            }
        }
    };
}
pub(crate) use regions;
