//! One program, as the body of a function.

use std::collections::{BTreeSet, HashMap};

use super::names::literal;
use super::writer::Writer;
use crate::Compiled;
use crate::check::model::Precision;
use crate::graph::{Binary, Factorisation, Id, Op, Source, Type};
use crate::lower::{Location, Place, Program, Step};

/// A node, and where it is.
type Operand = (Id, Location);

pub(super) struct Body<'a> {
    compiled: &'a Compiled,
    out: &'a mut Writer,
    /// The variable of each node that has one.
    variables: HashMap<Id, String>,
    taken: BTreeSet<String>,
    /// The variables that are `f64` though the model is not.
    precise: BTreeSet<Id>,
}

impl<'a> Body<'a> {
    pub fn write(compiled: &'a Compiled, program: &Program, out: &'a mut Writer) {
        let mut body = Self {
            compiled,
            out,
            variables: HashMap::new(),
            taken: BTreeSet::new(),
            precise: BTreeSet::new(),
        };
        program.steps.iter().for_each(|step| body.step(step));
        let mut outputs: Vec<Operand> =
            program.definition.roots().into_iter().zip(program.outputs.iter().copied()).collect();
        let doubt = program.definition.doubt.and_then(|_| outputs.pop());
        let mut start = 0;
        for result in outputs {
            let (end, values) = (start + body.ty(result.0).reals(), body.slice(result));
            body.out.lines(format_args!("copy(&mut call.out[{start}..{end}], {values});"));
            start = end;
        }
        let doubt = doubt.map_or("0.0".into(), |doubt| body.scalar(doubt));
        body.out.lines(doubt);
    }

    fn ty(&self, id: Id) -> Type {
        self.compiled.graph.ty(id)
    }

    fn is_single(&self) -> bool {
        self.compiled.model.options.precision == Precision::Single
    }

    /// Names a variable after the user's symbol, with a mark that keeps it apart from all else.
    fn bind(&mut self, id: Id) -> String {
        let own = self
            .compiled
            .model
            .names
            .get(&id)
            .filter(|name| name.is_ascii())
            .map(|name| format!("{name}_"));
        let name = own
            .filter(|name| !self.taken.contains(name))
            .unwrap_or_else(|| format!("v{}", self.taken.len()));
        self.taken.insert(name.clone());
        self.variables.insert(id, name.clone());
        name
    }

    fn number(&self, id: Id) -> Option<String> {
        let value = self.compiled.graph.as_constant(id)?;
        let [re, im] =
            [value.re, value.im].map(|part| literal(part, self.compiled.model.options.precision));
        Some(if self.ty(id).complex { format!("Complex::new({re}, {im})") } else { re })
    }

    /// An expression for a value that has no variable, as a slice of its entries.
    fn fetch(&mut self, (id, Location { place, offset }): Operand) -> String {
        let whole = match place {
            Place::Argument(Source::Input(index)) => format!("call.inputs[{index}]"),
            Place::Argument(Source::Params) => "call.params".into(),
            Place::Argument(Source::Z) => "call.z".into(),
            Place::Argument(Source::Arg) => "call.arg".into(),
            Place::Argument(Source::Factors | Source::Weights) => "call.aux".into(),
            Place::Buffer(buffer) => format!("self.buffer_{buffer}"),
            Place::Step(step) if self.ty(step).complex || self.ty(step).is_scalar() => {
                format!("parts({})", self.slice((step, Location { place, offset: 0 })))
            }
            Place::Step(step) => self.variables[&step].clone(),
        };
        let part = format!("&{whole}[{offset}..{}]", offset + self.ty(id).reals());
        if self.ty(id).complex { format!("complexes({part})") } else { part }
    }

    /// An expression for a value's entries.
    fn slice(&mut self, operand @ (id, location): Operand) -> String {
        if self.ty(id).is_scalar() {
            return format!("&[{}]", self.scalar(operand));
        }
        if let Some(variable) = self.variables.get(&id) {
            return variable.clone();
        }
        let values = self.fetch(operand);
        if matches!(location.place, Place::Step(_)) {
            return values;
        }
        let name = self.bind(id);
        self.out.lines(format_args!("let {name} = {values};"));
        name
    }

