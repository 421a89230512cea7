//! Splits a row into its cells, and a list into its items.
//!
//! The `csv` crate does not serve here. Columns aligned with runs of spaces, a space before an opening quote, lists in
//! brackets and comments after a pair are all usual in these files, and it would read them as data.

use std::ops::Range;

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Text(&'static str),
    /// Any run of spaces and tabs, except within `a, b`.
    Blanks,
}

pub(super) const TAB: Separator = Separator::Text("\t");
/// What joins the items of a list, and is rare within a name.
pub(super) const LIST_PUNCTUATION: [char; 3] = ['|', ';', ','];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BadQuotes {
    /// The cell may go on in the next line.
    Open,
    /// Text follows the closing quote.
    WithinCell,
}

/// A text and its cells, which are without their quotes and the spaces around them.
#[derive(Clone, Default)]
pub(super) struct RightsRow {
    pub line: usize,
    /// The text, and after it the cells that it does not hold letter for letter.
    buffer: String,
    length: usize,
    cells: Vec<Range<usize>>,
}

impl RightsRow {
    pub fn text(&self) -> &str {
        &self.buffer[..self.length]
    }

    /// A cell past the row's end is empty.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |range| &self.buffer[range.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|range| &self.buffer[range.clone()])
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.cells().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|range| !range.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn drop_empty_cells(&mut self) {
        self.cells.retain(|range| !range.is_empty());
    }

    pub fn prepend_empty_cell(&mut self) {
        self.cells.insert(0, 0..0);
    }

    /// Makes this the row of another text.
    pub fn split(&mut self, text: &str, separator: Separator) -> Result<(), BadQuotes> {
        self.buffer.clear();
        self.buffer.push_str(text);
        self.length = text.len();
        self.cells.clear();
        let scanner = Scanner { bytes: text.as_bytes(), separator };
        let mut start = scanner.after_padding(0);
        loop {
            let (cell, end) = match scanner.bytes.get(start) {
                Some(b'"' | b'\'') => self.quoted_cell(text, &scanner, start)?,
                Some(b'[' | b'{' | b'(') => scanner.bare_cell(start, scanner.after_brackets(start)),
                _ => scanner.bare_cell(start, start),
            };
            self.cells.push(cell);
            let Some(next) = scanner.next_cell(end, self.cells.len()) else { break };
            start = next;
        }
        // In `ann: read` the colon belongs to the separator.
        if self.buffer[self.cells[0].clone()].ends_with(':') {
            self.cells[0].end -= 1;
        }
        Ok(())
    }

    /// The cell that starts with a quote, and where it ends. A doubled quote stands for one.
    fn quoted_cell(&mut self, text: &str, scanner: &Scanner, start: usize) -> Result<(Range<usize>, usize), BadQuotes> {
        let (quote, doubled) = if scanner.bytes[start] == b'"' { ("\"", "\"\"") } else { ("'", "''") };
        let closed = scanner.after_quotes(start);
        let Some(end) = closed.filter(|&end| scanner.ends_cell(end)) else {
            let is_list = |end: usize| {
                let rest = text[end..].trim_start();
                !self.cells.is_empty() && (rest.starts_with(LIST_PUNCTUATION) || rest.starts_with('"'))
            };
            return match closed {
                Some(end) if is_list(end) => Ok(scanner.bare_cell(start, end)),
                // An apostrophe may start a name.
                _ if quote == "'" => Ok(scanner.bare_cell(start, start)),
                Some(_) => Err(BadQuotes::WithinCell),
                None => Err(BadQuotes::Open),
            };
        };
        let inside = scanner.trimmed(start + 1..end - 1);
        if !scanner.bytes[inside.clone()].contains(&scanner.bytes[start]) {
            return Ok((inside, end));
        }
        let copy_start = self.buffer.len();
        self.buffer.push_str(&text[inside].replace(doubled, quote));
        Ok((copy_start..self.buffer.len(), end))
    }
}

