//! Text files as people really save them.

use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and else CP949 or Windows-1252.
///
/// Every line of the result ends in `\n`, whether it ended in LF, CRLF or CR.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    let text = if encoding == UTF_8 {
        str::from_utf8(bytes).map_or_else(|_| decode_legacy(bytes), str::to_owned)
    } else {
        encoding.decode_without_bom_handling(bytes).0.into_owned()
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Source text is mostly ASCII, so in UTF-16 most of every other byte is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let is_common = |zero: usize| 4 * units.iter().filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(zero, _)| is_common(zero) > units.len())
        .map_or(UTF_8, |(_, encoding)| encoding)
}

/// Goes by lines, so that one comment pasted from an old file does not garble the UTF-8 around it.
fn decode_legacy(bytes: &[u8]) -> String {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    let legacy: Vec<u8> = lines().filter(|line| str::from_utf8(line).is_err()).flatten().copied().collect();
    let encoding = if is_korean(&legacy) { EUC_KR } else { WINDOWS_1252 };
    lines()
        .map(|line| str::from_utf8(line).map_or_else(|_| encoding.decode_without_bom_handling(line).0, Into::into))
        .collect()
}

/// Western text can be valid CP949 too, but then it reads as rare syllables and Hanja, not as everyday Hangul.
fn is_korean(bytes: &[u8]) -> bool {
    let (mut everyday, mut other) = (0, 0);
    let mut rest = bytes.iter();
    while let Some(lead) = rest.find(|byte| !byte.is_ascii()) {
        match (lead, rest.next()) {
            (0xB0..=0xC8, Some(0xA1..)) => everyday += 1,
            _ => other += 1,
        }
    }
    everyday > other && EUC_KR.decode_without_bom_handling_and_without_replacement(bytes).is_some()
}

/// The first `longest` characters, and "..." if there are more.
pub(crate) fn shortened(text: &str, longest: usize) -> String {
    text.char_indices().nth(longest).map_or_else(|| text.into(), |(end, _)| format!("{}...", &text[..end]))
}

/// With nothing that a terminal would obey but line breaks.
pub(crate) fn printable(text: &str) -> String {
    let harmless = |letter: char| match letter {
        '\t' => ' ',
        _ if letter.is_control() && letter != '\n' => char::REPLACEMENT_CHARACTER,
        _ => letter,
    };
    text.chars().map(harmless).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const KOREAN: &str = "-- 회전하는 정육면체\nprint('안녕')\n";

    #[test]
    fn unicode_reads_alike_with_and_without_a_mark() {
        for text in [KOREAN.to_owned(), format!("\u{FEFF}{KOREAN}")] {
            assert_eq!(decode(text.as_bytes()), KOREAN);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(decode(&text.encode_utf16().flat_map(order).collect::<Vec<_>>()), KOREAN);
            }
        }
    }

    #[test]
    fn legacy_code_pages_are_told_apart() {
        assert_eq!(decode(&EUC_KR.encode(KOREAN).0), KOREAN);
        for text in ["-- café crème\n", "-- Ärger mit der Größe\n", "-- 90° – “turn”", "é"] {
            assert_eq!(decode(&WINDOWS_1252.encode(text).0), text);
        }
    }

    #[test]
    fn one_legacy_line_leaves_the_others_alone() {
        assert_eq!(decode(&[b"-- caf\xE9\n", KOREAN.as_bytes()].concat()), format!("-- café\n{KOREAN}"));
    }

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        assert_eq!(decode(b"a\r\nb\rc\n\r\n"), "a\nb\nc\n\n");
        assert_eq!(decode(b""), "");
    }
}
