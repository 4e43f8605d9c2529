//! Calls into Fortran 77.

/// Calls a routine that takes every argument by address, then the length of each string.
///
/// The string arguments, one letter each, come first and in brackets. The caller vouches that the
/// others have the types and lengths that the routine documents.
#[macro_export]
macro_rules! fortran {
    ($routine:ident([$($letter:expr),*] $(, $argument:expr)* $(,)?)) => {{
        unsafe extern "C" {
            fn $routine(
                $(_: $crate::fortran!(@type *const u8, $letter),)*
                $(_: $crate::fortran!(@type *const (), $argument),)*
                $(_: $crate::fortran!(@type usize, $letter),)*
            );
        }
        $routine($(&$letter,)* $($argument as *const _ as *const (),)* $(size_of_val(&$letter),)*)
    }};
    (@type $type:ty, $_:expr) => { $type };
}
