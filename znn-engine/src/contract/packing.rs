//! How a declared unknown is stored in `z`.

use crate::kernel::Pattern;
use crate::number::Real;

/// Which numbers of a matrix are stored.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// All of them.
    Full,
    /// Those on the diagonal.
    Diagonal,
    /// The sum of the real part, which is symmetric, and the imaginary part, which is skew.
    Hermitian,
    /// A triangle, which this pattern gathers the matrix from.
    Triangle(Pattern),
}

impl Packing {
    /// The real number at `index` in a matrix that has `rows` rows and `parts` numbers in each entry,
    /// given each of its `packed` numbers.
    pub fn unpack<T: Real>(
        self,
        index: usize,
        [rows, parts]: [usize; 2],
        packed: impl Fn(usize) -> T,
    ) -> T {
        let (entry, part) = (index / parts, index % parts);
        let (row, column) = (entry % rows, entry / rows);
        match self {
            Self::Full => packed(index),
            Self::Diagonal if row == column => packed(row * parts + part),
            Self::Diagonal => T::zero(),
            Self::Hermitian => {
                let (own, mirrored) = (packed(entry), packed(row * rows + column));
                T::of(0.5) * if part == 0 { own + mirrored } else { own - mirrored }
            }
            Self::Triangle(pattern) => pattern
                .source((row, column), [rows, rows], [rows * (rows + 1) / 2, 1])
                .map_or(T::zero(), |(at, weight)| packed(at * parts + part) * T::of(weight)),
        }
    }
}
