//! Bytes to lines, for every reader of users' files.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16, or UTF-32 with a byte-order mark, and anything else as Windows-1252.
/// Keywords and numbers are ASCII, so a wrong guess between legacy code pages touches only comments and titles.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(rest) = bytes.strip_prefix(&[0xFF, 0xFE, 0, 0]) {
        return decode_utf32(rest, u32::from_le_bytes).into();
    }
    if let Some(rest) = bytes.strip_prefix(&[0, 0, 0xFE, 0xFF]) {
        return decode_utf32(rest, u32::from_be_bytes).into();
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let encoding = match marked.or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => encoding,
        None => match std::str::from_utf8(bytes) {
            Ok(text) => return text.into(),
            Err(_) => WINDOWS_1252,
        },
    };
    let (text, ..) = encoding.decode(bytes);
    text
}

fn decode_utf32(bytes: &[u8], code_point: fn([u8; 4]) -> u32) -> String {
    let character = |unit: &[u8]| char::from_u32(code_point(unit.try_into().ok()?));
    bytes.chunks(4).map(|unit| character(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Whether [`decode`] has to guess the code page.
pub(crate) fn is_legacy(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_err() && Encoding::for_bom(bytes).is_none() && !bytes.contains(&0)
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(512)];
    let is_mostly_zero_from = |offset| {
        let zeros = start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
        zeros > start.len() / 4
    };
    if is_mostly_zero_from(1) { Some(UTF_16LE) } else { is_mostly_zero_from(0).then_some(UTF_16BE) }
}

/// Whether decoded bytes start with control characters that no text has.
pub(crate) fn looks_binary(text: &str) -> bool {
    text.bytes().take(512).any(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31))
}

/// The lines with their numbers, under any line ending.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text
        .split_terminator('\n')
        .flat_map(|line| line.trim_end_matches('\r').split(['\r', '\u{85}', '\u{2028}', '\u{2029}']));
    (1..).zip(lines)
}

/// The ASCII character that a word processor or an input method replaced, or nothing for an invisible one.
pub(crate) fn plain(c: char) -> Option<char> {
    match c {
        // Ctrl-Z, the soft hyphen, and characters without width.
        '\u{1A}' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => None,
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{2018}' | '\u{2019}' => Some('\''),
        '\u{201C}' | '\u{201D}' | '\u{201E}' => Some('"'),
        // The full-width forms, which stand in the same order as ASCII.
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(c) - 0xFEE0),
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}

/// The line with [`plain`] applied to every character.
pub(crate) fn plain_line(line: &str) -> Cow<'_, str> {
    if line.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        line.into()
    } else {
        line.chars().filter_map(plain).collect::<String>().into()
    }
}
