//! The words that programs write where they have no number.

/// What data frames and C runtimes write, and those errors of spreadsheets that have no telling end.
const WORDS: &str = "NA N/A n.a. <NA> NaT null None nan(ind) -nan(ind) #N/A #NV #YOK #GETTING_DATA";

/// Whether `text` stands for a missing number.
pub(super) fn is_missing(text: &str) -> bool {
    match text.as_bytes() {
        [] => true,
        // Old C runtimes write `1.#INF` and `-1.#IND`.
        [b'1', b'.', b'#', ..] | [b'-', b'1', b'.', b'#', ..] => true,
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => false,
        // LibreOffice numbers its errors.
        [b'E', b'r', b'r', b':', code @ ..] => code.iter().all(u8::is_ascii_digit),
        // A number too wide for its column.
        [b'#', b'#', rest @ ..] => rest.iter().all(|&byte| byte == b'#'),
        _ => is_error(text) || WORDS.split(' ').any(|word| word.eq_ignore_ascii_case(text)),
    }
}

/// Whether `text` is shaped like a spreadsheet's error in any language: `#WERT!`, `#¿NOMBRE?`, `#Н/Д`.
fn is_error(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else { return false };
    let word = name.trim_start_matches(['¡', '¿']).trim_end_matches(['!', '?']);
    word.starts_with(char::is_uppercase)
        && word.chars().all(|c| c.is_uppercase() || "/_.0".contains(c))
        && (name.ends_with(['!', '?']) || word.contains('/'))
}

/// Whether a line that starts with `#` starts with a spreadsheet's error, and so is no comment.
pub(super) fn starts_with_error(line: &str) -> bool {
    let cell = line.split([',', ';', '|', '\t']).next().unwrap_or_default();
    let mut words = cell.split_whitespace();
    // Blanks may separate it from more cells, but `#NOTE! Probe moved` is prose.
    words.next().is_some_and(|word| !word.starts_with("##") && is_missing(word))
        && words
            .next()
            .is_none_or(|word| !word.starts_with(char::is_alphabetic) || is_missing(word))
}
