//! What the generated `extern "C"` functions call. All their handling of raw memory is here.
//!
//! C's arrays are row-major and a tracker's are column-major, so each argument is first copied to
//! a staging array, which is part of the caller's memory.
#![allow(unsafe_code, reason = "C passes raw pointers")]

use core::ffi::{c_int, c_void};
use core::ptr;

use bytemuck::{Pod, Zeroable};
use znn_engine::contract::{Model, Packing};
use znn_engine::settings::Settings;
use znn_engine::status::StepError;
use znn_engine::track::Precision;

use super::{Inline, Solution, Tracker};

// The header that the compiler writes has the same codes.
const OK: c_int = 0;
/// A pointer was null.
pub const NULL_POINTER: c_int = -1;
const TOO_SMALL: c_int = -2;
const BAD_SETTINGS: c_int = -3;
const NOT_FINITE: c_int = -4;
const UNDEFINED: c_int = -5;
const BAD_TIME: c_int = -6;
const NOT_STARTED: c_int = -7;

fn code<T>(result: Result<T, StepError>) -> c_int {
    match result {
        Ok(_) => OK,
        Err(StepError::NotFinite { .. }) => NOT_FINITE,
        Err(StepError::TimeNotFinite | StepError::TimeNotIncreasing { .. }) => BAD_TIME,
        Err(StepError::NotStarted) => NOT_STARTED,
        Err(_) => UNDEFINED,
    }
}

/// The rows and columns of an array, and the real numbers in each entry.
pub type Shape = [usize; 3];

/// A row-major array of the caller's.
pub type Array<T> = (*const T, Shape);

/// For each number of a column-major array, its index in the row-major one.
#[inline(always)]
fn row_major([rows, columns, parts]: Shape) -> impl Iterator<Item = usize> {
    (0..rows * columns * parts).map(move |index| {
        let (entry, part) = (index / parts, index % parts);
        (entry % rows * columns + entry / rows) * parts + part
    })
}

/// Copies `arrays` to `staging`, column by column. `None` if one of them is null.
///
/// # Safety
///
/// Each array that is not null must be readable in its whole shape.
#[inline(always)]
unsafe fn stage<T: Copy, const K: usize>(
    mut staging: &mut [T],
    arrays: [Array<T>; K],
) -> Option<[&[T]; K]> {
    let mut staged: [&[T]; K] = [&[]; K];
    for (slot, (array, shape)) in staged.iter_mut().zip(arrays) {
        if array.is_null() {
            return None;
        }
        let place;
        (place, staging) = staging.split_at_mut(shape.iter().product());
        for (number, index) in place.iter_mut().zip(row_major(shape)) {
            // SAFETY: the index is inside the shape, which the caller vouches for.
            *number = unsafe { array.add(index).read_unaligned() };
        }
        *slot = place;
    }
    Some(staged)
}

/// What a C caller's pointer points to: a tracker, and room to stage `N` numbers.
pub struct Handle<M: Model<Real: Precision> + Zeroable + Copy, A: Pod, S, const N: usize>
where
    S: Solution<M::Real> + Zeroable + Copy,
{
    tracker: Tracker<Inline<M, A, S>>,
    staging: [M::Real; N],
}

