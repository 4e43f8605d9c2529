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

/// The columns that a user may add to the results.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Extras {
    /// Add the Lagrange multipliers: the equations' in order, then the inequalities'
    #[arg(long)]
    pub multipliers: bool,

    /// Add the time derivative of each unknown, as x_dot
    #[arg(long)]
    pub rates: bool,

    /// Add the estimated relative error, and the iterations of each step
    #[arg(long)]
    pub diagnostics: bool,
}

/// What a row of results holds: first in the order of a prediction's values, and then the rates and
/// the diagnostics.
pub fn results(
    source: &Source,
    compiled: &Compiled,
    extras: Extras,
) -> Result<Vec<Signal>, Failure> {
    let mut added = Vec::new();
    if extras.multipliers {
        added.push((
            Signal::new("multipliers", Shape::Column(compiled.multipliers())),
            "--multipliers",
        ));
    }
    for (symbol, _) in compiled.packed_unknowns().filter(|_| extras.rates) {
        added.push((signal_of(symbol, &format!("{}_dot", symbol.name)), "--rates"));
    }
    if extras.diagnostics {
        added.push((Signal::new("estimated_error", Shape::Scalar), "--diagnostics"));
        added.push((Signal::new("iterations", Shape::Scalar).as_count(), "--diagnostics"));
    }
    let mut signals = distinct(source, compiled.reported(), &added)?;
    signals.extend(added.into_iter().map(|(signal, _)| signal));
    Ok(signals)
}

/// What a column belongs to.
#[derive(Clone, Copy)]
enum Owner<'a> {
    Symbol(&'a Symbol),
    Flag(&'a str),
}

/// The signals of `symbols`, unless two of them, or one and one that a flag has `added`, share a
/// column.
fn distinct<'a>(
    source: &Source,
    symbols: impl Iterator<Item = &'a Symbol>,
    added: &[(Signal, &'a str)],
) -> Result<Vec<Signal>, Failure> {
    let mut owners = HashMap::new();
    for (signal, flag) in added {
        owners.extend(
            column_names(std::slice::from_ref(signal)).map(|(name, _)| (name, Owner::Flag(flag))),
        );
    }
    let mut signals = Vec::new();
    for symbol in symbols {
        let signal = signal_of(symbol, &symbol.name);
        for (column, _) in column_names(std::slice::from_ref(&signal)) {
            if let Some(&owner) = owners.get(&column) {
                return Err(Failure::in_model(source, &[clash(symbol, &column, owner)]));
            }
            owners.insert(column, Owner::Symbol(symbol));
        }
        signals.push(signal);
    }
    Ok(signals)
}

fn clash(symbol: &Symbol, column: &str, owner: Owner) -> Diagnostic {
    let name = &symbol.name;
    let owner = match owner {
        Owner::Symbol(owner) => owner,
        Owner::Flag(flag) => {
            let message = format!("`{name}` needs the column `{column}`, which {flag} fills");
            return Diagnostic::error(symbol.span, message).help("give it another name");
        }
    };
    let message = format!("`{}` and `{name}` both need the column `{column}`", owner.name);
    Diagnostic::error(symbol.span, message)
        .label(owner.span, "the other one")
        .help("rename one of them")
}

fn signal_of(symbol: &Symbol, name: &str) -> Signal {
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
    Signal::new(name, shape).with_complex(ty.complex).with_structure(structure)
}
