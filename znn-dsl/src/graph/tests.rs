//! [`Algebra`] proves only what is true, and proves what the planner relies on.

use super::{Algebra, Mirror};
use crate::compile;
use crate::source::Source;
use crate::testing::{Case, Matrix, agree};

#[test]
fn what_is_proved_of_random_expressions_holds() {
    let mut proofs = [0; 4];
    for case in Case::all(2000) {
        let (graph, mut algebra) = (&case.graph, Algebra::new(&case.graph));
        let nodes = graph.reachable(&[case.root]);
        let last = &nodes[nodes.len().saturating_sub(25)..];
        let values: Vec<Matrix> = last.iter().map(|&id| case.matrix(id)).collect();
        let mut verify = |kind: usize, proved: bool, a: &Matrix, b: &Matrix| {
            assert!(!proved || agree(a, b), "claim {kind}: {a} is not {b} in\n{}", case.statements);
            proofs[kind] += usize::from(proved && a.len() > 1);
        };
        for (index, (&id, value)) in last.iter().zip(&values).enumerate() {
            let complex = graph.ty(id).complex;
            verify(0, algebra.is(id, Mirror::Symmetric), value, &value.transpose());
            verify(1, complex && algebra.is(id, Mirror::Hermitian), value, &value.adjoint());
            verify(2, complex && algebra.is_real(id), value, &value.conjugate());
            for (&other, other_value) in last[..index].iter().zip(&values) {
                verify(3, algebra.equal(id, other), value, other_value);
            }
        }
    }
    assert!(proofs.iter().all(|&count| count >= 100), "too few proofs to judge by: {proofs:?}");
}

/// Whether `expression` is proved to be symmetric, Hermitian and real.
fn proved(expression: &str) -> [bool; 3] {
    let text = format!(
        "model M {{ input A, B: [3, 3]; input S: [3, 3] symmetric; input Z: [3, 3] complex;
            input H: [3, 3] hermitian; input z: [3] complex;
            unknown x; x = t; output y = {expression}; }}"
    );
    let compiled = compile(&Source::new("m.znn", text)).unwrap();
    let (mut algebra, y) = (Algebra::new(&compiled.graph), compiled.model.outputs[0].value);
    [algebra.is(y, Mirror::Symmetric), algebra.is(y, Mirror::Hermitian), algebra.is_real(y)]
}

#[test]
fn symmetry_is_seen_through_any_spelling() {
    for expression in [
        "A^T*S + S*A",
        "S*A + (S*A)^T - S*B*inv(S + B^T*B)*B^T*S",
        "(A + B)*(A^T + B^T)/3",
        "[S, A; A^T, zeros(3)]",
        "S*S*S",
    ] {
        assert_eq!(proved(expression), [true; 3], "{expression}");
    }
    assert_eq!(proved("Z^H*H + H*Z"), [false, true, false]);
    assert_eq!(proved("Z*Z^T"), [true, false, false]);
    assert_eq!(proved("z^H*H*z"), [true; 3]);
    assert_eq!(proved("(z^H*H*z + z^H*z + z^H*S*z + t)^9"), [true; 3]);
}

#[test]
fn near_misses_are_not_proved() {
    for expression in [
        "A*S + S*A",
        "A + 1.000000001*A^T",
        "[S, A; A, S]",
        "S*(A + A^T)",
        "(1e200*(1e200*A + B)) + A^T + 1e200*B^T",
        "1e-200*(1e-200*A + S)",
    ] {
        assert_eq!(proved(expression), [false, false, true], "{expression}");
    }
    assert_eq!(proved("1i*H"), [false; 3]);
    assert_eq!(proved("z^H*Z*z"), [true, false, false]);
}
