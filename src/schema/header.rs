//! A table as one folder has it: the declared columns, and among them those that the folder's experiment adds.

use anyhow::Result;
use serde::Serialize;

use super::{Column, ColumnType, Declared, FILES, FieldValue, PerStatistic, TableShape};
use crate::tabular::{Text, to_csv};
use crate::words::folded;

/// The columns up to this format version were there before any parameter, so no parameter can have their names.
const LAST_RESERVED_VERSION: u64 = 2;
/// Goes before the name of a later column, in a folder that has added a column of that name.
const GIVING_WAY: &str = "wsp_";
/// Stands for any column of a statistic.
const STATISTIC: Column = Column {
    name: "",
    holds: ColumnType::Number,
    may_be_empty: true,
    default: Some("None"),
    since: 3,
    is_key: false,
    meaning: "",
};

/// The names that an experiment adds to the declared ones, each list in alphabetical order.
#[derive(Clone, Debug, Default)]
pub(crate) struct AddedColumns {
    pub parameters: Vec<Text>,
    pub statistics: Vec<Text>,
}

impl AddedColumns {
    pub fn of_statistics(&self, per_statistic: PerStatistic) -> Vec<String> {
        self.statistics.iter().flat_map(|name| per_statistic.columns(name)).collect()
    }
}

/// One column of a folder's table.
#[derive(Serialize)]
pub(crate) struct Heading {
    pub name: String,
    /// A parameter has none.
    pub column: Option<&'static Column>,
}

impl Heading {
    pub fn is_of_statistic(&self) -> bool {
        self.column.is_some_and(|column| column.name.is_empty())
    }
}

/// Tables are read whatever the case and punctuation of their headers, so names must differ in more than those.
fn is_same_name(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

/// The column that keeps a parameter or a statistic from having this name, if there is one.
pub(crate) fn reserved_column(name: &str) -> Option<&'static str> {
    let mut columns = FILES.iter().flat_map(|(_, table)| table.columns);
    columns.find(|column| column.since <= LAST_RESERVED_VERSION && is_same_name(column.name, name)).map(|it| it.name)
}

/// Cuts a table's columns where the added ones go. Parameters follow `n`, or come last in a table without it.
/// Statistics come last, but before `recipe`.
fn in_three_parts<'a, T>(items: &'a [T], columns: &[Column]) -> [&'a [T]; 3] {
    let position = |name| columns.iter().position(|column| column.name == name);
    let parameters = position("n").map_or(columns.len(), |n| n + 1);
    let statistics = position("recipe").unwrap_or(columns.len());
    [&items[..parameters], &items[parameters..statistics], &items[statistics..]]
}

pub(crate) fn header(table: TableShape, added: &AddedColumns) -> Vec<Heading> {
    let statistics = added.of_statistics(table.per_statistic);
    let is_taken = |name: &str| {
        added
            .parameters
            .iter()
            .map(|it| &**it)
            .chain(statistics.iter().map(String::as_str))
            .any(|it| is_same_name(it, name))
    };
    let declared = |column: &'static Column| {
        let mut name = column.name.to_owned();
        while is_taken(&name) {
            name.insert_str(0, GIVING_WAY);
        }
        Heading { name, column: Some(column) }
    };
    let [first, middle, last] = in_three_parts(table.columns, table.columns).map(|part| part.iter().map(declared));
    let of_parameters = added.parameters.iter().map(|name| Heading { name: name.to_string(), column: None });
    let of_statistics = statistics.iter().map(|name| Heading { name: name.clone(), column: Some(&STATISTIC) });
    first.chain(of_parameters).chain(middle).chain(of_statistics).chain(last).collect()
}

/// Rows as CSV, under their header.
pub(crate) fn to_table<'a, R: Declared>(
    added: &AddedColumns,
    rows: impl IntoIterator<Item = &'a R>,
) -> Result<Vec<u8>> {
    let headings = header(R::SHAPE, added);
    written(&headings.iter().map(|heading| heading.name.as_str()).collect::<Vec<_>>(), added, rows)
}

/// One row as a line of CSV.
pub(crate) fn to_line<R: Declared>(added: &AddedColumns, row: &R) -> Result<Vec<u8>> {
    written(&[], added, [row])
}

fn written<'a, R: Declared>(
    header: &[&str],
    added: &AddedColumns,
    rows: impl IntoIterator<Item = &'a R>,
) -> Result<Vec<u8>> {
    let [first, middle, last] = in_three_parts(R::VALUES, R::COLUMNS);
    let statistics = added.of_statistics(R::PER_STATISTIC);
    let fields = |row: &'a R| {
        let values = |columns: &[fn(&R) -> FieldValue<'_>]| columns.iter().map(|of| of(row)).collect::<Vec<_>>();
        // A whole number has no decimal point.
        let of_statistics: Vec<_> =
            statistics.iter().map(|name| row.statistic(name).map(|value| value.to_string())).collect();
        (values(first), row.parameters(), values(middle), of_statistics, values(last))
    };
    to_csv(header, rows.into_iter().map(fields))
}
