//! Formulas against exact arithmetic, companion matrices and their own recursions.

use nalgebra::{DMatrix, Schur};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use znn_engine::formula::{
    Formula, FormulaError, LookAhead, adams_error_constant, adams_noise_gain, adams_weights,
};

fn look_ahead(name: &str) -> Option<LookAhead> {
    match Formula::named(name)? {
        Formula::LookAhead(formula) => Some(formula),
        _ => None,
    }
}

fn table() -> impl Iterator<Item = (&'static str, LookAhead)> {
    Formula::names().filter_map(|name| Some((name, look_ahead(name)?)))
}

fn exact(number: i64) -> BigRational {
    BigRational::from_integer(number.into())
}

/// The moduli of the companion matrix's eigenvalues, descending.
fn root_moduli(formula: &LookAhead, h: f64) -> Vec<f64> {
    let mut weights: Vec<f64> = formula.past_weights().collect();
    weights[0] -= formula.rate_weight() * h;
    let size = weights.len();
    let companion = DMatrix::from_fn(size, size, |i, j| match i {
        0 => weights[j],
        _ => f64::from(i == j + 1),
    });
    let roots = Schur::try_new(companion, 1e-15, 100_000).unwrap().complex_eigenvalues();
    let mut moduli: Vec<f64> = roots.iter().map(|root| root.norm()).collect();
    moduli.sort_by(|a, b| b.total_cmp(a));
    moduli
}

/// Runs the recursion from rest, where `drive(k)` is `τ·ẏ[k] + h·y[k]` for the target `y`.
/// Entry `k` of the result is `z[k+1]`.
fn run(formula: &LookAhead, h: f64, steps: usize, drive: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut z = vec![0.0];
    for k in 0..steps {
        let past: f64 = formula.past_weights().zip(z.iter().rev()).map(|(a, z)| a * z).sum();
        z.push(past + formula.rate_weight() * (drive(k) - h * z[k]));
    }
    z.split_off(1)
}

#[test]
fn names_round_trip() {
    for name in Formula::names() {
        assert_eq!(Formula::named(name).unwrap().to_string(), name);
    }
    const ALIAS: Option<Formula> = Formula::named("1_2");
    assert_eq!(ALIAS.unwrap().to_string(), "euler");
    for name in ["", "adams", "adams0", "adams9", "adams10", "2_2", "Euler"] {
        assert_eq!(Formula::named(name), None, "{name}");
    }
}

#[test]
fn a_numerator_is_normalised() {
    let show = |entries: &[i64]| Formula::LookAhead(LookAhead::new(entries).unwrap()).to_string();
    assert_eq!(show(&[-24, -3, 18, 15, -6, 0]), "2_3");
    assert_eq!(show(&[i64::MAX, -i64::MAX]), "euler");
    assert_eq!(show(&[-6, 4, 2]), "[3, -2, -1]");
}

#[test]
fn a_bad_numerator_is_refused() {
    let cases: [(&[i64], _); 10] = [
        (&[], FormulaError::TooShort),
        (&[1], FormulaError::TooShort),
        (&[1; 17], FormulaError::TooLong),
        (&[0, 1, -1], FormulaError::LeadingZero),
        (&[1, 0], FormulaError::NonzeroSum { sum: 1 }),
        (&[8, 1, -6, -5, -2], FormulaError::NonzeroSum { sum: -4 }),
        (&[1, -2, 1], FormulaError::ZeroDivisor),
        (&[i64::MAX, i64::MAX], FormulaError::Overflow),
        (&[i64::MIN, i64::MAX, 1], FormulaError::Overflow),
        (&[i64::MAX, -1, 1 - i64::MAX], FormulaError::Overflow),
    ];
    for (numerator, error) in cases {
        assert_eq!(LookAhead::new(numerator), Err(error), "{numerator:?}");
    }
}

#[test]
fn every_row_has_its_order_exactly() {
    for (name, formula) in table() {
        let order = match name {
            "euler" => 2,
            "taylor_zhang" => 3,
            "qiu" => 4,
            "wu" => 5,
            "chen" => 6,
            _ => {
                let (j, s) = name.trim_start_matches("found_").split_once('_').unwrap();
                let (j, s): (usize, usize) = (j.parse().unwrap(), s.parse().unwrap());
                assert_eq!(formula.numerator().len(), j + s, "{name}");
                j + 2
            }
        };
        assert_eq!(formula.order(), order, "{name}");

        // The error in the derivative of t^degree at t = 20.
        let error = |degree: i32| {
            let terms = formula.numerator().iter().zip(0..);
            let sum: BigRational = terms.map(|(&n, i)| exact(n) * exact(21 - i).pow(degree)).sum();
            sum / exact(formula.divisor()) - exact(degree.into()) * exact(20).pow(degree - 1)
        };
        let order = order as i32;
        assert!((0..order).all(|degree| error(degree).is_zero()), "{name}");
        let constant = error(order) / exact((1..=i64::from(order)).product());
        let ratio = formula.error_constant() / constant.to_f64().unwrap();
        assert!((ratio - 1.0).abs() < 1e-14, "{name}");
    }
}