/// Finds places in a row's text. All that it looks for is ASCII.
struct Scanner<'a> {
    bytes: &'a [u8],
    separator: Separator,
}

impl Scanner<'_> {
    #[inline]
    fn after_padding(&self, mut at: usize) -> usize {
        while self.bytes.get(at).is_some_and(|&byte| byte == b' ' || byte == b'\t' && self.separator != TAB) {
            at += 1;
        }
        at
    }

    #[inline]
    fn trimmed(&self, Range { mut start, mut end }: Range<usize>) -> Range<usize> {
        while start < end && self.bytes[end - 1].is_ascii_whitespace() {
            end -= 1;
        }
        while start < end && self.bytes[start].is_ascii_whitespace() {
            start += 1;
        }
        start..end
    }

    #[inline]
    fn is_separator(&self, at: usize) -> bool {
        let Separator::Text(text) = self.separator else { return self.is_blank_between_cells(at) };
        self.bytes[at] == text.as_bytes()[0] && (text.len() == 1 || self.bytes[at..].starts_with(text.as_bytes()))
    }

    fn is_blank_between_cells(&self, at: usize) -> bool {
        let joins = |at: usize| self.bytes.get(at).is_some_and(|&byte| LIST_PUNCTUATION.contains(&char::from(byte)));
        matches!(self.bytes[at], b' ' | b'\t') && !joins(at.wrapping_sub(1)) && !joins(at + 1)
    }

    /// In `Room #5` the sign is part of the name, and in `read # since May` it starts a comment.
    #[inline]
    fn is_comment(&self, at: usize) -> bool {
        matches!(self.bytes[at..], [b' ' | b'\t', b'#', b' ', ..] | [b' ' | b'\t', b'/', b'/', b' ', ..])
    }

    /// The cell from `start` up to the first separator or comment from `search` on, and where it ends.
    #[inline]
    fn bare_cell(&self, start: usize, search: usize) -> (Range<usize>, usize) {
        let mut end = search;
        while end < self.bytes.len() && !self.is_separator(end) && !self.is_comment(end) {
            end += 1;
        }
        (self.trimmed(start..end), end)
    }

    /// Whether only padding lies between here and a separator, a comment or the end.
    fn ends_cell(&self, at: usize) -> bool {
        let (rest, _) = self.bare_cell(at, at);
        rest.is_empty()
    }

    /// Where the next cell starts, after so many of which the last ended at `end`.
    #[inline]
    fn next_cell(&self, end: usize, cells: usize) -> Option<usize> {
        let (_, at) = self.bare_cell(end, end);
        if at == self.bytes.len() || self.is_comment(at) {
            return None;
        }
        let length = if let Separator::Text(text) = self.separator { text.len() } else { 1 };
        let start = self.after_padding(at + length);
        let is_comment = match self.bytes[start..] {
            [b'#', b' ', ..] => self.bytes[start - 1] == b' ',
            // `ann read #old` has a comment, and `ann #news #sales` has none.
            [b'#', ..] => self.separator == Separator::Blanks && cells >= 2 && !self.bytes[..start].contains(&b'#'),
            _ => false,
        };
        (!is_comment).then_some(start)
    }

    fn after_quotes(&self, start: usize) -> Option<usize> {
        let quote = self.bytes[start];
        let mut at = start + 1;
        loop {
            at += self.bytes[at..].iter().position(|&byte| byte == quote)? + 1;
            if self.bytes.get(at) != Some(&quote) {
                return Some(at);
            }
            at += 1;
        }
    }

    /// The end of the brackets that open at `start`, or `start` if they do not close.
    fn after_brackets(&self, start: usize) -> usize {
        let opening = self.bytes[start];
        let closing = match opening {
            b'[' => b']',
            b'{' => b'}',
            _ => b')',
        };
        let next = (start + 1..self.bytes.len()).find(|&at| [opening, closing].contains(&self.bytes[at]));
        next.filter(|&at| self.bytes[at] == closing).map_or(start, |at| at + 1)
    }
}
