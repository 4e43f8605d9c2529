//! Running one operation, with the same kernels that generated code calls.

use bytemuck::{cast_slice, cast_slice_mut};
use znn_engine::kernel::{self, Product, function};
use znn_engine::number::{Complex, Real, Scalar};
use znn_engine::simd::Isa;

use super::machine::Operands;
use crate::graph::{Addend, Factorisation, Op, Type, Unary, with_binary, with_unary};

/// An operation, with its data.
pub(super) struct Operation<'a, T> {
    pub op: &'a Op,
    pub ty: Type,
    pub operands: &'a Operands<'a, T>,
    pub scratch: &'a mut [T],
}

impl<T: Real> Operation<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run<I: Isa>(self, out: &mut [T]) {
        let complex_operand = || cast_slice::<T, Complex<T>>(self.operands.reals(0));
        match self.op {
            Op::Map(Unary::Complex) => {
                kernel::map(cast_slice_mut(out), self.operands.reals(0), function::complex)
            }
            Op::Map(Unary::Re) => kernel::map(out, complex_operand(), function::re),
            Op::Map(Unary::Im) => kernel::map(out, complex_operand(), function::im),
            Op::Map(Unary::Abs) if self.operands.ty(0).complex => {
                kernel::map(out, complex_operand(), function::abs)
            }
            Op::Map(Unary::Abs) => kernel::map(out, self.operands.reals(0), function::abs),
            Op::SquaredNorm => out[0] = kernel::sum_of_squares::<I, T>(self.operands.reals(0)),
            _ if self.ty.complex => self.run_uniform::<I, Complex<T>>(cast_slice_mut(out)),
            _ => self.run_uniform::<I, T>(out),
        }
    }

    /// The operations whose operands and result are all of one kind.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_uniform<I: Isa, S: Scalar<Real = T>>(self, out: &mut [S]) {
        let Self { op, ty, operands, scratch } = self;
        let entries = |position: usize| cast_slice::<T, S>(operands.reals(position));
        let shape = |position: usize| operands.ty(position).shape();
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
            Op::Product | Op::ProductTransposed | Op::ProductWith { .. } => {
                let (transposed, addend) = op.product_options();
                let product =
                    Product::new(out, entries(0), entries(1), [ty.rows, shape(0)[1], ty.columns]);
                let product = if transposed { product.transposed() } else { product };
                let product = match addend {
                    Some(Addend::Plus) => product.plus(entries(2)),
                    Some(Addend::Minus) => product.minus(entries(2)),
                    Some(Addend::TakenFrom) => product.taken_from(entries(2)),
                    None => product,
                };
                if op.is_lower_product() { product.lower() } else { product }.run::<I>();
            }
            Op::ZipColumns(function) => with_binary!(function, |function| kernel::zip_columns(
                out,
                entries(0),
                entries(1),
                function
            )),
            Op::DivideByGaps => {
                kernel::divide_by_gaps::<I, S>(out, entries(0), operands.reals(1), entries(2))
            }
            Op::LeastGap => out[0] = S::from_real(kernel::least_gap(operands.reals(0))),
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
                    cast_slice_mut(&mut scratch[..kind.scratch(operands.ty(0)) * S::PARTS]);
                factor(kind, out, entries(0), shape(0), scratch);
            }
            Op::Reciprocals(pencil) => {
                kernel::spectral_reciprocals(out, pencil, entries(0), entries(1))
            }
            Op::SpectralDivide => {
                let minuend = if operands.count() > 2 { entries(2) } else { &[] };
                kernel::spectral_divide::<I, S>(out, entries(0), [entries(1), minuend], ty.rows)
            }
            Op::Time | Op::View(_) | Op::SquaredNorm => unreachable!("{op:?} is run elsewhere"),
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
