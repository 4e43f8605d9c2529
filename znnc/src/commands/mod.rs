//! The command line: its grammar, and a module for each command that has work of its own.

mod compile;
mod run;
mod tune;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use znn_dsl::explain;

use crate::destination::Destination;
use crate::failure::{Exit, Failure};
use crate::model::ModelArgs;
use crate::{formulas, signals, table};

const EXAMPLES: &str = "\
Examples:
  znnc model.znn -o step.rs                    Compile a model to Rust
  znnc run model.znn --input data.csv          Track it on a table of samples
  znnc run model.znn --until 10 --plot x.svg   Track a model that needs only t, and draw it
  znnc explain model.znn                       Show the derivation, the solver and its cost
  znnc tune model.znn --input data.csv         Find the best fixed formula for the data

Exit codes:
  0 success, 1 a fault in the model or the data, 2 wrong usage,
  3 the last row of a run is lost or singular";

/// Compiles a time-varying matrix equation into a real-time tracker
#[derive(Debug, Parser)]
#[command(name = "znnc", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    model: Option<ModelArgs>,
    #[command(flatten)]
    compile: compile::Options,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Track a model on a table of samples, or on t alone, and write the predictions as CSV
    #[command(after_help = run::EXAMPLES)]
    Run(run::Args),
    /// Show the derivation for a model, step by step, with its solver and the cost
    Explain {
        #[command(flatten)]
        model: ModelArgs,
        /// Write a LaTeX document
        #[arg(long)]
        latex: bool,
    },
    /// Rank the fixed formulas and decays on your data, and print the best as a `set` statement
    #[command(after_help = tune::EXAMPLES)]
    Tune(tune::Args),
    /// Print the CSV header that a model's inputs need
    Template(ModelArgs),
    /// List, analyse and search for difference formulas
    #[command(subcommand)]
    Formulas(formulas::Command),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  source <(znnc completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// Does what the program's arguments ask, and gives its exit code.
pub fn main() -> ExitCode {
    let cli = Cli::try_parse().map_err(|error| {
        // A request for help or the version also comes as an error.
        error.use_stderr().then(misread_command).flatten().unwrap_or_else(|| error.exit())
    });
    ExitCode::from(cli.and_then(execute).unwrap_or_else(Failure::report) as u8)
}

/// The parser takes a mistyped or misplaced command for a model, and then blames another word.
fn misread_command() -> Option<Failure> {
    let words = std::env::args_os().skip(1).map(|word| word.into_string().ok());
    let words: Vec<_> = words.collect::<Option<_>>()?;
    let cli = Cli::command();
    let names: Vec<_> = cli.get_subcommands().map(clap::Command::get_name).collect();
    let word = words.first().filter(|word| *word != "help" && !names.contains(&word.as_str()))?;
    if let Some(late) = words.iter().find(|word| names.contains(&word.as_str())) {
        let help = format!("write `znnc {late} …`, with the model and the options after it");
        return Some(Failure::usage(format_args!("`{late}` must come first")).help(help));
    }
    if word.is_empty() || !word.chars().all(char::is_alphabetic) || Path::new(word).is_file() {
        return None;
    }
    let help = match names.iter().find(|name| strsim::damerau_levenshtein(name, word) <= 2) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!(
            "`znnc model.znn -o step.rs` compiles; the other commands are {}",
            names.join(", ")
        ),
    };
    Some(Failure::usage(format_args!("`{word}` is neither a command nor a file")).help(help))
}

fn execute(cli: Cli) -> Result<Exit, Failure> {
    match cli.command {
        None => {
            let model = cli.model.expect("without a command, the parser requires a model");
            compile::execute(&model, &cli.compile)?;
        }
        Some(Command::Run(args)) => return run::execute(&args),
        Some(Command::Explain { model, latex }) => {
            let render = if latex { explain::latex } else { explain::text };
            print(render(&model.read()?.compile(None)?).trim_end())?;
        }
        Some(Command::Tune(args)) => tune::execute(&args)?,
        Some(Command::Template(model)) => {
            let file = model.read()?;
            print(table::template(&signals::inputs(&file.source, &file.declarations()?)?))?;
        }
        Some(Command::Formulas(command)) => {
            formulas::run(command, &mut Destination::open(None, &[])?)?;
        }
        Some(Command::Completions { shell }) => {
            // The generator panics if it cannot write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "znnc", &mut script);
            print(String::from_utf8_lossy(&script).trim_end())?;
        }
    }
    Ok(Exit::Success)
}

/// Writes `text` and a line end to standard output.
fn print(text: impl Display) -> io::Result<()> {
    let mut output = Destination::open(None, &[])?;
    writeln!(output, "{text}")?;
    output.commit()
}
