//! Proving expressions equal, by multiplying them out into sums of products.
//!
//! This is how the compiler sees that an equation is symmetric, or matches a known one, however it
//! was spelled. What is too large to multiply out stays opaque, so a proof may be missed, but a
//! false one is never given.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use num_complex::Complex64;
use znn_engine::kernel::Pattern;

use super::{Binary, Depends, Factorisation, Graph, Id, Mirror, Op, Unary};

const MAX_TERMS: usize = 128;
const MAX_FACTORS: usize = 12;
const MAX_DEPTH: usize = 48;

/// Products and quotients of such factors neither overflow nor vanish.
const FACTOR_RANGE: Range<f64> = 1e-60..1e60;

/// How many terms an [`Algebra`] handles before all that is new to it stays opaque.
const MAX_WORK: usize = 20_000;

/// A node, perhaps transposed, perhaps conjugated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Letter {
    id: Id,
    transposed: bool,
    conjugated: bool,
}

impl Letter {
    fn plain(id: Id) -> Self {
        Self { id, transposed: false, conjugated: false }
    }

    fn mirrored(id: Id, mirror: Mirror) -> Self {
        Self { id, transposed: true, conjugated: mirror == Mirror::Hermitian }
    }
}

/// Scalars, which commute and are kept sorted, times matrices in order. Each scalar may itself be
/// a product of matrices.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial {
    scalars: Vec<Vec<Letter>>,
    matrices: Vec<Letter>,
}

type Polynomial = BTreeMap<Monomial, Complex64>;

/// Answers questions about a graph's expressions.
pub struct Algebra<'g> {
    graph: &'g Graph,
    expanded: HashMap<Letter, Polynomial>,
    depth: usize,
    work: usize,
}

impl<'g> Algebra<'g> {
    /// Starts with nothing worked out.
    pub fn new(graph: &'g Graph) -> Self {
        Self { graph, expanded: HashMap::new(), depth: 0, work: 0 }
    }

    /// Whether `a` is known to equal `b`.
    pub fn equal(&mut self, a: Id, b: Id) -> bool {
        self.graph.ty(a).shape() == self.graph.ty(b).shape()
            && self.same(Letter::plain(a), Letter::plain(b), |_| true)
    }

    /// Whether `a` is known to equal its mirror image. A Hermitian scalar is a real one.
    pub fn is(&mut self, a: Id, mirror: Mirror) -> bool {
        self.graph.ty(a).is_square()
            && self.same(Letter::plain(a), Letter::mirrored(a, mirror), |_| true)
    }

    /// The same, for only the terms of `a` that hold an unknown.
    pub fn is_in_unknowns(&mut self, a: Id, mirror: Mirror) -> bool {
        let graph = self.graph;
        let has_unknown = |term: &Monomial| {
            term.scalars
                .iter()
                .flatten()
                .chain(&term.matrices)
                .any(|letter| graph.depends(letter.id, Depends::Z))
        };
        graph.ty(a).is_square()
            && self.same(Letter::plain(a), Letter::mirrored(a, mirror), has_unknown)
    }

    /// Whether every entry of `a` is known to be real.
    pub fn is_real(&mut self, a: Id) -> bool {
        self.same(Letter::plain(a), Letter { conjugated: true, ..Letter::plain(a) }, |_| true)
    }

    fn same(&mut self, a: Letter, b: Letter, counts: impl Fn(&Monomial) -> bool) -> bool {
        let (a, b) = (self.expand(a), self.expand(b));
        let agrees = |term: &Monomial| {
            let [x, y] = [&a, &b].map(|side| side.get(term).copied().unwrap_or_default());
            (x - y).norm() <= 1e-15 * x.norm()
        };
        a.keys().chain(b.keys()).filter(|term| counts(term)).all(agrees)
    }

    fn is_exhausted(&self) -> bool {
        self.depth > MAX_DEPTH || self.work > MAX_WORK
    }

