//! Compiling a model from a build script.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io, process};

use crate::source::Source;
use crate::{Compiled, compile, emit};

/// Compiles a model from `build.rs`: `models/root.znn` becomes `root.rs` in Cargo's `OUT_DIR`.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), znn_dsl::BuildError> {
///     znn_dsl::build("models/root.znn")
/// }
/// ```
///
/// The crate takes the tracker in with `include!(concat!(env!("OUT_DIR"), "/root.rs"));`.
/// [`Build`] has the options.
///
/// # Errors
///
/// As for [`Build::run`].
pub fn build(model: impl AsRef<Path>) -> Result<(), BuildError> {
    Build::new(model).run()
}

/// [`build`] with options.
///
/// ```no_run
/// znn_dsl::Build::new("models/root.znn")
///     .define("n", 8)
///     .define("precision", "f32")
///     .output("root_8.rs")
///     .run()?;
/// # Ok::<(), znn_dsl::BuildError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "nothing is compiled until `run` is called"]
pub struct Build {
    model: PathBuf,
    overrides: Vec<String>,
    runtime: Option<String>,
    output: Option<PathBuf>,
    c_header: Option<PathBuf>,
}

impl Build {
    /// The build of the model in this file. A build script runs in its package's folder.
    pub fn new(model: impl AsRef<Path>) -> Self {
        let model = model.as_ref().into();
        Self { model, overrides: Vec::new(), runtime: None, output: None, c_header: None }
    }

    /// Overrides a `dim`, a `param` or a setting, as `znnc -D name=value` does.
    pub fn define(mut self, name: &str, value: impl Display) -> Self {
        self.overrides.push(format!("{name}={value}"));
        self
    }

    /// The path by which generated code reaches `znn-runtime`, if not `::znn_runtime`.
    pub fn runtime(mut self, path: impl Into<String>) -> Self {
        self.runtime = Some(path.into());
        self
    }

    /// The file to write. A relative path starts at `OUT_DIR`, if that is set.
    pub fn output(mut self, path: impl AsRef<Path>) -> Self {
        self.output = Some(path.as_ref().into());
        self
    }

    /// Adds `extern "C"` functions to the output, and writes their header to this file. A relative
    /// path starts at the output's folder.
    pub fn c_header(mut self, path: impl AsRef<Path>) -> Self {
        self.c_header = Some(path.as_ref().into());
        self
    }

    /// Compiles the model, passes its warnings to Cargo, and has Cargo watch its file.
    ///
    /// The output is replaced in one step, and only when it would change.
    ///
    /// # Errors
    ///
    /// If the model cannot be read or compiled, or the output cannot be written. Any earlier
    /// output then stays as it was.
    pub fn run(&self) -> Result<(), BuildError> {
        println!("cargo::rerun-if-changed={}", self.model.display());
        let (compiled, output) = (self.compile()?, self.destination()?);
        let mut options =
            emit::Options { c_interface: self.c_header.is_some(), ..Default::default() };
        if let Some(runtime) = &self.runtime {
            options.runtime.clone_from(runtime);
        }
        let mut files = vec![(output.clone(), emit::rust(&compiled, &options))];
        if let Some(header) = &self.c_header {
            let header = self.sparing_model(output.with_file_name("").join(header))?;
            if header == output {
                return Err(BuildError(format!(
                    "the header would overwrite `{}`",
                    output.display()
                )));
            }
            files.push((header, emit::c_header(&compiled)));
        }
        files.iter().try_for_each(|(path, contents)| {
            replace_if_changed(path, contents)
                .map_err(|cause| BuildError(format!("cannot write `{}`: {cause}", path.display())))
        })
    }

    fn compile(&self) -> Result<Compiled, BuildError> {
        let model = self.model.display();
        let mut source = Source::read(&self.model)
            .map_err(|cause| BuildError(format!("cannot read `{model}`: {cause}")))?;
        source.overrides.clone_from(&self.overrides);
        let compiled = compile(&source).map_err(|faults| {
            let faults: Vec<_> = faults.iter().map(|fault| fault.render(&source, false)).collect();
            BuildError(format!("cannot compile `{model}`\n\n{}", faults.join("\n\n")))
        })?;
        for warning in &compiled.warnings {
            let shown = warning.render(&source, false);
            for line in shown.trim_start_matches("warning: ").lines() {
                println!("cargo::warning={line}");
            }
        }
        Ok(compiled)
    }

    fn destination(&self) -> Result<PathBuf, BuildError> {
        let output = match (env::var_os("OUT_DIR").map(PathBuf::from), &self.output) {
            (folder, Some(output)) => folder.unwrap_or_default().join(output),
            (Some(folder), None) => {
                let name = Path::new(self.model.file_name().unwrap_or_default());
                self.claim(folder.join(name.with_extension("rs")))?
            }
            (None, None) => {
                let advice = "call this from `build.rs`, or name a file with `Build::output`";
                return Err(BuildError(format!("`OUT_DIR` is not set: {advice}")));
            }
        };
        self.sparing_model(output)
    }

    fn sparing_model(&self, output: PathBuf) -> Result<PathBuf, BuildError> {
        match (output.canonicalize(), self.model.canonicalize()) {
            (Ok(output), Ok(model)) if output == model => {
                Err(BuildError(format!("the output would overwrite `{}`", self.model.display())))
            }
            _ => Ok(output),
        }
    }

    /// Keeps two builds in one script from silently sharing a default output.
    fn claim(&self, output: PathBuf) -> Result<PathBuf, BuildError> {
        static OWNERS: Mutex<BTreeMap<PathBuf, Build>> = Mutex::new(BTreeMap::new());
        let mut owners = OWNERS.lock().unwrap_or_else(PoisonError::into_inner);
        let owner = owners.entry(output.clone()).or_insert_with(|| self.clone());
        if owner == self {
            return Ok(output);
        }
        Err(BuildError(format!(
            "`{}` is already built from `{}`: name another file with `Build::output`",
            output.display(),
            owner.model.display(),
        )))
    }
}

fn replace_if_changed(path: &Path, contents: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == contents.as_bytes()) {
        return Ok(());
    }
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.tmp", process::id()));
    fs::write(&draft, contents).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        // The first error is the one to report, and the draft may not even exist.
        let _ = fs::remove_file(&draft);
    })
}

/// Why a model was not built.
///
/// `Debug` shows the same text as `Display`, so `?` in `main` and `unwrap` both print the
/// diagnostics with their source lines.
#[derive(Clone)]
pub struct BuildError(String);

impl Display for BuildError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, formatter)
    }
}

impl std::error::Error for BuildError {}
