//! Difference formulas.
