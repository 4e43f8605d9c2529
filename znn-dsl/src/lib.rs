//! The znn compiler.
