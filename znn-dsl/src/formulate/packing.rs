//! Storing a structured matrix as only its free numbers.
//!
//! Every packing keeps the Frobenius norm, so least squares and least norms mean what they mean for
//! the matrices, and `pack` is both the inverse and the transpose of `unpack`.

use znn_engine::contract;
use znn_engine::kernel::Pattern;

use crate::graph::{Graph, Id, Mirror, Type, Unary};
use crate::syntax::ast::Structure;

/// A type of matrix with a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    /// The type of the whole matrix.
    pub ty: Type,
    /// Its structure.
    pub structure: Structure,
}

impl Packing {
    fn triangle(self) -> Option<Pattern> {
        match self.structure {
            Structure::Symmetric => Some(Pattern::Symmetric),
            Structure::Lower => Some(Pattern::Lower),
            Structure::Upper => Some(Pattern::Upper),
            _ => None,
        }
    }

    /// The same, as a tracker knows it.
    pub fn stored(self) -> contract::Packing {
        match (self.structure, self.triangle()) {
            (_, Some(pattern)) => contract::Packing::Triangle(pattern),
            (Structure::Diagonal, _) => contract::Packing::Diagonal,
            (Structure::Hermitian, _) => contract::Packing::Hermitian,
            _ => contract::Packing::Full,
        }
    }

    /// The type of the free numbers.
    pub fn packed(self) -> Type {
        let n = self.ty.rows;
        match self.structure {
            Structure::General => self.ty,
            Structure::Hermitian => self.ty.with_complex(false),
            Structure::Diagonal => self.ty.reshaped([n, 1]),
            Structure::Symmetric | Structure::Lower | Structure::Upper => {
                self.ty.reshaped([n * (n + 1) / 2, 1])
            }
        }
    }

    /// The matrix that `packed` stands for.
    pub(crate) fn unpack(self, graph: &mut Graph, packed: Id) -> Id {
        let matrix = match (self.structure, self.triangle()) {
            (_, Some(pattern)) => graph.gather(pattern, packed, self.ty.shape()),
            (Structure::Diagonal, _) => graph.diagonal_matrix(packed),
            // The real part is symmetric and the imaginary part skew, so their sum holds both.
            (Structure::Hermitian, _) => {
                let (symmetric, skew, unit) =
                    (half(graph, packed, 1.0), half(graph, packed, -1.0), graph.imaginary(1.0));
                let imaginary = graph.mul(unit, skew);
                graph.add(symmetric, imaginary)
            }
            _ => packed,
        };
        self.declare(graph, matrix);
        matrix
    }

    /// The free numbers of the nearest matrix to `matrix` that has the structure.
    pub(crate) fn pack(self, graph: &mut Graph, matrix: Id) -> Id {
        match (self.structure, self.triangle()) {
            (_, Some(pattern)) => graph.scatter(pattern, matrix, self.packed().shape()),
            (Structure::Diagonal, _) => graph.diagonal(matrix),
            (Structure::Hermitian, _) => {
                let (real, imaginary) =
                    (graph.map(Unary::Re, matrix), graph.map(Unary::Im, matrix));
                let (symmetric, skew) = (half(graph, real, 1.0), half(graph, imaginary, -1.0));
                graph.add(symmetric, skew)
            }
            _ => matrix,
        }
    }

    /// A matrix that the caller gives in full. A symmetric or Hermitian one is taken on trust, and
    /// entries that must be zero are not read.
    pub(crate) fn given(self, graph: &mut Graph, matrix: Id) -> Id {
        if matches!(self.structure, Structure::Symmetric | Structure::Hermitian) {
            self.declare(graph, matrix);
            return matrix;
        }
        self.nearest(graph, matrix)
    }

    /// The nearest matrix to `matrix` that has the structure. One that has it is not rounded.
    pub(crate) fn nearest(self, graph: &mut Graph, matrix: Id) -> Id {
        let mirrored = match self.structure {
            Structure::Symmetric => graph.transpose(matrix),
            Structure::Hermitian => graph.adjoint(matrix),
            _ => {
                let packed = self.pack(graph, matrix);
                return self.unpack(graph, packed);
            }
        };
        let sum = graph.add(matrix, mirrored);
        let mean = graph.scale(0.5, sum);
        self.declare(graph, mean);
        mean
    }

    fn declare(self, graph: &mut Graph, matrix: Id) {
        match self.structure {
            _ if self.ty.is_scalar() || graph.as_constant(matrix).is_some() => {}
            Structure::Symmetric => graph.declare(matrix, Mirror::Symmetric),
            Structure::Hermitian => graph.declare(matrix, Mirror::Hermitian),
            _ => {}
        }
    }
}

/// `(a + sign*a^T) / 2`.
fn half(graph: &mut Graph, a: Id, sign: f64) -> Id {
    let transpose = graph.transpose(a);
    let signed = graph.scale(sign, transpose);
    let sum = graph.add(a, signed);
    graph.scale(0.5, sum)
}
