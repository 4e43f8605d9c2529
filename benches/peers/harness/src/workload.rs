//! The problems, and the sizes at which they are timed.

/// A family of time-varying problems.
///
/// A sample is the inputs, and an answer the unknowns, one after another in the order given here,
/// each column by column. A complex entry takes two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    /// `A, B, C → X` with `A·X + X·B = C`.
    Sylvester,
    /// `A → X` with `X·X = A`, the principal root.
    Sqrt,
    /// `A, G, Q → X` with `Aᵀ·X + X·A − X·G·X + Q = 0`, the stabilising solution.
    Riccati,
    /// `A, b → x` with `A·x = b`.
    Linear,
    /// `A → X` with `A·X = I`.
    Inverse,
    /// `A → V, d`: all eigenpairs of a symmetric matrix, ascending.
    Eigen,
    /// `A → x, λ`: the largest eigenpair of a complex Hermitian matrix.
    Hermitian,
    /// `Q, c, A, b → x` minimising `xᵀ·Q·x/2 + cᵀ·x` under `A·x = b`. Multipliers may follow.
    Qp,
    /// `p → q`: joint angles that put the flange of a Panda arm at a point.
    Panda,
    /// `A, B → A·B`: the unit in which the scaling run gives costs.
    Product,
}

impl Workload {
    /// The workloads that are compared.
    pub const ALL: [Self; 9] = [
        Self::Sylvester,
        Self::Sqrt,
        Self::Riccati,
        Self::Linear,
        Self::Inverse,
        Self::Eigen,
        Self::Hermitian,
        Self::Qp,
        Self::Panda,
    ];

    /// The name in tables and filters.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The sizes of the comparison.
    pub fn sizes(self) -> &'static [usize] {
        match self {
            Self::Sylvester | Self::Sqrt => &[3, 8, 32, 128],
            Self::Riccati => &[4, 12],
            Self::Linear => &[6, 32, 256],
            Self::Inverse | Self::Eigen => &[4, 16, 64],
            Self::Hermitian => &[8, 64],
            Self::Qp => &[8],
            Self::Panda => &[7],
            Self::Product => &[],
        }
    }

    /// The sizes of the scaling run.
    pub fn scaling_sizes(self) -> &'static [usize] {
        match self {
            Self::Qp | Self::Panda | Self::Product => &[],
            _ => &[32, 64, 128, 256],
        }
    }
}