    fn expand(&mut self, letter: Letter) -> Polynomial {
        self.work += 1;
        if let Some(known) = self.expanded.get(&letter) {
            self.work += known.len();
            return known.clone();
        }
        self.depth += 1;
        let opaque = self.is_exhausted() || self.graph.mirrors.contains_key(&letter.id);
        let expanded = if opaque { None } else { self.multiply_out(letter) };
        let small = |terms: &Polynomial| {
            terms.len() <= MAX_TERMS
                && terms.values().all(|factor| FACTOR_RANGE.contains(&factor.l1_norm()))
                && terms.keys().all(|term| term.scalars.len() + term.matrices.len() <= MAX_FACTORS)
        };
        let expanded = expanded.filter(small).unwrap_or_else(|| self.atom(letter));
        self.depth -= 1;
        self.expanded.insert(letter, expanded.clone());
        expanded
    }

    fn multiply_out(&mut self, letter: Letter) -> Option<Polynomial> {
        let graph = self.graph;
        let node = &graph[letter.id];
        let of = |id: Id| Letter { id, ..letter };
        let whole = |id: Id| graph.ty(id).shape() == node.ty.shape();
        let number = |value: Complex64| if letter.conjugated { value.conj() } else { value };
        Some(match (&node.op, &node.operands[..]) {
            (Op::Constant(_), _) if graph.is(letter.id, 0.0) => Polynomial::new(),
            (Op::Constant(value), _) if node.ty.is_scalar() => {
                [(Monomial::default(), number(value.value()))].into()
            }
            (Op::Identity, _) => [(Monomial::default(), 1.0.into())].into(),
            (Op::Map(Unary::Complex), &[a]) => self.expand(of(a)),
            (Op::Map(Unary::Conj), &[a]) => {
                self.expand(Letter { conjugated: !letter.conjugated, ..of(a) })
            }
            (Op::Gather(Pattern::Transpose), &[a]) => {
                self.expand(Letter { transposed: !letter.transposed, ..of(a) })
            }
            (Op::Map(Unary::Neg), &[a]) => add(Polynomial::new(), -1.0, self.expand(of(a))),
            (Op::Zip(Binary::Add), &[a, b]) if whole(a) && whole(b) => {
                add(self.expand(of(a)), 1.0, self.expand(of(b)))
            }
            (Op::Zip(Binary::Sub), &[a, b]) if whole(a) && whole(b) => {
                add(self.expand(of(a)), -1.0, self.expand(of(b)))
            }
            (Op::Zip(Binary::Mul), &[a, b]) if graph.ty(a).is_scalar() => {
                self.multiply(of(a), of(b), false)?
            }
            (Op::Zip(Binary::Div), &[a, b]) => {
                let divisor = number(graph.as_constant(b).filter(|_| whole(a))?);
                self.expand(of(a))
                    .into_iter()
                    .map(|(term, factor)| (term, factor / divisor))
                    .collect()
            }
            (Op::Product, &[a, b]) if letter.transposed => {
                self.multiply(of(b), of(a), node.ty.is_scalar())?
            }
            (Op::Product, &[a, b]) => self.multiply(of(a), of(b), node.ty.is_scalar())?,
            _ => return None,
        })
    }

    fn multiply(&mut self, a: Letter, b: Letter, gives_scalar: bool) -> Option<Polynomial> {
        let (left, right) = (self.expand(a), self.expand(b));
        if left.len() * right.len() > MAX_TERMS {
            return None;
        }
        let mut product = Polynomial::new();
        for ((a, x), (b, y)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let mut scalars = [&a.scalars[..], &b.scalars].concat();
            let mut matrices = [&a.matrices[..], &b.matrices].concat();
            if gives_scalar {
                // A scalar is its own transpose, so pick one of its two spellings.
                let flip = |letter: &Letter| {
                    self.normalise(Letter { transposed: !letter.transposed, ..*letter })
                };
                let flipped = matrices.iter().rev().map(flip).collect();
                scalars.push(std::mem::take(&mut matrices).min(flipped));
            }
            scalars.sort();
            *product.entry(Monomial { scalars, matrices }).or_default() += x * y;
        }
        self.work += product.len();
        product.retain(|_, coefficient| *coefficient != Complex64::ZERO);
        Some(product)
    }

