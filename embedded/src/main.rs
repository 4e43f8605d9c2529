//! Follows a matrix square root with no standard library and no allocator, and exits with success
//! only if the predictions were right. See `docs/embedded.md`.
#![no_std]
#![no_main]

#[cfg(target_os = "none")]
mod cortex_m4;
mod flight;
#[cfg(not(target_os = "none"))]
mod linux;