    /// An expression for a scalar.
    fn scalar(&mut self, operand @ (id, _): Operand) -> String {
        match (self.number(id), self.variables.get(&id)) {
            (Some(number), _) => number,
            (_, Some(variable)) if self.precise.contains(&id) => format!("({variable} as Real)"),
            (_, Some(variable)) => variable.clone(),
            _ => {
                let values = self.fetch(operand);
                let entry = match values.strip_prefix('&').and_then(|part| part.rsplit_once("..")) {
                    Some((start, _)) => format!("{start}]"),
                    None => format!("{values}[0]"),
                };
                let name = self.bind(id);
                self.out.lines(format_args!("let {name} = {entry};"));
                name
            }
        }
    }

    /// An expression for a scalar, in `f64`.
    fn precise_scalar(&mut self, operand @ (id, _): Operand) -> String {
        match self.compiled.graph.as_constant(id) {
            Some(value) => literal(value.re, Precision::Double),
            None if self.precise.contains(&id) => self.variables[&id].clone(),
            None => format!("f64::from({})", self.scalar(operand)),
        }
    }

    fn step(&mut self, step: &Step) {
        let node = &self.compiled.graph[step.id];
        // A copy's one operand is the node itself.
        let ids = node.operands.iter().copied().chain([step.id]);
        let operands: Vec<Operand> = ids.zip(step.operands.iter().copied()).collect();
        let own = (step.id, Location { place: Place::Step(step.id), offset: 0 });
        let precise = step.timed && self.is_single();
        if node.ty.is_scalar() {
            if self.number(step.id).is_none() {
                let value = self.scalar_value(step.id, &operands, precise);
                let name = self.bind(step.id);
                self.out.lines(format_args!("let {name} = {value};"));
                self.precise.extend(precise.then_some(step.id));
            }
            if let Some(buffer) = step.buffer {
                let value = self.slice(own);
                self.out.lines(format_args!(
                    "copy(&mut self.buffer_{buffer}[..{}], {value});",
                    node.ty.reals()
                ));
            }
            return;
        }
        let calls = self.kernel_calls(step.id, &operands);
        let storage = match (step.buffer, node.ty.complex) {
            (Some(buffer), false) => format!("&mut self.buffer_{buffer}[..{}]", node.ty.reals()),
            (Some(buffer), true) => {
                format!("complexes_mut(&mut self.buffer_{buffer}[..{}])", node.ty.reals())
            }
            (None, false) => format!("&mut [0.0 as Real; {}]", node.ty.entries()),
            (None, true) => format!("&mut [Complex::<Real>::ZERO; {}]", node.ty.entries()),
        };
        let name = self.bind(step.id);
        self.out.lines(format_args!("let {name} = {storage};"));
        for (kernel, arguments) in calls {
            self.out.lines(format_args!("{kernel}({name}, {arguments});"));
        }
    }

    fn scalar_value(&mut self, id: Id, operands: &[Operand], precise: bool) -> String {
        let scalar = if precise { Self::precise_scalar } else { Self::scalar };
        match (&self.compiled.graph[id].op, operands) {
            (Op::Time, _) => "call.t".into(),
            (Op::Map(function), &[a]) => format!("f::{}({})", function.name(), scalar(self, a)),
            (&Op::Zip(function), &[a, b]) => {
                let (a, b) = (scalar(self, a), scalar(self, b));
                applied(function, &a, &b)
            }
            (Op::Sum, &[a]) => format!("k::sum({})", self.slice(a)),
            (Op::SquaredNorm, &[a]) => format!("k::sum_of_squares::<I, _>({})", self.slice(a)),
            (Op::Factor(kind @ Factorisation::Determinant), &[a]) => {
                format!(
                    "k::determinant({}, {}, {})",
                    self.slice(a),
                    self.ty(a.0).rows,
                    self.scratch(*kind, a.0)
                )
            }
            _ => {
                let entry = if self.ty(id).complex { "Complex<Real>" } else { "Real" };
                let (kernel, arguments) = self.kernel_calls(id, operands).remove(0);
                format!("single::<{entry}>(|out| {kernel}(out, {arguments}))")
            }
        }
    }

    fn scratch(&self, kind: Factorisation, operand: Id) -> String {
        let ty = self.ty(operand);
        let part = format!("&mut self.scratch[..{}]", kind.scratch(ty) * ty.parts());
        if ty.complex { format!("complexes_mut({part})") } else { part }
    }

