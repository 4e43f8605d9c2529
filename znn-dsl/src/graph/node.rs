//! The nodes of the graph.

use std::fmt;
use std::ops::BitOr;

use num_complex::Complex64;
use znn_engine::kernel::{Pattern, Pencil};

use super::{Binary, Unary};

/// A node of a [`Graph`](super::Graph).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its position in the graph.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An operation on matrices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// The operation.
    pub op: Op,
    /// Its operands.
    pub operands: Vec<Id>,
    /// The type of its result.
    pub ty: Type,
}

/// The shape of a matrix, and the kind of its entries. A scalar is 1×1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// Whether the entries are complex.
    pub complex: bool,
}

impl Type {
    /// A real number.
    pub const SCALAR: Self = Self::column(1);

    /// A real column.
    pub const fn column(rows: usize) -> Self {
        Self { rows, columns: 1, complex: false }
    }

    /// The rows and the columns.
    pub fn shape(self) -> [usize; 2] {
        [self.rows, self.columns]
    }

    /// The same kind of entries in another shape.
    pub fn reshaped(self, [rows, columns]: [usize; 2]) -> Self {
        Self { rows, columns, ..self }
    }

    /// The same shape with another kind of entries.
    pub fn with_complex(self, complex: bool) -> Self {
        Self { complex, ..self }
    }

    /// The number of entries.
    pub fn entries(self) -> usize {
        self.rows * self.columns
    }

    /// The real numbers in one entry.
    pub fn parts(self) -> usize {
        1 + usize::from(self.complex)
    }

    /// The real numbers in all the entries.
    pub fn reals(self) -> usize {
        self.entries() * self.parts()
    }

    /// Whether there is one entry.
    pub fn is_scalar(self) -> bool {
        self.entries() == 1
    }

    /// Whether there are as many rows as columns.
    pub fn is_square(self) -> bool {
        self.rows == self.columns
    }
}

/// The shape, as a message names it.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shape() {
            [1, 1] => f.write_str("a scalar"),
            [rows, 1] => write!(f, "a {rows}×1 column"),
            [1, columns] => write!(f, "a 1×{columns} row"),
            [rows, columns] => write!(f, "a {rows}×{columns} matrix"),
        }
    }
}

/// A constant, compared by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number([u64; 2]);

impl Number {
    pub(super) fn new(value: Complex64) -> Self {
        // Adding zero turns a negative zero into the positive one.
        Self([(value.re + 0.0).to_bits(), (value.im + 0.0).to_bits()])
    }

    /// Its value.
    pub fn value(self) -> Complex64 {
        Complex64::new(f64::from_bits(self.0[0]), f64::from_bits(self.0[1]))
    }
}

/// An argument of a routine, as in [`znn_engine::contract::Call`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Source {
    /// The parameters.
    Params,
    /// The argument of a step with this index.
    Input(usize),
    /// The packed unknowns.
    Z,
    /// The routine's own argument.
    Arg,
    /// The stored factors, in `aux`.
    Factors,
    /// A weight for each equation, also in `aux`.
    Weights,
}

/// The operations. Operands are all real or all complex.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The numbers from this offset on in an argument.
    Read(Source, usize),
    /// The time.
    Time,
    /// The same number in every entry.
    Constant(Number),
    /// The identity matrix.
    Identity,
    /// The random numbers of this seed.
    Random(u64),
    /// A function of each entry.
    Map(Unary),
    /// A function of each pair of entries. A scalar operand pairs with every entry.
    Zip(Binary),
    /// The matrix product.
    Product,
    /// The product with the transpose of the second operand. Only lowering makes it.
    ProductTransposed,
    /// Either product, and a sum with a third operand. Only lowering makes it.
    ProductWith {
        /// Whether the second operand is transposed.
        transposed: bool,
        /// What is done with the third.
        addend: Addend,
        /// Whether only the lower triangle of the result is needed.
        lower: bool,
    },
    /// A function of each entry, and of the entry for its column in a row. Only lowering makes it.
    ZipColumns(Binary),
    /// Entries picked from the operand.
    Gather(Pattern),
    /// The adjoint of a gather: the operand's entries, added into zeros.
    Scatter(Pattern),
    /// The operand's real numbers from this offset on, read as another type. It moves nothing.
    View(usize),
    /// The operands side by side, each with its first entry at this row and column.
    Block(Vec<[usize; 2]>),
    /// The sum of the entries.
    Sum,
    /// The sum of the entries' squared magnitudes.
    SquaredNorm,
    /// A function of a whole matrix.
    Factor(Factorisation),
    /// What inverts a pencil of two diagonal matrices, given their eigenvalues.
    Reciprocals(Pencil),
    /// The first operand, which is such reciprocals, applied to the second. The result is taken
    /// from a third, if there is one.
    SpectralDivide,
    /// The entries of a matrix, over the gaps between real eigenvalues, with a given diagonal.
    DivideByGaps,
    /// The least distance between two entries of a real column.
    LeastGap,
}

/// How a matrix is combined with a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Addend {
    /// It is added.
    Plus,
    /// It is subtracted.
    Minus,
    /// The product is subtracted from it.
    TakenFrom,
}

/// The functions that factorise a matrix. See [`znn_engine::kernel`] for their results' layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is named after its kernel")]
pub enum Factorisation {
    Inverse,
    Determinant,
    PseudoInverse,
    Cholesky,
    Eigenpairs,
    Eigenbasis,
}

/// A set of things that a node's value can depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Depends(u8);

#[allow(missing_docs, reason = "each is named after its source")]
impl Depends {
    pub const PARAMS: Self = Self(1);
    pub const TIME: Self = Self(2);
    pub const INPUTS: Self = Self(4);
    pub const Z: Self = Self(8);
    /// A routine's argument or weights, which change from call to call.
    pub const ARG: Self = Self(16);
    pub const FACTORS: Self = Self(32);
    /// All but the parameters.
    pub const SAMPLE: Self = Self(!1);

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Depends {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Op {
    /// For a product: whether its second operand is transposed, and what it does with a third.
    pub fn product_options(&self) -> (bool, Option<Addend>) {
        match *self {
            Self::ProductWith { transposed, addend, .. } => (transposed, Some(addend)),
            _ => (*self == Self::ProductTransposed, None),
        }
    }

    /// Whether it is a product that need only write its lower triangle.
    pub fn is_lower_product(&self) -> bool {
        matches!(self, Self::ProductWith { lower: true, .. })
    }

    pub(super) fn depends(&self) -> Depends {
        match self {
            Self::Read(Source::Params, _) => Depends::PARAMS,
            Self::Read(Source::Input(_), _) => Depends::INPUTS,
            Self::Read(Source::Z, _) => Depends::Z,
            Self::Read(Source::Arg | Source::Weights, _) => Depends::ARG,
            Self::Read(Source::Factors, _) => Depends::FACTORS,
            Self::Time => Depends::TIME,
            _ => Depends(0),
        }
    }
}
