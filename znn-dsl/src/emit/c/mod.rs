//! The interface for C. One list of functions is printed twice: as Rust's `extern "C"` definitions,
//! and as a header.

mod functions;
mod header;

use std::collections::HashSet;

use functions::{Function, Kind, functions, staging};
pub use header::c_header;

use super::interface::Interface;
use super::writer::Writer;

/// Spells a model's names in ASCII, and keeps them distinct. Each is used after a prefix, so none
/// can be a keyword or a macro.
#[derive(Default)]
struct Spelling(HashSet<String>);

impl Spelling {
    fn of(&mut self, name: &str) -> String {
        let spell =
            |c: char| if c.is_ascii() { c.to_string() } else { format!("u{:04X}", u32::from(c)) };
        let mut spelled: String = name.chars().map(spell).collect();
        while !self.0.insert(spelled.clone()) {
            spelled.push('_');
        }
        spelled
    }
}

/// What every name that the model exports starts with.
fn prefix(model: &str) -> String {
    format!("znn_{}", Spelling::default().of(model))
}

impl Kind {
    fn in_rust(self) -> &'static str {
        match self {
            Self::Code => "c_int",
            Self::Size => "usize",
            Self::Double => "f64",
            Self::Real => "Real",
            Self::Memory => "*mut c_void",
            Self::Array => "*const Real",
            Self::OutArray => "*mut Real",
            Self::Tracker => "Option<&mut Handle>",
            Self::ConstTracker => "Option<&Handle>",
            Self::OutTracker => "Option<&mut *mut Handle>",
        }
    }
}

pub(super) fn write_exports(interface: &Interface, out: &mut Writer) {
    let Interface { compiled, types, tracker, solution, .. } = interface;
    out.lines(format_args!(
        "#[allow(unsafe_code)]
        mod __c {{
        use ::core::ffi::{{c_int, c_void}};

        use {runtime}::v2::{{self as __v2, c, reals}};

        type Real = {real};
        type Handle = c::Handle<super::__plan::Routines, super::__plan::Memory, super::{solution}, {staging}>;
        const SETTINGS: {runtime}::Settings = super::{tracker}::SETTINGS;",
        runtime = types.runtime,
        real = types.real(),
        staging = staging(compiled),
    ));
    let prefix = prefix(&compiled.model.name);
    for Function { name, parameters, returns, body, .. } in functions(compiled) {
        let declared = parameters.iter().map(|p| format!("{}: {}", p.name, p.kind.in_rust()));
        out.lines("\n#[unsafe(no_mangle)]");
        out.list(
            &format!("unsafe extern \"C\" fn {prefix}_{name}("),
            &declared.collect::<Vec<_>>(),
            &format!(") -> {} {{", returns.in_rust()),
        );
        if parameters.first().is_some_and(|p| matches!(p.kind, Kind::Tracker | Kind::ConstTracker))
        {
            let refusal = if returns == Kind::Code { "c::NULL_POINTER" } else { "f64::NAN" };
            out.lines(format_args!("let Some(tracker) = tracker else {{ return {refusal} }};"));
        }
        out.lines(format_args!("{body}\n}}"));
    }
    out.lines("}\n\n");
}
