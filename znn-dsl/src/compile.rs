//! The driver: each stage in turn.

use znn_engine::settings::Settings;

use crate::check::model::{Model, Precision, Symbol};
use crate::diagnostic::Diagnostic;
use crate::differentiate::{Jacobian, Motion};
use crate::formulate::{System, formulate};
use crate::graph::{Graph, offsets};
use crate::limits::{MAX_DERIVED_OPERATIONS, MAX_TRACKER_BYTES};
use crate::plan::{Plan, plan};
use crate::source::{Source, Span};
use crate::syntax::ast;
use crate::{check, syntax};

/// A model, with the result of every stage. The back ends start from this.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// Every expression that the other fields name.
    pub graph: Graph,
    /// What the model declares.
    pub model: Model,
    /// Step 1: the error function.
    pub system: System,
    /// Step 2: its derivative in the unknowns.
    pub jacobian: Jacobian,
    /// Step 2: what moves it in time.
    pub motion: Motion,
    /// Step 3: the solvers, and the routines to run.
    pub plan: Plan,
    /// What may not be as its author meant.
    pub warnings: Vec<Diagnostic>,
}

/// Compiles a model, or reports every error that it can find.
pub fn compile(source: &Source) -> Result<Compiled, Vec<Diagnostic>> {
    compile_for_gap(source, Settings::DEFAULT.tau)
}

/// As [`compile`], with `gap` as the `tau` of a model that sets none.
pub fn compile_for_gap(source: &Source, gap: f64) -> Result<Compiled, Vec<Diagnostic>> {
    let (tree, overrides) = parse(source)?;
    let (mut graph, model, warnings) = check::check(&tree, &overrides, Some(gap))?;
    let system = formulate(&mut graph, &model);
    let jacobian = Jacobian::new(&mut graph, &system);
    if graph.size() > MAX_DERIVED_OPERATIONS {
        let message = format!(
            "with its derivatives, the model has more than {MAX_DERIVED_OPERATIONS} operations"
        );
        return Err(vec![
            Diagnostic::error(tree.name.span, message).help("write it with whole matrices"),
        ]);
    }
    let motion = Motion::new(&mut graph, &model, &system);
    let plan = plan(&mut graph, &model, &system, &jacobian, &motion);
    Compiled { graph, model, system, jacobian, motion, plan, warnings }
        .within_memory(tree.name.span)
}

/// What a model declares, for a caller that needs its inputs to find out its sampling gap.
pub fn declarations(source: &Source) -> Result<Model, Vec<Diagnostic>> {
    let (tree, overrides) = parse(source)?;
    check::check(&tree, &overrides, None).map(|(_, model, _)| model)
}

fn parse(source: &Source) -> Result<(ast::Model, Vec<ast::Binding>), Vec<Diagnostic>> {
    let tree = syntax::parse(source)?;
    let overrides = (0..source.overrides.len()).map(|index| syntax::parse_override(source, index));
    Ok((tree, overrides.collect::<Result<_, _>>().map_err(|error| vec![error])?))
}

impl Compiled {
    /// Each unknown, with where it starts in `z`.
    pub fn packed_unknowns(&self) -> impl Iterator<Item = (&Symbol, usize)> {
        let symbols = self.model.unknowns.iter().map(|unknown| &unknown.symbol);
        symbols.zip(offsets(self.plan.blueprint().unknowns.iter().copied()))
    }

    /// The unknowns and then the outputs: what a prediction holds.
    pub fn reported(&self) -> impl Iterator<Item = &Symbol> {
        self.model.unknowns.iter().map(|unknown| &unknown.symbol).chain(&self.model.outputs)
    }

    /// How many multipliers follow them: the equations', in order, and then the inequalities'.
    pub fn multipliers(&self) -> usize {
        let blueprint = self.plan.blueprint();
        if self.model.objective.is_some() { blueprint.columns - blueprint.primal } else { 0 }
    }

    /// About how many bytes a tracker holds.
    pub fn bytes(&self) -> usize {
        let width = if self.model.options.precision == Precision::Single { 4 } else { 8 };
        self.plan.reals().saturating_mul(width)
    }

    fn within_memory(self, name: Span) -> Result<Self, Vec<Diagnostic>> {
        if self.bytes() <= MAX_TRACKER_BYTES {
            return Ok(self);
        }
        let (needed, limit) = (self.bytes() >> 20, MAX_TRACKER_BYTES >> 20);
        let message = format!(
            "a tracker of this model needs {needed} MiB, which is over the limit of {limit} MiB"
        );
        let help = if self.model.options.kronecker {
            "leave out `solver = kronecker`"
        } else {
            "use smaller sizes"
        };
        Err(vec![Diagnostic::error(name, message).help(help)])
    }
}
