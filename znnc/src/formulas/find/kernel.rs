//! Every formula of one type: the kernel of the Taylor conditions.

use znn_engine::formula::LookAhead;

use crate::formulas::FormulaType;

/// A numerator in floating point, padded with zeros.
pub(super) type Weights = [f64; LookAhead::MAX_INSTANTS];
type Whole = [i64; LookAhead::MAX_INSTANTS];

/// The numerators of a type, as a lattice of whole numbers with orthonormal coordinates.
pub(super) struct Kernel {
    pub instants: usize,
    /// Only the last vector has a first entry other than 0.
    basis: Vec<Whole>,
    /// Gram–Schmidt on all of `basis` but its last vector.
    axes: Vec<Weights>,
    /// The shortest numerator whose first entry is 1.
    least_norm: Weights,
}

impl Kernel {
    pub fn new(formula_type: FormulaType) -> Self {
        let FormulaType { j, s } = formula_type;
        // A difference of order j + 2 vanishes on every polynomial that the formula must get
        // right, so it can be added to a formula at any shift. Nothing else can.
        let shortest = shortest_formula(j);
        let mut basis: Vec<Whole> = (0..s - 2).map(|shift| difference(j + 2, shift)).collect();
        basis.push(shortest);
        // The unshifted difference starts with 1: put it last, and clear the formula's first entry.
        basis.rotate_left(1);
        if let [.., formula, unshifted] = &mut basis[..] {
            add_multiple(formula, -shortest[0], unshifted);
        }

        let mut axes: Vec<Weights> = Vec::new();
        for vector in &basis {
            let mut rest = real(vector);
            for axis in &axes {
                rest = moved(&rest, -dot(&rest, axis), axis);
            }
            let length = dot(&rest, &rest).sqrt();
            axes.push(rest.map(|entry| entry / length));
        }
        let last = axes.pop().expect("the basis holds the shortest formula");
        Self {
            instants: formula_type.instants(),
            basis,
            axes,
            least_norm: last.map(|entry| entry / last[0]),
        }
    }

    /// How many coordinates pick a formula.
    pub fn freedom(&self) -> usize {
        self.axes.len()
    }

    /// The numerator with first entry 1 at these coordinates. Any further ones are ignored.
    pub fn at(&self, coordinates: &[f64]) -> Weights {
        let steps = coordinates.iter().zip(&self.axes);
        steps.fold(self.least_norm, |sum, (&by, axis)| moved(&sum, by, axis))
    }

    /// Whole numbers near `lead` times the numerator at `coordinates`, by Babai's nearest planes.
    /// They are a sum of basis vectors, so they meet the Taylor conditions exactly.
    pub fn rounded(&self, coordinates: &[f64], lead: i64) -> Whole {
        let mut whole = self.basis[self.freedom()].map(|entry| entry * lead);
        let scale = whole[0] as f64;
        for ((vector, axis), coordinate) in self.basis.iter().zip(&self.axes).zip(coordinates).rev()
        {
            let shortfall = scale * coordinate - dot(&real(&whole), axis);
            let times = (shortfall / dot(&real(vector), axis)).round();
            add_multiple(&mut whole, times as i64, vector);
        }
        whole
    }
}

/// The one formula of type `j_2`: the slope of the polynomial through its `j + 2` instants.
fn shortest_formula(j: usize) -> Whole {
    let factorial: i64 = (1..=j as i64).product();
    let mut numerator = difference(j, 1);
    for (entry, age) in numerator[2..].iter_mut().zip(1..) {
        *entry = *entry * factorial * (j as i64 + 1) / (age * (age + 1));
    }
    numerator[0] = factorial;
    numerator[1] = -factorial - numerator[2..].iter().sum::<i64>();
    let lowest_terms = LookAhead::new(&numerator).expect("an interpolant's slope is a formula");
    numerator[..j + 2].copy_from_slice(lowest_terms.numerator());
    numerator
}

/// The coefficients of `(x − 1)^order`, after `shift` zeros.
fn difference(order: usize, shift: usize) -> Whole {
    let mut entries = Whole::default();
    entries[shift] = 1;
    for i in 1..=order {
        entries[shift + i] = -entries[shift + i - 1] * (order + 1 - i) as i64 / i as i64;
    }
    entries
}

fn add_multiple(sum: &mut Whole, times: i64, vector: &Whole) {
    for (sum, entry) in sum.iter_mut().zip(vector) {
        *sum += times * entry;
    }
}

fn real(vector: &Whole) -> Weights {
    vector.map(|entry| entry as f64)
}

fn dot(a: &Weights, b: &Weights) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn moved(from: &Weights, by: f64, along: &Weights) -> Weights {
    let mut to = *from;
    for i in 0..to.len() {
        to[i] += by * along[i];
    }
    to
}
