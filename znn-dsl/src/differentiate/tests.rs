//! Random expressions against nalgebra, and their derivatives against finite differences.
//!
//! `ZNN_CASES=100000 cargo test -p znn-dsl --lib` tries more of them.

use nalgebra::DVector;
use znn_engine::random::Random;
use znn_engine::track::Stamp;

use super::{cotangents, tangents};
use crate::graph::{Id, Source};
use crate::lower::{optimise, order_products};
use crate::testing::{Case, Point, agree};
use crate::{compile, emit, source};

const CASES: u64 = 2000;

fn lowered(case: &mut Case, root: Id) -> Id {
    let ordered = order_products(&mut case.graph, &[root]);
    optimise(&mut case.graph, &ordered)[0]
}

/// The value of `root`, which lowering must not change.
fn value(case: &mut Case, root: Id, arg: &[f64]) -> DVector<f64> {
    let [before, after] =
        [root, lowered(case, root)].map(|id| DVector::from(case.evaluate(id, &case.point, arg)));
    let close = (&before - &after).norm() <= 1e-9 * (1.0 + before.norm());
    assert!(close, "lowering changes {before} to {after} in\n{}", case.statements);
    before
}

/// The slope of `root` along the case's direction, by a five-point difference.
fn finite_difference(case: &Case, root: Id) -> DVector<f64> {
    const STEP: f64 = 2e-5;
    let at = |steps: f64| {
        let moved = |(x, dx): (&Vec<f64>, &Vec<f64>)| {
            x.iter().zip(dx).map(|(x, dx)| x + steps * STEP * dx).collect()
        };
        let point: Point = case.point.iter().zip(&case.direction).map(moved).collect();
        DVector::from(case.evaluate(root, &point, &[]))
    };
    ((at(1.0) - at(-1.0)) * 8.0 - (at(2.0) - at(-2.0))) / (12.0 * STEP)
}

/// Checks the derivative of `root` and its transpose. Returns the gradient of a random sum of
/// `root`'s entries, whose own derivative is of the next order.
fn check_derivative(case: &mut Case, root: Id) -> Id {
    let (variables, direction) = (case.variables.clone(), case.direction.concat());
    let changes = case.graph.read_all(Source::Arg, &case.graph.types(&variables));
    let tangent = tangents(&mut case.graph, &[root], &variables, &changes)[0];
    let (slope, expected) = (value(case, tangent, &direction), finite_difference(case, root));
    let scale = 1.0 + expected.norm() + value(case, root, &[]).norm();
    let close = (&slope - &expected).norm() <= 1e-7 * scale;
    assert!(close, "the slope is {slope}, not {expected}, in\n{}", case.statements);

    let mut random = Random::new(1);
    let weights = DVector::from_fn(slope.len(), |_, _| random.signed());
    let weight = case.literal(weights.as_slice(), case.graph.ty(root));
    let parts = cotangents(&mut case.graph, &[tangent], &[weight], &changes);
    let gradient = case.graph.stack(&parts);
    let (forward, backward) =
        (weights.dot(&slope), value(case, gradient, &[]).dot(&DVector::from(direction)));
    let close = (forward - backward).abs() <= 1e-9 * scale;
    assert!(close, "the transpose gives {backward}, not {forward}, in\n{}", case.statements);
    gradient
}

#[test]
fn values_are_those_of_nalgebra() {
    for mut case in Case::all(CASES) {
        let root = case.root;
        for id in [root, lowered(&mut case, root)] {
            let (found, Case { expected, statements, .. }) = (case.matrix(id), &case);
            assert!(agree(&found, expected), "{found} is not {expected} in\n{statements}");
        }
    }
}

#[test]
fn first_and_second_derivatives_and_their_transposes_are_right() {
    for mut case in Case::all(CASES) {
        let root = case.root;
        let gradient = check_derivative(&mut case, root);
        check_derivative(&mut case, gradient);
    }
}

#[test]
fn the_cases_use_the_whole_language() {
    const WORDS: &str = "sin( cos( tan( asin( acos( atan( atan2( sinh( cosh( tanh( exp( log( sqrt( \
        abs( min( max( conj( re( im( trace( det( inv( diag( vec( kron( dot( cross( norm( sum( eye( \
        zeros( ones( .* ./ .^ ^T ^H *I ^-2 .. 0.5i symmetric hermitian diagonal lower upper";
    let all: String = Case::all(CASES).map(|case| case.statements).collect();
    for word in WORDS.split(' ') {
        assert!(all.matches(word).count() >= 10, "too few cases have `{word}`");
    }
}

/// Whatever the planner makes of an equation, both back ends take it, and predictions are finite.
#[test]
fn any_expression_can_be_tracked() {
    const GOALS: [&str; 4] =
        ["y = 0;", "y = 0; set precision = f32;", "minimize norm(y)^2;", "re(y) <= 1;"];
    let mut tracked = 0;
    for (case, goal) in Case::all(CASES / 2).zip(GOALS.iter().flat_map(|goal| [goal; 9]).cycle()) {
        let text = format!("model M {{\n{}{goal}\n}}", case.statements);
        let Ok(compiled) = compile(&source::Source::new("case", &text)) else { continue };
        if compiled.plan.blueprint().columns > 40 {
            continue;
        }
        assert!(emit::rust(&compiled, &emit::Options::default()).contains("pub fn step"));
        let sample = case.point[1..=compiled.model.inputs.len()].concat();
        let mut run = compiled.simulate();
        for _ in 0..4 {
            let taken = run.step(Stamp::Next, &sample).is_ok();
            let unknowns = &run.prediction().values[..compiled.plan.blueprint().unpacked];
            assert!(unknowns.iter().all(|value| value.is_finite()), "{text}");
            tracked += usize::from(taken);
        }
    }
    assert!(tracked > 300, "only {tracked} steps were taken");
}
