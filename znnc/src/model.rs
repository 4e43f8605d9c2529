//! The model that a command is given, with its `-D` overrides.

use std::path::PathBuf;

use clap::ValueHint;
use znn_dsl::Compiled;
use znn_dsl::check::model::Model;
use znn_dsl::source::Source;
use znn_engine::settings::Settings;

use crate::console;
use crate::destination::Input;
use crate::failure::Failure;

#[derive(Debug, clap::Args)]
pub struct ModelArgs {
    /// The model, a .znn file
    #[arg(value_name = "MODEL", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// Override a dim, a param or a setting, as in -D n=8 or -D formula=4_5; repeatable
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = assignment)]
    overrides: Vec<String>,
}

fn assignment(text: &str) -> Result<String, &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() && !value.trim().is_empty() => {
            Ok(text.to_owned())
        }
        _ => Err("write NAME=VALUE, as in `-D tau=0.01`"),
    }
}

impl ModelArgs {
    pub fn read(&self) -> Result<ModelFile, Failure> {
        let mut source = Source::read(&self.path).map_err(|cause| {
            Failure::fault(format_args!("{}: cannot be read: {cause}", self.path.display()))
        })?;
        source.overrides.clone_from(&self.overrides);
        Ok(ModelFile { source })
    }

    /// The file, as something that no output may replace.
    pub fn as_input(&self) -> Input<'_> {
        Input::File(&self.path)
    }
}

/// A model's text. It is read once, as it may come from a pipe.
pub struct ModelFile {
    pub source: Source,
}

impl ModelFile {
    pub fn declarations(&self) -> Result<Model, Failure> {
        znn_dsl::declarations(&self.source)
            .map_err(|errors| Failure::in_model(&self.source, &errors))
    }

    /// Compiles the model and shows its warnings. A known `gap` replaces the default `tau`.
    pub fn compile(&self, gap: Option<f64>) -> Result<Compiled, Failure> {
        let compiled = znn_dsl::compile_for_gap(&self.source, gap.unwrap_or(Settings::DEFAULT.tau))
            .map_err(|errors| Failure::in_model(&self.source, &errors))?;
        for warning in &compiled.warnings {
            console::say(format_args!("{}\n", warning.render(&self.source, true)));
        }
        Ok(compiled)
    }
}
