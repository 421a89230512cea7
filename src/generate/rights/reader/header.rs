//! Tells a table's header, and the titles above it, from its data.
//!
//! Known titles and the family's keys are the surest signs. Without them, a header is a *stranger*: a row at the top
//! whose cells occur nowhere else. It is taken for the header if it also looks unlike the rows below.

mod looks;

use std::collections::HashSet;

use self::looks::{CELLS_JUDGED, UNLIKE, has_known_title, has_signs_of_header, looks_like_titles, unlikeness};
use super::cells::{RightsRow, Separator};
use super::rows::{Rows, row_on_line};
use super::wording::quoted;
use crate::generate::rights::keys::{Header, RightsKeys};
use crate::generate::rights::titles::{permission_column, user_column};

/// Sorting can put a header anywhere, but only this many rows are searched.
const ROWS_SEARCHED: usize = 200;
const MOST_STRANGERS: usize = 12;

pub(super) struct Top {
    pub header: Option<RightsRow>,
    /// The line from which on all else is data.
    pub first_line: usize,
    /// The warning, if this is a guess.
    pub doubt: Option<String>,
}

impl Top {
    fn below(header: &RightsRow) -> Self {
        Self { header: Some(header.clone()), first_line: header.line + 1, doubt: None }
    }
}

/// `rows` are the first ones of the text.
pub(super) fn find(text: &str, separator: Separator, rows: &[RightsRow], keys: &RightsKeys) -> Top {
    // A row of one cell is a title, or else a user without rights.
    let titles = rows.iter().position(|row| row.filled().count() > 1).unwrap_or(0);
    let rows = &rows[titles..];
    let first_line = if titles == 0 { 1 } else { rows[0].line };
    let mut top = Top { header: None, first_line, doubt: None };
    if rows.is_empty() || keys.header == Some(Header::Absent) {
        return top;
    }

    let comment = row_on_line(text, rows[0].line - 1, separator).filter(|row| row.width() == rows[0].width());
    if let Some(at) = titled_row(rows, keys) {
        top = around_titled(rows, at);
    } else if let Some(comment) = comment.filter(|row| names_columns(row, rows, keys)) {
        top = Top::below(&comment);
    } else if let Some(guessed) = guess(text, separator, rows) {
        top = Top { first_line: guessed.first_line.max(first_line), ..guessed };
    }
    top.doubt = top.doubt.or_else(|| second_header(top.header.as_ref()?, rows));
    if keys.header == Some(Header::Present) {
        top = if top.header.is_some() || top.first_line > rows[0].line {
            Top { doubt: None, ..top }
        } else {
            Top::below(&rows[0])
        };
    }
    top
}

/// A warning if the row below the header may be a header too, or give its columns' types.
fn second_header(header: &RightsRow, rows: &[RightsRow]) -> Option<String> {
    let (row, data) = rows[rows.iter().position(|row| row.line > header.line)?..].split_first()?;
    let is_odd = row.cell(0) == row.cell(1) || unlikeness(row, data) > UNLIKE;
    (is_odd && looks_like_titles(row) && !shares_a_name(row, rows)).then(|| {
        format!(
            "line {}, {}, is read as rights, though it is unlike the rows below. If it is no data, put `#` before it \
             or say `header: {}`. If it is, say `header: true`",
            row.line,
            quoted(row.text()),
            row.line
        )
    })
}

/// The row that has the titles that the keys name, or known titles for both users and permissions.
fn titled_row(rows: &[RightsRow], keys: &RightsKeys) -> Option<usize> {
    let is_titled = |at: &usize| names_columns(&rows[*at], rows, keys);
    let first = (0..rows.len().min(ROWS_SEARCHED)).find(is_titled)?;
    // A title such as `Rights of users` has a header's words too.
    let mut just_below = first + 1..rows.len().min(first + 4);
    Some(just_below.find(|at| is_titled(at) && rows[*at].text() != rows[first].text()).unwrap_or(first))
}

fn names_columns(row: &RightsRow, rows: &[RightsRow], keys: &RightsKeys) -> bool {
    let stated = keys.user.iter().chain(&keys.permission).filter(|word| word.parse::<usize>().is_err());
    let columns: Option<Vec<usize>> = if stated.clone().next().is_some() {
        stated.map(|word| row.column_titled(word)).collect()
    } else {
        let cells = || row.filled().take(CELLS_JUDGED);
        user_column(cells()).and_then(|user| Some(vec![user, permission_column(cells())?]))
    };
    // In a row of data, `ann user role` are permissions that others hold too.
    columns.is_some_and(|columns| {
        let recurs = |&column: &usize| others(row, rows).any(|other| other.cell(column) == row.cell(column));
        !columns.iter().any(recurs) && (columns[0] == 0 || !shares_a_name(row, rows) || has_usual_width(row, rows))
    })
}

fn has_usual_width(row: &RightsRow, rows: &[RightsRow]) -> bool {
    2 * rows.iter().filter(|other| other.cells().count() == row.cells().count()).count() > rows.len()
}

