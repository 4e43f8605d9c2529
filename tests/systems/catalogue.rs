//! The models in `examples/`: for each, its generated tracker, its data and its error.

use znn_macros::znn_model;

use crate::direct::{self, inverse, pseudo_inverse, violation};
use crate::flows::*;
use crate::harness::{Answer, Flow, Matrix, answer, compile, distance, feed, largest};

pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
    /// Runs the generated tracker for a number of samples.
    pub generated: fn(usize) -> Vec<Answer>,
    /// The `let`s that could be inputs.
    data: &'static [(&'static str, Flow)],
    /// The relative error of a prediction.
    pub judge: fn(&Answer) -> f64,
}

impl Example {
    /// Interprets the model with its data turned into sampled inputs.
    pub fn sampled(&self, overrides: &[&str], samples: usize) -> Vec<Answer> {
        let mut text = self.text.to_owned();
        for (name, flow) in self.data {
            let (definition, value) = (format!("let {name} ="), flow(1.0));
            assert!(text.contains(&definition));
            let real = value == value.conjugate();
            let kind = match (value.is_square() && value == value.adjoint(), real) {
                (true, true) => "symmetric",
                (true, false) => "hermitian",
                (false, true) => "",
                (false, false) => "complex",
            };
            let (rows, columns) = value.shape();
            let input = format!("input {name}: [{rows}, {columns}] {kind}; let unused_{name} =");
            text = text.replace(&definition, &input);
        }
        let sample = |t| self.data.iter().map(|(_, flow)| flow(t)).collect();
        feed(&compile(&text, overrides), samples, sample)
    }
}

macro_rules! catalogue {
    ($($list:ident {$(
        $file:tt $model:ident {$($field:ident),+} [$($datum:ident = $flow:expr),*] $judge:expr;
    )+})+) => {$(
        $(znn_model!(file = $file);)+
        pub const $list: &[Example] = &[$(Example {
            name: stringify!($model),
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $file)),
            generated: |samples| {
                let mut tracker = $model::new();
                (0..samples).map(|_| answer!(tracker.step().unwrap(), $($field),+)).collect()
            },
            data: &[$((stringify!($datum), $flow)),*],
            judge: $judge,
        }),+];
    )+};
}

