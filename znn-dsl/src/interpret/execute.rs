//! Running one operation, with the same kernels that generated code calls.

use bytemuck::cast_slice_mut;
use znn_engine::kernel::{self, Product, function};
use znn_engine::number::{Complex, Real, Scalar};
use znn_engine::simd::{Compact, Isa, Job, run_wide};

use super::code::{Multiplication, Operation};
use super::operands::{Banks, Slot};
use crate::graph::{Addend, Binary, Factorisation, Op, Unary, with_binary, with_unary};

impl Multiplication {
    /// Runs one whose right factor is a column, which may be over before a call would have begun.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_by_column<I: Isa, S: Scalar>(&self, banks: &Banks<S::Real>, out: &mut [S]) {
        self.describe(banks, out, 1).run::<I>();
    }

    #[inline(never)]
    pub fn run<S: Scalar>(&self, banks: &Banks<S::Real>, out: &mut [S]) {
        let product = self.describe(banks, out, self.shape[2]);
        let product = if self.transposed { product.transposed() } else { product };
        if self.lower { product.lower() } else { product }.run::<Compact>();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn describe<'a, S: Scalar>(
        &self,
        banks: &Banks<'a, S::Real>,
        out: &'a mut [S],
        columns: usize,
    ) -> Product<'a, S> {
        let ([a, b], [rows, depth, _]) = (self.factors, self.shape);
        let product = Product::new(out, banks.entries(a), banks.entries(b), [rows, depth, columns]);
        let Some((addend, c)) = self.addend else { return product };
        let c = banks.entries(c);
        match addend {
            Addend::Plus => product.plus(c),
            Addend::Minus => product.minus(c),
            Addend::TakenFrom => product.taken_from(c),
        }
    }
}

#[inline(always)]
pub(super) fn arithmetic<I: Isa, T: Real>(
    function: Binary,
    [a, b]: [Slot; 2],
    addend: Option<(Addend, Slot)>,
    banks: &Banks<T>,
) -> T {
    let (a, b) = (banks.reals(a)[0], banks.reals(b)[0]);
    match (function, addend.map(|(addend, c)| (addend, banks.reals(c)[0]))) {
        (_, Some((Addend::Plus, c))) => function::times_plus::<I, T>(a, b, c),
        (_, Some((Addend::Minus, c))) => function::times_plus::<I, T>(a, b, -c),
        (_, Some((Addend::TakenFrom, c))) => function::times_plus::<I, T>(-a, b, c),
        (Binary::Add, _) => a + b,
        (Binary::Sub, _) => a - b,
        (Binary::Mul, _) => a * b,
        _ => a / b,
    }
}

impl Operation {
    /// Its value in `f64` at the time `t`. `earlier` has those of the instructions so far.
    pub fn value<T: Real>(&self, banks: &Banks<T>, earlier: &[f64], t: f64) -> f64 {
        let value = |position: usize| {
            let operand = &self.operands[position];
            operand.precise.map_or_else(|| banks.reals(operand.slot)[0].wide(), |at| earlier[at])
        };
        match self.op {
            Op::Constant(number) => number.value().re,
            Op::Map(function) => function.apply(value(0)).re,
            Op::Zip(function) => function.apply(value(0), value(1)).re,
            _ => t,
        }
    }

    #[inline(never)]
    pub fn run<T: Real>(&self, banks: &Banks<T>, scratch: &mut [T], out: &mut [T]) {
        let mut running = Running { operation: self, banks, scratch, out };
        run_wide(&mut running).unwrap_or_else(|| Job::run::<Compact>(&mut running));
    }
}

/// An operation with its data, as work for the processor's own instructions.
struct Running<'a, T> {
    operation: &'a Operation,
    banks: &'a Banks<'a, T>,
    scratch: &'a mut [T],
    out: &'a mut [T],
}

