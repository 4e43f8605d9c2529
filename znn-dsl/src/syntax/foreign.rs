//! Symbols that the language lacks: pasted from a paper, or typed out of another language's habit.

use super::Parsed;
use super::grammar::Rule;
use super::tokens::Tokens;
use crate::diagnostic::Diagnostic;

const NATIVE: [&str; 16] =
    [";", ",", ":", "=", "<=", ">=", "+", "-", "*", "/", "^", ".*", "./", ".^", "'", ".."];

/// Refuses the token at `index`, which is not a bracket, if no model may hold it.
pub fn check(tokens: &Tokens, index: usize) -> Parsed<()> {
    let (previous, token) = (tokens.before(index), tokens.get(index));
    if token.kind != Rule::symbol || NATIVE.contains(&token.text) {
        return Ok(());
    }
    if token.text == "." && previous.kind == Rule::number && previous.touches(&token) {
        return Err(Diagnostic::error(
            previous.span.to(token.span),
            "a number cannot end in a dot",
        )
        .help("leave the dot out or put a `0` after it; `.*`, `./` and `.^` have no space"));
    }
    if token.text == "#" && tokens.get(index + 1).text == "[" {
        return Err(Diagnostic::error(token.span, "a model takes no attributes")
            .help("only `///` comments carry into the generated code"));
    }
    let mut error = Diagnostic::error(token.span, format!("unexpected {}", describe(token.text)));
    error.help = advice(token.text).map(str::to_owned);
    Err(error)
}

/// Gives the code point of what may look like something else, or like nothing.
fn describe(symbol: &str) -> String {
    match symbol.chars().find(|character| !character.is_ascii_graphic()) {
        None => format!("`{symbol}`"),
        Some(character) if is_invisible(character) => {
            format!("invisible character U+{:04X}", u32::from(character))
        }
        Some(character) => format!("`{character}` (U+{:04X})", u32::from(character)),
    }
}

fn is_invisible(character: char) -> bool {
    // The standard library escapes just those characters that have no glyph of their own.
    character.escape_debug().len() > 1
}

fn advice(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "−" | "–" | "—" | "‐" | "‑" => "write the minus sign as `-`",
        "×" => "write `*` for a product, or `cross(a, b)`",
        "·" | "⋅" | "∙" | "•" => "write `*` for a product, or `dot(a, b)`",
        "∗" | "@" => "write `*` for a product",
        "⊙" | "∘" => "write `.*` for an entry-wise product",
        "⊗" => "write `kron(A, B)`",
        "÷" | "∕" | "⁄" => "write `/`",
        "√" => "write `sqrt(x)`",
        "≤" | "⩽" | "≦" | "=<" => "write `<=`",
        "≥" | "⩾" | "≧" | "=>" => "write `>=`",
        "<" => "write `<=`: a strict inequality has no boundary to track",
        ">" => "write `>=`: a strict inequality has no boundary to track",
        "==" => "an equation is written with a single `=`",
        ":=" | "≔" => "name an expression with `let name = …;`",
        "!=" | "~=" | "≠" => "the relations are `=`, `<=` and `>=`",
        "**" => "write `^` for a power, or `.^` for an entry-wise one",
        "²" | "³" | "¹" | "⁻" => "write a power with `^`, as in `x^2` or `A^-1`",
        "₀" | "₁" | "₂" | "₃" | "₄" | "₅" | "₆" | "₇" | "₈" | "₉" => {
            "write `x1` for a name, or `x[1]` for an entry"
        }
        ".'" | "ᵀ" | "⊤" => "write `^T` for a transpose",
        "’" | "‘" | "′" | "ʼ" | "´" | "`" | "ᴴ" | "†" => {
            "write `^T` for a transpose, or `^H` for a conjugate transpose"
        }
        "\"" | "“" | "”" => "names and values are written without quotes",
        "\\" => "for `A\\b`, declare `unknown x` and state `A*x = b;`, or write `inv(A)*b`",
        "%" | "#" => "a comment starts with `//`",
        "|" | "‖" => "write `abs(x)` or `norm(x)`",
        "&" => "state each condition by itself, ended by `;`",
        "..." | "…" => "a statement goes on over line breaks by itself, up to its `;`",
        "." => "a dot belongs in `.*`, `./`, `.^` or `0..n`; a transpose is `A^T`",
        "；" | "\u{37E}" => "write `;`",
        "，" => "write `,`",
        "\u{FFFD}" => "a character was lost here; save the file as UTF-8",
        _ if symbol.chars().all(is_invisible) => "delete it",
        _ => return None,
    })
}
