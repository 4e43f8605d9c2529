//! The paper's formula finder: the kernel of the Taylor conditions, then a search in it for the
//! formula whose errors die out fastest.

mod barrier;
mod kernel;
mod simplex;

use znn_engine::formula::LookAhead;
use znn_engine::random::Random;

use super::figures::Stability;
use super::{Error, FormulaType};
use barrier::Numerator;
use kernel::Kernel;

/// How many points the search starts from.
pub(super) const STARTS: u64 = 8;

/// The bound on the roots other than 1 at `h = 0`. The free directions of an underdetermined
/// model get no decay, so these roots alone damp them.
pub(super) const PARASITIC_LIMIT: f64 = 0.99;

/// The best `h` as a share of the largest: what the search aims at, and what it accepts. The
/// least root radius alone would put the best `h` at the very edge of stability.
const AIMED_SHARE: f64 = 0.9;
const ACCEPTED_SHARE: f64 = 0.92;

/// The root radius that may be given up for smaller whole numbers.
const ROUNDING_LOSS: f64 = 1e-4;

/// A stable numerator's entries and divisor are within 2¹⁹ times its first entry, so this keeps
/// them below 2⁵³, where an `f64` holds them exactly.
const LARGEST_LEAD: i64 = 1 << 32;

/// A point of the search.
struct Candidate {
    coordinates: Vec<f64>,
    h: f64,
    /// A bound on the roots at that `h`.
    radius: f64,
}

/// The convergent formula of this type with the least root radius that the search reaches.
/// `on_start` is called once for each of the [`STARTS`].
pub(super) fn find(
    formula_type: FormulaType,
    mut on_start: impl FnMut(),
) -> Result<LookAhead, Error> {
    let kernel = Kernel::new(formula_type);
    let mut random = Random::new(0);
    let mut candidates = Vec::new();
    let mut parasitic_radius = f64::INFINITY;
    for start in 0..STARTS {
        on_start();
        // The first start is the least-norm formula, and the others lie ever further from it.
        let spread = start as f64 / 4.0;
        let point = (0..kernel.freedom()).map(|_| spread * random.signed::<f64>()).collect();
        let convergent = make_convergent(&kernel, point);
        parasitic_radius = parasitic_radius.min(convergent.radius);
        if convergent.radius < PARASITIC_LIMIT {
            candidates.push(make_fast(&kernel, convergent.coordinates));
        }
    }
    candidates.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    let exact = candidates.iter().find_map(|candidate| make_exact(&kernel, candidate));
    exact.ok_or(Error::NoneFound { formula_type, parasitic_radius })
}

/// Shrinks a circle around the parasitic roots until it is within the limit, or gets no smaller.
fn make_convergent(kernel: &Kernel, mut point: Vec<f64>) -> Candidate {
    let freedom = kernel.freedom();
    let barrier = |point: &[f64]| Numerator::at(kernel, point).parasitic_barrier(point[freedom]);
    point.push(1.0);
    while !barrier(&point).is_finite() {
        point[freedom] *= 1.5;
    }
    for weight in fading_weights(0.1).take(9) {
        point = descend(&point, weight, barrier);
        if point[freedom] < PARASITIC_LIMIT {
            break;
        }
    }
    let radius = point.remove(freedom);
    Candidate { coordinates: point, h: 0.0, radius }
}

/// Shrinks a circle around all roots, moving `h` together with the formula.
fn make_fast(kernel: &Kernel, mut point: Vec<f64>) -> Candidate {
    let freedom = kernel.freedom();
    let barrier = |point: &[f64]| {
        let (numerator, h) = (Numerator::at(kernel, point), point[freedom]);
        numerator.barrier_at(h, point[freedom + 1])
            + numerator.barrier_at(h / AIMED_SHARE, 1.0)
            + numerator.parasitic_barrier(PARASITIC_LIMIT)
    };
    // A convergent formula is stable at a tiny h.
    point.extend([1e-4, 1.0]);
    // A simplex can collapse before it arrives, so each weight gets a second, fresh one.
    for weight in fading_weights(0.01).take(9).flat_map(|weight| [weight; 2]) {
        point = descend(&point, weight, barrier);
    }
    Candidate {
        h: point[freedom],
        radius: point[freedom + 1],
        coordinates: point[..freedom].into(),
    }
}

fn fading_weights(first: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(first), |weight| Some(weight * 0.4))
}

/// One stage of the barrier method. The last coordinate is the radius to be minimised.
fn descend(point: &[f64], weight: f64, barrier: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let cost = |point: &[f64]| point[point.len() - 1] + weight * barrier(point);
    simplex::minimise(point, weight, weight * 1e-3, cost)
}

/// A formula in small whole numbers that does as well as the candidate. Its stability is checked
/// afresh, as the search saw only three values of `h`.
fn make_exact(kernel: &Kernel, candidate: &Candidate) -> Option<LookAhead> {
    let leads = std::iter::successors(Some(1), |lead| Some(lead + 1 + lead / 256));
    leads
        .take_while(|&lead| lead < LARGEST_LEAD)
        .filter_map(|lead| LookAhead::new(&kernel.rounded(&candidate.coordinates, lead)).ok())
        .filter(|formula| formula.root_radius(candidate.h) < candidate.radius + ROUNDING_LOSS)
        .filter(|formula| formula.parasitic_radius() < PARASITIC_LIMIT)
        .filter(|formula| formula.largest_h().is_some_and(|h| candidate.h < AIMED_SHARE * h))
        .find(|formula| {
            Stability::of(formula).is_some_and(|it| it.best_h < ACCEPTED_SHARE * it.largest_h)
        })
}
