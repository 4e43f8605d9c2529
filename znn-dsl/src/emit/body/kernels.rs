//! The call that computes each kind of node.

use super::{Body, Operand, zeros};
use crate::graph::{Addend, Binary, Factorisation, Id, Op, Type, Unary};

impl Body<'_> {
    /// An expression for a scalar node, in `f64` if it is to be `precise`.
    pub(super) fn scalar_value(&mut self, id: Id, operands: &[Operand], precise: bool) -> String {
        let scalar = if precise { Self::precise_scalar } else { Self::scalar };
        match (&self.compiled.graph[id].op, operands) {
            (Op::Time, _) => "call.t".into(),
            (Op::Map(function @ (Unary::Sin | Unary::Cos)), &[a]) => {
                format!("f::{}_on::<I, _>({})", function.name(), scalar(self, a))
            }
            (&Op::ProductWith { addend, .. }, &[a, b, c]) => {
                let [a, b, c] = [a, b, c].map(|operand| self.scalar(operand));
                let (a, c) = match addend {
                    Addend::Plus => (a, c),
                    Addend::Minus => (a, format!("-({c})")),
                    Addend::TakenFrom => (format!("-({a})"), c),
                };
                format!("f::times_plus::<I, _>({a}, {b}, {c})")
            }
            (Op::Map(function), &[a]) => format!("f::{}({})", function.name(), scalar(self, a)),
            (&Op::Zip(function), &[a, b]) => applied(function, &scalar(self, a), &scalar(self, b)),
            (Op::Sum, &[a]) => format!("k::sum({})", self.slice(a)),
            (Op::SquaredNorm, &[a]) => format!("k::sum_of_squares::<I, _>({})", self.slice(a)),
            (Op::LeastGap, &[a]) => format!("k::least_gap({})", self.slice(a)),
            (&Op::Factor(kind @ Factorisation::Determinant), &[a]) => self.factor(kind, "", a),
            _ => format!(
                "{{ let out = {}; {}; out[0] }}",
                zeros(self.ty(id)),
                self.kernel_calls(id, "out", operands)[0]
            ),
        }
    }

    /// The calls that write a node's entries to `out`.
    pub(super) fn kernel_calls(&mut self, id: Id, out: &str, operands: &[Operand]) -> Vec<String> {
        let (node, graph) = (&self.compiled.graph[id], &self.compiled.graph);
        let (shape, rows) = (node.ty.shape(), node.ty.rows);
        let call = match (&node.op, operands) {
            (Op::Read(..), &[a]) => format!("copy_entries({out}, {})", self.fetch(a)),
            (Op::Constant(_), _) => {
                format!("k::fill({out}, {})", self.number(id).unwrap_or_default())
            }
            (Op::Identity, _) => format!("k::set_identity({out}, {rows})"),
            (Op::Random(seed), _) => format!("k::random({out}, {seed})"),
            (Op::Map(function), _) => {
                format!("k::map({out}, {}, f::{})", self.slices(operands), function.name())
            }
            (&Op::Zip(function), &[a, b]) if self.ty(a.0).is_scalar() => {
                format!(
                    "k::map({out}, {}, |x| {})",
                    self.slice(b),
                    applied(function, &self.scalar(a), "x")
                )
            }
            (&Op::Zip(function), &[a, b]) if self.ty(b.0).is_scalar() => {
                format!(
                    "k::map({out}, {}, |x| {})",
                    self.slice(a),
                    applied(function, "x", &self.scalar(b))
                )
            }
            (Op::Zip(function), _) => {
                format!("k::zip({out}, {}, f::{})", self.slices(operands), function.name())
            }
            (Op::ZipColumns(Binary::Mul), _) if !node.ty.complex => {
                format!("k::scale_columns::<I, _>({out}, {})", self.slices(operands))
            }
            (Op::ZipColumns(function), _) => {
                format!("k::zip_columns({out}, {}, f::{})", self.slices(operands), function.name())
            }
            (Op::Product | Op::ProductTransposed | Op::ProductWith { .. }, _) => {
                self.product(id, out, operands)
            }
            (Op::Gather(pattern), &[a]) => {
                format!(
                    "k::gather::<I, _>({out}, {shape:?}, Pattern::{pattern:?}, {}, {:?})",
                    self.slice(a),
                    graph.ty(a.0).shape()
                )
            }
            (Op::Scatter(pattern), &[a]) => {
                format!(
                    "k::scatter({out}, {shape:?}, Pattern::{pattern:?}, {}, {:?})",
                    self.slice(a),
                    graph.ty(a.0).shape()
                )
            }
            (Op::Block(corners), _) => return self.block(node.ty, out, corners, operands),
            (&Op::Factor(kind), &[a]) => self.factor(kind, out, a),
            (Op::Reciprocals(pencil), _) => format!(
                "k::spectral_reciprocals({out}, Pencil::{pencil:?}, {})",
                self.slices(operands)
            ),
            (Op::SpectralDivide, &[reciprocals, ref rest @ ..]) => {
                let (reciprocals, sides) = (self.slice(reciprocals), self.slices(rest));
                let no_minuend = if rest.len() == 1 { ", &[]" } else { "" };
                format!(
                    "k::spectral_divide::<I, _>({out}, {reciprocals}, [{sides}{no_minuend}], {rows})"
                )
            }
            (Op::DivideByGaps, _) => {
                format!("k::divide_by_gaps::<I, _>({out}, {})", self.slices(operands))
            }
            (op, _) => unreachable!("{op:?} is a scalar or a view"),
        };
        vec![call]
    }

    fn slices(&mut self, operands: &[Operand]) -> String {
        operands.iter().map(|&operand| self.slice(operand)).collect::<Vec<_>>().join(", ")
    }

    fn product(&mut self, id: Id, out: &str, operands: &[Operand]) -> String {
        let (ty, (transposed, addend)) =
            (self.ty(id), self.compiled.graph[id].op.product_options());
        let sizes = format!("{}, {}, {}", ty.rows, self.ty(operands[0].0).columns, ty.columns);
        let mut call = format!("k::Product::of::<{sizes}>({out}, {})", self.slices(&operands[..2]));
        call += if transposed { ".transposed()" } else { "" };
        if let Some(addend) = addend {
            let method = match addend {
                Addend::Plus => "plus",
                Addend::Minus => "minus",
                Addend::TakenFrom => "taken_from",
            };
            call += &format!(".{method}({})", self.slice(operands[2]));
        }
        call += if self.compiled.graph[id].op.is_lower_product() { ".lower()" } else { "" };
        call + ".run::<I>()"
    }

    fn factor(&mut self, kind: Factorisation, out: &str, operand: Operand) -> String {
        let (ty, a) = (self.ty(operand.0), self.slice(operand));
        let (n, reals) =
            (ty.rows, format!("&mut self.scratch[..{}]", kind.scratch(ty) * ty.parts()));
        let scratch = if ty.complex { format!("complexes_mut({reals})") } else { reals };
        match kind {
            Factorisation::Inverse => format!("k::inverse({out}, {a}, {n}, {scratch})"),
            Factorisation::Determinant => format!("k::determinant({a}, {n}, {scratch})"),
            Factorisation::PseudoInverse => {
                format!("k::pseudo_inverse({out}, {a}, {:?}, {scratch})", ty.shape())
            }
            Factorisation::Cholesky => format!("k::cholesky({out}, {a}, {n})"),
            Factorisation::Eigenpairs => format!("k::eigenpairs({out}, {a}, {n}, {scratch})"),
            Factorisation::Eigenbasis => format!("k::eigenbasis({out}, {a}, {n}, {scratch})"),
        }
    }

    fn block(
        &mut self,
        ty: Type,
        out: &str,
        corners: &[[usize; 2]],
        parts: &[Operand],
    ) -> Vec<String> {
        let mut placed: Vec<_> = corners
            .iter()
            .map(|[top, left]| left * ty.rows + top)
            .zip(parts.iter().copied())
            .collect();
        placed.sort_by_key(|&(corner, _)| corner);
        if parts.len() == ty.entries() {
            let entries: Vec<String> =
                placed.into_iter().map(|(_, part)| self.scalar(part)).collect();
            return vec![format!("copy_entries({out}, &[{}])", entries.join(", "))];
        }
        let place = |(corner, part): (usize, Operand)| {
            format!(
                "k::place({out}, {}, {corner}, {}, {})",
                ty.rows,
                self.slice(part),
                self.ty(part.0).rows
            )
        };
        placed.into_iter().map(place).collect()
    }
}

fn applied(function: Binary, a: &str, b: &str) -> String {
    match function {
        Binary::Add => format!("{a} + {b}"),
        Binary::Sub => format!("{a} - {b}"),
        Binary::Mul => format!("{a} * {b}"),
        Binary::Div => format!("{a} / {b}"),
        _ => format!("f::{}({a}, {b})", function.name()),
    }
}
