use super::{Kinship, Solver};
use crate::dense::{self, transpose};
use libraries::{Lapack, Library, RealLibrary, fortran};

/// The Bartels–Stewart method: `dgees` and `dtrsyl`.
pub struct BartelsStewart {
    library: Lapack<f64>,
    kinship: Kinship,
    forms: [Schur; 2],
    work: [Vec<f64>; 2],
}

/// A matrix as `basis·form·basisᵀ`.
struct Schur {
    form: Vec<f64>,
    basis: Vec<f64>,
    values: [Vec<f64>; 2],
    work: Vec<f64>,
}

impl Schur {
    fn new(n: usize) -> Self {
        let [form, basis] = dense::squares(n);
        Self { form, basis, values: [vec![0.0; n], vec![0.0; n]], work: vec![0.0; 128 * n + 4160] }
    }

    fn decompose(&mut self, a: &[f64]) {
        self.form.copy_from_slice(a);
        let (n, room) = (&(self.values[0].len() as i32), &(self.work.len() as i32));
        let [real, imaginary] = self.values.each_mut().map(Vec::as_mut_ptr);
        let (form, basis) = (self.form.as_mut_ptr(), self.basis.as_mut_ptr());
        let (unused, mut sorted, mut info) = (std::ptr::null::<()>(), 0, 0);
        // SAFETY: every array is this workspace's own. Without sorting, two arguments go unread.
        unsafe {
            fortran!(dgees_(
                [b'V', b'N'],
                unused,
                n,
                form,
                n,
                &raw mut sorted,
                real,
                imaginary,
                basis,
                n,
                self.work.as_mut_ptr(),
                room,
                unused,
                &raw mut info,
            ))
        }
    }
}

impl Solver for BartelsStewart {
    fn name() -> String {
        "LAPACK Schur".into()
    }

    fn new(n: usize, kinship: Kinship, _: f64) -> Self {
        Self {
            library: Lapack::new(n),
            kinship,
            forms: [n, n].map(Schur::new),
            work: dense::squares(n),
        }
    }

    fn solve(&mut self, a: &[f64], b: &[f64], c: &mut [f64]) {
        let ([left, right], [turned, half]) = (&mut self.forms, &mut self.work);
        let (library, n) = (&self.library, self.library.order());
        left.decompose(a);
        let (right, transposition) = match self.kinship {
            Kinship::None => {
                right.decompose(b);
                (&*right, b'N')
            }
            Kinship::Equal => (&*left, b'N'),
            Kinship::Transposed => (&*left, b'T'),
        };
        transpose(n, turned, &left.basis);
        library.multiply(turned, c, half);
        library.multiply(half, &right.basis, c);
        let (order, mut scale, mut info) = (&(n as i32), 1.0, 0);
        // SAFETY: the products have checked that `c` is n × n, as the forms are.
        unsafe {
            fortran!(dtrsyl_(
                [b'N', transposition],
                &1,
                order,
                order,
                left.form.as_ptr(),
                order,
                right.form.as_ptr(),
                order,
                c.as_mut_ptr(),
                order,
                &raw mut scale,
                &raw mut info,
            ))
        }
        transpose(n, turned, &right.basis);
        library.multiply(&left.basis, c, half);
        library.multiply(half, turned, c);
    }
}
