//! Walking and rewriting the graph, without recursion.

use std::collections::{BinaryHeap, HashMap};

use super::{Graph, Id, Node};

impl Graph {
    /// The nodes that `roots` need, operands first.
    pub fn reachable(&self, roots: &[Id]) -> Vec<Id> {
        self.reachable_through(roots, |_| true)
    }

    /// The same, without the nodes that `enter` refuses or anything only they need.
    pub fn reachable_through(&self, roots: &[Id], mut enter: impl FnMut(Id) -> bool) -> Vec<Id> {
        // Going down by id meets all the uses of a node in a row.
        let (mut found, mut pending) = (Vec::new(), BinaryHeap::from(roots.to_vec()));
        while let Some(id) = pending.pop() {
            if found.last() != Some(&id) && enter(id) {
                found.push(id);
                pending.extend(&self[id].operands);
            }
        }
        found.reverse();
        found
    }

    /// How often each node that `roots` need is used.
    pub fn uses(&self, roots: &[Id]) -> HashMap<Id, usize> {
        let (mut uses, nodes) = (HashMap::new(), self.reachable(roots));
        for &id in nodes.iter().flat_map(|&id| &self[id].operands).chain(roots) {
            *uses.entry(id).or_default() += 1;
        }
        uses
    }

    /// Rebuilds `roots` from the leaves up. `rule` gets each old id, and its node with the new
    /// operands, and may give a replacement.
    pub(crate) fn rewrite(
        &mut self,
        roots: &[Id],
        rule: impl FnMut(&mut Self, Id, &Node) -> Option<Id>,
    ) -> Vec<Id> {
        self.rebuild(roots, &mut HashMap::new(), rule)
    }

    /// The same, where `new` has what some nodes become, and learns that of the others.
    fn rebuild(
        &mut self,
        roots: &[Id],
        new: &mut HashMap<Id, Id>,
        mut rule: impl FnMut(&mut Self, Id, &Node) -> Option<Id>,
    ) -> Vec<Id> {
        for id in self.reachable_through(roots, |id| !new.contains_key(&id)) {
            let operands = self[id].operands.iter().map(|operand| new[operand]).collect();
            let node = Node { op: self[id].op.clone(), operands, ty: self[id].ty };
            let rebuilt = match rule(self, id, &node) {
                Some(replacement) => replacement,
                None if node == self[id] => id,
                None => self.make(&node.op, &node.operands, node.ty),
            };
            new.insert(id, rebuilt);
        }
        roots.iter().map(|root| new[root]).collect()
    }

    /// `roots`, with each node of `old` replaced by its partner in `new`.
    pub(crate) fn substitute(&mut self, roots: &[Id], old: &[Id], new: &[Id]) -> Vec<Id> {
        let mut partners = old.iter().copied().zip(new.iter().copied()).collect();
        self.rebuild(roots, &mut partners, |_, _, _| None)
    }

    /// `root`, with each key of `partners` replaced by its value. It adds all that it rebuilds, so
    /// that a run of calls visits each node once.
    pub(crate) fn substitute_in_turn(&mut self, root: Id, partners: &mut HashMap<Id, Id>) -> Id {
        self.rebuild(&[root], partners, |_, _, _| None)[0]
    }
}
