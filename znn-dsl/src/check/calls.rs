//! The built-in functions.

use znn_engine::kernel::Pattern;

use super::expression::wrong_count;
use super::operators::Operand;
use super::scope::nearest;
use super::value::Value;
use super::{Checked, Checker};
use crate::graph::{Binary, Factorisation, Graph, Id, Type, Unary};
use crate::source::Span;
use crate::syntax::ast::{Expr, Name};

/// How a built-in function is checked.
#[derive(Clone, Copy)]
enum BuiltIn {
    /// Of any one matrix.
    Any(fn(&mut Graph, Id) -> Id),
    /// Of a square matrix.
    Square(fn(&mut Graph, Id) -> Id),
    Entrywise(Unary),
    /// Of two real matrices, entry by entry.
    Pairwise(Binary),
    /// Of one or two sizes.
    Sized(fn(&mut Graph, Type) -> Id),
    /// Of a matrix, and only after `from`.
    Guess(Factorisation),
    Eigenvalues,
    Diag,
    Dot,
    Cross,
    Kron,
}

const BUILT_INS: &[(&str, BuiltIn)] = &[
    ("sin", BuiltIn::Entrywise(Unary::Sin)),
    ("cos", BuiltIn::Entrywise(Unary::Cos)),
    ("tan", BuiltIn::Entrywise(Unary::Tan)),
    ("asin", BuiltIn::Entrywise(Unary::Asin)),
    ("acos", BuiltIn::Entrywise(Unary::Acos)),
    ("atan", BuiltIn::Entrywise(Unary::Atan)),
    ("sinh", BuiltIn::Entrywise(Unary::Sinh)),
    ("cosh", BuiltIn::Entrywise(Unary::Cosh)),
    ("tanh", BuiltIn::Entrywise(Unary::Tanh)),
    ("exp", BuiltIn::Entrywise(Unary::Exp)),
    ("log", BuiltIn::Entrywise(Unary::Log)),
    ("sqrt", BuiltIn::Entrywise(Unary::Sqrt)),
    ("abs", BuiltIn::Entrywise(Unary::Abs)),
    ("conj", BuiltIn::Entrywise(Unary::Conj)),
    ("re", BuiltIn::Entrywise(Unary::Re)),
    ("im", BuiltIn::Entrywise(Unary::Im)),
    ("atan2", BuiltIn::Pairwise(Binary::Atan2)),
    ("min", BuiltIn::Pairwise(Binary::Min)),
    ("max", BuiltIn::Pairwise(Binary::Max)),
    ("eye", BuiltIn::Sized(eye)),
    ("zeros", BuiltIn::Sized(Graph::zeros)),
    ("ones", BuiltIn::Sized(|graph, ty| graph.constant(1.0, ty))),
    ("trace", BuiltIn::Square(Graph::trace)),
    ("det", BuiltIn::Square(Graph::determinant)),
    ("inv", BuiltIn::Square(Graph::inverse)),
    ("vec", BuiltIn::Any(Graph::vectorise)),
    ("norm", BuiltIn::Any(Graph::norm)),
    ("sum", BuiltIn::Any(Graph::sum)),
    ("diag", BuiltIn::Diag),
    ("dot", BuiltIn::Dot),
    ("cross", BuiltIn::Cross),
    ("kron", BuiltIn::Kron),
    ("pinv", BuiltIn::Guess(Factorisation::PseudoInverse)),
    ("chol", BuiltIn::Guess(Factorisation::Cholesky)),
    ("eigvecs", BuiltIn::Guess(Factorisation::Eigenpairs)),
    ("eigvals", BuiltIn::Eigenvalues),
];

/// What other languages call things, and how they are written here.
const FOREIGN: &[(&str, &str)] = &[
    ("ln", "log(x)"),
    ("real", "re(z)"),
    ("imag", "im(z)"),
    ("tr", "trace(A)"),
    ("inverse", "inv(A)"),
    ("transpose", "A^T"),
    ("pow", "a^b"),
    ("eig", "eigvals(A)"),
    ("rand", "random"),
    ("random", "random"),
];

pub(super) fn is_built_in(name: &str) -> bool {
    BUILT_INS.iter().any(|&(known, _)| known == name)
}

/// The identity, cut to a shape that need not be square.
fn eye(graph: &mut Graph, ty: Type) -> Id {
    let n = ty.rows.min(ty.columns);
    let identity = graph.identity(ty.reshaped([n, n]));
    graph.scatter(Pattern::Part(0, 0), identity, ty.shape())
}

impl<'a> Checker<'a> {
    pub(super) fn call_built_in(
        &mut self,
        name: &Name,
        arguments: &'a [Expr],
        span: Span,
    ) -> Checked<Value> {
        let built_in = self.resolve_call(name, arguments.len())?;
        if let BuiltIn::Sized(build) = built_in {
            // One size gives a square matrix, as in MATLAB.
            let shape = [self.size(&arguments[0])?, self.size(&arguments[arguments.len() - 1])?];
            self.within_limits(shape, span)?;
            return Ok(Value::Matrix(build(&mut self.graph, Type::SCALAR.reshaped(shape))));
        }
        let values = self.evaluate_all(arguments)?;
        let sized = values
            .into_iter()
            .zip(arguments)
            .map(|(value, expr)| Ok((self.sized(value, expr.span)?, expr.span)));
        let result = match sized.collect::<Checked<Vec<Operand>>>()?[..] {
            [a, b] => self.call_on_two(built_in, name, a, b),
            ref one => self.call_on_one(built_in, name, one[0]),
        };
        result.map(Value::Matrix)
    }

