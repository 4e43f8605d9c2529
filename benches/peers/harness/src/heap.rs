//! The allocator: it counts the bytes in use, and starts every matrix on a cache line.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static IN_USE: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct Heap;

#[global_allocator]
static HEAP: Heap = Heap;

/// Otherwise the speed of a vector kernel would depend on where `malloc` left its operands.
fn aligned(layout: Layout) -> Layout {
    if layout.size() < 512 { layout } else { layout.align_to(64).unwrap_or(layout) }
}

// SAFETY: blocks come from and return to `System` under the same layout, of the size asked for
// and at least the alignment.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        IN_USE.set(IN_USE.get() + layout.size() as isize);
        PEAK.set(PEAK.get().max(IN_USE.get()));
        // SAFETY: the caller promises a size above zero.
        unsafe { System.alloc(aligned(layout)) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        IN_USE.set(IN_USE.get() - layout.size() as isize);
        // SAFETY: the caller promises that `alloc` made this block for this layout.
        unsafe { System.dealloc(block, aligned(layout)) }
    }
}

/// The most bytes that `work` holds at once.
pub fn peak_of(work: impl FnOnce()) -> usize {
    let before = IN_USE.get();
    PEAK.set(before);
    work();
    PEAK.get().abs_diff(before)
}
