//! How much a row looks like a header, beside the rows of data below it.

use std::collections::HashSet;

use crate::generate::rights::reader::cells::{LIST_PUNCTUATION, RightsRow};
use crate::generate::rights::reader::marks::is_mark;
use crate::generate::rights::reader::profile::ColumnProfile;
use crate::generate::rights::titles::{is_permission_title, is_user_title};

/// So many of a wide row's cells show what it is.
pub(super) const CELLS_JUDGED: usize = 40;
/// The [`unlikeness`] from which a stranger is taken for the header.
pub(super) const UNLIKE: usize = 2;

pub(super) fn has_signs_of_header(row: &RightsRow, data: &[RightsRow], is_stranger: bool) -> bool {
    let has_empty_corner = row.cell(0).is_empty() && data.iter().all(|other| !other.cell(0).is_empty());
    let has_title = if is_stranger {
        has_known_title(row)
    } else {
        // A matrix may have its permissions' names for marks.
        row.width() > 2 && is_user_title(row.cell(0)) && data.iter().all(|other| other.cell(0) != row.cell(0))
    };
    has_empty_corner || has_title && looks_like_titles(row) || heads_marks(row, data)
}

pub(super) fn has_known_title(row: &RightsRow) -> bool {
    row.filled().take(CELLS_JUDGED).any(|(_, cell)| is_user_title(cell) || is_permission_title(cell))
}

/// Whether two columns of marks have other cells in this row, as `Nr,1,2,3` has above ones and zeros.
fn heads_marks(row: &RightsRow, data: &[RightsRow]) -> bool {
    let heads = |&(column, cell): &(usize, &str)| {
        let below = ColumnProfile::of(data, column);
        !is_mark(cell)
            && (below.holds_marks() || below.is_yes_or_no() && below.filled().all(|value| *value.text != *cell))
    };
    row.filled().skip(1).take(CELLS_JUDGED).filter(heads).nth(1).is_some()
}

/// A number or a date is no title.
pub(super) fn looks_like_titles(row: &RightsRow) -> bool {
    row.filled().all(|(_, cell)| cell == "#" || cell.chars().any(char::is_alphabetic))
}

/// Two points for each cell whose shape is unlike its column's, and one for a cell that is only longer than the rest.
pub(super) fn unlikeness(row: &RightsRow, data: &[RightsRow]) -> usize {
    const SHAPES: [fn(&str) -> bool; 6] = [
        |cell| cell.chars().any(char::is_numeric),
        |cell| cell.starts_with(char::is_uppercase),
        |cell| cell.chars().any(char::is_lowercase),
        |cell| cell.contains(['@', '.', '\\', '/', ':', '[']),
        |cell| cell.chars().any(|c| c.is_ascii_alphanumeric()),
        is_mark,
    ];
    let points = |(column, cell): (usize, &str)| {
        let values: Vec<&str> = data.iter().map(|other| other.cell(column)).filter(|value| !value.is_empty()).collect();
        let is_rare = |shape: &fn(&str) -> bool| {
            10 * values.iter().filter(|value| shape(value) == shape(cell)).count() <= values.len()
        };
        let has_few_values = row.width() > 2 && values.len() > 2 && values.iter().collect::<HashSet<_>>().len() <= 2;
        match values.iter().flat_map(|value| value.split(LIST_PUNCTUATION)).map(|item| item.chars().count()).max() {
            Some(_) if SHAPES.iter().any(is_rare) => 2,
            Some(longest) => usize::from(cell.chars().count() > longest || has_few_values),
            None => 0,
        }
    };
    if looks_like_titles(row) { row.filled().take(CELLS_JUDGED).map(points).sum() } else { 0 }
}
