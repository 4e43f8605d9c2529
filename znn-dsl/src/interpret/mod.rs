//! The back end that runs a plan at once, on the same tracker and kernels as generated code.

mod aligned;
mod code;
mod execute;
mod machine;
mod operands;
mod probe;
#[cfg(test)]
mod tests;

use aligned::Aligned;
use machine::Machine;
pub(crate) use probe::Probe;
use znn_engine::contract::{Blueprint, Call, Input, Model, Routine};
use znn_engine::number::Real;
use znn_engine::settings::{Settings, SettingsError, Tuning};
use znn_engine::simd::Isa;
use znn_engine::status::{Status, StepError};
use znn_engine::track::{
    self, Outlook, Owner, Precision as Working, Sample, Scheme, Stamp, State, Tracker,
};

use crate::Compiled;
use crate::check::model::Precision;

/// A step with up to this many inputs allocates nothing.
const FEW_INPUTS: usize = 8;

/// An answer, in `f64` whatever the model's precision.
#[derive(Clone, Copy, Debug)]
pub struct Prediction<'a> {
    /// The time that it is for.
    pub t: f64,
    /// The unknowns, the outputs and then any multipliers: each column-major, with complex entries
    /// interleaved.
    pub values: &'a [f64],
    /// `‖E‖` on the latest good sample, at the answer for that sample.
    pub residual: f64,
    /// The relative error that the status was judged on.
    pub error: f64,
    /// How far it can be trusted.
    pub status: Status,
    /// How it was made.
    pub scheme: Scheme,
    /// How many iterations the latest step took.
    pub iterations: u32,
}

/// A running model, of either precision.
pub trait Simulation {
    /// Takes a sample: all the inputs, laid out as a prediction's values are.
    ///
    /// # Panics
    ///
    /// If the sample is too short.
    fn step(&mut self, stamp: Stamp, sample: &[f64]) -> Result<(), StepError>;

    /// The answer to the latest sample. After a gap it coasts.
    fn prediction(&mut self) -> Prediction<'_>;

    /// The prediction for `seconds` after the latest sample.
    fn ahead(&mut self, seconds: f64) -> Result<Prediction<'_>, StepError>;

    /// The solution of the latest good sample, laid out as a prediction's values are.
    fn solution(&mut self) -> Result<&[f64], StepError>;

    /// Appends the time derivative of each unknown, at the time of the answer or the prediction that
    /// was last made.
    fn rates(&self, out: &mut Vec<f64>);
}

impl Compiled {
    /// Starts a run with the model's own settings.
    pub fn simulate(&self) -> Box<dyn Simulation + '_> {
        self.simulate_with(self.model.options.settings)
            .expect("the checker has tried these settings")
    }

    /// Starts a run with other settings.
    pub fn simulate_with(
        &self,
        settings: Settings,
    ) -> Result<Box<dyn Simulation + '_>, SettingsError> {
        let tuning = Tuning::new(settings, self.plan.blueprint().largest_decay())?;
        Ok(match self.model.options.precision {
            Precision::Double => Box::new(Run::<f64>::new(self, tuning)),
            Precision::Single => Box::new(Run::<f32>::new(self, tuning)),
        })
    }
}

struct Interpreter<'p, T> {
    blueprint: Blueprint<'p>,
    inputs: &'p [Input],
    machine: Machine<T>,
    mixed: Machine<f32>,
}

impl<T: Real> Model for Interpreter<'_, T> {
    type Real = T;

    fn blueprint<'a>(&self) -> Blueprint<'a>
    where
        Self: 'a,
    {
        self.blueprint
    }

    fn input(&self, index: usize) -> Input {
        self.inputs[index]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, T>) -> T {
        self.machine.run(routine, call)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_mixed<I: Isa>(&mut self, routine: Routine, call: Call<'_, f32>) -> f32 {
        self.mixed.run(routine, call)
    }
}

struct Core<'p, T> {
    model: Interpreter<'p, T>,
    state: State<T>,
    memory: Aligned<T>,
}

impl<T: Real> Core<'_, T> {
    fn work(&self) -> (Scheme, u32) {
        (self.state.scheme(), self.state.iterations())
    }
}

impl<'p, T: Working> Owner for Core<'p, T> {
    type Real = T;
    type Model = Interpreter<'p, T>;

