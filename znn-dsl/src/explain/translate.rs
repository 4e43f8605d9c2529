//! From nodes to trees.
//!
//! A node is printed where it is used only if it is used once or is short. Any other gets a name,
//! and so does one that has grown long, which keeps the output linear and every tree shallow.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;
use std::ops::Add;

use num_complex::Complex64;
use znn_engine::kernel::Pattern;

use super::document::Formula;
use super::equations::Equations;
use super::expr::{Expr, Kind};
use super::names::Names;
use crate::graph::{Algebra, Binary, Factorisation, Id, Mirror, Op, Type, Unary};

/// The widest tree that is repeated, that is multiplied out, and that goes without a name.
const WIDEST_REPEATED: usize = 32;
const WIDEST_EXPANDED: usize = 80;
const WIDEST_UNNAMED: usize = 300;

/// The trees of some equations' roots, and the definitions that they rely on.
pub(super) struct Trees {
    trees: HashMap<Id, Expr>,
    /// Those that have not been shown yet, by name.
    definitions: HashMap<String, (Id, Expr)>,
}

impl Trees {
    pub fn new(equations: &Equations, names: &mut Names) -> Self {
        let (graph, roots) = (&equations.graph, equations.roots());
        let (mut trees, mut definitions) = (HashMap::<Id, Expr>::new(), HashMap::new());
        let (mut uses, mut algebra) = (graph.uses(&roots), Algebra::new(graph));
        let mut named: HashMap<Id, String> = HashMap::new();
        for id in graph.reachable(&roots) {
            let mut take = |operand: &Id| {
                let left = uses.entry(*operand).and_modify(|uses| *uses -= 1).or_default();
                if *left == 0 { trees.remove(operand) } else { trees.get(operand).cloned() }
            };
            let operands = graph[id].operands.iter().filter_map(&mut take).collect();
            let mut tree = match equations.symbols.get(&id) {
                Some(name) => Expr::name(name, graph.ty(id), graph.mirror(id)),
                None => tree(equations, id, operands),
            };
            let is_root = || roots.contains(&id);
            let long = (tree.width > WIDEST_REPEATED && uses[&id] > 1)
                || (tree.width > WIDEST_UNNAMED && !is_root());
            let rate = equations.rates.get(&id).and_then(|(of, rate)| Some((named.get(of)?, rate)));
            let name = match (equations.lets.get(&id), rate) {
                _ if matches!(tree.kind, Kind::Name(..)) || tree.as_number().is_some() => None,
                (Some(name), _) => Some(name.clone()),
                (None, Some((of, &rate))) => Some(names.rate(of, rate)),
                (None, None) => long.then(|| names.helper()),
            };
            if let Some(name) = name {
                let mirrors = [Mirror::Symmetric, Mirror::Hermitian].into_iter();
                let mirror = mirrors.filter(|_| !tree.ty.is_scalar()).find(|&m| algebra.is(id, m));
                let reference = Expr::name(&name, tree.ty, mirror);
                definitions.insert(name.clone(), (id, std::mem::replace(&mut tree, reference)));
                named.insert(id, name);
            }
            trees.insert(id, tree);
        }
        Self { trees, definitions }
    }

    pub fn of(&self, root: Id) -> Expr {
        self.trees[&root].clone()
    }

    /// The definitions that `formulas` are the first to need, each after those that it uses.
    pub fn definitions_for(&mut self, formulas: &[Formula]) -> Vec<Formula> {
        let (mut found, mut pending) = (BTreeMap::new(), Vec::new());
        formulas
            .iter()
            .flat_map(|formula| &formula.sides)
            .for_each(|side| used(side, &mut pending));
        while let Some(name) = pending.pop() {
            if let Some((id, tree)) = self.definitions.remove(&name) {
                used(&tree, &mut pending);
                found.insert(id, Formula::equation(Expr::scalar(&name), tree));
            }
        }
        found.into_values().collect()
    }
}

fn used(expr: &Expr, names: &mut Vec<String>) {
    match &expr.kind {
        Kind::Name(name, _) => names.push(name.clone()),
        _ => expr.operands().for_each(|operand| used(operand, names)),
    }
}

