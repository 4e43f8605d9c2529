//! Finding the values that an instruction reads.

use std::ops::Range;

use znn_engine::model::Call;
use znn_engine::number::{Real, Scalar};

use crate::graph::{Source, Type};

/// What holds a value, as an index: a `match` here would be most of the machine's time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bank(u32);

impl Bank {
    /// The machine's array, on either side of the instruction's result.
    pub const BEFORE: Self = Self(0);
    pub const AFTER: Self = Self(1);
    /// The routine's `out`, unless the result is there.
    pub const OUT: Self = Self(2);
    /// The inputs come after this many others.
    const FIXED: usize = 7;

    pub fn of(source: Source) -> Self {
        Self(match source {
            Source::Params => 6,
            Source::Z => 3,
            Source::Arg => 4,
            Source::Factors | Source::Weights => 5,
            Source::Input(index) => narrow(Self::FIXED + index),
        })
    }
}

/// Where a value is. It is kept small, as instructions compete with the data for the cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub bank: Bank,
    start: u32,
    len: u32,
}

impl Slot {
    pub fn new(bank: Bank, start: usize, ty: Type) -> Self {
        Self { bank, start: narrow(start), len: narrow(ty.reals()) }
    }

    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

fn narrow(count: usize) -> u32 {
    count.try_into().expect("the limits keep a model far smaller")
}

/// A value, with its type.
#[derive(Clone, Debug)]
pub(super) struct Operand {
    pub slot: Slot,
    pub ty: Type,
    /// The instruction that has it in `f64` too.
    pub precise: Option<usize>,
}

/// All that an instruction can read.
pub(super) struct Banks<'a, T> {
    fixed: [&'a [T]; Bank::FIXED],
    inputs: &'a [&'a [T]],
}

impl<'a, T: Real> Banks<'a, T> {
    #[inline(always)]
    pub fn new(call: &Call<'a, T>, [before, after, out]: [&'a [T]; 3]) -> Self {
        Self {
            fixed: [before, after, out, call.z, call.arg, call.aux, call.params],
            inputs: call.inputs,
        }
    }

    #[inline(always)]
    pub fn reals(&self, slot: Slot) -> &'a [T] {
        let index = slot.bank.0 as usize;
        let bank = self.fixed.get(index).unwrap_or_else(|| &self.inputs[index - Bank::FIXED]);
        &bank[slot.span()]
    }

    #[inline(always)]
    pub fn entries<S: Scalar<Real = T>>(&self, slot: Slot) -> &'a [S] {
        bytemuck::cast_slice(self.reals(slot))
    }
}
