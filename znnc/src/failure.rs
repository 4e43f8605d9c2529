//! Why a command stopped, and the exit code that says so.

use std::fmt::Display;
use std::io;

use znn_dsl::diagnostic::Diagnostic;
use znn_dsl::source::Source;

use crate::destination::is_closed_pipe;
use crate::{console, formulas, table};

/// The program's exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    /// A fault in the model, the data or a file.
    Fault = 1,
    Usage = 2,
    /// The last row is `lost` or `singular`.
    Astray = 3,
}

/// What ends a command early.
#[derive(Debug)]
pub enum Failure {
    Message {
        exit: Exit,
        cause: String,
        help: Option<String>,
    },
    /// The compiler's diagnostics, rendered.
    Model(String),
    /// The reader of the output has all that it wants, which is nobody's fault.
    ClosedPipe,
}

impl Failure {
    pub fn fault(cause: impl Display) -> Self {
        Self::Message { exit: Exit::Fault, cause: cause.to_string(), help: None }
    }

    pub fn usage(cause: impl Display) -> Self {
        Self::Message { exit: Exit::Usage, cause: cause.to_string(), help: None }
    }

    pub fn in_model(source: &Source, errors: &[Diagnostic]) -> Self {
        let rendered: Vec<_> = errors.iter().map(|error| error.render(source, true)).collect();
        Self::Model(rendered.join("\n\n"))
    }

    /// Says what to do.
    pub fn help(mut self, advice: impl Display) -> Self {
        if let Self::Message { help, .. } = &mut self {
            *help = Some(advice.to_string());
        }
        self
    }

    /// Tells the user.
    pub fn report(self) -> Exit {
        match self {
            Self::Message { exit, cause, help } => {
                console::error(cause);
                help.into_iter().for_each(console::help);
                exit
            }
            Self::Model(errors) => {
                console::say(errors);
                Exit::Fault
            }
            Self::ClosedPipe => Exit::Success,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if is_closed_pipe(&error) { Self::ClosedPipe } else { Self::fault(error) }
    }
}

impl From<table::Error> for Failure {
    fn from(error: table::Error) -> Self {
        match error.kind() {
            table::ErrorKind::Usage => Self::usage(error),
            table::ErrorKind::Data | table::ErrorKind::Io => Self::fault(error),
        }
    }
}

impl From<formulas::Error> for Failure {
    fn from(error: formulas::Error) -> Self {
        match error {
            formulas::Error::Output(error) => error.into(),
            _ if error.is_usage() => Self::usage(error),
            _ => Self::fault(error),
        }
    }
}
