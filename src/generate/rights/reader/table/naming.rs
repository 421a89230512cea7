//! Columns as keys and messages name them: by their titles, or else by their numbers from 1.

use super::RightsTable;
use crate::format::Diagnostic;
use crate::generate::rights::reader::cells::RightsRow;
use crate::generate::rights::reader::rows::normalised;
use crate::generate::rights::reader::wording::{as_value, listed, quoted, shown};
use crate::words::folded;

impl RightsRow {
    /// The column with this title, however its case and punctuation were typed.
    pub fn column_titled(&self, word: &str) -> Option<usize> {
        let word = normalised(word);
        let letters = Some(folded(&word)).filter(|letters| !letters.is_empty());
        let exact = self.filled().find(|(_, title)| *title == word);
        exact.or_else(|| self.filled().find(|(_, title)| Some(folded(title)) == letters)).map(|(column, _)| column)
    }
}

impl RightsTable<'_> {
    /// The column that has this title, or else this number.
    pub fn find_column(&self, word: &str) -> Option<usize> {
        let numbered = || word.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < self.width());
        self.header.as_ref().and_then(|header| header.column_titled(word)).or_else(numbered)
    }

    /// The columns that a key names.
    pub fn columns_of(&self, key: &str, words: &[String]) -> Result<Vec<usize>, Diagnostic> {
        let unknown = |word: &str| {
            let titles = match &self.header {
                Some(header) => format!("The titles are {}", listed(header.filled().map(|(_, title)| shown(title)))),
                None => "No header was found".into(),
            };
            self.refusal(format!(
                "`{key}` names {}, which is no column. {titles}. Give a title or a number from 1 to {}, or the \
                 header's line as `header`",
                quoted(word),
                self.width()
            ))
        };
        words.iter().map(|word| self.find_column(word).ok_or_else(|| unknown(word))).collect()
    }

    /// The columns that `user` and `permission` name.
    pub fn stated_columns(&self) -> Result<(Option<usize>, Vec<usize>), Diagnostic> {
        let user = self.columns_of("user", self.keys.user.as_slice())?.pop();
        let permission = self.columns_of("permission", &self.keys.permission)?;
        if user.is_some_and(|user| permission.contains(&user)) {
            return Err(self.refusal("`user` and `permission` name the same column"));
        }
        Ok((user, permission))
    }

    /// A column's title, or else its number.
    pub fn name(&self, column: usize) -> String {
        match self.title(column) {
            "" => (column + 1).to_string(),
            title => shown(title),
        }
    }

    /// Such as "the columns User and Activity".
    pub fn names(&self, columns: &[usize]) -> String {
        let plural = if columns.len() == 1 { "" } else { "s" };
        format!("the column{plural} {}", listed(columns.iter().map(|&column| self.name(column))))
    }

    /// The value with which a key names these columns.
    pub fn key_for(&self, columns: &[usize]) -> String {
        let value = |&column: &usize| match self.title(column) {
            title if self.find_column(title) == Some(column) => as_value(title),
            _ => (column + 1).to_string(),
        };
        match columns {
            [only] => value(only),
            [first, .., last] if columns.len() > 6 => format!("[{}, …, {}]", value(first), value(last)),
            _ => format!("[{}]", columns.iter().map(value).collect::<Vec<_>>().join(", ")),
        }
    }
}