#[test]
fn every_row_is_stable_by_its_eigenvalues() {
    for (name, formula) in table() {
        let largest = formula.largest_h().unwrap();
        let least_radius = root_moduli(&formula, formula.best_h().unwrap())[0];
        for h in (1..200).map(|i| largest * f64::from(i) / 200.0) {
            let radius = root_moduli(&formula, h)[0];
            assert!(radius < 1.0 && formula.is_stable(h), "{name} at {h}");
            assert!((formula.root_radius(h) - radius).abs() < 1e-5, "{name} at {h}");
            assert!(least_radius < radius + 2e-4, "{name} is faster at {h}");
        }
        assert!((root_moduli(&formula, largest)[0] - 1.0).abs() < 1e-9, "{name}");
        assert!(formula.is_stable(largest * (1.0 - 1e-9)), "{name}");
        assert!(!formula.is_stable(largest * (1.0 + 1e-9)), "{name}");
        let parasitic = root_moduli(&formula, 0.0).get(1).copied().unwrap_or(0.0);
        assert!(parasitic <= 0.99, "{name}");
        assert!((formula.parasitic_radius() - parasitic).abs() < 1e-6, "{name}");
    }
}

/// The Schur–Cohn test in exact fractions: whether every root has a modulus below `radius`.
fn has_roots_within(polynomial: Vec<BigRational>, radius: BigRational) -> bool {
    let mut rest: Vec<_> = polynomial.iter().zip(0..).map(|(c, i)| c / radius.pow(i)).collect();
    while let [first, .., last] = &rest[..] {
        let reflection = last / first;
        if reflection.abs() >= exact(1) {
            return false;
        }
        let pairs = rest.iter().zip(rest[1..].iter().rev());
        rest = pairs.map(|(front, back)| front - &reflection * back).collect();
    }
    true
}

#[test]
fn every_row_is_stable_in_exact_arithmetic() {
    let fraction = |number: f64| exact((number * 1e9).round() as i64) / exact(1_000_000_000);
    for (name, formula) in table() {
        let within = |h: f64, radius: f64| {
            let mut polynomial: Vec<_> = formula.numerator().iter().map(|&n| exact(n)).collect();
            polynomial[1] += exact(formula.divisor()) * fraction(h);
            has_roots_within(polynomial, fraction(radius))
        };
        let (best, largest) = (formula.best_h().unwrap(), formula.largest_h().unwrap());
        assert!(best <= 0.92 * largest, "{name}");
        assert!(within(best, formula.root_radius(best) + 1e-4), "{name}");
        assert!(within(1e-6, 1.0) && within(largest - 1e-6, 1.0), "{name}");
        assert!(!within(largest + 1e-6, 1.0), "{name}");
    }
}

#[test]
fn an_upset_dies_out_below_the_limit_and_grows_above_it() {
    for (name, formula) in table() {
        let left_over = |share: f64| {
            let h = share * formula.largest_h().unwrap();
            let z = run(&formula, h, 30_000, |k| f64::from(k == 0));
            z.iter().rev().take(20).map(|z| z.abs()).sum::<f64>()
        };
        assert!(left_over(0.9) < 1e-6, "{name}");
        assert!(!(0.0..1e6).contains(&left_over(1.1)), "{name}");
    }
}

#[test]
fn the_error_constant_predicts_the_tracking_error() {
    for (name, formula) in table() {
        // The target is e^t, which is each of its own derivatives.
        let (h, order) = (formula.best_h().unwrap(), formula.order() as i32);
        let tau = 1e-10_f64.powf(1.0 / f64::from(order)).max(1e-3);
        let target = |k: usize| (k as f64 * tau).exp();
        let z = run(&formula, h, 4000, |k| (tau + h) * target(k));
        let error = z[3999] / target(4000) - 1.0;
        let predicted = -formula.error_constant() * tau.powi(order) / (h + tau);
        assert!((error / predicted - 1.0).abs() < 3.0 * f64::from(order) * tau, "{name}");
    }
}

#[test]
fn published_figures_are_reproduced() {
    for (name, divisor, largest, digit) in [
        ("euler", 1, 2.0, 1e-15),
        ("2_3", 18, 0.2808, 1e-4),
        ("taylor_zhang", 2, 1.0, 1e-15),
        ("qiu", 24, 0.667, 1e-3),
        ("wu", 2220, 0.519, 1e-3),
        ("chen", 1272600, 0.223, 1e-3),
    ] {
        let formula = look_ahead(name).unwrap();
        assert_eq!(formula.divisor(), divisor);
        assert!((formula.largest_h().unwrap() - largest).abs() <= digit / 2.0, "{name}");
    }
    let paper = look_ahead("2_3").unwrap();
    assert!(paper.past_weights().eq([-0.125, 0.75, 0.625, -0.25]));
    assert_eq!(paper.rate_weight(), 2.25);
    assert!((paper.best_h().unwrap() - 0.0745).abs() < 5e-4);
    assert!((paper.root_radius(0.0745) - 0.93).abs() < 5e-3);
}

