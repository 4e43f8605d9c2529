//! `znnc formulas`: lists, analyses and finds difference formulas.

mod argument;
mod error;
mod figures;
mod find;
mod report;
#[cfg(test)]
mod tests;

use std::io::Write;

use znn_engine::formula::{Formula, LookAhead};

pub use argument::FormulaType;
pub use error::Error;

use crate::console::Progress;

/// What to do in the formula laboratory.
#[non_exhaustive]
#[derive(Clone, Debug, clap::Subcommand)]
pub enum Command {
    /// List the built-in formulas with their accuracy and stability
    List,
    /// Analyse a built-in formula, or your own coefficients
    Show {
        /// A name from the list, or a numerator with the newest value first: '[8,1,-6,-5,2]'
        // Several words, as the shell splits a list that is pasted without quotes.
        #[arg(required = true, allow_hyphen_values = true)]
        name: Vec<String>,
    },
    /// Search for the look-ahead formula of a type whose errors die out fastest
    Find {
        /// The type, as in 4_5: j + s instants and order j + 2, for j = 1 to 6 and s = 2 to j + 4
        #[arg(value_name = "J_S")]
        formula_type: FormulaType,
    },
}

/// Carries out `command`, and writes its report to `out`.
///
/// # Errors
///
/// If the argument is no formula, the search finds nothing, or `out` cannot be written.
pub fn run(command: Command, out: &mut impl Write) -> Result<(), Error> {
    match command {
        Command::List => report::list(out)?,
        Command::Show { name } => report::show(argument::formula(&name.join(" "))?, out)?,
        Command::Find { formula_type } => {
            report::show(Formula::LookAhead(find_with_progress(formula_type)?), out)?;
        }
    }
    Ok(())
}

fn find_with_progress(formula_type: FormulaType) -> Result<LookAhead, Error> {
    let (progress, mut done) = (Progress::new(Some(find::STARTS)), 0);
    find::find(formula_type, || {
        done += 1;
        progress.set(done);
    })
}
