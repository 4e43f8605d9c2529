//! A model's names and comments in LaTeX, where they must stay text whatever they hold.
//!
//! The output is ASCII but for accented Latin letters, as pdfLaTeX stops at any character that its
//! fonts lack.

/// The Greek letters, in the order of Unicode from alpha.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon",
    "phi", "chi", "psi", "omega",
];

/// The capitals in the same order. A Latin letter stands for one that looks like it, and a dash for
/// one that has a command.
const CAPITALS: &str = "AB--EZH-IK-MN-O-P?-T--X--";

/// The command for a Greek letter, given as itself or by its English name.
fn greek(word: &str) -> Option<String> {
    let mut letters = word.chars();
    let first = letters.next()?;
    let (index, capital) = match (first, letters.as_str()) {
        ('α'..='ω', "") => (first as usize - 'α' as usize, false),
        ('Α'..='Ω', "") => (first as usize - 'Α' as usize, true),
        ('µ', "") => return greek("mu"),
        _ => {
            let lower = first.to_ascii_lowercase().to_string() + letters.as_str();
            (GREEK.iter().position(|name| *name == lower)?, first.is_ascii_uppercase())
        }
    };
    let name = GREEK[index];
    match (capital, &CAPITALS[index..=index]) {
        (false, "O") => Some("o".into()),
        (false, _) => Some(format!("\\{name}")),
        (true, "-") => Some(format!("\\{}{}", name[..1].to_uppercase(), &name[1..])),
        (true, latin) => {
            (!first.is_ascii() && latin != "?").then(|| format!("\\mathrm{{{latin}}}"))
        }
    }
}

/// Any text, for LaTeX's text mode.
pub(super) fn text(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        let math = match c {
            '×' => Some("\\times".into()),
            '−' => Some("-".into()),
            '·' => Some("\\cdot".into()),
            '≤' => Some("\\le".into()),
            '≥' => Some("\\ge".into()),
            '→' => Some("\\to".into()),
            '²' => Some("^2".into()),
            '³' => Some("^3".into()),
            '<' | '>' | '|' | '[' | ']' | '*' => Some(c.to_string()),
            _ => greek(c.encode_utf8(&mut [0; 4])),
        };
        out += &match (c, math) {
            (_, Some(math)) => format!("${{{math}}}$"),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => format!("\\{c}"),
            ('\\', _) => "\\textbackslash{}".into(),
            ('^' | '~', _) => format!("\\{c}{{}}"),
            ('`' | '‘' | '’', _) => "'".into(),
            ('"' | '“' | '”', _) => "''".into(),
            ('–' | '—', _) => "--".into(),
            ('…', _) => "\\dots{}".into(),
            _ if c.is_whitespace() || c.is_control() => " ".into(),
            (' '..='~' | 'À'..='ÿ', _) if !"ÐÞðþ÷".contains(c) => c.to_string(),
            _ => format!("(U+{:04X})", u32::from(c)),
        };
    }
    out
}

/// One word of a name, for math mode.
fn word(word: &str) -> String {
    match greek(word) {
        Some(letter) => letter,
        None if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => word.into(),
        None if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            format!("\\mathit{{{word}}}")
        }
        None => format!("\\text{{\\itshape {}}}", text(word)),
    }
}

/// A name, for math mode, with a dot on it if it is a rate.
///
/// What follows the first underscore is a subscript, as closing digits are, and each closing
/// underscore is a tilde.
pub(super) fn symbol(name: &str, dotted: bool) -> String {
    let bare = name.trim_end_matches('_');
    let digits = bare.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (stem, subscript, tildes) = match bare.split_once('_') {
        _ if name.starts_with('_') => (name, "", 0),
        // `x_1` and `x1` may both be in use.
        Some((stem, rest)) if !rest.bytes().all(|byte| byte.is_ascii_digit()) => {
            (stem, rest, name.len() - bare.len())
        }
        Some(_) => (bare, "", name.len() - bare.len()),
        None => (&bare[..digits], &bare[digits..], name.len() - bare.len()),
    };
    let mut out = word(stem);
    match tildes {
        0 => {}
        1 => out = format!("\\tilde{{{out}}}"),
        _ => out = word(&format!("{stem}{}", "_".repeat(tildes))),
    }
    if dotted {
        out = format!("\\dot{{{out}}}");
    }
    if subscript.is_empty() { out } else { format!("{out}_{{{}}}", word(subscript)) }
}
