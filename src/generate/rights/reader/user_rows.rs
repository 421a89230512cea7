//! The layout of RMPlib: a row for each user, with a cell for each of that user's permissions.

use std::collections::HashSet;

use super::cells::RightsRow;
use super::table::RightsTable;
use super::wording::quoted;
use super::{Found, check_user, is_nearly_all, lists};
use crate::format::Diagnostic;
use crate::generate::rights::collector::Collector;
use crate::generate::rights::titles::{is_permission_title, is_user_title, permission_column, user_column};
use crate::words::folded;

/// Rows that are equally long, and longer than this, are no pairs with further columns.
const MOST_ATTRIBUTES: usize = 5;

/// Where the rows have their names.
struct NamePlaces {
    /// The column of the name that a row is about.
    lead: usize,
    /// The columns of the other names. They may reach past the sample's last.
    from: usize,
    to: usize,
    /// Whether each row is a permission and then its users.
    is_transposed: bool,
}

impl NamePlaces {
    fn of(table: &RightsTable) -> Self {
        let titled = || table.header.iter().flat_map(RightsRow::filled);
        let first = table.sample.iter().filter_map(|row| row.filled().next()).map(|(at, _)| at).min().unwrap_or(0);
        let stated_permission = table.keys.permission.first().and_then(|word| table.find_column(word));
        let stated_user = table.keys.user.as_ref().and_then(|word| table.find_column(word));
        let has_users_last = is_permission_title(table.title(first)) && is_user_title(table.title(first + 1));
        if stated_permission == Some(first) || has_users_last && stated_user != Some(first) {
            return Self { lead: first, from: first + 1, to: usize::MAX, is_transposed: true };
        }
        let lead = stated_user.or_else(|| user_column(titled())).unwrap_or(first);
        let (from, to) = numbered_titles(table).unwrap_or_else(|| {
            let last_title = titled().last().map(|(at, _)| at).filter(|&last| last + 1 < table.width());
            let from = stated_permission.or(last_title).or_else(|| permission_column(titled()));
            (from.filter(|&from| from > lead).unwrap_or(lead + 1), usize::MAX)
        });
        let places = Self { lead, from, to, is_transposed: false };
        let counts_the_rest =
            |row: &RightsRow| row.cell(from).parse() == Ok(places.names(row).count().saturating_sub(1));
        let has_counts =
            stated_permission.is_none() && table.sample.len() > 2 && table.sample.iter().all(counts_the_rest);
        Self { from: from + usize::from(has_counts), ..places }
    }

    fn names<'a>(&self, row: &'a RightsRow) -> impl Iterator<Item = (usize, &'a str)> {
        row.filled().filter(|(column, _)| (self.from..self.to).contains(column) && *column != self.lead)
    }

    /// Whether some name stands in the first of its columns in one row, and in a later one in another. Names that
    /// differ only in a number count as one, since a sorted row always has `p0` first.
    fn share_names(&self, table: &RightsTable) -> bool {
        fn stem(name: &str) -> &str {
            Some(name.trim_end_matches(char::is_numeric))
                .filter(|stem| stem.ends_with(char::is_alphabetic))
                .unwrap_or(name)
        }
        let first: HashSet<&str> = table.values(self.from).map(stem).collect();
        let mut later = table.sample.iter().flat_map(|row| self.names(row)).filter(|(column, _)| *column > self.from);
        later.any(|(_, name)| first.contains(stem(name)))
    }
}

/// The run of columns with titles such as `Right 1`, `Right 2` and `Right 3`.
pub(super) fn numbered_titles(table: &RightsTable) -> Option<(usize, usize)> {
    let stem = |column: usize| {
        Some(folded(table.title(column)).trim_end_matches(char::is_numeric).to_owned())
            .filter(|_| !table.title(column).is_empty())
    };
    let titles = table.header.as_ref()?.width();
    let from = (1..titles).find(|&column| stem(column).is_some() && stem(column) == stem(column + 1))?;
    Some((from, (from..titles).find(|&column| stem(column) != stem(from)).unwrap_or(usize::MAX)))
}

