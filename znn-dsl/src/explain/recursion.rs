//! Steps 4 to 6: from the rate to the next value.

use std::ops::Add;

use znn_engine::formula::{Formula as Predictor, LookAhead, adams_weights};
use znn_engine::settings::{Settings, Tuning};

use super::document::{Block, Formula, counted};
use super::expr::{Expr, decimal};

/// The names that the recursion is written in.
pub(super) struct Recursion {
    /// What is tracked, and its rate.
    pub z: String,
    pub dz: String,
    /// The solution of Step 3.
    pub v: String,
    /// A corrected value.
    pub y: String,
    pub k: String,
    pub tau: String,
    pub eta: String,
    pub h: String,
    /// The largest `with decay` of an equation.
    pub largest_decay: f64,
}

const STEP_4: Block = Block::Step(4, "The look-ahead formula");
const STEP_5: Block = Block::Step(5, "Eliminating the rate");
const STEP_6: Block = Block::Step(6, "The recursion");

impl Recursion {
    pub fn blocks(&self, tuning: &Tuning) -> Vec<Block> {
        match tuning.formula {
            Predictor::LookAhead(formula) => self.look_ahead(&formula, tuning),
            Predictor::Adams(steps) => self.adams(steps, tuning.settings.tau),
            _ => self.automatic(tuning.settings),
        }
    }

    fn at(&self, name: &str, offset: i64) -> Expr {
        Expr::sample(name, &self.k, offset)
    }

    /// The weighted sum of `name`'s values, from the one at `newest` back.
    fn blend(&self, name: &str, newest: i64, weights: &[i64]) -> Expr {
        let term = |(age, &weight): (i64, &i64)| self.at(name, newest - age).scaled(weight as f64);
        (0..).zip(weights).map(term).fold(Expr::number(0.0), Add::add)
    }

    fn look_ahead(&self, formula: &LookAhead, tuning: &Tuning) -> Vec<Block> {
        let Self { z, dz, v, k, tau, eta, h, .. } = self;
        let (numerator, gap) = (formula.numerator(), tuning.settings.tau);
        let span = Expr::scalar(tau).scaled(formula.divisor() as f64);
        let estimate = self.blend(z, 1, numerator) / span.clone();
        let next = span * self.at(v, 0) - self.blend(z, 0, &numerator[1..]);
        let name = formula.name().map_or("The formula".into(), |name| format!("Formula {name}"));
        let mut blocks = vec![
            STEP_4,
            Block::Prose(format!(
                "{name} estimates the rate at sample `{k}` from {}, `{tau}` = {} s apart:",
                counted(numerator.len() as u128, "value"),
                decimal(gap)
            )),
            equation(self.at(dz, 0), estimate.clone()),
            STEP_5,
            Block::Prose(format!("With `{v}` for the solution of Step 3, the two rates agree if")),
            equation(estimate, self.at(v, 0)),
            STEP_6,
            equation(self.at(z, 1), next / Expr::number(numerator[0] as f64)),
            Block::Prose(format!(
                "Here `{eta}` = {} and `{h}` = `{eta}` × `{tau}` = {}. A disturbance shrinks by \
                 the factor {} a sample, and at a fixed `{h}` the error is of order {} in `{tau}`. \
                 The recursion is stable for",
                rounded(tuning.h / gap),
                rounded(tuning.h),
                rounded(formula.root_radius(tuning.h)),
                formula.order(),
            )),
        ];
        blocks.extend(self.stable_range(formula, gap));
        blocks
    }

    fn stable_range(&self, formula: &LookAhead, tau: f64) -> [Block; 2] {
        let largest = formula.largest_h().unwrap_or(0.0) / self.largest_decay;
        [(&self.h, largest), (&self.eta, largest / tau)].map(|(name, limit)| {
            let sides = vec![Expr::number(0.0), Expr::scalar(name), Expr::number(floor(limit))];
            Block::Formula(Formula { sides, sign: "<" })
        })
    }

