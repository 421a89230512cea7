//! Counts the values of columns that have few, which is how marks are told from names.

use super::cells::RightsRow;
use super::marks::{MarkMeaning, Marks, canonical, is_mark, meaning};
use super::table::RightsTable;
use crate::format::Diagnostic;

/// No set of marks is larger, even in several spellings.
const MOST_VALUES: usize = 12;

#[derive(Clone)]
pub(super) struct ValueKind {
    pub text: Box<str>,
    pub count: usize,
    pub first_line: usize,
}

#[derive(Clone, Default)]
pub(super) struct ColumnProfile {
    /// The first values that it has, the empty one included.
    pub values: Vec<ValueKind>,
    /// The number of cells with any other value.
    pub uncounted: usize,
}

impl ColumnProfile {
    pub fn of(rows: &[RightsRow], column: usize) -> Self {
        let mut profile = Self::default();
        for row in rows {
            profile.add(row.cell(column), row.line);
        }
        profile
    }

    /// The first so many columns, over the whole table.
    pub fn all_of(table: &RightsTable, width: usize) -> Result<Vec<Self>, Diagnostic> {
        let mut columns = vec![Self::default(); width];
        table.each_row(|row| {
            for (at, column) in columns.iter_mut().enumerate() {
                column.add(row.cell(at), row.line);
            }
            Ok(())
        })?;
        Ok(columns)
    }

    #[inline]
    fn add(&mut self, cell: &str, line: usize) {
        if let Some(value) = self.values.iter_mut().find(|value| is_same(&value.text, cell)) {
            value.count += 1;
        } else if self.values.len() < MOST_VALUES {
            self.values.push(ValueKind { text: cell.into(), count: 1, first_line: line });
        } else {
            self.uncounted += 1;
        }
    }

    /// Its values, apart from those that say nothing.
    pub fn filled(&self) -> impl Iterator<Item = &ValueKind> + Clone {
        self.values.iter().filter(|value| meaning(&value.text) != MarkMeaning::Blank)
    }

    pub fn is_empty(&self) -> bool {
        self.uncounted == 0 && self.values.iter().all(|value| value.text.is_empty())
    }

    pub fn has_blanks(&self) -> bool {
        self.filled().count() < self.values.len()
    }

    /// Whether most of its filled cells have values that pass a test.
    pub fn is_mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let cells = self.uncounted + self.filled().map(|value| value.count).sum::<usize>();
        2 * self.filled().filter(|value| test(&value.text)).map(|value| value.count).sum::<usize>() > cells
    }

    pub fn is_mostly_marks(&self) -> bool {
        self.is_mostly(is_mark)
    }

    /// Whether it has two words, of which one is a known mark or is shaped like the other's negation.
    pub fn is_yes_or_no(&self) -> bool {
        let words = crate::model::distinct(self.filled().map(|value| canonical(&value.text)));
        words.len() == 2 && Marks::among(self.values.iter()).is_ok()
    }

    /// Whether it has known marks and nothing else.
    pub fn holds_marks(&self) -> bool {
        self.is_mostly_marks() && self.filled().all(|value| is_mark(&value.text))
    }
}

/// Marks are too short to repay the call that `==` makes, and a matrix has tens of millions.
#[inline]
pub(super) fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.bytes().zip(b.bytes()).all(|(a, b)| a == b)
}
