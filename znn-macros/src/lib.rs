//! The [`znn_model!`] macro: a time-varying matrix equation becomes a real-time tracker.

mod expand;
mod file;
mod invocation;
mod report;
mod runtime;
mod transcript;

/// Compiles a model into a tracker, which needs the crate `znn-runtime`.
///
/// ```
/// znn_macros::znn_model! {
///     /// Follows the positive root.
///     model Root {
///         input a;
///         unknown x from 1;
///         x^2 = a;
///     }
/// }
///
/// let mut tracker = Root::new();
/// let next = tracker.step(9.0).unwrap();
/// assert!((next.x - 3.0).abs() < 1e-6);
/// ```
///
/// The text is that of a `.znn` file, with two differences that Rust's lexer makes: `A'` must be
/// written `A^H`, and `[1 -2]`, which a file refuses as unclear, is the single entry `1 - 2`.
///
/// # A model in a file
///
/// ```text
/// znn_model!(file = "models/root.znn");
/// znn_model!(file = "models/root.znn", n = 8, precision = f32, formula = 4_5);
/// ```
///
/// The path starts at the folder of the crate's `Cargo.toml` or, if there is no such file, at that
/// of the Rust file with the macro in it. Cargo rebuilds the crate when the model changes. Each
/// further `name = value` overrides a `dim`, a `param` or a setting, as `znnc -D` does.
///
/// # A runtime under another name
///
/// ```text
/// znn_model!(file = "models/root.znn", runtime = ::renamed);
/// znn_model! { runtime = $crate::runtime; model Root { … } }
/// ```
///
/// # Warnings
///
/// The macro shows none, as it could only warn by way of a lint, which would fail a valid model
/// under `-D warnings`. `znnc` and `znn_dsl::build` show them.
#[proc_macro]
pub fn znn_model(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}
