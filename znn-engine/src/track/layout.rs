//! Where everything is in a tracker's memory.

use super::watch::WatchMemory;
use crate::correct::CorrectorMemory;
use crate::memory::{padded, regions};
use crate::model::Blueprint;
use crate::predict::PredictorMemory;
use crate::predict::look_ahead::FixedMemory;
use crate::predict::stride::StrideMemory;
use crate::solve::{RoughMemory, SolverMemory};

regions! {
    pub(super) struct Layout(blueprint: &Blueprint) {
        /// These come first, as a reset keeps them alone. Then comes what most samples need.
        params: padded(blueprint.params),
        stride: StrideMemory::len(blueprint.strided()),
        watch: WatchMemory::len(blueprint),
        /// A cruising step's residual and correction, and room for a copy of the residual.
e: padded(blueprint.rows),
step: padded(blueprint.columns),
spare: padded(blueprint.rows),
vectors: Vectors::len(blueprint),
        solver: SolverMemory::len(blueprint),
corrector: CorrectorMemory::len(blueprint),
        predictor: PredictorMemory::len(blueprint.columns, true),
        carried: PredictorMemory::len(blueprint.carried, false),
        fixed: FixedMemory::len(blueprint),
    }
}

regions! {
    pub(super) struct Vectors(blueprint: &Blueprint) {
        /// `z`, predicted for the next sample.
        prediction: blueprint.columns,
        report: blueprint.report,
        /// The carried inputs, predicted for the same time.
        carried: blueprint.carried,
        /// The same inputs as sampled, or their correction.
        carried_sample: blueprint.carried,
        /// `z` at the latest sample, or predicted for a time that the caller asked for.
        solution: blueprint.columns,
        /// A report before it is checked.
        draft: blueprint.report,
        /// The report for a time that the caller asked for.
        aside: blueprint.report,
        /// What a fixed formula adds to its history.
        push: blueprint.columns,
        spare: blueprint.columns,
        peaks: blueprint.unknowns.len(),
        credits: blueprint.unknowns.len(),
        /// The unknowns that the caller gives as a start, before they are packed.
        unpacked: blueprint.unpacked,
    }
}

/// The sizes of the main regions of a tracker's memory, which take some time to work out.
#[derive(Clone, Copy, Debug)]
pub struct Partition {
    layout: [usize; Layout::COUNT],
    pub(crate) solver: [usize; SolverMemory::COUNT],
    pub(crate) rough: [usize; RoughMemory::COUNT],
}

impl Partition {
    /// Those for `blueprint`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn of(blueprint: &Blueprint) -> Self {
        Self {
            layout: Layout::lens(blueprint),
            solver: SolverMemory::lens(blueprint),
            rough: RoughMemory::lens(blueprint),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn carve<T>(self, memory: &mut [T]) -> Layout<'_, T> {
        Layout::carve_whole(memory, self.layout)
    }
}

impl Blueprint<'_> {
    /// How many numbers a tracker of this model needs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn memory_len(&self) -> usize {
        Layout::len(self)
    }
}
