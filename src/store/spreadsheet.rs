//! Reads a result file, also after a spreadsheet or a notebook has saved it again.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;

use csv::StringRecord;

use super::rows::{Row, TEXT_COLUMNS};
use crate::format::Diagnostic;
use crate::format::text::{numbered_lines, plain_line};
use crate::race::reserved_names;
use crate::words::folded;

const DELIMITERS: [u8; 4] = *b",;\t|";
const MOST_LINES_ABOVE_HEADER: usize = 20;
/// How R, pandas and spreadsheets write "no value".
const NO_VALUE: [&str; 6] = ["na", "n/a", "#n/a", "nan", "null", "none"];

pub(super) struct Sheet<R> {
    pub rows: Vec<R>,
    /// Whether the header is exactly the one that we write, so that rows can be appended.
    pub is_ours: bool,
    /// The first column that we do not know, which rewriting the file would lose.
    pub foreign_column: Option<String>,
}

struct Header {
    line: usize,
    delimiter: u8,
    /// Our name for each column, or the file's where we have none.
    names: StringRecord,
}

fn records(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn find_header<R: Row>(text: &str) -> Result<Header, Diagnostic> {
    let ours = |name: &str| R::COLUMNS.iter().copied().find(|column| folded(column) == folded(name));
    for (line, content) in numbered_lines(text).take(MOST_LINES_ABOVE_HEADER) {
        for delimiter in DELIMITERS {
            let Some(Ok(cells)) = records(content, delimiter).into_records().next() else { continue };
            let names: StringRecord = cells.iter().map(|name| ours(name).unwrap_or(name.trim())).collect();
            if R::COLUMNS[..3].iter().filter(|column| names.iter().any(|name| name == **column)).count() >= 2 {
                return Ok(Header { line, delimiter, names });
            }
        }
    }
    let first = numbered_lines(text).next().map_or("", |(_, line)| line);
    Err(Diagnostic::new(1, first, format!("expected a header with the columns {}", R::COLUMNS.join(", "))))
}

pub(super) fn read<R: Row>(text: &str) -> Result<Sheet<R>, Diagnostic> {
    let header = find_header::<R>(text)?;
    let is_ours = text.strip_prefix(&R::COLUMNS.join(",")).is_some_and(|rest| rest.starts_with('\n'));
    let text: Cow<str> =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
    let body = text.splitn(header.line + 1, '\n').nth(header.line).unwrap_or("");
    let mut numbers = Numbers { comma_is_decimal: None, has_semicolons: header.delimiter == b';' };
    let (mut reader, mut record, mut cleaned, mut rows) =
        (records(body, header.delimiter), StringRecord::new(), StringRecord::new(), Vec::new());
    let named = (0..header.names.len()).rfind(|&at| !header.names[at].is_empty()).map_or(0, |last| last + 1);
    while reader.read_record(&mut record).map_err(|error| Diagnostic::new(header.line, "", error.to_string()))? {
        let at_line = |cause: String| {
            // The reader's position is before any blank lines that it skipped.
            let start = record.position().and_then(|at| usize::try_from(at.byte()).ok()).unwrap_or(0);
            let rest = body[start..].trim_start_matches('\n');
            let line = header.line + 1 + body[..body.len() - rest.len()].matches('\n').count();
            Diagnostic::new(line, rest.lines().next().unwrap_or(""), cause)
        };
        if record.iter().all(|cell| cell.trim().is_empty())
            || record[0].starts_with('#') && !record[0].starts_with("#N")
        {
            continue;
        }
        if record.len() < named || record.iter().skip(header.names.len()).any(|cell| !cell.trim().is_empty()) {
            return Err(at_line(format!(
                "the row has {} cells, but the header has {named}: mend it or delete it",
                record.len()
            )));
        }
        cleaned.clear();
        for (name, cell) in header.names.iter().zip(record.iter().chain(std::iter::repeat(""))) {
            let ours = is_ours || R::COLUMNS.contains(&name);
            cleaned.push_field(&if ours { clean(name, cell, &mut numbers).map_err(&at_line)? } else { "".into() });
        }
        rows.push(
            cleaned
                .deserialize(Some(&header.names))
                .map_err(|error| at_line(explain(&error, &header.names, &cleaned)))?,
        );
    }
    // An unnamed column is a notebook's row numbers.
    let foreign_column =
        header.names.iter().find(|name| !name.is_empty() && !R::COLUMNS.contains(name)).map(Into::into);
    Ok(Sheet { rows, is_ours, foreign_column })
}

fn explain(error: &csv::Error, names: &StringRecord, cells: &StringRecord) -> String {
    let csv::ErrorKind::Deserialize { err, .. } = error.kind() else { return error.to_string() };
    match err.field().and_then(|field| usize::try_from(field).ok()).and_then(|at| names.get(at).zip(cells.get(at))) {
        Some((name, cell)) => format!("`{cell}` cannot be read as {name}: {}", err.kind()),
        None => err.kind().to_string().replace("field", "column").replace("variant", "value"),
    }
}

/// Spreadsheets change the case of what is typed, which must not split one solver's rows in two.
fn built_in_spelling(solver: &str) -> Option<&'static str> {
    static BY_FOLDED_NAME: LazyLock<HashMap<String, String>> =
        LazyLock::new(|| reserved_names().map(|name| (folded(&name), name)).collect());
    BY_FOLDED_NAME.get(&folded(&plain_line(solver))).map(String::as_str)
}

