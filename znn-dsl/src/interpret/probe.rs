//! Evaluating expressions on made-up data.

use znn_engine::contract::{Call, Routine};
use znn_engine::random::Random;

use super::machine::Machine;
use crate::graph::{Graph, Id, Mirror, Op, Source, Type};
use crate::lower::{Definition, schedule};

/// Some expressions, with a value for everything that they read but the routine's argument.
pub(crate) struct Probe {
    machine: Machine<f64>,
    len: usize,
    pub t: f64,
    pub params: Vec<f64>,
    pub inputs: Vec<Vec<f64>>,
    pub z: Vec<f64>,
}

impl Probe {
    /// Chooses positive values, on which most functions are defined. Inputs that are declared
    /// symmetric or Hermitian are made so.
    pub fn new(graph: &Graph, roots: &[Id], random: &mut Random) -> Self {
        let (mut params, mut inputs, mut z) = (Vec::new(), Vec::new(), Vec::new());
        let mut draw = || 0.2 + 0.7 * random.unit::<f64>();
        for id in graph.reachable(roots) {
            let values = match graph[id].op {
                Op::Read(Source::Params, _) => &mut params,
                Op::Read(Source::Z, _) => &mut z,
                Op::Read(Source::Input(index), _) => {
                    inputs.resize(inputs.len().max(index + 1), Vec::new());
                    &mut inputs[index]
                }
                _ => continue,
            };
            values.resize_with(values.len().max(graph.end_of(id)), &mut draw);
            if let (Op::Read(Source::Input(_), _), Some(mirror)) = (&graph[id].op, graph.mirror(id))
            {
                impose(mirror, values, graph.ty(id));
            }
        }
        // As the defaults, these are computed whole, with nothing hoisted elsewhere.
        let definition =
            Definition { routine: Routine::Defaults, results: roots.to_vec(), estimate: None };
        let machine = Machine::new(graph, &schedule(graph, vec![definition], &[]));
        Self { machine, len: graph.reals(roots), t: draw(), params, inputs, z }
    }

    /// The real numbers of all the expressions, one after another.
    pub fn evaluate(&mut self, arg: &[f64]) -> Vec<f64> {
        let (mut out, inputs) =
            (vec![0.0; self.len], self.inputs.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let mut call = Call::new(&mut out);
        (call.t, call.params, call.inputs, call.z, call.arg) =
            (self.t, &self.params, &inputs, &self.z, arg);
        self.machine.run(Routine::Defaults, call);
        out
    }
}

fn impose(mirror: Mirror, values: &mut [f64], ty: Type) {
    let given = values.to_vec();
    for (index, value) in values.iter_mut().enumerate() {
        let (entry, part) = (index / ty.parts(), index % ty.parts());
        let opposite = given[(entry % ty.rows * ty.rows + entry / ty.rows) * ty.parts() + part];
        *value = if part == 1 && mirror == Mirror::Hermitian {
            *value - opposite
        } else {
            *value + opposite
        } / 2.0;
    }
}
