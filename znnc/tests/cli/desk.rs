//! A folder to run the program in, and ways to read what it wrote.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// Its solution is `sqrt(a)`.
pub const ROOT: &str = "model Root { input a; unknown x from 1; x*x = a; }";

/// [`ROOT`] on the flow [`square`].
pub const CLOCKED_ROOT: &str = "model Root { unknown x from 1; x*x = 2 + sin(t); }";

pub fn square(t: f64) -> f64 {
    2.0 + t.sin()
}

pub fn root(t: f64) -> f64 {
    square(t).sqrt()
}

/// A table with this header, and a line for each of `count` samples.
pub fn table(header: &str, count: u32, line: impl Fn(u32) -> String) -> String {
    (0..count).fold(format!("{header}\n"), |text, k| text + &line(k) + "\n")
}

/// Samples of [`square`] for [`ROOT`].
pub fn samples(count: u32, gap: f64) -> String {
    table("t,a", count, |k| format!("{},{}", f64::from(k) * gap, square(f64::from(k) * gap)))
}

/// Repeatable noise between -0.5 and 0.5.
pub fn noise(k: u32) -> f64 {
    ((f64::from(k) * 12.9898).sin() * 43758.5453).rem_euclid(1.0) - 0.5
}

pub struct Desk(TempDir);

impl Desk {
    /// A folder that holds `model` as `m.znn`.
    pub fn new(model: &str) -> Self {
        Self(TempDir::new().unwrap()).with("m.znn", model)
    }

    pub fn with(self, name: &str, content: &str) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program with these arguments, which are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_znnc"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn znnc(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code().expect("no signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no `{text}` in:\n{}", self.stderr);
        self
    }

    pub fn header(&self) -> &str {
        self.stdout.lines().next().unwrap()
    }

    pub fn cells(&self, column: &str) -> Vec<&str> {
        let index = self.header().split(',').position(|name| name == column).expect(column);
        self.stdout.lines().skip(1).map(|line| line.split(',').nth(index).unwrap()).collect()
    }

    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.cells(column).into_iter().map(|cell| cell.parse().unwrap()).collect()
    }

    /// The largest distance of `column` from `truth` at the row's time, from row `first` on.
    pub fn error(&self, column: &str, first: usize, truth: impl Fn(f64) -> f64) -> f64 {
        let rows = self.numbers("t").into_iter().zip(self.numbers(column)).skip(first);
        rows.map(|(t, value)| (value - truth(t)).abs()).max_by(f64::total_cmp).unwrap()
    }
}
