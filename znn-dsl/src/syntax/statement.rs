//! Builds a model and its statements from a parse tree that fits the grammar.

use super::ast::{
    Binding, Expr, ExprKind, Function, Model, Name, Statement, StatementKind, Structure, Type,
};
use super::expression::{expression, name};
use super::grammar::{Pair, Rule, next, optional, parts, required};
use super::tokens::Tokens;
use super::{Parsed, habits};
use crate::diagnostic::Diagnostic;

pub fn model(tokens: &Tokens, pair: &Pair) -> Parsed<Model> {
    let statements = parts(pair, Rule::statement).map(|part| statement(tokens, part));
    Ok(Model {
        docs: tokens.docs(pair),
        name: name(tokens, &required(pair, Rule::name)),
        statements: statements.collect::<Parsed<_>>()?,
    })
}

pub fn binding(tokens: &Tokens, pair: &Pair) -> Parsed<Binding> {
    let value = match optional(pair, Rule::label) {
        Some(label) => {
            Expr { kind: ExprKind::Name(label.as_str().to_owned()), span: tokens.span(&label) }
        }
        None => value(tokens, pair)?,
    };
    Ok(Binding { name: name(tokens, &required(pair, Rule::name)), ty: ty(tokens, pair)?, value })
}

fn statement(tokens: &Tokens, pair: Pair) -> Parsed<Statement> {
    let pair = &next(&mut pair.into_inner());
    let bindings = |rule| -> Parsed<Vec<Binding>> {
        parts(pair, rule).map(|part| binding(tokens, &part)).collect()
    };
    let kind = match pair.as_rule() {
        Rule::dim => StatementKind::Dim(bindings(Rule::binding)?),
        Rule::param => StatementKind::Param(bindings(Rule::typed_binding)?),
        Rule::definition => StatementKind::Let(bindings(Rule::typed_binding)?),
        Rule::output => StatementKind::Output(bindings(Rule::typed_binding)?),
        Rule::set => StatementKind::Set(bindings(Rule::setting)?),
        Rule::input => {
            let (names, ty) = declared(tokens, pair)?;
            StatementKind::Input { names, ty, with_rate: optional(pair, Rule::RATE).is_some() }
        }
        Rule::unknown => {
            let (names, ty) = declared(tokens, pair)?;
            let from = optional(pair, Rule::sum).map(|from| expression(tokens, from));
            StatementKind::Unknown { names, ty, from: from.transpose()? }
        }
        Rule::function => StatementKind::Function(Function {
            name: name(tokens, &required(pair, Rule::name)),
            parameters: names(tokens, &required(pair, Rule::parameters)),
            body: value(tokens, pair)?,
        }),
        Rule::objective => StatementKind::Objective {
            maximize: optional(pair, Rule::MAXIMIZE).is_some(),
            value: value(tokens, pair)?,
        },
        _ => relation(tokens, pair)?,
    };
    Ok(Statement { docs: tokens.docs(pair), kind, span: tokens.span(pair) })
}

/// The one expression in `pair`.
fn value(tokens: &Tokens, pair: &Pair) -> Parsed<Expr> {
    expression(tokens, required(pair, Rule::sum))
}

fn values(tokens: &Tokens, pair: &Pair) -> Parsed<Vec<Expr>> {
    parts(pair, Rule::sum).map(|part| expression(tokens, part)).collect()
}

fn names(tokens: &Tokens, list: &Pair) -> Vec<Name> {
    parts(list, Rule::name).map(|part| name(tokens, &part)).collect()
}

/// The names of an `input` or an `unknown`, and their type.
fn declared(tokens: &Tokens, pair: &Pair) -> Parsed<(Vec<Name>, Type)> {
    let list = required(pair, Rule::names);
    let ty = ty(tokens, pair)?.unwrap_or_else(|| real_scalar(tokens, &list));
    Ok((names(tokens, &list), ty))
}

fn real_scalar(tokens: &Tokens, place: &Pair) -> Type {
    let span = tokens.span(place);
    Type { sizes: Vec::new(), complex: false, structure: Structure::General, span }
}

/// The type written in `declaration`, if there is one.
fn ty(tokens: &Tokens, declaration: &Pair) -> Parsed<Option<Type>> {
    let Some(pair) = optional(declaration, Rule::ty) else { return Ok(None) };
    let mut ty = real_scalar(tokens, &pair);
    for part in pair.into_inner() {
        match part.as_rule() {
            Rule::shape => ty.sizes = values(tokens, &part)?,
            Rule::COMPLEX => ty.complex = true,
            _ if ty.structure != Structure::General => {
                return Err(Diagnostic::error(tokens.span(&part), "a type has only one structure")
                    .help("keep the one that says the most"));
            }
            Rule::SYMMETRIC => ty.structure = Structure::Symmetric,
            Rule::HERMITIAN => ty.structure = Structure::Hermitian,
            Rule::DIAGONAL => ty.structure = Structure::Diagonal,
            Rule::LOWER => ty.structure = Structure::Lower,
            _ => ty.structure = Structure::Upper,
        }
    }
    match ty.sizes.get(2) {
        Some(third) => Err(Diagnostic::error(third.span, "a shape has at most two sizes")
            .help("`[m, n]` is a matrix, and `[n]` a column")),
        None => Ok(Some(ty)),
    }
}

fn relation(tokens: &Tokens, pair: &Pair) -> Parsed<StatementKind> {
    let is_sign =
        |part: &Pair| matches!(part.as_rule(), Rule::equal | Rule::at_most | Rule::at_least);
    let signs: Vec<_> = pair.clone().into_inner().filter(is_sign).collect();
    let sense = signs[0].as_rule();
    let allowed = if sense == Rule::equal { 1 } else { 2 };
    let stray = (1..signs.len()).find(|&at| at >= allowed || signs[at].as_rule() != sense);
    if let Some(at) = stray {
        let run = tokens.index_of(&signs[at - 1])..tokens.index_of(&signs[at]);
        return Err(habits::swallowed_line(tokens, run).unwrap_or_else(|| {
            Diagnostic::error(tokens.span(&signs[at]), "these relations cannot be chained")
                .help("only `a <= b <= c` and `c >= b >= a` chain; state the others one by one")
        }));
    }

    let mut sides = values(tokens, pair)?;
    let decay = optional(pair, Rule::decay).map(|decay| value(tokens, &decay)).transpose()?;
    if sense == Rule::at_least {
        sides.reverse();
    }
    Ok(match sense {
        Rule::equal => {
            StatementKind::Equation { left: sides.remove(0), right: sides.remove(0), decay }
        }
        _ => StatementKind::Inequality { sides, decay },
    })
}
