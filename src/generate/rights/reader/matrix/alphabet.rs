//! The values that a matrix uses as marks: the known ones, and any that several columns have over and over.

use std::collections::{HashMap, HashSet};

use crate::generate::rights::reader::cells::RightsRow;
use crate::generate::rights::reader::marks::{canonical, is_mark};
use crate::generate::rights::reader::profile::ColumnProfile;
use crate::generate::rights::reader::table::RightsTable;
use crate::generate::rights::reader::user_rows;

/// Levels such as `R`, `W` and `RW` are still marks. More values than this are names.
const MOST_MARKS: usize = 6;

pub(super) struct Alphabet {
    /// The marks that are not known ones, in their canonical form.
    own: HashSet<String>,
}

impl Alphabet {
    pub fn of(table: &RightsTable, profiles: &[ColumnProfile]) -> Self {
        let repeats =
            |column: &&ColumnProfile| column.has_blanks() || column.values.iter().any(|value| value.count > 1);
        let narrow = profiles.iter().filter(|column| column.filled().count() <= MOST_MARKS).filter(repeats);
        let mut columns_with: HashMap<String, usize> = HashMap::new();
        for column in narrow {
            for mark in column.filled().map(|value| canonical(&value.text)).collect::<HashSet<_>>() {
                *columns_with.entry(mark).or_default() += 1;
            }
        }
        let shared = columns_with.into_iter().filter(|(mark, columns)| *columns > 1 && !is_mark(mark));
        let mut own: HashSet<String> = shared.map(|(mark, _)| mark).collect();
        if own.len() > MOST_MARKS {
            own.clear();
        }
        own.extend(table.keys.granted.iter().map(|word| canonical(word)));
        Self { own }
    }

    pub fn has(&self, cell: &str) -> bool {
        is_mark(cell) || self.own.contains(&canonical(cell))
    }

    /// Whether a column holds marks. The first of several may instead number the rows, as 0, 1 and 2.
    pub fn fills(&self, table: &RightsTable, profiles: &[ColumnProfile], column: usize) -> bool {
        let numbers_rows = column == 0 && table.sample.len() > 1 && table.is_counter(0);
        !numbers_rows && profiles[column].is_mostly(|cell| self.has(cell))
    }

    /// Whether these columns hold marks, and not a few permissions that many users share. A row has no name twice.
    pub fn is_credible(&self, table: &RightsTable, marked: &[usize]) -> bool {
        let has_repeat = |row: &RightsRow| {
            let mut seen = HashSet::new();
            marked.iter().map(|&column| row.cell(column)).any(|cell| !cell.is_empty() && !seen.insert(cell))
        };
        let titles_all = table.header.as_ref().is_some_and(|header| {
            header.filled().count() + 1 >= table.width() && header.cells().count() >= table.width()
        });
        let is_small = table.header.is_none() && self.own.is_empty() && marked.len() == 2;
        let has_own_titles = self.own.len() <= 1 || user_rows::numbered_titles(table).is_none();
        titles_all && has_own_titles || is_small || table.sample.iter().any(has_repeat)
    }
}