/// It warns if the signs are weak.
pub(super) fn fits(table: &mut RightsTable) -> bool {
    let places = NamePlaces::of(table);
    let counts: Vec<usize> = table.sample.iter().map(|row| places.names(row).count()).collect();
    let Some(longer) = counts.iter().position(|&count| count > 1) else { return false };
    let names_one_column = table.keys.permission.len() == 1 && !places.is_transposed;
    let is_wider_than_header = table.header.as_ref().is_none_or(|header| header.width() < table.width());
    if !table.is_unique(places.lead) || !table.keys.granted.is_empty() || names_one_column && table.header.is_none() {
        return false;
    }
    if numbered_titles(table).is_some() && !names_one_column {
        return true;
    }
    let shares_names = places.share_names(table);
    if !is_wider_than_header {
        let fits = shares_names && !names_one_column && !is_permission_title(table.title(places.from));
        table.warnings.extend(fits.then(|| doubt(&table.sample[longer])));
        return fits;
    }
    let is_ragged = counts.iter().any(|&count| count != counts[0]);
    let is_rare = 10 * counts.iter().filter(|&&count| count > 1).count() < counts.len();
    let has_repeats = |row: &&RightsRow| {
        places.names(row).map(|(_, name)| name).collect::<HashSet<_>>().len() < places.names(row).count()
    };
    // Marks recur within a row, and permissions do not.
    if !(is_ragged || shares_names || counts[0] > MOST_ATTRIBUTES)
        || 4 * table.sample.iter().filter(has_repeats).count() > counts.len()
    {
        return false;
    }
    // A gap, or a last cell that is always the same, suggests a column with a meaning of its own.
    let has_gap = |row: &RightsRow| places.from + places.names(row).count() < row.width();
    let last_cells: HashSet<_> =
        table.sample.iter().map(|row| places.names(row).last().map(|(_, name)| name)).collect();
    if is_rare || !shares_names || table.sample.iter().any(has_gap) || last_cells.len() == 1 {
        table.warnings.push(doubt(&table.sample[longer]));
    }
    true
}

fn doubt(row: &RightsRow) -> String {
    format!(
        "line {}, {}, is read as a user and several permissions. Say `layout: rows` if it is. If not, put quotes \
         around a name that holds the separator, or choose the columns with `user` and `permission`",
        row.line,
        quoted(row.text())
    )
}

pub(super) fn read(table: &mut RightsTable) -> Result<Found, Diagnostic> {
    let (_, stated) = table.stated_columns()?;
    if !table.keys.granted.is_empty() {
        return Err(table.refusal("`granted` does not go with `layout: rows`, which has no marks"));
    }
    let mut places = NamePlaces::of(table);
    // One column that is stated is where the permissions start.
    let only = Some(&stated).filter(|stated| stated.len() > 1);
    if only.is_some() {
        (places.from, places.to) = (0, usize::MAX);
    }
    let is_read = |column: usize| only.is_none_or(|stated| stated.contains(&column));

    let mut collector = Collector::default();
    let mut rows = 0;
    table.each_row(|row| {
        let lead = collector.user(check_user(row.cell(places.lead))?);
        for (_, name) in places.names(row).filter(|(column, _)| is_read(*column)) {
            let pair = (lead, collector.permission(name));
            collector.pairs.push(pair);
        }
        rows += 1;
        Ok(())
    })?;
    if table.keys.layout.is_none() && table.warnings.is_empty() && !is_nearly_all(collector.users.len(), rows) {
        table.warnings.push(doubt(&table.sample[0]));
    }
    table.warnings.extend(lists::split(&mut collector, table.keys.layout).warning);

    let is_spare =
        |&column: &usize| column != places.lead && !((places.from..places.to).contains(&column) && is_read(column));
    let spare: Vec<usize> =
        (0..table.width()).filter(is_spare).filter(|&at| table.values(at).any(|cell| !cell.is_empty())).collect();
    table.leave_out(&spare);
    let (mut user, mut permission, mut source) = (places.lead, places.from, "a row for each user");
    if places.is_transposed {
        collector.transpose();
        (user, permission, source) = (permission, user, "a row for each permission");
    }
    Ok(Found { collector, source: source.into(), user_column: Some(user), permission_columns: vec![permission] })
}
