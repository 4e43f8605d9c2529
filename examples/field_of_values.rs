//! Draws the boundary of a matrix's field of values, `{x^H·A·x : ‖x‖ = 1}`, as an SVG.
//!
//! ```text
//! cargo run --release --example field_of_values > field.svg
//! ```
//!
//! With `A = H + iK`, the top eigenvector `x` of `F(t) = cos(t)·H + sin(t)·K` gives the boundary
//! point `x^H·A·x` that lies farthest in the direction `t`. So one tracked eigenpair replaces an
//! eigendecomposition for each angle. If `A` is unitarily decomposable, the eigencurves of its
//! blocks cross, and the tracked one does not stay on top: each block is then followed by itself.
//! (F. Uhlig, arXiv 2008.02724, problem VIII.)

use std::f64::consts::TAU;
use std::time::Instant;

use znn_macros::znn_model;
use znn_runtime::Status;
use znn_runtime::nalgebra::{Complex, DMatrix, SMatrix};

type Point = Complex<f64>;
type Matrix = DMatrix<Point>;

const ANGLES: usize = 2000;

/// The samples that a tracker gets to settle in, before its predictions count.
const LEAD: usize = 40;

fn angle(index: usize) -> f64 {
    TAU * index as f64 / ANGLES as f64
}

/// `F(t)`, which is the Hermitian part of `exp(-it)·A`.
fn flow(a: &Matrix, t: f64) -> Matrix {
    (a * Point::cis(-t)).hermitian_part()
}

/// Defines a function that follows the boundary for matrices of up to the given order.
macro_rules! follower {
    ($function:ident, $model:ident, $order:tt) => {
        znn_model! {
            model $model {
                dim n = $order;
                param H: [n, n] hermitian = 0, K: [n, n] hermitian = 0;
                let F = cos(t)*H + sin(t)*K;
                unknown x: [n] complex from eigvecs(F)[0..n, n - 1];
                unknown lambda from eigvals(F)[n - 1];
                F*x = lambda*x;
                x^H*x = 1;
                // The tangent's distance and its rate of turning fix the point.
                output point = exp(1i*t)*(lambda + 1i*(x^H*(cos(t)*K - sin(t)*H)*x));
            }
        }

        fn $function(block: &Matrix) -> Result<Vec<Point>, String> {
            // The mean eigenvalue lies inside the field, so padding with it changes nothing.
            let mean = block.trace() / block.nrows() as f64;
            let mut a = Matrix::from_diagonal_element($order, $order, mean);
            a.view_mut((0, 0), block.shape()).copy_from(block);
            let settings = $model::SETTINGS.tau(angle(1));
            let mut tracker = $model::with_settings(settings).map_err(|error| error.to_string())?;
            tracker.set_H(&SMatrix::from_column_slice(flow(&a, 0.0).as_slice()));
            tracker.set_K(&SMatrix::from_column_slice(flow(&a, TAU / 4.0).as_slice()));
            let mut points = vec![mean; ANGLES];
            for index in 1..LEAD + ANGLES {
                let next = tracker.step().map_err(|error| error.to_string())?;
                if index >= LEAD && next.status != Status::Tracking {
                    return Err(format!("two eigenvalues meet near the angle {:.3}", next.t));
                }
                points[index % ANGLES] = next.point;
            }
            Ok(points)
        }
    };
}

follower!(follow_small, Small, 12);
follower!(follow_large, Large, 24);

fn follow(block: &Matrix) -> Result<Vec<Point>, String> {
    match block.nrows() {
        1 => Ok(vec![block[0]; ANGLES]),
        ..=12 => follow_small(block),
        13..=24 => follow_large(block),
        order => Err(format!("no tracker is compiled for a block of order {order}")),
    }
}

/// The diagonal blocks that a unitary similarity can split `a` into. The eigenvectors of `F` at
/// one angle are such a similarity, and `F` at another shows which of them belong together.
fn split(a: &Matrix) -> Vec<Matrix> {
    let basis = flow(a, 0.7).symmetric_eigen().eigenvectors;
    let turned = basis.adjoint() * a * &basis;
    let pattern = flow(&turned, 2.3);
    let negligible = 1e-10 * a.norm();
    let mut unplaced: Vec<usize> = (0..a.nrows()).collect();
    let mut blocks = Vec::new();
    while let Some(first) = unplaced.pop() {
        let (mut members, mut visited) = (vec![first], 0);
        while let Some(&row) = members.get(visited) {
            let coupled = |column: &mut usize| pattern[(row, *column)].norm() > negligible;
            members.extend(unplaced.extract_if(.., coupled));
            visited += 1;
        }
        blocks.push(turned.select_rows(&members).select_columns(&members));
    }
    blocks
}

/// The boundary of each block's field.
fn block_boundaries(a: &Matrix) -> Result<Vec<Vec<Point>>, String> {
    split(a).iter().map(follow).collect()
}

