//! Carving a tracker's one array of numbers into named regions.
//!
//! With a constant blueprint every offset is a constant, and the carving costs nothing.

/// Regions start at multiples of this many numbers, which keeps vectors within cache lines.
const ALIGNMENT: usize = 8;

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

        #[allow(dead_code, reason = "not every struct is carved in both ways")]
        impl $name<'_, ()> {
            $visibility const COUNT: usize = [$(stringify!($field)),*].len();

            #[cfg_attr(not(debug_assertions), inline(always))]
            $visibility const fn len($($argument: $type),*) -> usize {
                0 $(+ $crate::memory::padded($len))*
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            $visibility const fn lens($($argument: $type),*) -> [usize; $name::COUNT] {
                [$($len),*]
            }
        }

        #[allow(dead_code, reason = "as above")]
        impl<'a, T> $name<'a, T> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            $visibility fn carve(memory: &'a mut [T], $($argument: $type),*) -> Self {
                Self::carve_to(memory, $name::lens($($argument),*))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            $visibility fn carve_to(mut memory: &'a mut [T], [$($field),*]: [usize; $name::COUNT]) -> Self {
                Self { $($field: $crate::memory::take(&mut memory, $field),)* }
            }

            /// The same for lengths that are padded already.
            #[cfg_attr(not(debug_assertions), inline(always))]
            $visibility fn carve_whole(mut memory: &'a mut [T], [$($field),*]: [usize; $name::COUNT]) -> Self {
                Self { $($field: memory.split_off_mut(..$field).expect("room for each region"),)* }
            }
        }
    };
}
pub(crate) use regions;