    fn atom(&mut self, letter: Letter) -> Polynomial {
        let mut term = Monomial::default();
        match vec![self.normalise(letter)] {
            word if self.graph.ty(letter.id).is_scalar() => term.scalars.push(word),
            word => term.matrices = word,
        }
        [(term, 1.0.into())].into()
    }

    /// The plainest spelling of a letter that is not multiplied out.
    fn normalise(&mut self, Letter { id, mut transposed, mut conjugated }: Letter) -> Letter {
        let ty = self.graph.ty(id);
        if transposed && (ty.is_scalar() || self.atom_is(id, Mirror::Symmetric)) {
            transposed = false;
        } else if transposed && ty.complex && self.atom_is(id, Mirror::Hermitian) {
            (transposed, conjugated) = (false, !conjugated);
        }
        Letter { id, transposed, conjugated: conjugated && ty.complex && !self.atom_is_real(id) }
    }

    fn atom_is(&mut self, id: Id, mirror: Mirror) -> bool {
        let graph = self.graph;
        let node = &graph[id];
        if let Some(&declared) = graph.mirrors.get(&id) {
            return declared == mirror;
        }
        if !node.ty.is_square() || self.is_exhausted() {
            return false;
        }
        let symmetric = mirror == Mirror::Symmetric;
        match (&node.op, &node.operands[..]) {
            (Op::Constant(_) | Op::Scatter(Pattern::Diagonal), _) => symmetric,
            (Op::Factor(Factorisation::Inverse), &[a]) => self.is(a, mirror),
            (Op::Map(_), &[a]) => symmetric && self.is(a, mirror),
            (Op::Zip(function), &[a, b]) => {
                (symmetric || matches!(function, Binary::Mul | Binary::Div))
                    && self.is(a, mirror)
                    && self.is(b, mirror)
            }
            (Op::Block(corners), parts) => {
                let at: HashMap<[usize; 2], Id> =
                    corners.iter().copied().zip(parts.iter().copied()).collect();
                corners.iter().zip(parts).all(|(&[row, column], &part)| {
                    let Some(&opposite) = at.get(&[column, row]) else { return false };
                    let ([rows, columns], other) =
                        (graph.ty(part).shape(), graph.ty(opposite).shape());
                    other == [columns, rows]
                        && self.same(
                            Letter::plain(part),
                            Letter::mirrored(opposite, mirror),
                            |_| true,
                        )
                })
            }
            _ => false,
        }
    }

    fn atom_is_real(&mut self, id: Id) -> bool {
        let node = &self.graph[id];
        match (&node.op, &node.operands[..]) {
            _ if self.is_exhausted() => false,
            (Op::Constant(value), _) => value.value().im == 0.0,
            (Op::Gather(Pattern::Diagonal), &[a]) => self.is(a, Mirror::Hermitian),
            (Op::Zip(Binary::Mul), &[a, b]) => {
                let conjugate = Letter { conjugated: true, ..Letter::plain(b) };
                self.same(Letter::plain(a), conjugate, |_| true)
                    || (self.is_real(a) && self.is_real(b))
            }
            (
                Op::Sum
                | Op::Gather(_)
                | Op::Scatter(_)
                | Op::Block(_)
                | Op::Zip(Binary::Add | Binary::Sub | Binary::Div),
                all,
            ) => all.iter().all(|&operand| self.is_real(operand)),
            _ => false,
        }
    }
}

/// `a + factor*b`.
fn add(mut a: Polynomial, factor: f64, b: Polynomial) -> Polynomial {
    for (term, coefficient) in b {
        *a.entry(term).or_default() += coefficient * factor;
    }
    a.retain(|_, coefficient| *coefficient != Complex64::ZERO);
    a
}
