//! From expressions to straight-line programs: what is computed, in what order, and where it lives.
//!
//! Nothing here changes a value beyond rounding.

mod fuse;
mod normalise;
mod order;
mod schedule;
mod storage;
mod streamline;
mod unroll;

pub(crate) use order::order_products;
pub(crate) use schedule::schedule;
pub use schedule::{Definition, Location, Place, Program, Schedule, Step};

use crate::graph::{Graph, Id};

/// Rewrites `roots` into the forms that run fastest.
pub(crate) fn optimise(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    let normalised = normalise::normalise(graph, roots);
    let unrolled = unroll::unroll(graph, &normalised);
    let streamlined = streamline::streamline(graph, &unrolled);
    fuse::fuse(graph, &streamlined)
}