    #[inline(always)]
    fn tracker(&mut self) -> Tracker<'_, Self::Model> {
        Tracker { model: &mut self.model, state: &mut self.state, memory: &mut self.memory }
    }

    /// A prediction is fetched when it is asked for.
    fn publish(&mut self) {}
}

struct Run<'p, T> {
    compiled: &'p Compiled,
    core: Core<'p, T>,
    /// A sample, rounded to the precision.
    sample: Vec<T>,
    values: Vec<f64>,
}

impl<'p, T: Working> Run<'p, T> {
    fn new(compiled: &'p Compiled, tuning: Tuning) -> Self {
        let plan = &compiled.plan;
        let model = Interpreter {
            blueprint: plan.blueprint(),
            inputs: &plan.inputs,
            machine: Machine::new(&compiled.graph, &plan.schedule),
            mixed: Machine::new(&compiled.graph, &plan.mixed_schedule),
        };
        let memory = Aligned::zeros(plan.blueprint().memory_len());
        let mut core = Core { model, state: State::new(tuning, &plan.blueprint()), memory };
        core.tracker().initialise();
        let len = compiled.reported().map(|symbol| symbol.ty().reals()).sum::<usize>()
            + compiled.multipliers();
        Self { compiled, core, sample: Vec::new(), values: vec![0.0; len] }
    }
}

fn widen<'a, T: Real>(
    report: &'a [T],
    outlook: Outlook<T>,
    (scheme, iterations): (Scheme, u32),
    values: &'a mut [f64],
) -> Prediction<'a> {
    let values = if size_of::<T>() == size_of::<f64>() {
        &bytemuck::cast_slice(report)[..values.len()]
    } else {
        values.iter_mut().zip(report).for_each(|(value, entry)| *value = entry.wide());
        values
    };
    let Outlook { t, residual, error, status, .. } = outlook;
    Prediction {
        t,
        values,
        residual: residual.wide(),
        error: error.wide(),
        status,
        scheme,
        iterations,
    }
}

impl<T: Working> Simulation for Run<'_, T> {
    fn step(&mut self, stamp: Stamp, sample: &[f64]) -> Result<(), StepError> {
        let mut rest: &[T] = if size_of::<T>() == size_of::<f64>() {
            bytemuck::cast_slice(sample)
        } else {
            self.sample.clear();
            self.sample.extend(sample.iter().map(|&value| T::of(value)));
            &self.sample
        };
        let declared = self.core.model.inputs;
        let (mut few, mut many) = ([rest; FEW_INPUTS], Vec::new());
        let inputs = few.get_mut(..declared.len()).unwrap_or_else(|| {
            many.resize(declared.len(), &[][..]);
            &mut many
        });
        for (values, input) in inputs.iter_mut().zip(declared) {
            *values = rest.split_off(..input.len).expect("a whole sample");
        }
        track::step(&mut self.core, &Sample { stamp, inputs: || &*inputs })
    }

    fn prediction(&mut self) -> Prediction<'_> {
        let Self { core, values, .. } = self;
        let (outlook, work) = (*core.state.outlook(), core.work());
        widen(core.tracker().report(), outlook, work, values)
    }

    fn ahead(&mut self, seconds: f64) -> Result<Prediction<'_>, StepError> {
        let Self { core, values, .. } = self;
        let work = core.work();
        let (report, outlook) = core.tracker().report_ahead(seconds)?;
        Ok(widen(report, outlook, work, values))
    }

    fn solution(&mut self) -> Result<&[f64], StepError> {
        let Self { core, values, .. } = self;
        let (outlook, work) = (*core.state.outlook(), core.work());
        Ok(widen(core.tracker().report_solution()?, outlook, work, values).values)
    }

    fn rates(&self, out: &mut Vec<f64>) {
        let rates = self.core.state.rates(&self.core.memory, &self.core.model.blueprint);
        for (symbol, offset) in self.compiled.packed_unknowns() {
            let (ty, packing) = (symbol.ty(), symbol.packing.stored());
            let rate =
                |index| packing.unpack(index, [ty.rows, ty.parts()], |at| rates(offset + at));
            out.extend((0..ty.reals()).map(|index| rate(index).wide()));
        }
    }
}