fn others<'a>(row: &'a RightsRow, rows: &'a [RightsRow]) -> impl Iterator<Item = &'a RightsRow> {
    rows.iter().filter(|other| other.text() != row.text())
}

/// What stands above a header is the export's title, unless the file was sorted with its header.
fn around_titled(rows: &[RightsRow], at: usize) -> Top {
    let header = &rows[at];
    let is_like_data =
        |row: &&RightsRow| row.width() == header.width() && row.filled().count() == header.filled().count();
    let mut above = rows[..at].iter().filter(is_like_data);
    let Some(first) = above.clone().next() else { return Top::below(header) };
    let (line, title) = (header.line, quoted(header.text()));
    if above.any(|row| shares_a_name(row, rows)) {
        let doubt = format!(
            "line {line}, {title}, is taken for a header among the rows. Say `header: true` if it is one, and \
             `header: false` if not"
        );
        return Top { first_line: first.line, doubt: Some(doubt), ..Top::below(header) };
    }
    let doubt = format!(
        "line {}, {}, is left out, since it stands above the header. Say `header: {line}` if that is right, and \
         move the header up if not",
        first.line,
        quoted(first.text())
    );
    Top { doubt: Some(doubt), ..Top::below(header) }
}

/// A row's names: its first cell, and the items of the others.
fn names(row: &RightsRow) -> impl Iterator<Item = (bool, &str)> {
    let items = row.filled().skip(1).flat_map(|(_, cell)| cell.split(|c| "|;,[]{}'\"\n".contains(c)));
    let first = row.filled().take(1).map(|(_, cell)| (true, cell));
    first.chain(items.map(|item| (false, item.trim()))).filter(|(_, name)| !name.is_empty())
}

fn shares_a_name(row: &RightsRow, rows: &[RightsRow]) -> bool {
    let own: HashSet<_> = names(row).collect();
    others(row, rows).flat_map(names).any(|name| own.contains(&name))
}

fn shares_a_name_in_file(row: &RightsRow, text: &str, separator: Separator) -> bool {
    let own: HashSet<_> = names(row).collect();
    let mut rows = Rows::new(text, separator, row.line + 1);
    while let Ok(Some(other)) = rows.advance() {
        if other.text() != row.text() && names(other).any(|name| own.contains(&name)) {
            return true;
        }
    }
    false
}

/// The top of a table whose first row lacks known titles, unless that row is plainly data.
fn guess(text: &str, separator: Separator, rows: &[RightsRow]) -> Option<Top> {
    let strangers = rows.iter().take(MOST_STRANGERS).take_while(|row| !shares_a_name(row, rows)).count();
    let names_repeat = rows.iter().take(4 * MOST_STRANGERS).any(|row| shares_a_name(row, rows));
    let ends_early = strangers < rows.len().min(MOST_STRANGERS);
    let (candidates, data) = rows.split_at(if ends_early { strangers.max(1) } else { 1 });
    if data.is_empty() {
        return None;
    }

    // The words of a title are cut apart like cells, but there are more of them than columns.
    let is_too_wide = separator == Separator::Blanks && data.iter().all(|row| row.width() == 2) && rows[0].width() > 2;
    if is_too_wide && strangers == 1 {
        let doubt = format!(
            "line {}, {}, is left out as a title. Say `header: true` if that is right, and `layout: rows` with \
             `header: false` if it is a user's row",
            rows[0].line,
            quoted(rows[0].text())
        );
        return Some(Top { header: None, first_line: rows[0].line + 1, doubt: Some(doubt) });
    }
    let widest = |row: &&RightsRow| row.filled().count();
    if let Some(row) = candidates.iter().filter(|row| has_signs_of_header(row, data, strangers > 0)).max_by_key(widest)
    {
        let is_sure = has_known_title(row) && unlikeness(row, data) >= UNLIKE;
        return Some(Top { doubt: (!is_sure).then(|| taken_for_header(row)), ..Top::below(row) });
    }
    let scored = candidates.iter().rev().map(|row| (unlikeness(row, data), row));
    let top = match scored.max_by_key(|(score, _)| *score) {
        Some((UNLIKE.., row)) => Top { doubt: Some(taken_for_header(row)), ..Top::below(row) },
        _ if names_repeat => Top { header: None, first_line: 1, doubt: Some(taken_for_data(&rows[0])) },
        _ => return None,
    };
    (strangers > 0 && !shares_a_name_in_file(&rows[0], text, separator)).then_some(top)
}

fn taken_for_header(row: &RightsRow) -> String {
    format!(
        "line {}, {}, is taken for a header, since it is unlike the rows below. Say `header: true` if it is one, \
         and `header: false` if not. The keys `user` and `permission` choose among its columns",
        row.line,
        quoted(row.text())
    )
}

fn taken_for_data(row: &RightsRow) -> String {
    format!(
        "line {}, {}, is read as rights, though its names occur nowhere else. Say `header: true` if it is a \
         header, and `header: false` if not",
        row.line,
        quoted(row.text())
    )
}
