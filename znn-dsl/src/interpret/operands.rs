//! Finding the values that an instruction reads.

use std::ops::Range;

use znn_engine::contract::Call;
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
    /// The routine's arguments come after this many others, and then the inputs.
    const OWN: usize = 3;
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// What a routine is given to read.
///
/// The caller writes it once, and it is read in place. A copy would load it in wider pieces than it
/// was just stored in, which stalls the processor.
pub(super) struct Given<'a, T> {
    arguments: [&'a [T]; Bank::FIXED - Bank::OWN],
    inputs: &'a [&'a [T]],
}

impl<'a, T> Given<'a, T> {
    #[inline(always)]
    pub fn new(call: &Call<'a, T>) -> Self {
        Self { arguments: [call.z, call.arg, call.aux, call.params], inputs: call.inputs }
    }
}

/// All that an instruction can read.
pub(super) struct Banks<'a, T> {
    pub own: [&'a [T]; Bank::OWN],
    pub given: &'a Given<'a, T>,
}

impl<'a, T: Real> Banks<'a, T> {
    #[inline(always)]
    pub fn reals(&self, slot: Slot) -> &'a [T] {
        let (index, Given { arguments, inputs }) = (slot.bank.0 as usize, self.given);
        let bank = self.own.get(index).or_else(|| arguments.get(index - Bank::OWN));
        &bank.unwrap_or_else(|| &inputs[index - Bank::FIXED])[slot.span()]
    }

    #[inline(always)]
    pub fn entries<S: Scalar<Real = T>>(&self, slot: Slot) -> &'a [S] {
        bytemuck::cast_slice(self.reals(slot))
    }
}