impl<M: Model<Real: Precision> + Zeroable + Copy, A: Pod, S, const N: usize> Handle<M, A, S, N>
where
    S: Solution<M::Real> + Zeroable + Copy,
{
    /// The bytes that hold a handle wherever they start.
    pub const SIZE: usize = size_of::<Self>() + align_of::<Self>() - 1;

    /// Makes a handle at the first aligned address in `memory`. On failure `out` is null.
    ///
    /// # Safety
    ///
    /// Unless it is null, `memory` must be `size` writable bytes that nothing else is using.
    pub unsafe fn init(
        memory: *mut c_void,
        size: usize,
        settings: Settings,
        out: Option<&mut *mut Self>,
    ) -> c_int {
        let Some(out) = out else { return NULL_POINTER };
        *out = ptr::null_mut();
        if memory.is_null() {
            return NULL_POINTER;
        }
        if size < Self::SIZE {
            return TOO_SMALL;
        }
        let Ok(tuning) = Tracker::<Inline<M, A, S>>::tune(settings) else { return BAD_SETTINGS };
        let padding = memory.addr().wrapping_neg() % align_of::<Self>();
        // SAFETY: `SIZE` leaves room for the padding, after which the place is aligned. Both of
        // the handle's fields are written before it is borrowed, and zeros are numbers.
        let handle = unsafe {
            let place = memory.byte_add(padding).cast::<Self>();
            Tracker::<Inline<M, A, S>>::write(&mut *(&raw mut (*place).tracker).cast(), tuning);
            (&raw mut (*place).staging).write_bytes(0, 1);
            &mut *place
        };
        *out = handle;
        OK
    }

    /// Takes a sample, at the time `t` if there is one.
    ///
    /// # Safety
    ///
    /// Each array that is not null must be readable in its whole shape.
    #[inline]
    pub unsafe fn step<const K: usize>(
        &mut self,
        t: Option<f64>,
        inputs: [Array<M::Real>; K],
    ) -> c_int {
        // SAFETY: passed on to the caller.
        let Some(inputs) = (unsafe { stage(&mut self.staging, inputs) }) else {
            return NULL_POINTER;
        };
        code(self.tracker.step(t, || inputs))
    }

    /// Starts again from these unknowns.
    ///
    /// # Safety
    ///
    /// As for [`step`](Self::step).
    pub unsafe fn start_from<const K: usize>(&mut self, unknowns: [Array<M::Real>; K]) -> c_int {
        // SAFETY: passed on to the caller.
        let staged = unsafe { stage(&mut self.staging, unknowns) };
        staged.map(|unknowns| self.tracker.start_from(&unknowns)).map_or(NULL_POINTER, |()| OK)
    }

    /// Overwrites the parameter that starts at `offset`.
    ///
    /// # Safety
    ///
    /// As for [`step`](Self::step).
    pub unsafe fn set(&mut self, offset: usize, value: Array<M::Real>) -> c_int {
        // SAFETY: passed on to the caller.
        let staged = unsafe { stage(&mut self.staging, [value]) };
        staged.map(|[value]| self.tracker.set_params(offset, value)).map_or(NULL_POINTER, |()| OK)
    }

    /// Replaces the solution by the prediction for the time `t`.
    pub fn predict(&mut self, t: f64) -> c_int {
        code(self.tracker.predict(t))
    }

    /// Forgets the run.
    pub fn reset(&mut self) -> c_int {
        self.tracker.reset();
        OK
    }

    /// Writes the rate of the unknown that starts at `offset` in `z` to a row-major array.
    ///
    /// # Safety
    ///
    /// Unless it is null, `out` must be writable in the whole shape.
    pub unsafe fn copy_rate(
        &self,
        (offset, packing): (usize, Packing),
        out: *mut M::Real,
        shape: Shape,
    ) -> c_int {
        let rate = self.tracker.rate(offset, packing, [shape[0], shape[2]]);
        // SAFETY: passed on to the caller.
        unsafe { write_out((0..).map(rate), out, shape) }
    }

    /// The relative error that the status was judged on.
    pub fn estimated_error(&self) -> M::Real {
        self.tracker.estimated_error()
    }

    /// How many iterations the latest step took.
    pub fn iterations(&self) -> c_int {
        c_int::try_from(self.tracker.iterations()).unwrap_or(c_int::MAX)
    }

    /// The latest answer.
    pub fn solution(&self) -> &S {
        self.tracker.solution()
    }
}

/// Copies a column-major matrix to the caller's row-major array.
///
/// # Safety
///
/// Unless it is null, `out` must be writable in the whole shape.
#[inline]
pub unsafe fn copy_out<T: Copy>(matrix: &[T], out: *mut T, shape: Shape) -> c_int {
    // SAFETY: passed on to the caller.
    unsafe { write_out(matrix.iter().copied(), out, shape) }
}

/// The same for any `numbers`, on the same terms.
#[inline]
unsafe fn write_out<T>(numbers: impl Iterator<Item = T>, out: *mut T, shape: Shape) -> c_int {
    if out.is_null() {
        return NULL_POINTER;
    }
    for (index, number) in row_major(shape).zip(numbers) {
        // SAFETY: the index is inside the shape, which the caller vouches for.
        unsafe { out.add(index).write_unaligned(number) };
    }
    OK
}
