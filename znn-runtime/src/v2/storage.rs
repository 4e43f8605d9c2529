//! Where a tracker's arrays live: in the tracker itself, or in one allocation.
#![allow(unsafe_code, reason = "a large block is made as zeros, in place")]

use core::mem::MaybeUninit;

use bytemuck::{Pod, Zeroable};
use znn_engine::contract::Model;
use znn_engine::track::Precision;

use super::Solution;

/// Everything in a tracker that grows with its model.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Block<M, A, S> {
    pub(super) memory: A,
    pub(super) model: M,
    pub(super) solution: S,
}

// SAFETY: each field is valid as zeros.
unsafe impl<M: Zeroable, A: Zeroable, S: Zeroable> Zeroable for Block<M, A, S> {}

/// The type of number that a storage's model works in.
pub(super) type Number<S> = <<S as Storage>::Model as Model>::Real;

/// The owner of a [`Block`].
pub trait Storage: Clone {
    /// The model's routines, and the values that they keep.
    type Model: Model<Real: Precision>;
    /// The tracker's array of numbers.
    type Memory: Pod;
    /// What a step returns.
    type Solution: Solution<Number<Self>>;

    /// Initialises `place` with a block of zeros, which does not pass through the stack.
    fn write_zeroed(place: &mut MaybeUninit<Self>);
    /// The block.
    fn block(&self) -> &Block<Self::Model, Self::Memory, Self::Solution>;
    /// The mutable form of [`block`](Self::block).
    fn block_mut(&mut self) -> &mut Block<Self::Model, Self::Memory, Self::Solution>;
}

macro_rules! impl_storage {
    ($owner:ident, |$place:ident| $write:expr) => {
        impl<M, A, S> Storage for $owner<M, A, S>
        where
            M: Model<Real: Precision> + Zeroable + Copy,
            A: Pod,
            S: Solution<M::Real> + Zeroable + Copy,
        {
            type Model = M;
            type Memory = A;
            type Solution = S;

            #[inline(always)]
            fn write_zeroed($place: &mut MaybeUninit<Self>) {
                $write
            }
            #[inline(always)]
            fn block(&self) -> &Block<M, A, S> {
                &self.0
            }
            #[inline(always)]
            fn block_mut(&mut self) -> &mut Block<M, A, S> {
                &mut self.0
            }
        }
    };
}

/// Holds a block in place.
#[derive(Clone)]
pub struct Inline<M, A, S>(Block<M, A, S>);

impl_storage!(Inline, |place| {
    // SAFETY: the place is ours to write, and holds only a block, which is valid as zeros.
    unsafe { place.as_mut_ptr().write_bytes(0, 1) }
});

/// Holds a block on the heap.
#[cfg(feature = "alloc")]
pub struct Boxed<M, A, S>(alloc::boxed::Box<Block<M, A, S>>);

#[cfg(feature = "alloc")]
impl_storage!(Boxed, |place| _ = place.write(Self(bytemuck::zeroed_box())));

#[cfg(feature = "alloc")]
impl<M: Zeroable + Copy, A: Pod, S: Zeroable + Copy> Clone for Boxed<M, A, S> {
    fn clone(&self) -> Self {
        // An assignment would pass the block through the stack in a debug build.
        let mut block = bytemuck::zeroed_box();
        core::slice::from_mut(&mut *block).copy_from_slice(core::slice::from_ref(&*self.0));
        Self(block)
    }
}

/// Stands for a tracker that is too large to hold in place.
#[cfg(not(feature = "alloc"))]
pub type Boxed<M, A, S> = ThisModelNeedsTheAllocFeatureOfZnnRuntime<M, A, S>;

/// It is no [`Storage`], so the compiler's error shows its name.
#[cfg(not(feature = "alloc"))]
#[derive(Clone)]
pub struct ThisModelNeedsTheAllocFeatureOfZnnRuntime<M, A, S>(core::marker::PhantomData<(M, A, S)>);
