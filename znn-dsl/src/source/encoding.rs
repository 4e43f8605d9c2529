//! The encodings that editors save a model in.

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere a byte is its own code point.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// The text of `bytes` without its byte-order mark, unless they are not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => unmarked(bytes),
    };
    (!text.contains('\0')).then_some(text)
}

fn unmarked(bytes: &[u8]) -> String {
    // Every model has ASCII in it, and UTF-16 gives each such character a zero high byte.
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, 0) => bytes.utf8_chunks().fold(String::new(), |mut text, chunk| {
            // Stray bytes are taken one by one, so a pasted line does not spoil a file of UTF-8.
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().copied().map(windows_1252));
            text
        }),
        (even, odd) if even.max(odd) * 16 < bytes.len() => {
            String::from_utf8_lossy(bytes).into_owned()
        }
        (even, odd) if even > odd => utf16(bytes, u16::from_be_bytes),
        _ => utf16(bytes, u16::from_le_bytes),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let broken_end = odd_byte.iter().map(|_| None);
    characters.chain(broken_end).map(|read| read.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn unicode_is_read_with_and_without_a_mark() {
        let text = "// 跟踪一个根 𝜃\r\nmodel Θ { unknown θ; }";
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, marked.into_bytes()] {
                assert_eq!(decode(&bytes).as_deref(), Some(text));
            }
        }
    }

    #[test]
    fn other_bytes_are_windows_1252() {
        assert_eq!(decode(b"\x80 \xB5 \x96 \x9F caf\xE9").as_deref(), Some("€ µ – Ÿ café"));
        assert_eq!(decode(b"\xCE\xB8 \xB0").as_deref(), Some("θ °"));
    }

    #[test]
    fn binary_files_are_not_text() {
        assert_eq!(decode(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"), None);
        assert_eq!(decode(b"model Long { unknown x; x = 1;\0 }"), None);
    }
}
