//! Vectors that are one register, and whose operations are intrinsics.

/// Declares such a vector. `$fma(a, b, c)` is `a*b + c`.
///
/// Its methods are safe to call, so the type must be out of reach on a processor that lacks the
/// instructions.
macro_rules! vector {
    ($name:ident($register:ty) of $real:ty: $splat:ident $add:ident $sub:ident $mul:ident $div:ident $fma:expr, swap = $swap:expr, total = $total:expr) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);

        // SAFETY: a transparent wrapper of floats, for which all bits zero is a value.
        unsafe impl bytemuck::Zeroable for $name {}
        // SAFETY: as above; it has no padding, and every bit pattern is a value.
        unsafe impl bytemuck::Pod for $name {}

        impl Lanes<$real> for $name {
            vector!(@method splat(value: $real) = $splat(value));
            vector!(@method plus(self, other) = $add(self.0, other.0));
            vector!(@method minus(self, other) = $sub(self.0, other.0));
            vector!(@method times(self, other) = $mul(self.0, other.0));
            vector!(@method over(self, other) = $div(self.0, other.0));
            vector!(@method times_plus(self, factor, addend) = $fma(self.0, factor.0, addend.0));
            vector!(@method swap_pairs(self) = $swap(self.0));

            #[inline(always)]
            fn total(self) -> $real {
                // SAFETY: as for the other methods.
                unsafe { $total(self.0) }
            }
        }
    };
    (@method $method:ident($value:ident: $real:ty) = $body:expr) => {
        vector!(@function $method($value: $real) = $body);
    };
    (@method $method:ident($this:ident $(, $argument:ident)*) = $body:expr) => {
        vector!(@function $method($this $(, $argument: Self)*) = $body);
    };
    (@function $method:ident($($signature:tt)*) = $body:expr) => {
        #[inline(always)]
        #[allow(unused_unsafe, reason = "a single lane needs no instruction to swap")]
        fn $method($($signature)*) -> Self {
            // SAFETY: the macro's user sees to it that the processor has the instructions.
            Self(unsafe { $body })
        }
    };
}
pub(super) use vector;
