//! The histories that a fixed formula needs: its own predictions, and the inputs for their rates.

use super::ring::{Cursor, Ring};
use crate::formula::{Formula, LookAhead};
use crate::kernel::vector::add_scaled;
use crate::memory::regions;
use crate::model::Blueprint;
use crate::number::Real;
use crate::simd::Portable;

/// The most samples that an input's rate is taken from.
const RATE_POINTS: usize = 9;

const TRAIL: usize = LookAhead::MAX_INSTANTS - 1;

regions! {
    pub(crate) struct FixedMemory(blueprint: &Blueprint) {
        trail: TRAIL * blueprint.columns,
        samples: RATE_POINTS * blueprint.sampled,
        input_rates: blueprint.sampled,
    }
}

/// How full those histories are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FixedState {
    pub trail: Cursor,
    pub samples: Cursor,
}

/// Runs a fixed formula.
pub(crate) struct Fixed<'a, T> {
    pub state: &'a mut FixedState,
    pub memory: FixedMemory<'a, T>,
}

impl<T: Real> Fixed<'_, T> {
    /// Empties the histories.
    pub fn forget(&mut self) {
        *self.state = FixedState::default();
    }

    /// Takes a sample, and estimates the inputs' rates by backward differences. Tells whether they
    /// have the order that `formula` needs.
    pub fn sample(
        &mut self,
        blueprint: &Blueprint,
        inputs: &[&[T]],
        formula: Formula,
        tau: f64,
    ) -> bool {
        if self.memory.input_rates.is_empty() {
            return true;
        }
        let mut samples = Ring::<T, RATE_POINTS>::new(&mut self.state.samples, self.memory.samples);
        let mut rest = samples.push();
        for (_, values) in blueprint.inputs.iter().zip(inputs).filter(|(input, _)| input.sampled) {
            let place;
            (place, rest) = rest.split_at_mut(values.len());
            place.copy_from_slice(values);
        }
        let needed = match formula {
            Formula::LookAhead(formula) => formula.order().min(RATE_POINTS),
            Formula::Adams(steps) => usize::from(steps) + 1,
            _ => 2,
        };
        let (points, rates) = (needed.min(samples.cursor.count), &mut *self.memory.input_rates);
        rates.fill(T::zero());
        // With p + 1 points, the weight of the one `lag` back is (−1)^lag·C(p, lag)/lag.
        let mut binomial = 1.0;
        for lag in 1..points {
            binomial *= -((points - lag) as f64) / lag as f64;
            let weight = T::of(binomial / (lag as f64 * tau));
            for ((rate, &past), &now) in rates.iter_mut().zip(samples.at(lag)).zip(samples.at(0)) {
                *rate += weight * (past - now);
            }
        }
        points == needed
    }

    pub fn trail(&mut self) -> Ring<'_, T, TRAIL> {
        Ring::new(&mut self.state.trail, self.memory.trail)
    }

    /// Whether the trail, with one more value, is as long as `formula` needs.
    pub fn is_ready_for(&self, formula: &LookAhead) -> bool {
        self.state.trail.count + 2 >= formula.numerator().len()
    }

    /// Step 6: `out = Σ a[i]·z[k−i] + c₀·τ·ż[k]`, where `push` is `τ·ż[k]`.
    pub fn advance(&mut self, formula: &LookAhead, push: &[T], out: &mut [T]) {
        let mut weights = [T::zero(); TRAIL];
        weights.iter_mut().zip(formula.past_weights()).for_each(|(weight, a)| *weight = T::of(a));
        self.trail().blend::<Portable>(&weights[..formula.numerator().len() - 1], out);
        add_scaled(out, T::of(formula.rate_weight()), push);
    }
}
