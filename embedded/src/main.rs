//! Follows a matrix square root with no standard library and no allocator, and exits with success
//! only if the predictions were right. See `docs/embedded.md`.
#![no_std]
#![no_main]

#[cfg(all(target_os = "none", target_arch = "arm"))]
mod cortex_m4;
mod flight;
#[cfg(not(all(target_os = "none", target_arch = "arm")))]
mod linux;
