//! The prose that says what the symbols and the functions in a derivation are.

use std::collections::BTreeSet;

use znn_engine::settings::Activation;

use super::document::{Block, enumerate};
use super::equations::Equations;
use super::expr::{Expr, Kind};
use crate::Compiled;
use crate::check::model::{Role, Symbol};
use crate::syntax::ast::Structure;

/// The functions that a derivation may use and a model cannot.
const FUNCTIONS: [(&str, &str); 5] = [
    ("step", "step is 1 for a positive entry and 0 for any other."),
    ("sign", "sign divides each entry by its magnitude, and is 0 at 0."),
    ("tril", "tril keeps the lower triangle."),
    ("triu", "triu keeps the upper triangle."),
    ("reshape", "reshape fills a matrix of the given rows and columns, column after column."),
];

fn quoted<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    enumerate(names.into_iter().map(|name| format!("`{name}`")))
}

/// A line such as `Inputs: A and B (3×3, symmetric); s (scalar).`
fn declarations<'a>(kind: &str, symbols: impl Iterator<Item = &'a Symbol>) -> Option<String> {
    let symbols: Vec<&Symbol> = symbols.collect();
    let groups = symbols.chunk_by(|a, b| a.packing == b.packing).map(|group| {
        let (ty, structure) = (group[0].ty(), group[0].packing.structure);
        let shape = format!("{}×{}", ty.rows, ty.columns);
        let mut traits = vec![if ty.is_scalar() { "scalar".into() } else { shape }];
        traits.extend((ty.complex && structure != Structure::Hermitian).then(|| "complex".into()));
        traits.extend(
            (structure != Structure::General).then(|| format!("{structure:?}").to_lowercase()),
        );
        format!("{} ({})", quoted(group.iter().map(|symbol| &symbol.name)), traits.join(", "))
    });
    let (groups, plural) = (groups.collect::<Vec<_>>(), if symbols.len() > 1 { "s" } else { "" });
    (!groups.is_empty()).then(|| format!("{kind}{plural}: {}", groups.join("; ")))
}

/// The title, the model's documentation, and what it declares.
pub(super) fn introduction(Compiled { model, .. }: &Compiled, equations: &Equations) -> Vec<Block> {
    let mut blocks = vec![Block::Title(model.name.clone())];
    let paragraphs = model.docs.split(|line| line.trim().is_empty());
    blocks
        .extend(paragraphs.filter(|lines| !lines.is_empty()).map(|l| Block::Comment(l.join(" "))));
    let inputs = model.inputs.iter().filter(|input| input.role != Role::Rate);
    let lines = [
        declarations("Unknown", model.unknowns.iter().map(|unknown| &unknown.symbol)),
        declarations("Input", inputs.map(|input| &input.symbol)),
        declarations("Parameter", model.params.iter().map(|param| &param.symbol)),
    ];
    blocks.push(Block::List(lines.into_iter().flatten().collect()));
    let first = equations.variables[0];
    let [value, rate] = [first.value, first.rate].map(|id| &equations.symbols[&id]);
    let mut prose = format!("`{rate}` is the derivative of `{value}` in the time `t`, and so on.");
    if equations.maps_square_matrices() {
        prose += " A function such as exp acts on each entry of a matrix.";
    }
    blocks.push(Block::Prose(prose));
    blocks
}

/// What leads up to the error function.
pub(super) fn error_function(Compiled { model, .. }: &Compiled, equations: &Equations) -> String {
    let names: Vec<&String> =
        equations.variables.iter().map(|variable| &equations.symbols[&variable.value]).collect();
    let (unknowns, added) = names.split_at(model.unknowns.len());
    let (unknowns, has_inequalities) = (quoted(unknowns.to_vec()), !model.inequalities.is_empty());
    if model.objective.is_none() {
        let lead = "The solution is where the error vanishes";
        return match quoted(added.to_vec()) {
            none if none.is_empty() => format!("{lead}:"),
            slacks => {
                format!("{lead}. Adding the squares of {slacks} makes each inequality an equation:")
            }
        };
    }
    let of = if added.is_empty() { "its" } else { "the Lagrangian's" };
    let mut parts = vec![format!("{of} gradient in {unknowns}")];
    if model.unknowns.iter().any(|unknown| unknown.symbol.ty().complex) {
        parts[0] += " (by the real part, plus i times that by the imaginary part)";
    }
    parts.extend((!model.equations.is_empty()).then(|| "the equations".into()));
    parts.extend(has_inequalities.then(|| {
        "for each inequality the lesser of its margin and its multiplier, which is zero exactly \
         if neither is negative and one is zero"
            .into()
    }));
    let multipliers = match added {
        [] => String::new(),
        [only] => format!("`{only}` is the multiplier. "),
        _ => format!("{} are the multipliers. ", quoted(added.to_vec())),
    };
    format!("{multipliers}The error consists of {}:", enumerate(parts))
}

/// Which blocks of the error are mirror images of themselves.
pub(super) fn repeated_entries(compiled: &Compiled, errors: &[Expr]) -> Option<Block> {
    let blocks = compiled.system.equations.iter().zip(errors);
    let mirrored = blocks.filter(|(equation, _)| equation.packing.structure != Structure::General);
    let names: Vec<String> = mirrored.map(|(_, error)| error.as_name().to_owned()).collect();
    let prose = format!("By symmetry, only one triangle of {} counts.", quoted(&names));
    (!names.is_empty()).then_some(Block::Prose(prose))
}

pub(super) fn activation(activation: Activation) -> Option<Block> {
    let name = match activation {
        Activation::Linear => return None,
        Activation::PowerSigmoid => "the power-sigmoid function",
        Activation::Sinh => "the hyperbolic sine",
        Activation::SignBiPower => "the sign-bi-power function",
        _ => "the function that the model sets",
    };
    Some(Block::Prose(format!(
        "The activation is {name} of each entry, with its gain capped inside the stable range."
    )))
}

/// Where the inputs' rates come from.
pub(super) fn input_rates(Compiled { model, .. }: &Compiled) -> Option<Block> {
    let sources = [
        (Role::Sampled, "is known from past samples alone"),
        (Role::WithRate, "is given with each sample"),
    ];
    let sentences = sources.into_iter().filter_map(|(role, source)| {
        let inputs = model.inputs.iter().filter(|input| input.role == role);
        let names = quoted(inputs.map(|input| &input.symbol.name));
        (!names.is_empty()).then(|| format!("The change in {names} {source}."))
    });
    let prose = sentences.collect::<Vec<_>>().join(" ");
    (!prose.is_empty()).then_some(Block::Prose(prose))
}

/// A closing note on the less usual notation in `blocks`.
pub(super) fn notation(blocks: &[Block]) -> Option<Block> {
    let formulas = blocks.iter().flat_map(|block| match block {
        Block::Formula(formula) => std::slice::from_ref(formula),
        Block::Where(formulas) => formulas,
        _ => &[],
    });
    let mut pending: Vec<&Expr> = formulas.flat_map(|formula| &formula.sides).collect();
    let mut notes = BTreeSet::new();
    while let Some(expr) = pending.pop() {
        pending.extend(expr.operands());
        notes.extend(match expr.kind {
            Kind::Part(..) => Some("Indices start at 0, and a range excludes its end."),
            Kind::Call(name, _) => FUNCTIONS.iter().find(|(known, _)| *known == name).map(|f| f.1),
            _ => None,
        });
    }
    let notes = notes.into_iter().collect::<Vec<_>>().join(" ");
    (!notes.is_empty()).then(|| Block::Prose(format!("Notation: {notes}")))
}