    fn resolve_call(&mut self, Name { text, span }: &Name, given: usize) -> Checked<BuiltIn> {
        let Some(&(_, built_in)) = BUILT_INS.iter().find(|(known, _)| known == text) else {
            let known = BUILT_INS
                .iter()
                .map(|&(known, _)| known)
                .chain(self.scope.functions.keys().copied());
            let help = if self.is_declared(text) {
                format!(
                    "for an entry write `{text}[i]`, counting from 0; for a product, `{text}*(…)`"
                )
            } else if let Some((_, ours)) = FOREIGN.iter().find(|(theirs, _)| theirs == text) {
                format!("write `{ours}`")
            } else if let Some(near) = nearest(text, known) {
                format!("did you mean `{near}`?")
            } else {
                format!("define it with `fn {text}(…) = …;`")
            };
            return self.fail_with(*span, format!("there is no function `{text}`"), help);
        };
        let (counts, expected) = match built_in {
            BuiltIn::Sized(_) => (1..=2, "1 or 2"),
            BuiltIn::Pairwise(_) | BuiltIn::Dot | BuiltIn::Cross | BuiltIn::Kron => (2..=2, "2"),
            _ => (1..=1, "1"),
        };
        if counts.contains(&given) {
            Ok(built_in)
        } else {
            self.fail(*span, wrong_count(text, expected, given))
        }
    }

    fn call_on_one(&mut self, built_in: BuiltIn, name: &Name, (a, span): Operand) -> Checked<Id> {
        let ty = self.graph.ty(a);
        if matches!(built_in, BuiltIn::Guess(_) | BuiltIn::Eigenvalues) {
            self.only_in_from(&name.text, name.span)?;
        }
        match built_in {
            BuiltIn::Any(function) => Ok(function(&mut self.graph, a)),
            BuiltIn::Entrywise(function) => Ok(self.graph.map(function, a)),
            BuiltIn::Guess(kind @ Factorisation::PseudoInverse) => {
                self.within_limits([ty.columns; 2], span)?;
                Ok(self.graph.factor(kind, a))
            }
            BuiltIn::Diag if ty.rows == 1 || ty.columns == 1 => {
                let column = self.graph.vectorise(a);
                Ok(self.graph.diagonal_matrix(column))
            }
            _ if !ty.is_square() => {
                self.fail(span, format!("`{}` needs a square matrix, but this is {ty}", name.text))
            }
            BuiltIn::Square(function) => Ok(function(&mut self.graph, a)),
            BuiltIn::Diag => Ok(self.graph.diagonal(a)),
            BuiltIn::Guess(kind @ Factorisation::Cholesky) => Ok(self.graph.factor(kind, a)),
            _ => {
                let hermitian = self.is_hermitian(a);
                let matrix = self.graph.promote(a, !hermitian);
                let pairs = self.graph.factor(Factorisation::Eigenpairs, matrix);
                if matches!(built_in, BuiltIn::Guess(_)) {
                    return Ok(self.graph.part(pairs, [0, 0], ty.shape()));
                }
                let values = self.graph.part(pairs, [0, ty.columns], [ty.rows, 1]);
                Ok(if hermitian { self.graph.map(Unary::Re, values) } else { values })
            }
        }
    }

    fn call_on_two(
        &mut self,
        built_in: BuiltIn,
        name: &Name,
        a: Operand,
        b: Operand,
    ) -> Checked<Id> {
        let (left, right) = (self.graph.ty(a.0), self.graph.ty(b.0));
        let vectors = [left, right].iter().all(|ty| ty.rows == 1 || ty.columns == 1)
            && left.entries() == right.entries();
        let needs = match built_in {
            BuiltIn::Pairwise(function) => {
                let what = format!("an argument of `{}`", name.text);
                let (x, y) = (self.real(a.0, a.1, &what)?, self.real(b.0, b.1, &what)?);
                return self.entrywise(function, name.span, (x, a.1), (y, b.1));
            }
            BuiltIn::Dot if vectors || left.shape() == right.shape() => {
                return Ok(self.graph.dot(a.0, b.0));
            }
            BuiltIn::Cross if vectors && left.entries() == 3 => {
                return Ok(self.graph.cross(a.0, b.0));
            }
            BuiltIn::Dot => "two vectors of one length, or two matrices of one shape",
            BuiltIn::Cross => "two vectors of 3 entries",
            _ => {
                self.within_limits(
                    [left.rows * right.rows, left.columns * right.columns],
                    name.span,
                )?;
                return Ok(self.graph.kronecker(a.0, b.0));
            }
        };
        let error = self.mismatch(name.span, a, b, |a, b| {
            format!("cannot take `{}` of {a} and {b}", name.text)
        });
        Err(self.report(error.help(format!("it needs {needs}"))))
    }
}
