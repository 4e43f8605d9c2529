//! The derivative rules.

use std::collections::HashMap;

use crate::graph::{Binary, Factorisation, Graph, Id, Node, Op, Unary};

/// The changes in `roots` when each of `variables` changes by its partner in `changes`.
pub(crate) fn tangents(
    graph: &mut Graph,
    roots: &[Id],
    variables: &[Id],
    changes: &[Id],
) -> Vec<Id> {
    let mut known: HashMap<Id, Id> =
        variables.iter().copied().zip(changes.iter().copied()).collect();
    for id in graph.reachable(roots) {
        if known.contains_key(&id) {
            continue;
        }
        let node = graph[id].clone();
        let changes: Vec<Id> = node.operands.iter().map(|operand| known[operand]).collect();
        let still = changes.iter().all(|&change| graph.is(change, 0.0));
        let change = if still { graph.zeros(node.ty) } else { rule(graph, id, &node, &changes) };
        known.insert(id, graph.fit(change, node.ty));
    }
    roots.iter().map(|root| known[root]).collect()
}

fn rule(g: &mut Graph, result: Id, node: &Node, changes: &[Id]) -> Id {
    match (&node.op, &node.operands[..], changes) {
        (&Op::Map(function), &[a], &[da]) => map_rule(g, function, result, a, da),
        (&Op::Zip(function), &[a, b], &[da, db]) => zip_rule(g, function, result, [a, b], [da, db]),
        (Op::Product, &[a, b], &[da, db]) => {
            let (first, second) = (g.product(da, b), g.product(a, db));
            g.add(first, second)
        }
        (Op::SquaredNorm, &[a], &[da]) => {
            let inner = g.dot(a, da);
            let real = g.map(Unary::Re, inner);
            g.scale(2.0, real)
        }
        (Op::Factor(Factorisation::Inverse), _, &[da]) => {
            let product = g.chain(&[result, da, result]);
            g.neg(product)
        }
        (Op::Factor(Factorisation::Determinant), &[a], &[da]) => {
            let inverse = g.inverse(a);
            let weights = g.adjoint(inverse);
            let trace = g.dot(weights, da);
            g.mul(result, trace)
        }
        (Op::Gather(_) | Op::Scatter(_) | Op::View(_) | Op::Block(_) | Op::Sum, ..) => {
            g.make(&node.op, changes, node.ty)
        }
        (op, ..) => unreachable!("the checker keeps {op:?} out of equations"),
    }
}

fn map_rule(g: &mut Graph, function: Unary, result: Id, a: Id, da: Id) -> Id {
    let one = g.number(1.0);
    let slope = match function {
        Unary::Neg | Unary::Conj | Unary::Re | Unary::Im | Unary::Complex => {
            return g.map(function, da);
        }
        Unary::Sin => g.map(Unary::Cos, a),
        Unary::Cos => {
            let sine = g.map(Unary::Sin, a);
            g.neg(sine)
        }
        Unary::Sinh => g.map(Unary::Cosh, a),
        Unary::Cosh => g.map(Unary::Sinh, a),
        Unary::Exp => result,
        Unary::Tan | Unary::Tanh => {
            let square = g.square(result);
            if function == Unary::Tan { g.add(one, square) } else { g.sub(one, square) }
        }
        Unary::Log => return g.div(da, a),
        Unary::Atan => {
            let square = g.square(a);
            let divisor = g.add(one, square);
            return g.div(da, divisor);
        }
        Unary::Asin | Unary::Acos => {
            let square = g.square(a);
            let rest = g.sub(one, square);
            let root = g.map(Unary::Sqrt, rest);
            return over_possible_zero(
                g,
                da,
                if function == Unary::Asin { 1.0 } else { -1.0 },
                root,
            );
        }
        Unary::Sqrt => return over_possible_zero(g, da, 0.5, result),
        Unary::Abs => {
            let sign = g.map(Unary::Sign, a);
            return g.real_product(sign, da);
        }
        Unary::Sign if g.ty(a).complex => {
            let outward = g.real_product(result, da);
            let radial = g.mul(result, outward);
            let (across, radius) = (g.sub(da, radial), g.map(Unary::Abs, a));
            return over_possible_zero(g, across, 1.0, radius);
        }
        Unary::Sign | Unary::Step => g.number(0.0),
    };
    g.mul(slope, da)
}

/// `change * factor / divisor`, and zero where nothing changes even if the divisor is zero too.
fn over_possible_zero(g: &mut Graph, change: Id, factor: f64, divisor: Id) -> Id {
    let factor = g.number(factor);
    let slope = g.div(factor, divisor);
    g.zip(Binary::GuardedMul, slope, change)
}

fn zip_rule(g: &mut Graph, function: Binary, result: Id, [a, b]: [Id; 2], [da, db]: [Id; 2]) -> Id {
    let guarded = |g: &mut Graph, a, b| g.zip(Binary::GuardedMul, a, b);
    let one = g.number(1.0);
    let (first, second) = match function {
        Binary::Add | Binary::Sub => return g.zip(function, da, db),
        Binary::Mul if a == b => {
            let half = g.mul(a, da);
            (half, half)
        }
        Binary::Mul | Binary::GuardedMul => (g.zip(function, da, b), g.zip(function, a, db)),
        Binary::Div => {
            let scaled = g.mul(result, db);
            let numerator = g.sub(da, scaled);
            return g.div(numerator, b);
        }
        Binary::Pow => {
            let lower = g.sub(b, one);
            let (power, logarithm) = (g.zip(Binary::Pow, a, lower), g.map(Unary::Log, a));
            let (by_base, by_exponent) = (guarded(g, b, power), guarded(g, result, logarithm));
            (guarded(g, by_base, da), guarded(g, by_exponent, db))
        }
        Binary::Atan2 => {
            let (forward, backward, aa, bb) =
                (g.mul(b, da), g.mul(a, db), g.square(a), g.square(b));
            let (turn, radius) = (g.sub(forward, backward), g.add(aa, bb));
            return over_possible_zero(g, turn, 1.0, radius);
        }
        Binary::Min | Binary::Max => {
            let lead = if function == Binary::Max { g.sub(a, b) } else { g.sub(b, a) };
            let takes_a = g.map(Unary::Step, lead);
            let takes_b = g.sub(one, takes_a);
            (guarded(g, takes_a, da), guarded(g, takes_b, db))
        }
    };
    g.add(first, second)
}
