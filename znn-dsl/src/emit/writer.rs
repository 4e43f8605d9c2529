//! Indented lines of code.

use std::fmt::Display;

/// Collects lines, and indents each by the brackets that are open before it.
#[derive(Default)]
pub(super) struct Writer {
    text: String,
    depth: usize,
}

impl Writer {
    /// Adds some lines. Their own indentation is replaced.
    pub fn lines(&mut self, lines: impl Display) {
        for line in lines.to_string().trim_end_matches(' ').lines().map(str::trim) {
            let code = !line.starts_with("//");
            if code && line.starts_with(['}', ']', ')']) {
                self.depth -= 1;
            }
            if !line.is_empty() {
                self.text.extend(std::iter::repeat_n("    ", self.depth));
            }
            self.text += line;
            self.text.push('\n');
            if code && line.ends_with(['{', '[', '(']) {
                self.depth += 1;
            }
        }
    }

    /// Adds a user's documentation, or `fallback` if there is none.
    pub fn docs(&mut self, lines: &[String], fallback: impl Display) {
        if lines.is_empty() {
            self.lines(format_args!("/// {fallback}"));
        }
        for line in lines {
            self.lines(format_args!("/// {}", line.replace(is_unsafe_in_comment, " ")));
        }
    }

    /// Adds a list in brackets: on one line if it is short, or else one item to a line.
    pub fn list(&mut self, open: &str, items: &[String], close: &str) {
        let space = if open.ends_with('{') { " " } else { "" };
        let joined = format!("{space}{}{space}", items.join(", "));
        if 4 * self.depth + open.len() + joined.len() + close.len() <= 100 {
            return self.lines(format_args!("{open}{joined}{close}"));
        }
        self.lines(open);
        items.iter().for_each(|item| self.lines(format_args!("{item},")));
        self.lines(close);
    }

    pub fn finish(self) -> String {
        self.text
    }
}

/// Control characters could end a comment, and compilers refuse those that reorder text.
pub(super) fn is_unsafe_in_comment(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
