//! A model's sizes, and what the planner decided. All lengths count real numbers.

/// What a tracker must know of a model.
///
/// Write it and its parts with `..EMPTY`, so that they stay valid when fields are added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blueprint<'a> {
    /// The packed length of each declared unknown. They come first in `z`.
    pub unknowns: &'a [usize],
    /// The blocks of `E`.
    pub equations: &'a [Equation],
    /// The length of all the declared unknowns, packed.
    pub primal: usize,
    /// The length of all the sampled inputs.
    pub sampled: usize,
    /// The length of all the carried inputs.
    pub carried: usize,
    /// The length of `z`.
    pub columns: usize,
    /// The length of `E`.
    pub rows: usize,
    /// The rank that `J` has at a regular solution.
    pub rank: usize,
    /// Whether the rank may be lower than that at every solution, which start-up must find out.
    pub learns_rank: bool,
    /// What counts as a solution.
    pub problem: Problem,
    /// Whether `J` is the same for every `z`.
    pub linear: bool,
    /// Whether the first guess is computed from the sample, and so picks a branch at any time.
    pub guess_follows_data: bool,
    /// The length of the parameters.
    pub params: usize,
    /// The length of the declared unknowns before packing.
    pub unpacked: usize,
    /// The length of a report, or zero if `z` is its own report.
    pub report: usize,
    /// Whether the model has [`Routine::Solve`](super::Routine::Solve).
    pub closed_form: bool,
    /// The solver that reuses factors, if there is one.
    pub series: Option<Series>,
    /// The solver for systems that defeat those two.
    pub fallback: Fallback,
    /// The solver in single precision, if there is one.
    pub mixed: Option<Mixed>,
    /// How many numbers it needs of each sample.
    pub narrowed: usize,
    /// For [`Mixed::NewtonSchulz`]: which of those each entry of `J` is, or
    /// [`NOWHERE`](crate::kernel::NOWHERE) for a zero. If this is empty, they are `J` in full.
    pub places: &'a [u8],
}

/// An argument of a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Input {
    /// What errors call it.
    pub name: &'static str,
    /// Its length.
    pub len: usize,
    /// Whether the equations need a rate for it that the caller does not give.
    pub sampled: bool,
    /// Whether a report needs it, and so a prediction of it.
    pub carried: bool,
    /// Whether an entry could be NaN or infinite without `E` showing it.
    pub screened: bool,
}

/// A block of `E`, whose entries share a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Equation {
    /// Its length.
    pub len: usize,
    /// The multiple of the model's decay constant that it gets.
    pub decay: f64,
}

/// What counts as a solution.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    /// `E = 0`. Slack variables follow the unknowns in `z`.
    Root,
    /// A local minimum of `‖E‖`.
    LeastSquares,
    /// A local optimum. `E` is the Lagrangian's gradient, then the equations, then the
    /// inequalities' complementarity; their multipliers follow the unknowns in `z`.
    Optimum {
        /// The length of the equations.
        equalities: usize,
    },
}

/// A solver that sums a Neumann series, with old factors as the preconditioner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Series {
    /// The length of the factors.
    pub factors: usize,
    /// The length of a term.
    pub term: usize,
    /// What new factors cost, counted in terms.
    pub refresh_cost: u32,
    /// Whether the factors are `J⁻¹` in full, which the tracker forms without the model's help.
    pub dense: bool,
    /// How many of the factors [`Routine::Improve`](super::Routine::Improve) takes at a time, or zero
    /// if the solver lacks it.
    pub improved: usize,
    /// Whether the sum needs [`Routine::Finish`](super::Routine::Finish) to be the solution.
    pub finishes: bool,
}

/// Mixed-precision refinement: a solver in single precision, for corrections. Its routines get what
/// [`Routine::Narrow`](super::Routine::Narrow) wrote as their `z`.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mixed {
    /// The model's own formula.
    ClosedForm,
    /// A series, with factors of its own.
    Series(Series),
    /// A series whose terms double. Its factors are the ratios `U` and `V` of `Y ↦ U·Y·V`, which is
    /// `Next`. The estimate of that bounds its squared norm.
    Doubling(Series),
    /// No routine: what is narrowed is a small `J`, whose inverse the tracker keeps up to date.
    NewtonSchulz,
}

/// A solver for any system, of any rank.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback {
    /// A rank-revealing factorisation of `J` in full.
    Direct,
    /// Conjugate gradients, which never form `J`.
    Iterative,
    /// The second, and the first where it fails.
    IterativeThenDirect,
}

impl Input {
    /// An input of no numbers.
    pub const EMPTY: Self =
        Self { name: "", len: 0, sampled: false, carried: false, screened: false };
}

impl Equation {
    /// An equation of no entries.
    pub const EMPTY: Self = Self { len: 0, decay: 1.0 };
}

impl Series {
    /// A series with no factors.
    pub const EMPTY: Self =
        Self { factors: 0, term: 0, refresh_cost: 0, dense: false, improved: 0, finishes: true };
}

impl Blueprint<'_> {
    /// A model with nothing in it.
    pub const EMPTY: Blueprint<'static> = Blueprint {
        unknowns: &[],
        equations: &[],
        primal: 0,
        sampled: 0,
        carried: 0,
        columns: 0,
        rows: 0,
        rank: 0,
        learns_rank: false,
        problem: Problem::Root,
        linear: false,
        guess_follows_data: false,
        params: 0,
        unpacked: 0,
        report: 0,
        closed_form: false,
        series: None,
        fallback: Fallback::Direct,
        mixed: None,
        narrowed: 0,
        places: &[],
    };

    /// Whether a tracker keeps a Newton-Schulz inverse of `J`.
    #[inline(always)]
    pub(crate) const fn uses_newton_schulz(&self) -> bool {
        matches!(self.mixed, Some(Mixed::NewtonSchulz))
    }

    /// Whether a step gains from vectors of 512 bits. On less than a real matrix of order eight, they
    /// only lengthen its shuffles and sums.
    pub(crate) const fn has_long_vectors(&self) -> bool {
        self.columns >= 32 || self.sampled >= 128
    }

    /// The largest decay of an equation.
    pub fn largest_decay(&self) -> f64 {
        self.equations.iter().fold(0.0, |largest, equation| equation.decay.max(largest))
    }

    /// Whether the solution's rate follows from a single sample.
    #[inline(always)]
    pub(crate) const fn has_exact_rates(&self) -> bool {
        self.sampled == 0
    }

    #[inline(always)]
    pub(crate) const fn has_objective(&self) -> bool {
        matches!(self.problem, Problem::Optimum { .. })
    }

    #[inline(always)]
    pub(crate) const fn is_least_squares(&self) -> bool {
        matches!(self.problem, Problem::LeastSquares)
    }
}
