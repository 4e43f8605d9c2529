//! What a table is to hold: signals, the names of their columns and their places in a buffer.

/// The shape of a signal, which decides how its columns are named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One entry: `s`.
    Scalar,
    /// A column of this length: `x_0`.
    Column(usize),
    /// Rows and columns, either of which may be 1: `A_0_1`.
    Matrix(usize, usize),
}

/// Which entries of a matrix are fixed by the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Structure {
    /// None.
    #[default]
    General,
    /// It equals its transpose.
    Symmetric,
    /// It equals its conjugate transpose.
    Hermitian,
    /// It is zero off the diagonal.
    Diagonal,
    /// It is zero above the diagonal.
    Lower,
    /// It is zero below the diagonal.
    Upper,
}

/// A named scalar, column or matrix that has a value in every row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signal {
    pub(super) name: String,
    shape: Shape,
    complex: bool,
    pub(super) structure: Structure,
    pub(super) is_count: bool,
}

/// One real number of a signal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    row: usize,
    column: usize,
    imaginary: bool,
}

/// What a signal's structure says about an entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Free,
    Zero,
    /// It is `sign` times the entry in `slot`, which lies in the upper triangle.
    Mirror {
        slot: usize,
        sign: f64,
    },
}

impl Signal {
    /// A real signal with no structure.
    pub fn new(name: impl Into<String>, shape: Shape) -> Self {
        Self {
            name: name.into(),
            shape,
            complex: false,
            structure: Structure::General,
            is_count: false,
        }
    }

    /// Sets whether each entry has two columns, `_re` and `_im`.
    #[must_use]
    pub fn with_complex(self, complex: bool) -> Self {
        Self { complex, ..self }
    }

    /// Sets the structure. A Hermitian signal is always complex.
    #[must_use]
    pub fn with_structure(self, structure: Structure) -> Self {
        Self { structure, ..self }
    }

    /// Has it written as a whole number.
    #[must_use]
    pub fn as_count(self) -> Self {
        Self { is_count: true, ..self }
    }

    /// The name that its columns start with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many `f64` it takes in a row's buffer.
    pub fn width(&self) -> usize {
        let (rows, columns) = self.size();
        rows * columns * self.parts()
    }

    fn size(&self) -> (usize, usize) {
        match self.shape {
            Shape::Scalar => (1, 1),
            Shape::Column(rows) => (rows, 1),
            Shape::Matrix(rows, columns) => (rows, columns),
        }
    }

    fn parts(&self) -> usize {
        if self.complex || self.structure == Structure::Hermitian { 2 } else { 1 }
    }

    /// The entries in the order of a file: row by row.
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        let (columns, parts) = (self.size().1, self.parts());
        (0..self.width()).map(move |index| Entry {
            row: index / parts / columns,
            column: index / parts % columns,
            imaginary: index % parts == 1,
        })
    }

    /// The entries that the structure does not fix, row by row.
    pub(super) fn free_entries(&self) -> impl Iterator<Item = Entry> {
        self.entries().filter(|&entry| self.role(entry) == Role::Free)
    }

    /// Where an entry lies in this signal's part of the buffer.
    pub(super) fn slot(&self, entry: Entry) -> usize {
        (entry.column * self.size().0 + entry.row) * self.parts() + usize::from(entry.imaginary)
    }

    pub(super) fn column_name(&self, Entry { row, column, imaginary }: Entry) -> String {
        let name = &self.name;
        let part = match (self.parts(), imaginary) {
            (1, _) => "",
            (_, false) => "_re",
            (_, true) => "_im",
        };
        match self.shape {
            Shape::Scalar => format!("{name}{part}"),
            Shape::Column(_) => format!("{name}_{row}{part}"),
            Shape::Matrix(..) => format!("{name}_{row}_{column}{part}"),
        }
    }

    pub(super) fn role(&self, entry: Entry) -> Role {
        let Entry { row, column, imaginary } = entry;
        let has_mirror = row > column && row < self.size().1;
        let mirror = |sign| Role::Mirror {
            slot: self.slot(Entry { row: column, column: row, imaginary }),
            sign,
        };
        match self.structure {
            Structure::Hermitian if imaginary && row == column => Role::Zero,
            Structure::Hermitian if imaginary && has_mirror => mirror(-1.0),
            Structure::Hermitian | Structure::Symmetric if has_mirror => mirror(1.0),
            Structure::Diagonal if row != column => Role::Zero,
            Structure::Lower if row < column => Role::Zero,
            Structure::Upper if row > column => Role::Zero,
            _ => Role::Free,
        }
    }
}

/// Every column of `signals` in the order of a file: its name, and its index in a row's buffer.
pub fn column_names(signals: &[Signal]) -> impl Iterator<Item = (String, usize)> {
    with_offsets(signals).flat_map(|(signal, offset)| {
        signal.entries().map(move |entry| (signal.column_name(entry), offset + signal.slot(entry)))
    })
}

/// Each signal with the index at which it starts in a row's buffer.
pub(crate) fn with_offsets(signals: &[Signal]) -> impl Iterator<Item = (&Signal, usize)> {
    signals.iter().scan(0, |end, signal| {
        let start = *end;
        *end += signal.width();
        Some((signal, start))
    })
}