#[test]
fn stability_is_right_at_extreme_h() {
    let central = LookAhead::new(&[1, 0, -1]).unwrap();
    assert_eq!((central.order(), central.largest_h(), central.best_h()), (3, None, None));
    for h in [1e-300, 1e-20, 1e-12, 1e-6, 1e-3] {
        assert!(!central.is_stable(h), "{h}");
        assert!(table().all(|(_, formula)| formula.is_stable(h)), "{h}");
    }
    for h in [0.0, -1e-9, 1e300, f64::MAX, f64::INFINITY, f64::NAN] {
        for (name, formula) in table() {
            assert!(!formula.is_stable(h), "{name} at {h}");
            assert!(formula.root_radius(h) > 1.0 - 1e-12, "{name} at {h}");
            assert_eq!(formula.noise_gain(h), f64::INFINITY);
        }
    }
}

#[test]
fn arbitrary_formulas_agree_with_their_eigenvalues() {
    let mut state = 1_u64;
    let mut random = |bound: i64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as i64 % (2 * bound + 1) - bound
    };
    let (mut convergent, mut divergent) = (0, 0);
    for instants in (3..=LookAhead::MAX_INSTANTS).cycle().take(280) {
        let mut numerator: Vec<i64> = (0..instants).map(|_| random(400_000)).collect();
        numerator[0] = 1_000_003;
        numerator[1] -= numerator.iter().sum::<i64>();
        let formula = LookAhead::new(&numerator).unwrap();
        let Some(largest) = formula.largest_h() else {
            assert!(root_moduli(&formula, 1e-7)[0] > 1.0, "{numerator:?}");
            divergent += 1;
            continue;
        };
        convergent += 1;
        assert!((root_moduli(&formula, largest)[0] - 1.0).abs() < 1e-9, "{numerator:?}");
        for h in (1..40).map(|i| largest * f64::from(i) / 20.5) {
            let is_stable = root_moduli(&formula, h)[0] < 1.0;
            assert_eq!(formula.is_stable(h), is_stable, "{numerator:?} at {h}");
            assert!(is_stable || h > largest, "{numerator:?} at {h}");
        }
    }
    assert!(convergent > 50 && divergent > 50, "{convergent}, {divergent}");
}

#[test]
fn noise_gain_is_the_norm_of_the_impulse_response() {
    let cases: [(&str, &[f64]); 3] = [
        ("euler", &[1.0, -1.0]),
        ("taylor_zhang", &[1.5, -2.0, 0.5]),
        ("2_3", &[11.0 / 6.0, -3.0, 1.5, -1.0 / 3.0]),
    ];
    for (name, rate) in cases {
        let (formula, h) = (look_ahead(name).unwrap(), 0.1);
        let drive = |k: usize| rate.get(k).unwrap_or(&0.0) + h * f64::from(k == 0);
        let energy: f64 = run(&formula, h, 2000, drive).iter().map(|z| z * z).sum();
        assert!((formula.noise_gain(h) / energy.sqrt() - 1.0).abs() < 1e-12, "{name}");
    }
}

#[test]
fn adams_weights_integrate_polynomials_exactly() {
    for steps in 1..=8 {
        let (weights, denominator) = adams_weights(steps);
        assert_eq!(weights.len(), usize::from(steps));
        for degree in 0..u32::from(steps) {
            // The integral of t^degree from 0 to 1 is 1/(degree + 1).
            let sum: i64 = weights.iter().zip(0_i64..).map(|(b, age)| b * (-age).pow(degree)).sum();
            assert_eq!(sum * i64::from(degree + 1), denominator, "{steps} steps");
        }
    }
}

#[test]
fn adams_error_constants_are_the_textbook_ones() {
    let constants = [
        (1, 2),
        (5, 12),
        (3, 8),
        (251, 720),
        (95, 288),
        (19087, 60480),
        (5257, 17280),
        (1070017, 3628800),
    ];
    for (steps, (numerator, denominator)) in (1..).zip(constants) {
        let constant = f64::from(numerator) / f64::from(denominator);
        assert!((adams_error_constant(steps) - constant).abs() < 1e-14, "{steps} steps");
    }
}

#[test]
fn adams_noise_gain_is_the_norm_of_its_weights_on_the_samples() {
    // One step predicts 2·y[k] − y[k−1]. Two steps add (3·d[k] − d[k−1])/2 to y[k], where
    // d[k] = (3·y[k] − 4·y[k−1] + y[k−2])/2.
    let cases: [(u8, &[f64]); 2] = [(1, &[2.0, -1.0]), (2, &[3.25, -3.75, 1.75, -0.25])];
    for (steps, weights) in cases {
        let energy: f64 = weights.iter().map(|weight| weight * weight).sum();
        assert!((adams_noise_gain(steps) - energy.sqrt()).abs() < 1e-14, "{steps} steps");
    }
}
