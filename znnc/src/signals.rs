//! A model's inputs and results as the columns of tables.

use std::collections::HashMap;

use znn_dsl::Compiled;
use znn_dsl::check::model::{Model, Symbol};
use znn_dsl::diagnostic::Diagnostic;
use znn_dsl::source::Source;
use znn_dsl::syntax::ast;

use crate::failure::Failure;
use crate::table::{Shape, Signal, Structure, column_names};

/// What a table of samples must supply.
pub fn inputs(source: &Source, model: &Model) -> Result<Vec<Signal>, Failure> {
    distinct(source, model.inputs.iter().map(|input| &input.symbol), &[])
}

/// What a row of results holds, in the order of a prediction's values.
pub fn results(
    source: &Source,
    compiled: &Compiled,
    with_multipliers: bool,
) -> Result<Vec<Signal>, Failure> {
    let shape = Shape::Column(compiled.multipliers());
    let multipliers = with_multipliers.then(|| Signal::new("multipliers", shape));
    let mut signals = distinct(source, compiled.reported(), multipliers.as_slice())?;
    signals.extend(multipliers);
    Ok(signals)
}

/// The signals of `symbols`, unless two of them, or one and a `reserved` one, share a column.
fn distinct<'a>(
    source: &Source,
    symbols: impl Iterator<Item = &'a Symbol>,
    reserved: &[Signal],
) -> Result<Vec<Signal>, Failure> {
    let mut owners: HashMap<_, _> = column_names(reserved).map(|(name, _)| (name, None)).collect();
    let mut signals = Vec::new();
    for symbol in symbols {
        let signal = signal_of(symbol);
        for (column, _) in column_names(std::slice::from_ref(&signal)) {
            if let Some(&owner) = owners.get(&column) {
                return Err(Failure::in_model(source, &[clash(symbol, &column, owner)]));
            }
            owners.insert(column, Some(symbol));
        }
        signals.push(signal);
    }
    Ok(signals)
}

fn clash(symbol: &Symbol, column: &str, owner: Option<&Symbol>) -> Diagnostic {
    let name = &symbol.name;
    let Some(owner) = owner else {
        let message = format!("`{name}` needs the column `{column}`, which --multipliers fills");
        return Diagnostic::error(symbol.span, message).help("give it another name");
    };
    let message = format!("`{}` and `{name}` both need the column `{column}`", owner.name);
    Diagnostic::error(symbol.span, message)
        .label(owner.span, "the other one")
        .help("rename one of them")
}

fn signal_of(symbol: &Symbol) -> Signal {
    let ty = symbol.ty();
    let shape = match symbol.indices {
        0 => Shape::Scalar,
        1 => Shape::Column(ty.rows),
        _ => Shape::Matrix(ty.rows, ty.columns),
    };
    let structure = match symbol.packing.structure {
        ast::Structure::General => Structure::General,
        ast::Structure::Symmetric => Structure::Symmetric,
        ast::Structure::Hermitian => Structure::Hermitian,
        ast::Structure::Diagonal => Structure::Diagonal,
        ast::Structure::Lower => Structure::Lower,
        ast::Structure::Upper => Structure::Upper,
    };
    Signal::new(&symbol.name, shape).with_complex(ty.complex).with_structure(structure)
}
