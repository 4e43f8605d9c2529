//! Constants and entry-wise operations, with the simplifications that hold for every value.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;
use znn_engine::kernel::Pattern;

use super::{Binary, Graph, Id, Number, Op, Type, Unary};

/// Whole powers up to this are multiplied out.
const LARGEST_EXPANDED_POWER: f64 = 64.0;

impl Graph {
    /// A matrix with `value` in every entry.
    pub(crate) fn constant(&mut self, value: impl Into<Complex64>, ty: Type) -> Id {
        self.intern(Op::Constant(Number::new(value.into())), &[], ty)
    }

    /// A real number.
    pub(crate) fn number(&mut self, value: f64) -> Id {
        self.constant(value, Type::SCALAR)
    }

    /// An imaginary number.
    pub(crate) fn imaginary(&mut self, value: f64) -> Id {
        self.constant(Complex64::new(0.0, value), Type::SCALAR.with_complex(true))
    }

    pub(crate) fn zeros(&mut self, ty: Type) -> Id {
        self.constant(0.0, ty)
    }

    /// The value of every entry, if they are all one constant.
    pub fn as_constant(&self, id: Id) -> Option<Complex64> {
        if let Op::Constant(number) = self[id].op { Some(number.value()) } else { None }
    }

    /// Whether every entry is the constant `value`.
    pub fn is(&self, id: Id, value: f64) -> bool {
        self.as_constant(id) == Some(value.into())
    }

    /// `a`, made complex if `complex` asks for that.
    pub(crate) fn promote(&mut self, a: Id, complex: bool) -> Id {
        if complex { self.map(Unary::Complex, a) } else { a }
    }

    /// `a` as a value of type `ty`: promoted, and repeated if it is a scalar.
    pub(crate) fn fit(&mut self, a: Id, ty: Type) -> Id {
        let a = self.promote(a, ty.complex);
        self.gather(Pattern::Tile, a, ty.shape())
    }

    pub(crate) fn map(&mut self, function: Unary, a: Id) -> Id {
        use Unary::{Complex, Conj, Im, Neg, Re};
        let complex = self.ty(a).complex;
        let ty = self.ty(a).with_complex(function.gives_complex(complex));
        match (function, complex) {
            (Conj | Re, false) | (Complex, true) => return a,
            (Im, false) => return self.zeros(ty),
            _ => {}
        }
        if let Some(value) = self.as_constant(a) {
            let folded =
                if complex { function.apply(value) } else { fold_real(function, value.re) };
            return self.constant(folded, ty);
        }
        match (function, &self[a].op) {
            (Neg, Op::Map(Neg)) | (Conj, Op::Map(Conj)) | (Re, Op::Map(Complex)) => {
                self[a].operands[0]
            }
            (Conj, Op::Gather(Pattern::Transpose))
                if self.as_map(self[a].operands[0], Conj).is_some() =>
            {
                let inner = self.conj(self[a].operands[0]);
                self.transpose(inner)
            }
            (Re, &Op::Zip(function @ (Binary::Add | Binary::Sub)))
                if self[a].operands.iter().all(|&id| {
                    self.as_constant(id).is_some() || self.as_map(id, Complex).is_some()
                }) =>
            {
                let [x, y] = [0, 1].map(|k| self[a].operands[k]).map(|id| self.map(Re, id));
                self.zip(function, x, y)
            }
            (Conj, Op::Map(Complex) | Op::Identity) => a,
            (Im, Op::Map(Complex)) => self.zeros(ty),
            (Complex, Op::Identity) => self.identity(ty),
            _ => self.intern(Op::Map(function), &[a], ty),
        }
    }

    pub(crate) fn zip(&mut self, function: Binary, a: Id, b: Id) -> Id {
        let complex = self.ty(a).complex || self.ty(b).complex;
        let ty = self.ty(if self.ty(a).is_scalar() { b } else { a }).with_complex(complex);
        let [a, b] = [a, b].map(|operand| {
            let operand = self.as_scalar(operand).unwrap_or(operand);
            self.promote(operand, complex)
        });
        let result = self.simplified(function, a, b).unwrap_or_else(|| {
            let ty = self.ty(if self.ty(a).is_scalar() { b } else { a });
            self.intern(Op::Zip(function), &[a, b], ty)
        });
        self.fit(result, ty)
    }

    /// The scalar that `a` repeats.
    fn as_scalar(&mut self, a: Id) -> Option<Id> {
        if let Some(value) = self.as_constant(a) {
            return Some(self.constant(value, self.ty(a).reshaped([1, 1])));
        }
        let tiled = (self[a].op == Op::Gather(Pattern::Tile)).then(|| self[a].operands[0]);
        tiled.filter(|&tile| self.ty(tile).is_scalar())
    }