    /// Step 5 of the schemes that have no decay constant.
    fn full_correction(&self) -> [Block; 2] {
        let Self { z, y, k, eta, .. } = self;
        let prose = format!(
            "The term in `{eta}` of Step 3 is a multiple of Newton's step, and is taken in full: \
             at sample `{k}`, Newton's method corrects the prediction `{z}` to the solution `{y}`. \
             One iteration is usually enough."
        );
        [STEP_5, Block::Prose(prose)]
    }

    fn adams(&self, steps: u8, gap: f64) -> Vec<Block> {
        let Self { z, dz, v, y, tau, eta, .. } = self;
        let (weights, denominator) = adams_weights(steps);
        let advance = |rate: &str| {
            Expr::scalar(tau) * self.blend(rate, 0, weights) / Expr::number(denominator as f64)
        };
        let mut blocks = vec![
            STEP_4,
            Block::Prose(format!(
                "The Adams-Bashforth formula integrates the last {}, `{tau}` = {} s apart:",
                counted(steps.into(), "rate"),
                decimal(gap)
            )),
            equation(self.at(z, 1), self.at(z, 0) + advance(dz)),
        ];
        blocks.extend(self.full_correction());
        blocks.extend([
            Block::Prose(format!("Its rate `{v}` solves Step 3 at `{y}`, with `{eta}` = 0.")),
            STEP_6,
            equation(self.at(z, 1), self.at(y, 0) + advance(v)),
            Block::Prose(format!(
                "The error is of order {} in `{tau}`. No error outlives its correction, so the \
                 recursion is stable wherever Newton's method converges, and `{eta}` is not used.",
                steps + 1
            )),
        ]);
        blocks
    }

    fn automatic(&self, settings: Settings) -> Vec<Block> {
        let Self { z, y, tau, eta, h, .. } = self;
        let mut blocks = vec![
            STEP_4,
            Block::Prose(format!(
                "The formula is auto. The tracker scores many formulas by how well each would have \
                 predicted its recent samples, `{tau}` = {} s apart, and uses the leader: \
                 polynomials through the last solutions for smooth data, least-squares fits to \
                 more of them for noisy data and, where the rates are exact, Adams-Bashforth \
                 formulas on the rates of Step 3.",
                decimal(settings.tau)
            )),
        ];
        blocks.extend(self.full_correction());
        blocks.extend([
            STEP_6,
            Block::Prose("The leader's weights give the next value. The cubic's are".into()),
            equation(self.at(z, 1), self.blend(y, 0, &[4, -6, 4, -1])),
        ]);
        let mut prose = "No error outlives its correction, so the recursion is stable wherever \
                         Newton's method converges."
            .to_owned();
        let chosen = Tuning::new(settings.h(f64::MIN_POSITIVE), self.largest_decay);
        let mut range = Vec::new();
        if let Ok(Tuning { formula: named @ Predictor::LookAhead(formula), .. }) = chosen {
            prose += &format!(
                " Setting `{eta}`, or `{h}` = `{eta}` × `{tau}`, selects the paper's recursion \
                 with formula {named} instead, which is stable for"
            );
            range.extend(self.stable_range(&formula, settings.tau));
        }
        blocks.push(Block::Prose(prose));
        blocks.extend(range);
        blocks
    }
}

fn equation(left: Expr, right: Expr) -> Block {
    Block::Formula(Formula::equation(left, right))
}

fn to_four_digits(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

fn rounded(value: f64) -> String {
    decimal(to_four_digits(value))
}

/// A limit to four digits, rounded down so that all that is printed as stable is stable.
fn floor(limit: f64) -> f64 {
    let (nearest, unit) = (to_four_digits(limit), 10_f64.powf(limit.log10().floor() - 3.0));
    if nearest <= limit * (1.0 + 1e-9) { nearest } else { to_four_digits(nearest - unit) }
}
