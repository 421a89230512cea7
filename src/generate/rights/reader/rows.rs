//! Walks through the rows of a text, past comments and rules, and undoes what editors did to their letters.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::cells::{BadQuotes, RightsRow, Separator};
use crate::format::Diagnostic;
use crate::format::text::{numbered_lines, plain};

const COMMENT_MARKS: [&str; 7] = ["#", "\"#", "//", "% ", "%%", "-- ", "```"];

/// The lines that hold data, with their numbers.
pub(super) fn data_lines(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    numbered_lines(text).map(|(number, line)| (number, normalised(line))).filter(|(_, line)| !holds_no_data(line))
}

pub(super) struct Rows<'a> {
    lines: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    separator: Separator,
    row: RightsRow,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: Separator, first_line: usize) -> Self {
        Self { lines: Box::new(numbered_lines(text).skip(first_line - 1)), separator, row: RightsRow::default() }
    }

    /// The next row, whose room is used again for the one after it.
    pub fn advance(&mut self) -> Result<Option<&mut RightsRow>, Diagnostic> {
        let mut lines = self.lines.by_ref().map(|(number, line)| (number, normalised(line)));
        let Some((number, line)) = lines.find(|(_, line)| !holds_no_data(line)) else { return Ok(None) };
        if line.bytes().fold(false, |found, byte| found | (byte.is_ascii_control() && byte != b'\t')) {
            let cause = "this is not text. Export the rights as CSV, and unpack the file if it is compressed";
            return Err(Diagnostic::new(number, &line, cause));
        }
        let mut split = self.row.split(&line, self.separator);
        if split == Err(BadQuotes::Open) {
            // A spreadsheet puts quotes around a cell that has line breaks.
            let mut joined = line.to_string();
            for (_, next) in lines {
                joined.extend(["\n", &next]);
                if next.matches('"').count() % 2 == 1 {
                    split = self.row.split(&joined, self.separator);
                    break;
                }
            }
        }
        split.map_err(|_| Diagnostic::new(number, &line, "a quote is not closed at the end of its cell"))?;
        self.row.line = number;
        Ok(Some(&mut self.row))
    }
}

/// The row on a line, even if it is written as a comment.
pub(super) fn row_on_line(text: &str, number: usize, separator: Separator) -> Option<RightsRow> {
    let line = normalised(numbered_lines(text).nth(number.checked_sub(1)?)?.1);
    let is_comment = holds_no_data(&line);
    let line = if is_comment { line.trim_start().trim_start_matches(['#', '%', '/']) } else { &line };
    let mut row = RightsRow::default();
    row.split(line, separator).ok()?;
    row.line = number;
    Some(row)
}

/// The text with plain spaces, quotes and dashes, and with its accents composed.
pub(super) fn normalised(text: &str) -> Cow<'_, str> {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\t');
    let replaced = |c: char| if c == '\t' { Some(c) } else { plain(c) };
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return text.into();
    }
    let text: String = text.chars().filter_map(replaced).collect();
    if is_nfc(&text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// Whether a line is a comment, a rule, an empty row or a spreadsheet's note of its separator.
fn holds_no_data(line: &str) -> bool {
    let line = line.trim_start();
    if line.starts_with(|c: char| c.is_alphanumeric()) {
        return line.len() <= "sep=;".len() && line.starts_with("sep=");
    }
    // `#,User,Permission` is a header whose first column numbers the rows.
    let is_comment =
        COMMENT_MARKS.iter().any(|mark| line.starts_with(mark)) && !["#,", "#;"].iter().any(|it| line.starts_with(it));
    let names_separator = line.len() <= "\"sep=;\"".len() && line.starts_with("\"sep=");
    is_comment || names_separator || line.chars().all(|c| c.is_whitespace() || "#,;|:\"-=+_{}[]".contains(c))
}