/// The boundary of the convex hull: in each direction, the farthest of the blocks' points.
fn hull(boundaries: &[Vec<Point>]) -> Vec<Point> {
    let farthest = |index: usize| {
        let reach = |point: &Point| (point * Point::cis(-angle(index))).re;
        let points = boundaries.iter().map(|boundary| boundary[index]);
        points.max_by(|a, b| reach(a).total_cmp(&reach(b)))
    };
    (0..ANGLES).filter_map(farthest).collect()
}

/// The usual method: a full eigendecomposition for each angle.
fn by_eigendecompositions(a: &Matrix) -> Vec<Point> {
    let point = |index| {
        let eigen = flow(a, angle(index)).symmetric_eigen();
        let x = eigen.eigenvectors.column(eigen.eigenvalues.imax());
        x.dotc(&(a * x))
    };
    (0..ANGLES).map(point).collect()
}

fn radius(points: &[Point]) -> f64 {
    points.iter().map(|point| point.norm()).fold(0.0, f64::max)
}

/// The largest distance between matching points, relative to the size of the field.
fn difference(found: &[Point], expected: &[Point]) -> f64 {
    let gaps: Vec<Point> = found.iter().zip(expected).map(|(a, b)| a - b).collect();
    radius(&gaps) / radius(expected)
}

/// A dense matrix with no structure, the same on every run.
fn scrambled(order: usize, seed: f64) -> Matrix {
    Matrix::from_fn(order, order, |row, column| {
        let phase = (seed + (row * order + column) as f64).powi(2);
        Point::new(phase.sin(), (1.7 * phase).cos()) / (order as f64).sqrt()
    })
}

/// Blocks of the orders 12, 11 and 1, hidden by a unitary similarity.
fn decomposable() -> Matrix {
    let mut a = Matrix::zeros(24, 24);
    let shifted = |order, seed, by| scrambled(order, seed) + Matrix::identity(order, order) * by;
    a.view_mut((0, 0), (12, 12)).copy_from(&shifted(12, 2.0, Point::new(-0.8, 0.0)));
    a.view_mut((12, 12), (11, 11)).copy_from(&shifted(11, 3.0, Point::new(0.8, -0.3)));
    a[(23, 23)] = Point::new(0.3, 2.4);
    let unitary = scrambled(24, 4.0).qr().q();
    unitary.adjoint() * a * unitary
}

/// One field, as SVG elements in a square of 400 whose left edge is at `left`.
fn draw(title: &str, left: usize, outline: &[Point], blocks: &[Vec<Point>]) -> String {
    let (centre, scale) = (left + 200, 170.0 / radius(outline));
    let polygon = |points: &[Point], style: &str| {
        let corner = |point: &Point| format!("{:.1},{:.1}", scale * point.re, -scale * point.im);
        let corners: Vec<String> = points.iter().step_by(4).map(corner).collect();
        format!("<polygon {style} points='{}'/>\n", corners.join(" "))
    };
    let mut svg = format!("<g transform='translate({centre} 210)'>\n");
    svg += &polygon(outline, "fill='#dbe9f6' stroke='#08519c' stroke-width='2'");
    for block in blocks {
        svg += &polygon(block, "fill='none' stroke='#08519c' stroke-dasharray='4'");
    }
    svg += "<path d='M-180 0H180M0 -180V180' stroke='#999'/>\n";
    svg + &format!("<text y='-190' text-anchor='middle'>{title}</text>\n</g>\n")
}

fn main() -> Result<(), String> {
    let mut panels = String::new();
    let matrices = [("indecomposable", scrambled(24, 1.0)), ("decomposable", decomposable())];
    for (panel, (title, a)) in matrices.iter().enumerate() {
        let start = Instant::now();
        let blocks = block_boundaries(a)?;
        let outline = hull(&blocks);
        let tracked = start.elapsed();
        let expected = by_eigendecompositions(a);
        let decomposed = start.elapsed() - tracked;
        eprintln!(
            "{title}: {} block(s) tracked in {tracked:.1?}; {ANGLES} eigendecompositions take \
             {decomposed:.1?}, {:.1} times as long, and differ by {:.0e}",
            blocks.len(),
            decomposed.div_duration_f64(tracked),
            difference(&outline, &expected),
        );
        panels += &draw(title, 400 * panel, &outline, &blocks);
    }
    println!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 800 400' font-family='sans-serif'>\n\
         <rect width='800' height='400' fill='white'/>\n{panels}</svg>"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_full_eigendecompositions() {
        for (a, count) in [(scrambled(24, 1.0), 1), (decomposable(), 3)] {
            let blocks = block_boundaries(&a).unwrap();
            assert_eq!(blocks.len(), count);
            let error = difference(&hull(&blocks), &by_eigendecompositions(&a));
            println!("{count} block(s): {error:.1e}");
            assert!(error < 1e-7);
        }
    }

    #[test]
    fn crossing_eigencurves_mislead_a_tracker_of_the_whole_matrix() {
        let a = decomposable();
        let expected = by_eigendecompositions(&a);
        assert!(!follow(&a).is_ok_and(|whole| difference(&whole, &expected) < 0.1));
    }
}