    fn simplified(&mut self, function: Binary, a: Id, b: Id) -> Option<Id> {
        use Binary::{Add, Div, GuardedMul, Mul, Pow, Sub};
        let ty = self.ty(a).reshaped([1, 1]);
        let (left, right) = (self.as_constant(a), self.as_constant(b));
        if let (Some(a), Some(b)) = (left, right) {
            let real = !ty.complex
                || (matches!(function, Add | Sub | Mul | Div) && a.im == 0.0 && b.im == 0.0);
            if !(function == Pow && ty.complex && is_small_integer(b)) {
                return Some(self.constant(
                    if real { function.apply(a.re, b.re) } else { function.apply(a, b) },
                    ty,
                ));
            }
        }
        let (minus_a, minus_b) = (self.as_map(a, Unary::Neg), self.as_map(b, Unary::Neg));
        Some(match function {
            Add | Sub if self.is(b, 0.0) => a,
            Add if self.is(a, 0.0) => b,
            Sub if self.is(a, 0.0) => self.neg(b),
            Sub if a == b => self.zeros(ty),
            Add if a == b => self.scale(2.0, a),
            Add if minus_b.is_some() => self.zip(Sub, a, minus_b?),
            Sub if minus_b.is_some() => self.zip(Add, a, minus_b?),
            Mul | GuardedMul | Div if self.is(a, 0.0) => a,
            GuardedMul if left.or(right).is_some_and(Complex64::is_finite) => self.zip(Mul, a, b),
            Mul if right.is_some() || (self.ty(b).is_scalar() && !self.ty(a).is_scalar()) => {
                self.zip(Mul, b, a)
            }
            Mul if self.is(a, 1.0) => b,
            Mul if self.is(a, -1.0) => self.neg(b),
            Mul if minus_a.is_some() || minus_b.is_some() => {
                let product = self.zip(Mul, minus_a.unwrap_or(a), minus_b.unwrap_or(b));
                if minus_a.is_some() == minus_b.is_some() { product } else { self.neg(product) }
            }
            Mul if left.is_some_and(is_power_of_two) && self[b].op == Op::Zip(Mul) => {
                let (factor, rest) = (self[b].operands[0], self[b].operands[1]);
                let factor = self.as_constant(factor)? * left?;
                let factor = self.constant(Some(factor).filter(|factor| factor.is_finite())?, ty);
                // Merging on and on would recurse as deep as the model is long.
                if self[rest].op == Op::Zip(Mul)
                    && self.as_constant(self[rest].operands[0]).is_some()
                {
                    return None;
                }
                self.zip(Mul, factor, rest)
            }
            Div if right.is_some_and(is_power_of_two) => self.scale(right?.re.recip(), a),
            Pow if right.is_some_and(is_small_integer) => self.whole_power(a, right?.re as i32),
            _ => return None,
        })
    }

    fn whole_power(&mut self, a: Id, exponent: i32) -> Id {
        match exponent {
            0 => self.number(1.0),
            1 => a,
            ..0 => {
                let (one, power) = (self.number(1.0), self.whole_power(a, -exponent));
                self.div(one, power)
            }
            2 => self.square(a),
            _ if exponent % 2 == 0 => {
                let square = self.square(a);
                self.whole_power(square, exponent / 2)
            }
            _ => {
                let rest = self.whole_power(a, exponent - 1);
                self.mul(rest, a)
            }
        }
    }

    /// `a .* a`. The square of a norm or a magnitude is smooth at zero, and must not be
    /// differentiated through the kink that they have there.
    pub(crate) fn square(&mut self, a: Id) -> Id {
        if let Some(inner) =
            self.as_map(a, Unary::Sqrt).filter(|&inner| self[inner].op == Op::SquaredNorm)
        {
            return inner;
        }
        let Some(inner) = self.as_map(a, Unary::Abs) else { return self.mul(a, a) };
        self.real_product(inner, inner)
    }

    /// `re(conj(a) .* b)`.
    pub(crate) fn real_product(&mut self, a: Id, b: Id) -> Id {
        let conjugate = self.conj(a);
        let product = self.mul(conjugate, b);
        self.map(Unary::Re, product)
    }

    pub(crate) fn add(&mut self, a: Id, b: Id) -> Id {
        self.zip(Binary::Add, a, b)
    }

    pub(crate) fn sub(&mut self, a: Id, b: Id) -> Id {
        self.zip(Binary::Sub, a, b)
    }

    /// The entry-wise product.
    pub(crate) fn mul(&mut self, a: Id, b: Id) -> Id {
        self.zip(Binary::Mul, a, b)
    }

    pub(crate) fn div(&mut self, a: Id, b: Id) -> Id {
        self.zip(Binary::Div, a, b)
    }

    pub(crate) fn neg(&mut self, a: Id) -> Id {
        self.map(Unary::Neg, a)
    }

    pub(crate) fn conj(&mut self, a: Id) -> Id {
        self.map(Unary::Conj, a)
    }

    pub(crate) fn scale(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.number(factor);
        self.mul(factor, a)
    }
}

/// Like [`Unary::apply`], but the sine and cosine of a multiple of `pi/2` are exact, so that the
/// zeros of a rotation by a right angle are known to be zeros.
fn fold_real(function: Unary, a: f64) -> Complex64 {
    let (value, quarters) = (function.apply(a), (a / FRAC_PI_2).round());
    let right_angle = quarters != 0.0 && quarters.abs() <= 16.0 && a == quarters * FRAC_PI_2;
    if right_angle && matches!(function, Unary::Sin | Unary::Cos) {
        value.re.round().into()
    } else {
        value
    }
}

fn is_small_integer(value: Complex64) -> bool {
    value.im == 0.0 && value.re.fract() == 0.0 && value.re.abs() <= LARGEST_EXPANDED_POWER
}

/// Whether scaling by `value` is exact.
pub(crate) fn is_power_of_two(value: Complex64) -> bool {
    value.im == 0.0 && (1e-9..1e9).contains(&value.re.abs()) && value.re.to_bits() << 12 == 0
}
