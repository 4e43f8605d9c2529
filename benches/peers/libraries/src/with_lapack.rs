use crate::{C64, Library, RealLibrary, fortran};
use std::ffi::{CStr, c_char};

#[link(name = "openblas")]
unsafe extern "C" {
    safe fn openblas_set_num_threads(count: i32);
    safe fn openblas_get_config() -> *const c_char;
}

/// The version of OpenBLAS, and the kernels that it chose for this processor.
pub fn openblas_kernels() -> String {
    // SAFETY: OpenBLAS returns a terminated string in static memory.
    unsafe { CStr::from_ptr(openblas_get_config()) }.to_string_lossy().into_owned()
}

/// LAPACK and BLAS from OpenBLAS, through the Fortran interface.
pub struct Lapack<T> {
    n: i32,
    factors: Vec<T>,
    /// Three workspaces of `2n² + 128n` entries, which is ample for every routine here.
    work: Vec<T>,
    reals: Vec<f64>,
    integers: Vec<i32>,
    values: Vec<f64>,
    rows: Vec<i32>,
}

impl<T: Copy + Default> Lapack<T> {
    fn with_order(n: usize) -> Self {
        openblas_set_num_threads(1);
        let room = 2 * n * n + 128 * n;
        Self {
            n: n as i32,
            factors: vec![T::default(); n * n],
            work: vec![T::default(); room],
            reals: vec![0.0; room],
            integers: vec![0; room],
            values: vec![0.0; n],
            rows: vec![1; 2 * n],
        }
    }

    /// Copies `a` to where it may be overwritten, and checks that `column` has its height.
    fn load(&mut self, a: &[T], column: &[T]) -> *mut T {
        assert!(column.len() >= self.n as usize);
        self.factors.copy_from_slice(a);
        self.factors.as_mut_ptr()
    }
}

/// The methods that differ between real and complex only in the routines that they call.
macro_rules! linear_systems {
    ($T:ty, $gesv:ident, $getrf:ident, $getrs:ident, $getri:ident, $gemv:ident) => {
        fn new(order: usize) -> Self {
            Self::with_order(order)
        }

        fn order(&self) -> usize {
            self.n as usize
        }

        fn solve(&mut self, a: &[$T], b: &mut [$T]) {
            let (a, n, rows, mut info) = (self.load(a, b), &self.n, self.rows.as_mut_ptr(), 0);
            // SAFETY: `load` checked the lengths of `a` and `b`.
            unsafe { fortran!($gesv([], n, &1, a, n, rows, b.as_mut_ptr(), n, &raw mut info)) }
        }

        fn factorise(&mut self, a: &[$T]) {
            let (a, n, rows, mut info) = (self.load(a, a), &self.n, self.rows.as_mut_ptr(), 0);
            // SAFETY: every array is this workspace's own.
            unsafe { fortran!($getrf([], n, n, a, n, rows, &raw mut info)) }
        }

        fn substitute(&mut self, b: &mut [$T]) {
            assert!(b.len() == self.order());
            let (a, n, rows, mut info) = (self.factors.as_ptr(), &self.n, self.rows.as_ptr(), 0);
            let b = b.as_mut_ptr();
            // SAFETY: `b` is one column, and the rest is this workspace's own.
            unsafe { fortran!($getrs([b'N'], n, &1, a, n, rows, b, n, &raw mut info)) }
        }

        fn invert(&mut self, a: &[$T], out: &mut [$T]) {
            assert!(out.len() == self.factors.len());
            out.copy_from_slice(a);
            let (n, out, room) = (&self.n, out.as_mut_ptr(), &(self.work.len() as i32));
            let (rows, work, mut info) = (self.rows.as_mut_ptr(), self.work.as_mut_ptr(), 0);
            // SAFETY: `out` is n × n, and the rest is this workspace's own.
            unsafe {
                fortran!($getrf([], n, n, out, n, rows, &raw mut info));
                fortran!($getri([], n, out, n, rows, work, room, &raw mut info));
            }
        }

        fn subtract_product(&self, a: &[$T], x: &[$T], b: &mut [$T]) {
            assert!(a.len() == b.len() * x.len());
            let (rows, columns) = (&(b.len() as i32), &(x.len() as i32));
            let (a, x, b) = (a.as_ptr(), x.as_ptr(), b.as_mut_ptr());
            let (add, keep) = (&<$T>::from(-1.0), &<$T>::from(1.0));
            // SAFETY: the three lengths agree.
            unsafe { fortran!($gemv([b'N'], rows, columns, add, a, rows, x, &1, keep, b, &1)) }
        }
    };
}

impl Library<f64> for Lapack<f64> {
    const NAME: &str = "LAPACK";

    linear_systems!(f64, dgesv_, dgetrf_, dgetrs_, dgetri_, dgemv_);

    fn eigen(&mut self, a: &[f64], values: &mut [f64], vectors: &mut [f64]) {
        let (a, n, room, mut info) = (self.load(a, vectors), &self.n, &(self.work.len() as i32), 0);
        let (all, work) = (self.values.as_mut_ptr(), self.work.as_mut_ptr());
        let integers = self.integers.as_mut_ptr();
        // SAFETY: every array is this workspace's own.
        unsafe {
            fortran!(dsyevd_([b'V', b'L'], n, a, n, all, work, room, integers, room, &raw mut info))
        }
        values.copy_from_slice(&self.values[self.values.len() - values.len()..]);
        vectors.copy_from_slice(&self.factors[self.factors.len() - vectors.len()..]);
    }
}

impl RealLibrary for Lapack<f64> {
    fn multiply(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        assert!([a.len(), b.len(), out.len()] == [self.factors.len(); 3]);
        let (n, a, b, out) = (&self.n, a.as_ptr(), b.as_ptr(), out.as_mut_ptr());
        // SAFETY: all three are n × n.
        unsafe { fortran!(dgemm_([b'N', b'N'], n, n, n, &1.0, a, n, b, n, &0.0, out, n)) }
    }
}

impl Library<C64> for Lapack<C64> {
    const NAME: &str = "LAPACK";

    linear_systems!(C64, zgesv_, zgetrf_, zgetrs_, zgetri_, zgemv_);

    /// Computes only the pairs that are asked for.
    fn eigen(&mut self, a: &[C64], values: &mut [f64], vectors: &mut [C64]) {
        assert!(vectors.len() == values.len() * self.order());
        let (a, n, room) = (self.load(a, vectors), &self.n, &(self.work.len() as i32));
        let (first, mut found, mut info) = (&(self.n + 1 - values.len() as i32), 0, 0);
        let (all, support) = (self.values.as_mut_ptr(), self.rows.as_mut_ptr());
        let (work, reals) = (self.work.as_mut_ptr(), self.reals.as_mut_ptr());
        let (integers, vectors) = (self.integers.as_mut_ptr(), vectors.as_mut_ptr());
        // SAFETY: `vectors` has a column for each pair, and the rest is this workspace's own.
        unsafe {
            fortran!(zheevr_(
                [b'V', b'I', b'L'],
                n,
                a,
                n,
                &0.0,
                &0.0,
                first,
                n,
                &0.0,
                &raw mut found,
                all,
                vectors,
                n,
                support,
                work,
                room,
                reals,
                room,
                integers,
                room,
                &raw mut info,
            ))
        }
        values.copy_from_slice(&self.values[..values.len()]);
    }
}
