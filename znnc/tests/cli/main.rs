//! The program, as its users run it.

mod commands;
mod compile;
mod control;
mod desk;
mod faults;
mod mistakes;
mod run;
mod stamps;
mod streams;
mod tables;
mod tune;