    /// The kernels that fill a node's entries, each with its arguments after the first.
    fn kernel_calls(&mut self, id: Id, operands: &[Operand]) -> Vec<(&'static str, String)> {
        let (node, graph) = (&self.compiled.graph[id], &self.compiled.graph);
        let (ty, shape) = (node.ty, |operand: Operand| graph.ty(operand.0).shape());
        let call = match (&node.op, operands) {
            (Op::Read(..), &[a]) => ("copy_entries", self.fetch(a)),
            (Op::Constant(_), _) => ("k::fill", self.number(id).unwrap_or_default()),
            (Op::Identity, _) => ("k::set_identity", ty.rows.to_string()),
            (Op::Random(seed), _) => ("k::random", seed.to_string()),
            (Op::Map(function), &[a]) => {
                ("k::map", format!("{}, f::{}", self.slice(a), function.name()))
            }
            (&Op::Zip(function), &[a, b]) if self.ty(a.0).is_scalar() => (
                "k::map",
                format!("{}, |x| {}", self.slice(b), applied(function, &self.scalar(a), "x")),
            ),
            (&Op::Zip(function), &[a, b]) if self.ty(b.0).is_scalar() => (
                "k::map",
                format!("{}, |x| {}", self.slice(a), applied(function, "x", &self.scalar(b))),
            ),
            (Op::Zip(function), &[a, b]) => {
                ("k::zip", format!("{}, {}, f::{}", self.slice(a), self.slice(b), function.name()))
            }
            (op @ (Op::Product | Op::ProductTransposed), &[a, b]) => (
                if *op == Op::Product {
                    "k::product::<I, _>"
                } else {
                    "k::product_transposed::<I, _>"
                },
                format!(
                    "{}, {}, {:?}",
                    self.slice(a),
                    self.slice(b),
                    [ty.rows, shape(a)[1], ty.columns]
                ),
            ),
            (op @ (Op::Gather(pattern) | Op::Scatter(pattern)), &[a]) => (
                if matches!(op, Op::Gather(_)) { "k::gather" } else { "k::scatter" },
                format!(
                    "{:?}, Pattern::{pattern:?}, {}, {:?}",
                    ty.shape(),
                    self.slice(a),
                    shape(a)
                ),
            ),
            (Op::Block(corners), _) => return self.block(ty, corners, operands),
            (&Op::Factor(kind), &[a]) => {
                let (matrix, n, scratch) = (self.slice(a), shape(a)[0], self.scratch(kind, a.0));
                match kind {
                    Factorisation::Cholesky => ("k::cholesky", format!("{matrix}, {n}")),
                    Factorisation::PseudoInverse => {
                        ("k::pseudo_inverse", format!("{matrix}, {:?}, {scratch}", shape(a)))
                    }
                    Factorisation::Eigenpairs => {
                        ("k::eigenpairs", format!("{matrix}, {n}, {scratch}"))
                    }
                    Factorisation::Eigenbasis => {
                        ("k::eigenbasis", format!("{matrix}, {n}, {scratch}"))
                    }
                    _ => ("k::inverse", format!("{matrix}, {n}, {scratch}")),
                }
            }
            (Op::Reciprocals(pencil), &[a, b]) => (
                "k::spectral_reciprocals",
                format!("Pencil::{pencil:?}, {}, {}", self.slice(a), self.slice(b)),
            ),
            (Op::SpectralDivide, &[a, b]) => (
                "k::spectral_divide::<I, _>",
                format!("{}, {}, {}", self.slice(a), self.slice(b), ty.rows),
            ),
            (op, _) => unreachable!("{op:?} is a scalar or a view"),
        };
        vec![call]
    }

    fn block(
        &mut self,
        ty: Type,
        corners: &[[usize; 2]],
        parts: &[Operand],
    ) -> Vec<(&'static str, String)> {
        let mut placed: Vec<_> = corners
            .iter()
            .map(|[top, left]| left * ty.rows + top)
            .zip(parts.iter().copied())
            .collect();
        placed.sort_by_key(|&(corner, _)| corner);
        if parts.len() == ty.entries() {
            let entries: Vec<String> =
                placed.into_iter().map(|(_, part)| self.scalar(part)).collect();
            return vec![("copy_entries", format!("&[{}]", entries.join(", ")))];
        }
        let place = |(corner, part): (usize, Operand)| {
            (
                "k::place",
                format!("{}, {corner}, {}, {}", ty.rows, self.slice(part), self.ty(part.0).rows),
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
