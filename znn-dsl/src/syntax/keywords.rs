//! The language's words, for telling what a misspelt one was meant to be.

/// One of each statement that starts with a keyword.
const EXAMPLES: [&str; 10] = [
    "dim n = 3;",
    "input A, B: [n, n];",
    "param k = 0.5;",
    "let F = A*sin(t);",
    "fn square(a) = a*a;",
    "unknown x: [n] from ones(n, 1);",
    "minimize norm(x)^2;",
    "maximize dot(c, x);",
    "output y = C*x;",
    "set tau = 0.01;",
];

/// The words that may follow a type's shape.
pub const QUALIFIERS: [&str; 6] =
    ["complex", "symmetric", "hermitian", "diagonal", "lower", "upper"];

fn keyword(example: &str) -> &str {
    example.split_once(' ').map_or(example, |(keyword, _)| keyword)
}

/// An example of the statement that starts with `word`, if that is a keyword.
pub fn example(word: &str) -> Option<&'static str> {
    EXAMPLES.into_iter().find(|example| keyword(example) == word)
}

/// The statement keyword that `word` misspells, or stands for in another language.
pub fn statement_like(word: &str) -> Option<&'static str> {
    match word {
        "min" => Some("minimize"),
        "max" => Some("maximize"),
        "var" | "variable" | "variables" | "syms" => Some("unknown"),
        "const" | "constant" | "parameter" | "parameters" => Some("param"),
        "def" | "func" | "function" => Some("fn"),
        "dimension" | "size" => Some("dim"),
        _ => nearest(word, EXAMPLES.map(keyword)),
    }
}

/// The one of `words` that `word` is a slip for.
pub fn nearest(word: &str, words: impl IntoIterator<Item = &'static str>) -> Option<&'static str> {
    let word = word.to_lowercase();
    let distances = words.into_iter().map(|known| (strsim::osa_distance(&word, known), known));
    distances.filter(|(distance, known)| *distance <= known.len() / 3).min().map(|(_, known)| known)
}
