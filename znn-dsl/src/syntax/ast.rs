//! The syntax tree: a model as it was written, with a span on every part.

use crate::source::Span;

/// `model Name { … }`.
#[derive(Clone, Debug)]
pub struct Model {
    /// The lines of its `///` comments, without the slashes and the first space.
    pub docs: Vec<String>,
    /// Its name.
    pub name: Name,
    /// Its statements, in order.
    pub statements: Vec<Statement>,
}

/// An identifier.
#[derive(Clone, Debug)]
pub struct Name {
    /// Its spelling.
    pub text: String,
    /// Its place.
    pub span: Span,
}

/// A statement, with the `///` comments above it.
#[derive(Clone, Debug)]
pub struct Statement {
    /// The lines of the comments.
    pub docs: Vec<String>,
    /// What it says.
    pub kind: StatementKind,
    /// Its place, without the comments and the semicolon.
    pub span: Span,
}

impl Statement {
    /// The names of the values that it declares.
    pub fn values(&self) -> Vec<&Name> {
        match &self.kind {
            StatementKind::Input { names, .. } | StatementKind::Unknown { names, .. } => {
                names.iter().collect()
            }
            StatementKind::Dim(all)
            | StatementKind::Param(all)
            | StatementKind::Let(all)
            | StatementKind::Output(all) => all.iter().map(|binding| &binding.name).collect(),
            _ => Vec::new(),
        }
    }
}

/// The kinds of statement.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant shows its syntax")]
pub enum StatementKind {
    /// `dim n = 3, m = 2`.
    Dim(Vec<Binding>),
    /// `input A, B: TYPE with rate`.
    Input { names: Vec<Name>, ty: Type, with_rate: bool },
    /// `param k = 1, K: TYPE = I`.
    Param(Vec<Binding>),
    /// `let F = …, G = …`.
    Let(Vec<Binding>),
    /// `fn name(a, b) = …`.
    Function(Function),
    /// `unknown X, Y: TYPE from …`.
    Unknown { names: Vec<Name>, ty: Type, from: Option<Expr> },
    /// `left = right with decay …`.
    Equation { left: Expr, right: Expr, decay: Option<Expr> },
    /// `a <= b <= c`, or `c >= b >= a`: two or three sides, the least first.
    Inequality { sides: Vec<Expr>, decay: Option<Expr> },
    /// `minimize …` or `maximize …`.
    Objective { maximize: bool, value: Expr },
    /// `output p = …, q = …`.
    Output(Vec<Binding>),
    /// `set tau = 0.01, formula = 4_5`. A formula's label, such as `4_5`, is an [`ExprKind::Name`].
    Set(Vec<Binding>),
}

/// `name = value`, or `name: TYPE = value`.
#[derive(Clone, Debug)]
pub struct Binding {
    /// The name.
    pub name: Name,
    /// The type, if one is written.
    pub ty: Option<Type>,
    /// The value.
    pub value: Expr,
}

/// `fn name(parameters) = body`.
#[derive(Clone, Debug)]
pub struct Function {
    /// The name.
    pub name: Name,
    /// The parameters.
    pub parameters: Vec<Name>,
    /// The body.
    pub body: Expr,
}

/// `[m, n] complex symmetric`, where each part may be missing.
#[derive(Clone, Debug)]
pub struct Type {
    /// No size for a scalar, one for a column, and two for a matrix.
    pub sizes: Vec<Expr>,
    /// Whether `complex` is written.
    pub complex: bool,
    /// The structure.
    pub structure: Structure,
    /// Its place; that of the declared name, if nothing is written.
    pub span: Span,
}

/// What is known of a square matrix's entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Structure {
    /// Nothing.
    General,
    /// `A^T = A`.
    Symmetric,
    /// `A^H = A`.
    Hermitian,
    /// Zero off the diagonal.
    Diagonal,
    /// Zero above the diagonal.
    Lower,
    /// Zero below the diagonal.
    Upper,
}

/// An expression. The parser bounds its depth, so passes may recurse over it.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Its place, with any brackets around it.
    pub span: Span,
}

/// The kinds of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// `2`, `0.5` or `1e-3`. One too large for a double is infinite here.
    Number(f64),
    /// `2i`.
    Imaginary(f64),
    /// Any name, `t`, `pi`, `I` and `random` included.
    Name(String),
    /// `-a`.
    Negate(Box<Expr>),
    /// Operators of one precedence, applied from the left. It is flat, so that a sum of thousands
    /// of terms has no depth. A power, which groups to the right, is a chain of one link.
    Chain(Box<Expr>, Vec<Link>),
    /// `a^T`.
    Transpose(Box<Expr>),
    /// `a^H` or `a'`.
    Adjoint(Box<Expr>),
    /// `[a, b; c, d]`, row by row. Neither it nor any row is empty.
    Block(Vec<Vec<Expr>>),
    /// `a[i]` or `a[i, j]`.
    Index(Box<Expr>, Vec<Index>),
    /// `f(a, b)`.
    Call(Name, Vec<Expr>),
}

/// An operator of an [`ExprKind::Chain`], with its right operand.
#[derive(Clone, Debug)]
pub struct Link {
    /// The operator.
    pub operator: Operator,
    /// The operator's place.
    pub span: Span,
    /// The right operand.
    pub operand: Expr,
}

/// The binary operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+`.
    Add,
    /// `-`.
    Subtract,
    /// `*`.
    Multiply,
    /// `/`.
    Divide,
    /// `^`.
    Power,
    /// `.*`.
    EntryMultiply,
    /// `./`.
    EntryDivide,
    /// `.^`.
    EntryPower,
}

/// A choice of rows, or of columns.
#[derive(Clone, Debug)]
pub enum Index {
    /// `i`.
    At(Expr),
    /// `start..end`, where a missing bound is the matrix's own.
    Range(Option<Expr>, Option<Expr>, Span),
}
