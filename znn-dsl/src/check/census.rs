//! The limits on how much a model declares, which keep every later pass short.

use std::collections::BTreeMap;

use super::model::Model;
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;
use crate::limits::{MAX_DECLARATIONS, MAX_NAME, MAX_TOTAL_REALS};
use crate::source::Span;
use crate::syntax::MAX_SOURCE_BYTES;
use crate::syntax::ast::{self, Name, StatementKind};

/// Counts what is written.
pub(super) fn check(tree: &ast::Model) -> Result<(), Diagnostic> {
    check_name(&tree.name)?;
    let (mut counts, mut docs) = (BTreeMap::new(), 0);
    for statement in &tree.statements {
        let names = statement.values();
        names.iter().copied().try_for_each(check_name)?;
        let (kind, count) = match &statement.kind {
            StatementKind::Input { .. } => ("inputs", names.len()),
            StatementKind::Param(_) => ("parameters", names.len()),
            StatementKind::Unknown { .. } => ("unknowns", names.len()),
            StatementKind::Output(_) => ("outputs", names.len()),
            StatementKind::Equation { .. } => ("equations", 1),
            StatementKind::Inequality { sides, .. } => ("inequalities", sides.len() - 1),
            StatementKind::Function(function) => {
                function.parameters.iter().chain([&function.name]).try_for_each(check_name)?;
                continue;
            }
            _ => continue,
        };
        let total = counts.entry(kind).or_insert(0);
        *total += count;
        if *total > MAX_DECLARATIONS {
            let message = format!("the model has more than {MAX_DECLARATIONS} {kind}");
            let span = names.last().map_or(statement.span, |name| name.span);
            return Err(
                Diagnostic::error(span, message).help("gather them into vectors or matrices")
            );
        }
        // Each name of a statement gets a copy of its documentation.
        docs += names.len() * statement.docs.iter().map(|line| line.len() + 1).sum::<usize>();
        if docs > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            let message =
                format!("repeated for each name, the `///` comments are over {limit} MiB");
            return Err(Diagnostic::error(statement.span, message).help("use `//` for this one"));
        }
    }
    Ok(())
}

/// Counts the numbers of a checked model, so that no size worked out from them can overflow.
pub(super) fn check_reals(graph: &Graph, model: &Model, name: Span) -> Result<(), Diagnostic> {
    let symbols = (model.inputs.iter().map(|input| &input.symbol))
        .chain(model.params.iter().map(|param| &param.symbol))
        .chain(model.unknowns.iter().map(|unknown| &unknown.symbol))
        .chain(&model.outputs);
    let relations = model.equations.iter().chain(&model.inequalities);
    let types = symbols.map(|symbol| symbol.ty()).chain(relations.map(|r| graph.ty(r.difference)));
    let total: u64 = types.map(|ty| ty.reals() as u64).sum();
    if total <= MAX_TOTAL_REALS as u64 {
        return Ok(());
    }
    let message = format!(
        "what this model declares and relates has {total} real numbers, which is over the limit of {MAX_TOTAL_REALS}"
    );
    Err(Diagnostic::error(name, message).help("use smaller sizes"))
}

fn check_name(name: &Name) -> Result<(), Diagnostic> {
    if name.text.chars().count() <= MAX_NAME {
        return Ok(());
    }
    Err(Diagnostic::error(name.span, format!("a name may have at most {MAX_NAME} characters")))
}
