//! The derivation's outline, and Steps 1 to 3.

use std::ops::Add;

use znn_engine::contract::Problem;
use znn_engine::settings::{Activation, Tuning};

use super::cost;
use super::document::{Block, Document, Formula, counted};
use super::equations::Equations;
use super::expr::Expr;
use super::legend;
use super::names::{Names, Rate};
use super::recursion::Recursion;
use super::translate::Trees;
use crate::Compiled;
use crate::graph::{Id, Type};
use crate::plan::Sandwich;
use crate::syntax::ast::Structure;

struct Author<'a> {
    compiled: &'a Compiled,
    equations: Equations,
    trees: Trees,
    names: Names,
    blocks: Vec<Block>,
    /// The name of the whole error function, and each of its blocks by name.
    e: String,
    errors: Vec<Expr>,
    eta: String,
}

pub(super) fn derive(compiled: &Compiled) -> Document {
    let mut names = Names::new(&compiled.model);
    let equations = Equations::new(compiled, &mut names);
    let trees = Trees::new(&equations, &mut names);
    let (e, eta, count) = (names.fresh("E"), names.fresh("eta"), equations.errors.len());
    let errors = equations.errors.iter().enumerate().map(|(index, &error)| {
        let name = if count == 1 { e.clone() } else { names.fresh(&format!("E{}", index + 1)) };
        Expr::name(&name, equations.graph.ty(error), None)
    });
    let errors = errors.collect();
    let blocks = legend::introduction(compiled, &equations);
    let mut author = Author { compiled, equations, trees, names, blocks, e, errors, eta };
    author.error_function();
    let decays = author.decay();
    let recursion = author.recursion();
    author.linear_system(decays, &recursion);

    let settings = compiled.model.options.settings;
    let tuning = Tuning::new(settings, recursion.largest_decay).unwrap_or(Tuning::DEFAULT);
    let Author { mut blocks, names, .. } = author;
    blocks.extend(recursion.blocks(&tuning));
    blocks.extend(legend::notation(&blocks));
    Document { blocks, names }
}

