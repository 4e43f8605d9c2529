//! The znn command line.

fn main() {}
