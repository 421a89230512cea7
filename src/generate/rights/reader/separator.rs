//! Finds what separates a user from the rest of a row, where lists and names have separators of their own.

use std::collections::HashSet;

use super::cells::{LIST_PUNCTUATION, RightsRow, Separator, TAB};
use super::is_nearly_all;
use super::rows::{Rows, data_lines};

const LINES_TRIED: usize = 200;
const BYTES_TRIED: usize = 1 << 18;
const LEAST_LINES_TRIED: usize = 4;

const COLON_AND_SPACE: Separator = Separator::Text(": ");
/// Between aligned columns whose names have single spaces.
const GAP: Separator = Separator::Text("  ");
/// Those that are rarest within names come first.
const CANDIDATES: [Separator; 9] = [
    TAB,
    Separator::Text(";"),
    Separator::Text("|"),
    Separator::Text(","),
    COLON_AND_SPACE,
    GAP,
    Separator::Blanks,
    Separator::Text(":"),
    Separator::Text("="),
];

/// It looks at the top of the text, from a line on.
pub(super) fn find(text: &str, first_line: usize) -> Separator {
    let mut top = String::new();
    for (count, (_, line)) in
        data_lines(text).skip_while(|(number, _)| *number < first_line).take(LINES_TRIED).enumerate()
    {
        if count >= LEAST_LINES_TRIED && top.len() > BYTES_TRIED {
            break;
        }
        top.extend([&line, "\n"]);
    }
    let mut trials = Vec::from(CANDIDATES.map(|separator| Trial::new(&top, separator)));
    trials.retain(|trial| !trial.split.is_empty() && (trial.separator != GAP || trial.is_table()));
    let most_splitting = || trials.iter().rev().max_by_key(|trial| trial.split.len());
    let Some(mut best) = trials.iter().find(|trial| trial.split.len() > trial.unsplit).or_else(most_splitting) else {
        return Separator::Blanks;
    };
    for rival in &trials {
        if rival.separator != best.separator && rival.beats(best) {
            best = rival;
        }
    }
    best.separator
}

/// The top of a file under one separator.
struct Trial {
    separator: Separator,
    /// The rows that have several cells.
    split: Vec<RightsRow>,
    unsplit: usize,
}

impl Trial {
    fn new(top: &str, separator: Separator) -> Self {
        let mut trial = Self { separator, split: Vec::new(), unsplit: 0 };
        let mut rows = Rows::new(top, separator, 1);
        // Tabs also indent lines, and trail them.
        let is_split = |row: &RightsRow| match separator {
            Separator::Text(";" | "|" | ",") => row.cells().count() > 1,
            _ => row.filled().count() > 1,
        };
        while let Some(row) = rows.advance().transpose() {
            match row {
                Ok(row) if is_split(row) => trial.split.push(row.clone()),
                _ => trial.unsplit += 1,
            }
        }
        trial
    }

    fn is_even(&self) -> bool {
        self.split.iter().all(|row| row.cells().count() == self.split[0].cells().count())
    }

    fn is_table(&self) -> bool {
        self.unsplit == 0 && self.is_even()
    }

    /// Whether this is the true separator, and the other one only stands within its cells.
    fn beats(&self, other: &Self) -> bool {
        if self.split.len() < other.split.len() {
            return false;
        }
        let splits_more = self.split.len() > other.split.len();
        match self.separator {
            Separator::Text(";" | "|" | "," | "\t") if splits_more && self.is_even() => true,
            // Some lines have a tab where others have spaces.
            Separator::Blanks if other.separator == TAB && self.splits_as(other) => {
                self.split.iter().filter(|row| row.line >= other.split[0].line).count() > other.split.len()
            }
            Separator::Text("=") => false,
            _ => self.frees_a_first_item(other),
        }
    }

    fn splits_as(&self, other: &Self) -> bool {
        let is_alike =
            |a: &RightsRow, b: &RightsRow| a.line == b.line && a.cells().take(a.width()).eq(b.cells().take(b.width()));
        other.split.iter().all(|row| self.split.iter().any(|own| is_alike(own, row)))
    }

    /// Whether the other's first cells are a user and the start of a list, as `ann: create` is in `ann: create, pay`.
    fn frees_a_first_item(&self, other: &Self) -> bool {
        let mut cut = Vec::new();
        for row in other.split.iter().filter(|row| row.text().trim_start().starts_with(row.cell(0))) {
            let mut parts = RightsRow::default();
            // A list's opening quote is a sign as good as its opening bracket.
            if parts.split(&row.cell(0).replace('"', "["), self.separator).is_ok() && parts.filled().count() > 1 {
                cut.push(parts);
            }
        }
        if 2 * cut.len() <= other.split.len() {
            return false;
        }
        let items = || cut.iter().map(|parts| parts.cell(parts.width() - 1));
        if items().any(|item| item.starts_with(['[', '{', '(']) && !item.ends_with([']', '}', ')'])) {
            return true;
        }
        // Lists have a row for each user, whereas `Smith, Ann` and `User 7` share their starts with others.
        let users: HashSet<&str> = cut.iter().map(|parts| parts.cell(0)).collect();
        let rows: HashSet<&str> = cut.iter().map(RightsRow::text).collect();
        if !is_nearly_all(users.len(), rows.len()) || 2 * users.len() <= cut.len() && self.separator != COLON_AND_SPACE
        {
            return false;
        }
        let is_punctuation = matches!(self.separator, Separator::Text(text) if text.starts_with(LIST_PUNCTUATION));
        let is_tight = is_punctuation && !cut.iter().any(|parts| parts.text().contains(", "));
        let later: HashSet<&str> = other.split.iter().flat_map(|row| row.cells().skip(1)).collect();
        let is_list_elsewhere = other.unsplit > 0 && self.unsplit == 0 && self.separator != Separator::Blanks;
        self.separator == COLON_AND_SPACE || is_tight || is_list_elsewhere || items().any(|item| later.contains(item))
    }
}
