//! Nelder and Mead's downhill simplex, which needs no derivatives and takes an infinite cost as a
//! wall.

struct Vertex {
    point: Vec<f64>,
    cost: f64,
}

/// Steps allowed per coordinate.
const PATIENCE: usize = 600;

/// A local minimum of `cost` near `start`, to within `tolerance` in the cost. The first simplex
/// has edges of length `size`. The result never costs more than `start`.
pub(super) fn minimise(
    start: &[f64],
    size: f64,
    tolerance: f64,
    cost: impl Fn(&[f64]) -> f64,
) -> Vec<f64> {
    let n = start.len();
    let vertex = |point: Vec<f64>| Vertex { cost: cost(&point), point };
    let between = |from: &[f64], to: &[f64], share: f64| {
        vertex((0..n).map(|i| from[i] + share * (to[i] - from[i])).collect())
    };
    let corner = |axis| (0..n).map(move |i| start[i] + if i == axis { size } else { 0.0 });
    let mut simplex: Vec<Vertex> = (0..=n).map(|axis| vertex(corner(axis).collect())).collect();

    // Gao and Han's step lengths keep the simplex from flattening in many dimensions.
    let gentleness = 1.0 / n.max(2) as f64;
    let mut centre = vec![0.0; n];
    for _ in 0..PATIENCE * n {
        simplex.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let (best, worst) = (&simplex[0], &simplex[n]);
        if worst.cost - best.cost < tolerance {
            break;
        }
        for (i, mean) in centre.iter_mut().enumerate() {
            *mean = simplex[..n].iter().map(|v| v.point[i]).sum::<f64>() / n as f64;
        }
        let reflected = between(&centre, &worst.point, -1.0);
        if reflected.cost < best.cost {
            let expanded = between(&centre, &reflected.point, 1.0 + 2.0 * gentleness);
            simplex[n] = cheaper(reflected, expanded);
        } else if reflected.cost < simplex[n - 1].cost {
            simplex[n] = reflected;
        } else {
            let outer = if reflected.cost < worst.cost { &reflected } else { worst };
            let contracted = between(&centre, &outer.point, 0.75 - gentleness / 2.0);
            if contracted.cost < outer.cost {
                simplex[n] = contracted;
            } else {
                for i in 1..=n {
                    simplex[i] = between(&simplex[0].point, &simplex[i].point, 1.0 - gentleness);
                }
            }
        }
    }
    let best = simplex.into_iter().reduce(cheaper);
    best.expect("a simplex has a vertex").point
}

fn cheaper(a: Vertex, b: Vertex) -> Vertex {
    if b.cost < a.cost { b } else { a }
}