catalogue! {
    SMOOTH {
        "examples/eigenpair_hermitian.znn" EigenpairHermitian {x, lambda} [H = hermitian]
            |p| last_eigenpair(p, &hermitian(p.t));
        "examples/eigenpair_general.znn" EigenpairGeneral {x, lambda} [G = general]
            |p| last_eigenpair(p, &general(p.t));
        "examples/eigenpairs.znn" Eigenpairs {V, d} [S = symmetric]
            |p| direct::eigenpairs_error(&symmetric(p.t), &p["d"], &p["V"]);
        "examples/linear_system.znn" LinearSystem {x} [A = square, b = triple]
            |p| p.error("x", &(inverse(&square(p.t)) * triple(p.t)));
        "examples/linear_by_inverse.znn" LinearByInverse {x} [A = square, b = triple]
            |p| p.error("x", &(inverse(&square(p.t)) * triple(p.t)));
        "examples/inverse.znn" Inverse {X} [A = square]
            |p| p.error("X", &inverse(&square(p.t)));
        "examples/inverse_by_products.znn" InverseByProducts {X} [A = ripples]
            |p| p.error("X", &inverse(&ripples(p.t)));
        "examples/pseudo_inverse_right.znn" PseudoInverseRight {X} [W = wide]
            |p| p.error("X", &pseudo_inverse(&wide(p.t)));
        "examples/pseudo_inverse_left.znn" PseudoInverseLeft {X} [M = tall]
            |p| p.error("X", &pseudo_inverse(&tall(p.t)));
        "examples/penrose.znn" Penrose {X} [M = deficient]
            |p| p.error("X", &pseudo_inverse(&deficient(p.t)));
        "examples/least_squares.znn" LeastSquares {x} [M = tall, y = observations]
            |p| p.error("x", &(pseudo_inverse(&tall(p.t)) * observations(p.t)));
        "examples/least_norm.znn" LeastNorm {x} [W = wide, c = pair]
            |p| p.error("x", &(pseudo_inverse(&wide(p.t)) * pair(p.t)));
        "examples/optimum_linear.znn" OptimumLinear {p} [mean = mean]
            |p| p.error("p", &greatest_entropy(mean(p.t)[0].re));
        "examples/optimum_nonlinear.znn" OptimumNonlinear {x} [S = symmetric, b = triple]
            |p| {
                let direction = inverse(&symmetric(p.t)) * triple(p.t);
                p.error("x", &(&direction / direction.dot(&triple(p.t)).sqrt()))
            };
        "examples/inequalities.znn" Inequalities {x} [A = square, b = triple]
            |p| violation(&(square(p.t) * &p["x"]), &triple(p.t));
        "examples/mixed_constraints.znn" MixedConstraints {x}
            [W = wide, c = pair, D = fence, d = fence_limits]
            |p| largest([
                distance(&(wide(p.t) * &p["x"]), &pair(p.t)),
                violation(&(fence(p.t) * &p["x"]), &fence_limits(p.t)),
            ]);
        "examples/square_root.znn" SquareRoot {X} [A = square]
            |p| p.error("X", &direct::square_root(&square(p.t)));
        "examples/square_root_complex.znn" SquareRootComplex {X} [G = general]
            |p| p.error("X", &direct::square_root(&general(p.t)));
        "examples/cholesky.znn" Cholesky {L} [S = symmetric]
            |p| p.error("L", &symmetric(p.t).cholesky().unwrap().l());
        "examples/sylvester.znn" Sylvester {X} [A = square, B = small_square, C = rectangle]
            |p| p.error("X", &sylvester(p.t));
        "examples/lyapunov.znn" Lyapunov {X} [A = square, S = symmetric]
            |p| {
                let a = square(p.t);
                p.error("X", &direct::sylvester(&a.transpose(), &a, &symmetric(p.t)))
            };
        "examples/lyapunov_discrete.znn" LyapunovDiscrete {X} [F = contraction, H = hermitian]
            |p| {
                let (f, one) = (contraction(p.t), eye(3));
                let terms = [(&one, &one), (&f, &-f.adjoint())];
                p.error("X", &direct::sandwiches(&terms, &hermitian(p.t)))
            };
        "examples/riccati.znn" Riccati {X, K} [A = spring, B = actuator]
            |p| {
                let x = spring_riccati(p.t);
                largest([p.error("X", &x), p.error("K", &(actuator(p.t).transpose() * &x))])
            };
        "examples/panda.znn" Panda {q} [target = circle]
            |p| distance(&direct::flange(&p["q"]), &circle(p.t));
        "examples/mvdr.znn" Mvdr {w} [R = covariance]
            |p| {
                let direction = inverse(&covariance(p.t)) * column([1.0; 4]);
                p.error("w", &(&direction / direction.sum()))
            };
    }
    // These have bounds of their own.
    SPECIAL {
        "examples/quadratic_programme.znn" QuadraticProgramme {x} [S = symmetric, price = price]
            |p| p.error("x", &direct::allocation(&symmetric(p.t), &price(p.t), 0.5));
        "examples/square_root_singular.znn" SquareRootSingular {X} [A = |t| crossing(t).pow(2)]
            |p| p.error("X", &crossing(p.t));
        "examples/square_root_random.znn" SquareRootRandom {X} [A = growing]
            |p| distance(&p["X"].pow(2), &growing(p.t));
    }
}

znn_model!(file = "examples/sylvester_sampled.znn");

pub fn example(name: &str) -> &'static Example {
    SMOOTH.iter().chain(SPECIAL).find(|example| example.name == name).expect(name)
}

pub fn sylvester(t: f64) -> Matrix {
    direct::sylvester(&square(t), &small_square(t), &rectangle(t))
}

fn last_eigenpair(answer: &Answer, a: &Matrix) -> f64 {
    direct::eigenpair_error(a, direct::eigenvalues(a)[2], answer["lambda"][0], &answer["x"])
}

/// The distribution is geometric, and its mean gives a quadratic for the ratio.
fn greatest_entropy(mean: f64) -> Matrix {
    let ratio = positive_root(2.0 - mean, 1.0 - mean, mean);
    column([1.0, ratio, ratio * ratio]).unscale(1.0 + ratio + ratio * ratio)
}

/// For a plant of second order, the entries follow one by one.
fn spring_riccati(t: f64) -> Matrix {
    let (stiffness, damping, gain) = (2.0 + t.sin(), 0.5, actuator(t).norm_squared());
    let corner = positive_root(gain, 2.0 * stiffness, 1.0);
    let last = positive_root(gain, 2.0 * damping, 1.0 + 2.0 * corner);
    rows([[damping * corner + stiffness * last + gain * corner * last, corner], [corner, last]])
}

/// Solves `a·x² + b·x = c`.
fn positive_root(a: f64, b: f64, c: f64) -> f64 {
    2.0 * c / (b + (b * b + 4.0 * a * c).sqrt())
}