impl Author<'_> {
    fn say(&mut self, prose: impl Into<String>) {
        self.blocks.push(Block::Prose(prose.into()));
    }

    /// Shows equations, and defines what is new in them.
    fn show(&mut self, sides: Vec<(Expr, Expr)>) {
        let formulas: Vec<Formula> =
            sides.into_iter().map(|(left, right)| Formula::equation(left, right)).collect();
        let definitions = self.trees.definitions_for(&formulas);
        self.blocks.extend(formulas.into_iter().map(Block::Formula));
        self.blocks.extend((!definitions.is_empty()).then_some(Block::Where(definitions)));
    }

    /// A block of the error or of its rate. A gradient is gathered from its last term to its first.
    fn block(&self, blocks: &[Id], index: usize) -> Expr {
        let (tree, model) = (self.trees.of(blocks[index]), &self.compiled.model);
        if model.objective.is_none() || index >= model.unknowns.len() {
            return tree;
        }
        let zeros = Expr::zeros(tree.ty.shape());
        tree.into_terms().into_iter().rev().fold(zeros, Add::add)
    }

    fn error_function(&mut self) {
        self.blocks.push(Block::Step(1, "The error function"));
        if !self.equations.merit.is_empty() {
            self.lagrangian();
        }
        self.say(legend::error_function(self.compiled, &self.equations));
        let trees = (0..self.errors.len()).map(|index| self.block(&self.equations.errors, index));
        self.show(self.errors.iter().cloned().zip(trees).collect());
        self.blocks.extend(legend::repeated_entries(self.compiled, &self.errors));
    }

    fn lagrangian(&mut self) {
        let Equations { merit, variables, .. } = &self.equations;
        let multipliers = &variables[self.compiled.model.unknowns.len()..];
        let terms = multipliers.iter().zip(&merit[1..]).map(|(multiplier, &constraint)| {
            let (weight, value) = (self.trees.of(multiplier.value), self.trees.of(constraint));
            let product = weight.transposed().conjugated() * value;
            let ty = Type::SCALAR.with_complex(product.ty.complex);
            let scalar = product.ty.is_scalar();
            if scalar { product } else { Expr::call("trace", vec![product], ty) }
                .mapped("re", false)
        });
        let lagrangian = terms.fold(self.trees.of(merit[0]), Add::add);
        let constrained = !multipliers.is_empty();
        self.say(if constrained {
            "The Lagrangian of the minimum is"
        } else {
            "The model minimises"
        });
        let name = Expr::scalar(&self.names.fresh("L"));
        self.show(vec![(name, lagrangian)]);
    }

    /// Step 2. Returns what each block's rate is to be.
    fn decay(&mut self) -> Vec<Expr> {
        self.blocks.push(Block::Step(2, "Exponential decay"));
        let activation = self.compiled.model.options.settings.activation;
        let (mut decays, mut demands, mut rates) = (Vec::new(), Vec::new(), Vec::new());
        for (index, error) in self.errors.iter().enumerate() {
            let Equations { slopes, drifts, .. } = &self.equations;
            let rate = Expr::scalar(&self.names.rate(error.as_name(), Rate::Total));
            let mut pull = error.clone();
            if activation != Activation::Linear {
                pull = pull.mapped("activation", error.ty.complex);
            }
            let decay = self.compiled.system.equations[index].decay;
            decays.push((Expr::scalar(&self.eta) * pull).scaled(-decay));
            demands.push((rate.clone(), decays[index].clone()));
            rates.push((rate, self.block(slopes, index) + self.block(drifts, index)));
        }
        self.say(format!("Every entry of the error is to decay with the constant `{}`:", self.eta));
        self.show(demands);
        self.blocks.extend(legend::activation(activation));
        self.say("Differentiating Step 1 in time gives");
        self.show(rates);
        self.blocks.extend(legend::input_rates(self.compiled));
        decays
    }

    fn linear_system(&mut self, decays: Vec<Expr>, Recursion { dz, z, .. }: &Recursion) {
        self.blocks.push(Block::Step(3, "The linear system"));
        let Equations { slopes, drifts, variables, .. } = &self.equations;
        let rights = (0..).zip(decays).map(|(index, decay)| -self.block(drifts, index) + decay);
        let rights: Vec<Expr> = rights.collect();
        let lefts = (0..slopes.len()).map(|index| self.block(slopes, index));
        let sides = lefts.zip(rights.clone()).collect();
        let stack = |blocks: Vec<Expr>| {
            let column = |block: Expr| vec![block.clone().reshaped([block.ty.entries(), 1])];
            Expr::blocks(blocks.into_iter().map(column).collect())
        };
        let rates = stack(variables.iter().map(|variable| self.trees.of(variable.rate)).collect());
        let several = variables.len() > 1;
        self.say(if several { "The rates of the variables solve" } else { "The rate solves" });
        self.show(sides);

        let is_matrix = |ty: Type| ty.columns > 1;
        let has_matrix = self.compiled.system.variables.iter().any(|v| is_matrix(v.packing.ty));
        if let Some(jacobian) = self.jacobian().filter(|_| several || has_matrix) {
            let j = Expr::name(&self.names.fresh("J"), jacobian.ty, None);
            self.say(if has_matrix { "In Kronecker form," } else { "As one system," });
            self.show(vec![(j.clone() * rates, stack(rights)), (j, jacobian)]);
        }
        if several {
            self.say(format!("From here on, `{z}` is all the variables, and `{dz}` their rates."));
        }
        self.say(self.size());
        self.blocks.extend(cost::solver(self.compiled, &self.e));
    }

    /// The matrix of Step 3, from `vec(L*X*R) = kron(R^T, L)*vec(X)`.
    fn jacobian(&self) -> Option<Expr> {
        let Equations { graph, errors, variables, sandwiches, .. } = &self.equations;
        let term = |&Sandwich { left, right }: &Sandwich| {
            self.trees.of(right).transposed().kronecker(self.trees.of(left))
        };
        let rows = sandwiches.as_ref()?.iter().zip(errors).map(|(row, &error)| {
            let blocks = row.iter().zip(variables).map(|(terms, variable)| {
                let shape = [error, variable.value].map(|id| graph.ty(id).entries());
                terms.iter().map(term).fold(Expr::zeros(shape), Add::add)
            });
            blocks.collect()
        });
        Some(Expr::blocks(rows.collect()))
    }

    /// The size of the linear system, and in what sense it is solved.
    fn size(&self) -> String {
        let blueprint = self.compiled.plan.blueprint();
        let variables = &self.compiled.system.variables;
        let structured = variables.iter().any(|v| v.packing.structure != Structure::General);
        let mut prose = format!(
            "{} {} in {}.",
            if structured {
                "On the entries that the structure leaves free, that is"
            } else {
                "That is"
            },
            counted(blueprint.rows as u128, "real equation"),
            counted(blueprint.columns as u128, "real unknown"),
        );
        if blueprint.problem == Problem::LeastSquares {
            prose += " They are solved in the least-squares sense. Where a residual remains, the \
                      tracker adds its products with the derivatives of the system's matrix, so \
                      that it follows the least-squares solution without lag.";
        }
        if blueprint.rank < blueprint.columns {
            let free = counted((blueprint.columns - blueprint.rank) as u128, "direction");
            prose += &format!(" They leave {free} free, so the rate of least norm is taken.");
        }
        prose
    }

    fn recursion(&mut self) -> Recursion {
        let Self { equations, names, .. } = self;
        let [z, dz] = match equations.variables[..] {
            [only] => [only.value, only.rate].map(|id| equations.symbols[&id].clone()),
            _ => {
                let z = names.fresh("z");
                let dz = names.rate(&z, Rate::Total);
                [z, dz]
            }
        };
        let [v, y, k, tau, h] = ["v", "y", "k", "tau", "h"].map(|name| names.fresh(name));
        let largest_decay = self.compiled.plan.blueprint().largest_decay();
        Recursion { z, dz, v, y, k, tau, eta: self.eta.clone(), h, largest_decay }
    }
}
