//! Calls an optimum in single precision as a C program would, by what `allocation.h` declares.
#![allow(unsafe_code, reason = "the functions are C's")]

use std::ffi::{c_int, c_void};
use std::ptr;

use znn_runtime::Status;

use super::follow;

include!("allocation.rs");

const ZNN_OK: c_int = 0;
const ZNN_NOT_FINITE: c_int = -4;
const ZNN_TRACKING: c_int = 1;
const ZNN_GAP: c_int = 2;

unsafe extern "C" {
    fn znn_Allocation_init(memory: *mut c_void, size: usize, tracker: *mut *mut c_void) -> c_int;
    fn znn_Allocation_set_price(tracker: *mut c_void, value: *const f32) -> c_int;
    fn znn_Allocation_set_pace(tracker: *mut c_void, value: f32) -> c_int;
    fn znn_Allocation_step(tracker: *mut c_void, demand: f32) -> c_int;
    fn znn_Allocation_get_x(tracker: *const c_void, out: *mut f32) -> c_int;
    fn znn_Allocation_get_multipliers(tracker: *const c_void, out: *mut f32) -> c_int;
    fn znn_Allocation_status(tracker: *const c_void) -> c_int;
}

/// The bytes that the header tells a program to reserve. They must always be enough.
fn promised_size() -> usize {
    let (_, rest) =
        include_str!("allocation.h").split_once("#define znn_Allocation_SIZE ").unwrap();
    rest.split_once('u').unwrap().0.parse().unwrap()
}

fn demand(t: f64) -> f64 {
    1.5 + 0.3 * t.cos()
}

/// The unknowns and the multipliers, from the KKT conditions with the bound active.
fn exact(t: f64) -> [f64; 5] {
    let reward = (0.5 * t).sin();
    let lambda = (reward - 8.0 * (demand(t) - 0.1)) / 5.0;
    [-lambda / 2.0, 0.1, (reward - lambda) / 8.0, lambda, -lambda - 0.4]
}

#[test]
fn an_optimum_in_the_memory_that_its_header_promised() {
    let (mut memory, mut tracker) = (vec![0_u8; promised_size()], ptr::null_mut());
    // SAFETY: `memory` outlives every call, and each array has the length that the header gives.
    unsafe {
        let code = znn_Allocation_init(memory.as_mut_ptr().cast(), memory.len(), &raw mut tracker);
        assert_eq!(code, ZNN_OK);
        assert_eq!(znn_Allocation_set_price(tracker, [1.0, 4.0, 16.0].as_ptr()), ZNN_OK);
        assert_eq!(znn_Allocation_set_pace(tracker, 0.5), ZNN_OK);
        follow(2e-4, |t, next| {
            let (mut found, exact) = ([0.0; 5], exact(next));
            assert_eq!(znn_Allocation_step(tracker, demand(t) as f32), ZNN_OK);
            assert_eq!(znn_Allocation_get_x(tracker, found.as_mut_ptr()), ZNN_OK);
            assert_eq!(znn_Allocation_get_multipliers(tracker, found[3..].as_mut_ptr()), ZNN_OK);
            let status = match znn_Allocation_status(tracker) {
                ZNN_TRACKING => Status::Tracking,
                _ => Status::Settling,
            };
            (status, [0, 1, 2, 3, 4].map(|k| (f64::from(found[k]) - exact[k]).abs()))
        });
        assert_eq!(znn_Allocation_step(tracker, f32::NAN), ZNN_NOT_FINITE);
        assert_eq!(znn_Allocation_status(tracker), ZNN_GAP);
    }
}
