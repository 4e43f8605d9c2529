//! Names for what a derivation introduces, which never clash with the model's own.

use std::collections::{HashMap, HashSet};

use crate::check::model::Model;

/// Which part of a quantity's change in time is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rate {
    Total,
    /// The part that comes through the unknowns.
    Unknowns,
    /// The part that comes through the time and the inputs.
    Time,
}

/// The names in use.
pub(super) struct Names {
    taken: HashSet<String>,
    rates: HashMap<String, (String, Rate)>,
    helpers: usize,
}

impl Names {
    pub fn new(model: &Model) -> Self {
        let symbols = (model.inputs.iter().map(|input| &input.symbol))
            .chain(model.params.iter().map(|param| &param.symbol))
            .chain(model.unknowns.iter().map(|unknown| &unknown.symbol))
            .chain(&model.outputs);
        let taken = symbols.map(|symbol| &symbol.name).chain(model.names.values());
        Self { taken: taken.cloned().collect(), rates: HashMap::new(), helpers: 0 }
    }

    /// `wanted`, with as many underscores after it as make it new.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// A name for a subexpression that has none.
    pub fn helper(&mut self) -> String {
        loop {
            self.helpers += 1;
            let name = format!("w{}", self.helpers);
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// A name for the rate of `name`.
    pub fn rate(&mut self, name: &str, rate: Rate) -> String {
        let fresh = self.fresh(&match rate {
            Rate::Total => format!("d{name}"),
            Rate::Unknowns => format!("d{name}_z"),
            Rate::Time => format!("d{name}_t"),
        });
        self.rates.insert(fresh.clone(), (name.to_owned(), rate));
        fresh
    }

    /// What `name` is the rate of, if it is one.
    pub fn as_rate(&self, name: &str) -> Option<(&str, Rate)> {
        self.rates.get(name).map(|(of, rate)| (of.as_str(), *rate))
    }
}
