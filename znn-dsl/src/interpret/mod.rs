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
use znn_engine::model::{Blueprint, Call, Model, Routine};
use znn_engine::number::Real;
use znn_engine::settings::{Settings, SettingsError, Tuning};
use znn_engine::simd::Isa;
use znn_engine::status::{Status, StepError};
use znn_engine::track::{self, Outlook, Owner, Partition, Sample, Scheme, Stamp, State, Tracker};

use crate::Compiled;
use crate::check::model::Precision;

/// A step with up to this many inputs allocates nothing.
const FEW_INPUTS: usize = 8;

/// A prediction, in `f64` whatever the model's precision.
#[derive(Clone, Copy, Debug)]
pub struct Prediction<'a> {
    /// The time that it is for.
    pub t: f64,
    /// The unknowns, the outputs and then any multipliers: each column-major, with complex entries
    /// interleaved.
    pub values: &'a [f64],
    /// `‖E‖` on the latest good sample, at what had been predicted for it.
    pub residual: f64,
    /// The relative error of the last prediction that was measured.
    pub error: f64,
    /// How far it can be trusted.
    pub status: Status,
    /// How it was made.
    pub scheme: Scheme,
}

/// A running model, of either precision.
pub trait Simulation {
    /// Takes a sample: all the inputs, laid out as a prediction's values are.
    ///
    /// # Panics
    ///
    /// If the sample is too short.
    fn step(&mut self, stamp: Stamp, sample: &[f64]) -> Result<(), StepError>;

    /// The prediction for the next sample. After a gap it coasts.
    fn prediction(&mut self) -> Prediction<'_>;

    /// The prediction for `seconds` after the latest sample.
    fn ahead(&mut self, seconds: f64) -> Result<Prediction<'_>, StepError>;

    /// The solution of the latest good sample, laid out as a prediction's values are.
    fn solution(&mut self) -> Result<&[f64], StepError>;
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
    partition: Partition,
    machine: Machine<T>,
    rough: Machine<f32>,
}

impl<T: Real> Model for Interpreter<'_, T> {
    type Real = T;

    fn blueprint<'a>(&self) -> Blueprint<'a>
    where
        Self: 'a,
    {
        self.blueprint
    }

    fn partition(&self) -> Partition {
        self.partition
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<I: Isa>(&mut self, routine: Routine, call: Call<'_, T>) -> T {
        self.machine.run(routine, call)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_rough<I: Isa>(&mut self, routine: Routine, call: Call<'_, f32>) -> f32 {
        self.rough.run(routine, call)
    }
}

struct Core<'p, T> {
    model: Interpreter<'p, T>,
    state: State<T>,
    memory: Aligned<T>,
}

impl<'p, T: Real> Owner for Core<'p, T> {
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
    core: Core<'p, T>,
    /// A sample, rounded to the precision.
    sample: Vec<T>,
    values: Vec<f64>,
}

impl<'p, T: Real> Run<'p, T> {
    fn new(compiled: &'p Compiled, tuning: Tuning) -> Self {
        let plan = &compiled.plan;
        let model = Interpreter {
            blueprint: plan.blueprint(),
            partition: Partition::of(&plan.blueprint()),
            machine: Machine::new(&compiled.graph, &plan.schedule),
            rough: Machine::new(&compiled.graph, &plan.rough_schedule),
        };
        let memory = Aligned::zeros(plan.blueprint().memory_len());
        let mut core = Core { model, state: State::new(tuning), memory };
        core.tracker().initialise();
        let len = compiled.reported().map(|symbol| symbol.ty().reals()).sum::<usize>()
            + compiled.multipliers();
        Self { core, sample: Vec::new(), values: vec![0.0; len] }
    }
}

fn widen<'a, T: Real>(
    report: &'a [T],
    outlook: Outlook<T>,
    values: &'a mut [f64],
) -> Prediction<'a> {
    let values = if size_of::<T>() == size_of::<f64>() {
        &bytemuck::cast_slice(report)[..values.len()]
    } else {
        values.iter_mut().zip(report).for_each(|(value, entry)| *value = entry.wide());
        values
    };
    let Outlook { t, residual, error, status, scheme, .. } = outlook;
    Prediction { t, values, residual: residual.wide(), error: error.wide(), status, scheme }
}

impl<T: Real> Simulation for Run<'_, T> {
    fn step(&mut self, stamp: Stamp, sample: &[f64]) -> Result<(), StepError> {
        let mut rest: &[T] = if size_of::<T>() == size_of::<f64>() {
            bytemuck::cast_slice(sample)
        } else {
            self.sample.clear();
            self.sample.extend(sample.iter().map(|&value| T::of(value)));
            &self.sample
        };
        let declared = self.core.model.blueprint.inputs;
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
        let outlook = *core.state.outlook();
        widen(core.tracker().report(), outlook, values)
    }

    fn ahead(&mut self, seconds: f64) -> Result<Prediction<'_>, StepError> {
        let Self { core, values, .. } = self;
        let (report, outlook) = core.tracker().report_ahead(seconds)?;
        Ok(widen(report, outlook, values))
    }

    fn solution(&mut self) -> Result<&[f64], StepError> {
        let Self { core, values, .. } = self;
        let outlook = *core.state.outlook();
        Ok(widen(core.tracker().report_solution()?, outlook, values).values)
    }
}
