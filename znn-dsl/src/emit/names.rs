//! A model's names and types, as Rust spells them.

use crate::check::model::{Precision, Symbol};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";

/// The names that cannot be bound, even raw: some keywords, and the patterns of the prelude.
const UNBINDABLE: [&str; 9] = ["self", "Self", "super", "crate", "_", "Some", "None", "Ok", "Err"];

/// The name of a field or a type.
pub(super) fn identifier(name: &str) -> String {
    if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        format!("r#{name}")
    } else {
        name.into()
    }
}

/// The names of a function's arguments, which callers never spell, so any that cannot be used can
/// be changed.
pub(super) fn arguments<'a>(symbols: impl Iterator<Item = &'a Symbol> + Clone) -> Vec<String> {
    let mut taken: Vec<String> = symbols.clone().map(|symbol| symbol.name.clone()).collect();
    let name = |symbol: &Symbol| {
        if !UNBINDABLE.contains(&symbol.name.as_str()) {
            return identifier(&symbol.name);
        }
        let mut name = format!("{}_", symbol.name);
        while taken.contains(&name) {
            name.push('_');
        }
        taken.push(name.clone());
        name
    };
    symbols.map(name).collect()
}

/// Spells the types of a model's interface.
#[derive(Clone, Copy)]
pub(super) struct Types<'a> {
    /// The path of `znn-runtime`.
    pub runtime: &'a str,
    pub precision: Precision,
}

impl Types<'_> {
    pub fn real(self) -> &'static str {
        if self.precision == Precision::Single { "f32" } else { "f64" }
    }

    /// The type of a value.
    pub fn of(self, symbol: &Symbol) -> String {
        let (runtime, real, ty) = (self.runtime, self.real(), symbol.ty());
        let entry =
            if ty.complex { format!("{runtime}::nalgebra::Complex<{real}>") } else { real.into() };
        match symbol.indices {
            0 => entry,
            1 => format!("{runtime}::nalgebra::SVector<{entry}, {}>", ty.rows),
            _ => format!("{runtime}::nalgebra::SMatrix<{entry}, {}, {}>", ty.rows, ty.columns),
        }
    }

    /// The declaration of an argument, and the expression for its real numbers.
    pub fn argument(self, name: &str, symbol: &Symbol) -> (String, String) {
        let (by_reference, borrow) = if symbol.indices == 0 { ("", "&") } else { ("&", "") };
        (
            format!("{name}: {by_reference}{}", self.of(symbol)),
            format!("__v2::reals({borrow}{name})"),
        )
    }
}

/// Where an unknown that starts at `offset` is in `z`, and how it is packed there.
pub(super) fn place(symbol: &Symbol, offset: usize) -> String {
    let packing = format!("{:?}", symbol.packing.stored()).replace('(', "(__v2::Pattern::");
    format!("({offset}, __v2::Packing::{packing})")
}

/// A number, as a literal of the given precision.
pub(super) fn literal(value: f64, precision: Precision) -> String {
    let real = Types { runtime: "", precision }.real();
    let rounded = if precision == Precision::Single { f64::from(value as f32) } else { value };
    match rounded {
        f64::INFINITY => format!("{real}::INFINITY"),
        f64::NEG_INFINITY => format!("{real}::NEG_INFINITY"),
        _ if value.is_nan() => format!("{real}::NAN"),
        _ => format!("{value:?}_{real}"),
    }
}
