//! The statements that declare names.

use super::model::{Input, Param, Role, Symbol, Unknown};
use super::value::Value;
use super::{Checked, Checker};
use crate::formulate::Packing;
use crate::graph::{Depends, Id, Source, Type, Unary};
use crate::source::Span;
use crate::syntax::ast::{self, Binding, Expr, Name, Statement, StatementKind, Structure};

/// A declared type.
#[derive(Clone, Copy)]
struct Declared {
    packing: Packing,
    indices: usize,
}

impl Declared {
    fn inferred(ty: Type) -> Self {
        let indices = if ty.is_scalar() { 0 } else { 1 + usize::from(ty.columns > 1) };
        Self { packing: Packing { ty, structure: Structure::General }, indices }
    }

    fn symbol(self, name: &Name, docs: &[String], value: Id) -> Symbol {
        let Self { packing, indices } = self;
        Symbol {
            name: name.text.clone(),
            docs: docs.to_vec(),
            span: name.span,
            indices,
            packing,
            value,
        }
    }
}

impl<'a> Checker<'a> {
    /// The expression that gives a `dim` or a `param` its value.
    fn overridden(&mut self, binding: &'a Binding) -> &'a Expr {
        &self.overrides.remove(binding.name.text.as_str()).unwrap_or(binding).value
    }

    pub(super) fn define_dim(&mut self, binding: &'a Binding) {
        let expr = self.overridden(binding);
        let value =
            self.integer(expr, "a `dim`").map(|size| Value::Matrix(self.graph.number(size as f64)));
        self.define(&binding.name, value);
    }

    fn declared(&mut self, written: &'a ast::Type) -> Checked<Declared> {
        let mut shape = [1, 1];
        for (size, expr) in shape.iter_mut().zip(&written.sizes) {
            *size = self.size(expr)?;
        }
        self.within_limits(shape, written.span)?;
        let structure = written.structure;
        let ty = Type::SCALAR
            .reshaped(shape)
            .with_complex(written.complex || structure == Structure::Hermitian);
        if structure != Structure::General && !ty.is_square() {
            let word = format!("{structure:?}").to_lowercase();
            return self.fail(
                written.span,
                format!("only a square matrix can be `{word}`, but this is {ty}"),
            );
        }
        Ok(Declared { packing: Packing { ty, structure }, indices: written.sizes.len() })
    }

    pub(super) fn declare_signals(&mut self, statement: &'a Statement) {
        let (StatementKind::Input { names, ty, .. } | StatementKind::Unknown { names, ty, .. }) =
            &statement.kind
        else {
            return;
        };
        let declared = self.declared(ty);
        for name in names {
            let value = declared.map(|declared| match statement.kind {
                StatementKind::Input { with_rate: false, .. } => {
                    self.add_input(name, &statement.docs, declared, Role::Sampled)
                }
                StatementKind::Input { .. } => {
                    let value = self.add_input(name, &statement.docs, declared, Role::WithRate);
                    let rate = Name { text: format!("{}_dot", name.text), span: name.span };
                    self.add_input(
                        &rate,
                        &[format!("The time derivative of `{}`.", name.text)],
                        declared,
                        Role::Rate,
                    );
                    value
                }
                _ => self.add_unknown(name, &statement.docs, declared),
            });
            self.define(name, value.map(Value::Matrix));
        }
    }

    fn add_input(&mut self, name: &Name, docs: &[String], declared: Declared, role: Role) -> Id {
        let given = self.graph.read(Source::Input(self.model.inputs.len()), 0, declared.packing.ty);
        let value = declared.packing.given(&mut self.graph, given);
        self.model.names.insert(given, name.text.clone());
        self.model.inputs.push(Input { symbol: declared.symbol(name, docs, value), given, role });
        value
    }

    fn add_unknown(&mut self, name: &Name, docs: &[String], declared: Declared) -> Id {
        let offset = self.model.unknowns.last().map_or(0, |last| self.graph.end_of(last.packed));
        let packed = self.graph.read(Source::Z, offset, declared.packing.packed());
        let value = declared.packing.unpack(&mut self.graph, packed);
        self.model.unknowns.push(Unknown {
            symbol: declared.symbol(name, docs, value),
            packed,
            guess: None,
        });
        value
    }

    pub(super) fn define_values(&mut self, statement: &'a Statement) {
        let (StatementKind::Param(bindings)
        | StatementKind::Let(bindings)
        | StatementKind::Output(bindings)) = &statement.kind
        else {
            return;
        };
        for binding in bindings {
            let value = match statement.kind {
                StatementKind::Param(_) => {
                    self.add_param(binding, &statement.docs).map(Value::Matrix)
                }
                StatementKind::Let(_) if binding.ty.is_none() => self.evaluate(&binding.value),
                _ => self.typed(binding, &binding.value).map(|(declared, value)| {
                    if matches!(statement.kind, StatementKind::Output(_)) {
                        self.model.outputs.push(declared.symbol(
                            &binding.name,
                            &statement.docs,
                            value,
                        ));
                    }
                    Value::Matrix(value)
                }),
            };
            self.define(&binding.name, value);
        }
    }

    /// The value of `expr`, which must have the binding's type if it has one.
    fn typed(&mut self, binding: &'a Binding, expr: &'a Expr) -> Checked<(Declared, Id)> {
        let Some(written) = &binding.ty else {
            let value = self.matrix(expr)?;
            return Ok((Declared::inferred(self.graph.ty(value)), value));
        };
        let (declared, value) = (self.declared(written)?, self.evaluate(expr)?);
        let (ty, name) = (declared.packing.ty, &binding.name.text);
        let mut value = self.sized_like(value, ty, expr.span)?;
        if !ty.complex {
            value = self.real(value, expr.span, &format!("`{name}`"))?;
        }
        let fills =
            self.graph.ty(value).is_scalar() && (ty.columns == 1 || self.graph.is(value, 0.0));
        if !fills {
            self.expect_shape(value, ty, name, expr.span)?;
        }
        let value = self.graph.fit(value, ty);
        Ok((declared, declared.packing.nearest(&mut self.graph, value)))
    }

    fn expect_shape(&mut self, value: Id, ty: Type, name: &str, span: Span) -> Checked<()> {
        let found = self.graph.ty(value);
        let message = format!("`{name}` is {ty}, but this is {found}");
        match found.shape() {
            shape if shape == ty.shape() => Ok(()),
            [1, 1] => self.fail_with(span, message, "multiply it by `I` or by `ones(m, n)`"),
            [1, columns] if [columns, 1] == ty.shape() => {
                self.fail_with(span, message, "the entries of a column are separated by `;`")
            }
            _ => self.fail(span, message),
        }
    }

    fn add_param(&mut self, binding: &'a Binding, docs: &[String]) -> Checked<Id> {
        let expr = self.overridden(binding);
        let (declared, value) = self.typed(binding, expr)?;
        if self.graph.depends(value, Depends::SAMPLE) {
            let message = "a `param` is a constant, and cannot use `t`, an input or an unknown";
            return self.fail_with(expr.span, message, "use `let` for a value that changes");
        }
        let default = self.graph.substitute_in_turn(value, &mut self.defaults);
        let offset = self.model.params.last().map_or(0, |last| self.graph.end_of(last.given));
        let given = self.graph.read(Source::Params, offset, declared.packing.ty);
        self.defaults.insert(given, default);
        let value = declared.packing.nearest(&mut self.graph, given);
        self.model.params.push(Param {
            symbol: declared.symbol(&binding.name, docs, value),
            given,
            default,
        });
        Ok(value)
    }

    pub(super) fn check_guess(&mut self, statement: &'a Statement) {
        let StatementKind::Unknown { names, from: Some(expr), .. } = &statement.kind else {
            return;
        };
        for name in names {
            let position =
                self.model.unknowns.iter().position(|unknown| unknown.symbol.span == name.span);
            if let Some(index) = position {
                self.guessing = Some(self.model.unknowns[index].symbol.ty());
                self.model.unknowns[index].guess = self.guess(index, expr).ok();
                self.guessing = None;
                // What a `fn` could use here, it cannot use elsewhere.
                self.expansions.clear();
            }
        }
    }

    fn guess(&mut self, index: usize, expr: &'a Expr) -> Checked<Id> {
        let Symbol { name, packing: Packing { ty, .. }, .. } =
            self.model.unknowns[index].symbol.clone();
        let value = self.evaluate(expr)?;
        let value = self.sized_like(value, ty, expr.span)?;
        if !self.graph.ty(value).is_scalar() {
            self.expect_shape(value, ty, &name, expr.span)?;
        }
        let needed = self.graph.reachable(&[value]);
        let mut later = self.model.unknowns[index..].iter();
        if let Some(later) = later.find(|later| needed.binary_search(&later.packed).is_ok()) {
            let message =
                format!("`{}` has no value yet when `{name}` is guessed", later.symbol.name);
            return self.fail_with(
                expr.span,
                message,
                "a first guess can use only the unknowns declared before it",
            );
        }
        // Eigenvalues are complex by type wherever they are not known to be real.
        let value = if ty.complex { value } else { self.graph.map(Unary::Re, value) };
        Ok(self.graph.fit(value, ty))
    }
}
