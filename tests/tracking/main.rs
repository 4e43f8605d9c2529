//! The tracker on sampled, noisy, unevenly stamped and faulty data, through the interpreter.
//!
//! With `--nocapture`, the tests print the figures that the documentation quotes.

mod cases;
mod changes;
mod control;
mod faults;
mod noise;
mod order;
mod rig;
mod settings;
mod stamps;
mod status;
