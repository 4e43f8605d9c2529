//! The compiler's one intermediate form: a hash-consed graph whose nodes are whole matrices.
//!
//! Equal expressions are one node, so common subexpressions are free, and a node's operands always
//! have smaller ids. Passes therefore walk ids in order and never recurse, however deep a model is.

mod arithmetic;
mod arrange;
mod function;
mod matrix;
mod node;
mod polynomial;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::HashMap;
use std::ops::Index;

pub(crate) use arithmetic::is_power_of_two;
pub(crate) use arrange::offsets;
pub use function::{Binary, Unary};
pub(crate) use function::{with_binary, with_unary};
pub use node::{Addend, Depends, Factorisation, Id, Node, Number, Op, Source, Type};
pub use polynomial::Algebra;

/// What a square matrix is declared to equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mirror {
    /// Its transpose.
    Symmetric,
    /// Its conjugate transpose.
    Hermitian,
}

/// A set of matrix expressions. Its constructors simplify as they build, and expect operands
/// whose shapes fit.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    depends: Vec<Depends>,
    ids: HashMap<Node, Id>,
    mirrors: HashMap<Id, Mirror>,
}

impl Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Graph {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A node's type.
    pub fn ty(&self, id: Id) -> Type {
        self[id].ty
    }

    /// Whether a node depends on any of `what`.
    pub fn depends(&self, id: Id, what: Depends) -> bool {
        self.depends[id.index()].meets(what)
    }

    /// Adds a node as it is, unless it is there already.
    pub(crate) fn intern(&mut self, op: Op, operands: &[Id], ty: Type) -> Id {
        let node = Node { op, operands: operands.to_vec(), ty };
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = Id::new(self.nodes.len());
        let inherited = operands.iter().map(|operand| self.depends[operand.index()]);
        self.depends.push(inherited.fold(node.op.depends(), |all, more| all | more));
        self.nodes.push(node.clone());
        self.ids.insert(node, id);
        id
    }

    /// Builds any operation, through the constructor that simplifies it.
    pub(crate) fn make(&mut self, op: &Op, operands: &[Id], ty: Type) -> Id {
        match (op, operands) {
            (&Op::Map(function), &[a]) => self.map(function, a),
            (&Op::Zip(function), &[a, b]) => {
                let result = self.zip(function, a, b);
                self.fit(result, ty)
            }
            (Op::Product, &[a, b]) => self.product(a, b),
            (&Op::Gather(pattern), &[a]) => self.gather(pattern, a, ty.shape()),
            (&Op::Scatter(pattern), &[a]) => self.scatter(pattern, a, ty.shape()),
            (&Op::View(offset), &[a]) => self.view(a, offset, ty),
            (Op::Block(corners), _) => self.block(corners, operands, ty.shape()),
            (Op::Sum, &[a]) => self.sum(a),
            (Op::SquaredNorm, &[a]) => self.squared_norm(a),
            _ => self.intern(op.clone(), operands, ty),
        }
    }

    /// The numbers from `offset` on in one of a routine's arguments, as a matrix.
    pub(crate) fn read(&mut self, source: Source, offset: usize, ty: Type) -> Id {
        self.intern(Op::Read(source, offset), &[], ty)
    }

    /// Where the numbers after a node that reads an argument start.
    pub(crate) fn end_of(&self, read: Id) -> usize {
        let start = if let Op::Read(_, offset) = self[read].op { offset } else { 0 };
        start + self.ty(read).reals()
    }

    /// The time.
    pub(crate) fn time(&mut self) -> Id {
        self.intern(Op::Time, &[], Type::SCALAR)
    }

    /// Records what is known of a node beyond its expression.
    pub(crate) fn declare(&mut self, id: Id, mirror: Mirror) {
        self.mirrors.insert(id, mirror);
    }

    /// What has been declared of a node.
    pub fn mirror(&self, id: Id) -> Option<Mirror> {
        self.mirrors.get(&id).copied()
    }

    /// The operand, if `id` is `function` of something.
    pub fn as_map(&self, id: Id, function: Unary) -> Option<Id> {
        (self[id].op == Op::Map(function)).then(|| self[id].operands[0])
    }
}