fn tree(Equations { graph, rates, .. }: &Equations, id: Id, mut operands: Vec<Expr>) -> Expr {
    let (node, shape) = (&graph[id], graph.ty(id).shape());
    match &node.op {
        Op::Time => return Expr::scalar("t"),
        Op::Constant(number) => return constant(number.value()).filling(shape),
        Op::Identity => return Expr::identity(shape[0]),
        Op::Block(corners) => return blocks(corners, operands),
        _ => {}
    }
    let a = operands.remove(0);
    match (&node.op, operands.pop()) {
        (Op::Map(Unary::Neg), _) => -a,
        (Op::Map(Unary::Conj), _) => a.conjugated(),
        (Op::Map(Unary::Complex), _) => a,
        (Op::Map(function), _) => a.mapped(function.name(), node.ty.complex),
        (&Op::Zip(function), Some(b)) => zip(function, a, b, node.ty),
        (Op::Product, Some(b)) => {
            product(a, b, [0, 1].map(|k| rates.contains_key(&node.operands[k])))
        }
        (&Op::Gather(pattern), _) => gather(pattern, a, shape),
        (&Op::Scatter(pattern), _) => scatter(pattern, a, shape),
        (Op::View(_), _) => a.reshaped(shape),
        (Op::Sum, _) => a.total(),
        (Op::SquaredNorm, _) => a.squared_norm(),
        (Op::Factor(Factorisation::Inverse), _) => Expr::call("inv", vec![a], node.ty),
        (Op::Factor(Factorisation::Determinant), _) => Expr::call("det", vec![a], node.ty),
        (op, _) => unreachable!("the checker keeps {op:?} out of equations"),
    }
}

/// A number, in which a simple multiple of `pi` is written as one.
fn constant(value: Complex64) -> Expr {
    let quarters = (value.re / PI * 4.0).round();
    if value.im == 0.0
        && (1.0..=4000.0).contains(&quarters.abs())
        && quarters / 4.0 * PI == value.re
    {
        return Expr::scalar("pi").scaled(quarters / 4.0);
    }
    Expr::number(value)
}

fn blocks(corners: &[[usize; 2]], parts: Vec<Expr>) -> Expr {
    let mut rows: Vec<Vec<Expr>> = Vec::new();
    for (corner, part) in corners.iter().zip(parts) {
        match rows.last_mut() {
            Some(row) if corner[1] > 0 => row.push(part),
            _ => rows.push(vec![part]),
        }
    }
    Expr::blocks(rows)
}

fn zip(function: Binary, a: Expr, b: Expr, ty: Type) -> Expr {
    match function {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul | Binary::GuardedMul => a.entry_product(b),
        Binary::Div => a / b,
        Binary::Pow => a.entry_power(b),
        _ => Expr::call(function.name(), vec![a, b], ty),
    }
}

/// A product. A short sum of rates, as the product rule leaves them, is multiplied out.
fn product(a: Expr, b: Expr, are_rates: [bool; 2]) -> Expr {
    let zeros = Expr::zeros([a.ty.rows, b.ty.columns]);
    let short = a.width + b.width <= WIDEST_EXPANDED / 2;
    match (&a.kind, &b.kind) {
        (Kind::Sum(_), _) if short && are_rates[0] && !is_sum(&b) => {
            a.into_terms().into_iter().map(|term| term * b.clone()).fold(zeros, Add::add)
        }
        (_, Kind::Sum(_)) if short && are_rates[1] && !is_sum(&a) => {
            b.into_terms().into_iter().map(|term| a.clone() * term).fold(zeros, Add::add)
        }
        _ => a * b,
    }
}

fn is_sum(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Sum(_))
}

fn gather(pattern: Pattern, a: Expr, shape: [usize; 2]) -> Expr {
    match pattern {
        Pattern::Transpose => a.transposed(),
        Pattern::Part(top, left) => a.part([top, left], shape),
        Pattern::Diagonal => a.diagonal(),
        Pattern::Tile => Expr::ones([shape[0] / a.ty.rows, shape[1] / a.ty.columns]).kronecker(a),
        Pattern::Stretch(rows, columns) => a.kronecker(Expr::ones([rows, columns])),
        // A packed triangle is only ever unpacked again, so `scatter` has left it whole.
        Pattern::Lower | Pattern::Upper | Pattern::Symmetric => a,
        _ => unreachable!("the checker keeps {pattern:?} out of equations"),
    }
}

fn scatter(pattern: Pattern, a: Expr, shape: [usize; 2]) -> Expr {
    let ty = a.ty;
    // What adds up the copies along one axis.
    let adder = |axis: usize| {
        let (kept, copies) = (shape[axis], ty.shape()[axis] / shape[axis]);
        let (identity, ones) = (Expr::identity(kept), Expr::ones([1, copies]));
        if pattern == Pattern::Tile { ones.kronecker(identity) } else { identity.kronecker(ones) }
    };
    match pattern {
        Pattern::Transpose => a.transposed(),
        Pattern::Part(top, left) => a.embedded([top, left], shape),
        Pattern::Diagonal => a.diagonal(),
        Pattern::Tile | Pattern::Stretch(..) => adder(0) * a * adder(1).transposed(),
        Pattern::Lower => Expr::call("tril", vec![a], ty),
        Pattern::Upper => Expr::call("triu", vec![a], ty),
        Pattern::Symmetric => (a.clone() + a.transposed()).scaled(0.5),
        _ => unreachable!("the checker keeps {pattern:?} out of equations"),
    }
}
