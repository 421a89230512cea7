//! Splits a spreadsheet's export into rows and cells, and changes no letter of them.
//!
//! The `csv` crate takes a quote after `, ` for data, and lets an open quote swallow the rest of the file in silence.
//! The reader of rights files makes punctuation plain and cuts off comments. Either would alter people's names.

/// The cells are without the spaces around them, and some cell is not empty.
pub(super) struct SheetRow {
    pub line: usize,
    pub cells: Vec<String>,
}

impl SheetRow {
    /// A cell past the row's end is empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The rows of a text whose lines end in `\n`. An error has the line of a quote that is not closed at its cell's end.
pub(super) fn rows(text: &str, separator: char) -> impl Iterator<Item = Result<SheetRow, usize>> {
    let mut rest = text;
    let mut next_line = 1;
    let next_row = move || {
        if rest.is_empty() {
            return None;
        }
        let mut row = SheetRow { line: next_line, cells: Vec::new() };
        loop {
            let Some((cell, after)) = first_cell(rest, separator) else {
                rest = "";
                return Some(Err(next_line));
            };
            next_line += cell.matches('\n').count();
            row.cells.push(cell.trim_matches(is_blank).into());
            rest = after.get(1..).unwrap_or_default();
            if !after.starts_with(separator) {
                next_line += 1;
                break;
            }
        }
        while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Some(Ok(row))
    };
    std::iter::from_fn(next_row).filter(|row| !row.as_ref().is_ok_and(|row| row.cells.is_empty()))
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{1A}' | '\u{200B}' | '\u{FEFF}' | '\0')
}

/// The first cell, and the text from the separator or line break that ends it.
fn first_cell(text: &str, separator: char) -> Option<(String, &str)> {
    let is_padding = |c: char| is_blank(c) && c != separator && c != '\n';
    let end_of = |text: &str| text.find([separator, '\n']).unwrap_or(text.len());
    let Some(mut inside) = text.trim_start_matches(is_padding).strip_prefix('"') else {
        return Some((text[..end_of(text)].into(), &text[end_of(text)..]));
    };
    let mut cell = String::new();
    loop {
        let (part, after) = inside.split_once('"')?;
        cell.push_str(part);
        let Some(more) = after.strip_prefix('"') else {
            let after = after.trim_start_matches(is_padding);
            return (end_of(after) == 0).then_some((cell, after));
        };
        cell.push('"');
        inside = more;
    }
}