fn clean<'a>(column: &str, cell: &'a str, numbers: &mut Numbers) -> Result<Cow<'a, str>, String> {
    let cell = cell.trim();
    if column == "solver" {
        Ok(built_in_spelling(cell).unwrap_or(cell).into())
    } else if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        Ok(cell.into())
    } else if NO_VALUE.iter().any(|none| none.eq_ignore_ascii_case(cell)) {
        Ok("".into())
    } else if matches!(column, "status" | "note") {
        Ok(plain_line(cell).to_lowercase().into())
    } else if TEXT_COLUMNS.contains(&column) {
        Ok(cell.into())
    } else {
        numbers.clean(column, cell).map(Into::into)
    }
}

/// A file has one decimal mark, and is held to the first that it shows.
struct Numbers {
    comma_is_decimal: Option<bool>,
    has_semicolons: bool,
}

impl Numbers {
    fn clean(&mut self, column: &str, cell: &str) -> Result<String, String> {
        let number: String = plain_line(cell).chars().filter(|c| !matches!(c, ' ' | '\'')).collect();
        let unclear = || format!("`{cell}` in column {column} is ambiguous: save numbers without thousands separators");
        let is_fractional = column.ends_with("_seconds") || column.ends_with("_mb") || column == "sat_share";
        let Some((whole, fraction)) = number.split_once(['.', ',']) else { return Self::checked(column, number) };
        let is_comma = number.contains(',');
        let could_be_thousands = fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        if fraction.contains(['.', ',']) || could_be_thousands && !is_fractional {
            return Err(unclear());
        }
        if !is_fractional {
            // Notebooks turn a whole column into floats when it has an empty cell.
            return Ok(if fraction.bytes().all(|digit| digit == b'0') { whole.into() } else { number });
        }
        if is_comma && could_be_thousands && !self.has_semicolons && self.comma_is_decimal.is_none() {
            return Err(unclear());
        }
        if *self.comma_is_decimal.get_or_insert(is_comma) != is_comma {
            return Err(format!(
                "`{cell}` in column {column} has another decimal mark than the cells before it: use one"
            ));
        }
        Self::checked(column, number.replace(',', "."))
    }

    fn checked(column: &str, number: String) -> Result<String, String> {
        if number.parse().is_ok_and(|value: f64| (0.0..1e20).contains(&value)) {
            Ok(number)
        } else {
            Err(format!("`{number}` in column {column} is not a number from 0"))
        }
    }
}
