//! Hiding from the compiler where a slice comes from, at no cost when the code runs.
//!
//! Where it can see that, it keeps small matrices in registers and shuffles them there, which takes
//! longer than reading them again. It also folds a loop's pointers into one index, which costs a large
//! product more instructions than moving each of them on.
#![allow(unsafe_code, reason = "an empty piece of assembly")]

/// `values`, to be read from memory.
#[inline(always)]
pub(super) fn opaque<T>(values: &[T]) -> &[T] {
    // SAFETY: the pointer is that of `values`.
    unsafe { core::slice::from_raw_parts(hide(values.as_ptr().cast_mut()), values.len()) }
}

/// `values`, to be written apart from their neighbours.
#[inline(always)]
pub(super) fn opaque_mut<T>(values: &mut [T]) -> &mut [T] {
    // SAFETY: the pointer is that of `values`.
    unsafe { core::slice::from_raw_parts_mut(hide(values.as_mut_ptr()), values.len()) }
}

/// `pointer`, as if it had nothing to do with any other.
#[inline(always)]
pub(super) fn hide<T>(pointer: *mut T) -> *mut T {
    if cfg!(target_arch = "x86_64") {
        core::ptr::with_exposed_provenance_mut(opaque_index(pointer.expose_provenance()))
    } else {
        pointer
    }
}

/// `index`, as if it had nothing to do with any other.
#[inline(always)]
pub(super) fn opaque_index(index: usize) -> usize {
    #[cfg(target_arch = "x86_64")]
    let index = {
        let mut index = index;
        // SAFETY: there is no instruction.
        unsafe {
            core::arch::asm!("/* {0} */", inout(reg) index, options(nomem, nostack, preserves_flags));
        }
        index
    };
    index
}
