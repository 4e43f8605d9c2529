//! The general case: the inverse of the whole Kronecker matrix, which the tracker forms itself.

use super::{Reusing, Store, Task};
use crate::graph::{Source, Type};

pub(in crate::plan) fn dense(task: &mut Task) -> Reusing {
    let types = task.graph.types(&task.jacobian.changes);
    let n = task.graph.reals(&task.jacobian.changes);
    let inverse = task.graph.read(Source::Factors, 0, Type::SCALAR.reshaped([n, n]));
    let unchecked = (Store::default(), task.graph.number(0.0));
    task.preconditioned("the inverse of the dense Kronecker matrix", unchecked, |g, b| {
        let b = g.stack(b);
        let x = g.product(inverse, b);
        g.unstack(x, &types)
    })
}
