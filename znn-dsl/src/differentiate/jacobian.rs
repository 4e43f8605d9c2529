//! The derivatives of an error function that a tracker needs.

use super::{cotangents, tangents};
use crate::check::model::{Model, Role};
use crate::formulate::{System, Variable};
use crate::graph::{Depends, Graph, Id, Source};

/// `J = ∂E/∂z`, as the linear map from a change in `z`, a routine's argument, to the change in `E`.
#[derive(Clone, Debug)]
pub struct Jacobian {
    /// The change in each block of `z`, packed.
    pub changes: Vec<Id>,
    /// The same changes as whole matrices.
    pub deltas: Vec<Id>,
    /// The change in each equation, as a whole matrix.
    pub slopes: Vec<Id>,
    /// The same, packed.
    pub packed: Vec<Id>,
}

impl Jacobian {
    pub(crate) fn new(graph: &mut Graph, system: &System) -> Self {
        let z = system.z();
        let changes = graph.read_all(Source::Arg, &graph.types(&z));
        let unpack = |(variable, &change): (&Variable, &Id)| variable.packing.unpack(graph, change);
        let deltas: Vec<Id> = system.variables.iter().zip(&changes).map(unpack).collect();
        let values: Vec<Id> =
            system.variables.iter().map(|variable| variable.value).chain(z).collect();
        let errors: Vec<Id> = system.equations.iter().map(|equation| equation.error).collect();
        let slopes = tangents(graph, &errors, &values, &[&deltas[..], &changes].concat());
        let packed = system
            .equations
            .iter()
            .zip(&slopes)
            .map(|(equation, &slope)| equation.packing.pack(graph, slope))
            .collect();
        Self { changes, deltas, slopes, packed }
    }

    /// Whether `J` is the same for every `z`.
    pub fn is_constant(&self, graph: &Graph) -> bool {
        !self.packed.iter().any(|&slope| graph.depends(slope, Depends::Z))
    }

    /// `J·x`.
    pub(crate) fn apply(&self, graph: &mut Graph, x: &[Id]) -> Vec<Id> {
        graph.substitute(&self.packed, &self.changes, x)
    }

    /// `Jᵀ·y`.
    pub(crate) fn apply_transposed(&self, graph: &mut Graph, y: &[Id]) -> Vec<Id> {
        cotangents(graph, &self.packed, y, &self.changes)
    }
}

/// The things that change with time while `z` stands still, and their rates.
#[derive(Clone, Debug)]
pub struct Motion {
    /// The time, and the inputs that the equations use.
    pub moving: Vec<Id>,
    /// The rate of each: 1, the next argument, or an estimate in the routine's argument.
    pub rates: Vec<Id>,
    /// For each argument of a step, whether its rate is such an estimate.
    pub sampled: Vec<bool>,
}

impl Motion {
    pub(crate) fn new(graph: &mut Graph, model: &Model, system: &System) -> Self {
        let used = graph.reachable(&system.e());
        let mut motion = Self {
            moving: vec![graph.time()],
            rates: vec![graph.number(1.0)],
            sampled: Vec::new(),
        };
        let mut offset = 0;
        for (index, input) in model.inputs.iter().enumerate() {
            let needed = used.binary_search(&input.given).is_ok();
            motion.sampled.push(needed && input.role != Role::WithRate);
            if !needed {
                continue;
            }
            motion.moving.push(input.given);
            if input.role == Role::WithRate {
                motion.rates.push(model.inputs[index + 1].given);
            } else {
                motion.rates.push(graph.read(Source::Arg, offset, input.symbol.ty()));
                offset += input.symbol.ty().reals();
            }
        }
        motion
    }

    /// The partial derivatives of `roots` in time.
    pub(crate) fn rates_of(&self, graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
        tangents(graph, roots, &self.moving, &self.rates)
    }
}
