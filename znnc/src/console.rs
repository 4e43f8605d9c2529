//! Standard error: messages, in colour where that is welcome, and progress on a terminal.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Writes a line. Its styles are dropped in a pipe and under `NO_COLOR`.
pub fn say(line: impl Display) {
    // With standard error gone, there is nobody left to tell.
    let _ = writeln!(anstream::stderr().lock(), "{line}");
}

pub fn error(message: impl Display) {
    labelled("error", AnsiColor::BrightRed, message);
}

pub fn warning(message: impl Display) {
    labelled("warning", AnsiColor::Yellow, message);
}

pub fn help(advice: impl Display) {
    labelled("help", AnsiColor::BrightCyan, advice);
}

fn labelled(label: &str, colour: AnsiColor, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    say(format_args!("{style}{label}{style:#}: {message}"));
}

/// A progress bar that shows only on a terminal, and only once the work has proved slow.
pub struct Progress(ProgressBar);

impl Progress {
    const QUIET_TIME: Duration = Duration::from_millis(250);

    /// For work of `total` units. If that is unknown, it shows how many are done.
    pub fn new(total: Option<u64>) -> Self {
        let template = match total {
            Some(_) => "{wide_bar} {percent:>3}%, {eta} left",
            None => "{spinner} {human_pos} samples in {elapsed}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are well formed");
        Self(ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_style(style))
    }

    pub fn set(&self, done: u64) {
        if self.0.is_hidden() && self.0.elapsed() > Self::QUIET_TIME {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.set_position(done);
    }

    /// Writes a warning above the bar.
    pub fn warn(&self, message: impl Display) {
        self.0.suspend(|| warning(message));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