impl<T: Real> Job for &mut Running<'_, T> {
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(self) {
        let Running { operation: Operation { op, ty, operands }, banks, ref mut out, .. } = *self;
        let complex = || banks.entries::<Complex<T>>(operands[0].slot);
        match op {
            Op::Map(Unary::Complex) => {
                kernel::map(cast_slice_mut(out), banks.reals(operands[0].slot), function::complex)
            }
            Op::Map(Unary::Re) => kernel::map(out, complex(), function::re),
            Op::Map(Unary::Im) => kernel::map(out, complex(), function::im),
            Op::Map(Unary::Abs) if operands[0].ty.complex => {
                kernel::map(out, complex(), function::abs)
            }
            Op::Map(Unary::Abs) => kernel::map(out, banks.reals(operands[0].slot), function::abs),
            _ if ty.complex => self.run_uniform::<I, Complex<T>>(),
            _ => self.run_uniform::<I, T>(),
        }
    }
}

impl<T: Real> Running<'_, T> {
    /// The operations whose operands and result are all of one kind.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_uniform<I: Isa, S: Scalar<Real = T>>(&mut self) {
        let Self { operation: Operation { op, ty, operands }, banks, .. } = *self;
        let (out, scratch): (&mut [S], _) = (cast_slice_mut(self.out), &mut *self.scratch);
        let entries = |position: usize| banks.entries::<S>(operands[position].slot);
        let shape = |position: usize| operands[position].ty.shape();
        match *op {
            Op::Read(..) => out.copy_from_slice(entries(0)),
            Op::Constant(number) => {
                out.fill(S::from_parts(T::of(number.value().re), T::of(number.value().im)))
            }
            Op::Identity => kernel::set_identity(out, ty.rows),
            Op::Random(seed) => kernel::random(out, seed),
            Op::Map(function) => {
                with_unary!(function, |function| kernel::map(out, entries(0), function),
                _ => unreachable!("{function:?} changes the kind of number"))
            }
            Op::Zip(function) => {
                with_binary!(function, |function| match (entries(0), entries(1)) {
                    (&[a], b) => kernel::map(out, b, |b| function(a, b)),
                    (a, &[b]) => kernel::map(out, a, |a| function(a, b)),
                    (a, b) => kernel::zip(out, a, b, function),
                })
            }
            Op::ZipColumns(function) => with_binary!(function, |function| kernel::zip_columns(
                out,
                entries(0),
                entries(1),
                function
            )),
            Op::DivideByGaps => kernel::divide_by_gaps::<I, S>(
                out,
                entries(0),
                banks.reals(operands[1].slot),
                entries(2),
            ),
            Op::LeastGap => out[0] = S::from_real(kernel::least_gap(banks.reals(operands[0].slot))),
            Op::Gather(pattern) => {
                kernel::gather::<I, S>(out, ty.shape(), pattern, entries(0), shape(0))
            }
            Op::Scatter(pattern) => kernel::scatter(out, ty.shape(), pattern, entries(0), shape(0)),
            Op::Block(ref corners) => {
                for (position, [top, left]) in corners.iter().enumerate() {
                    kernel::place(
                        out,
                        ty.rows,
                        left * ty.rows + top,
                        entries(position),
                        shape(position)[0],
                    );
                }
            }
            Op::Sum => out[0] = kernel::sum(entries(0)),
            Op::Factor(kind) => {
                let scratch =
                    cast_slice_mut(&mut scratch[..kind.scratch(operands[0].ty) * S::PARTS]);
                factor(kind, out, entries(0), shape(0), scratch);
            }
            Op::Reciprocals(pencil) => {
                kernel::spectral_reciprocals(out, pencil, entries(0), entries(1))
            }
            Op::SpectralDivide => {
                let minuend = if operands.len() > 2 { entries(2) } else { &[] };
                kernel::spectral_divide::<I, S>(out, entries(0), [entries(1), minuend], ty.rows)
            }
            _ => unreachable!("{op:?} is run elsewhere"),
        }
    }
}

fn factor<S: Scalar>(
    kind: Factorisation,
    out: &mut [S],
    a: &[S],
    shape: [usize; 2],
    scratch: &mut [S],
) {
    let n = shape[0];
    match kind {
        Factorisation::Inverse => kernel::inverse(out, a, n, scratch),
        Factorisation::Determinant => out[0] = kernel::determinant(a, n, scratch),
        Factorisation::PseudoInverse => kernel::pseudo_inverse(out, a, shape, scratch),
        Factorisation::Cholesky => kernel::cholesky(out, a, n),
        Factorisation::Eigenpairs => kernel::eigenpairs(out, a, n, scratch),
        Factorisation::Eigenbasis => kernel::eigenbasis(out, a, n, scratch),
    }
}
