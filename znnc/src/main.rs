//! The znn command line.

fn main() -> std::process::ExitCode {
    znnc::commands::main()
}
