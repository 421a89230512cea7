//! A table as one folder has it: the declared columns, and among them that folder's parameters.

use anyhow::Result;
use serde::Serialize;

use super::{Column, Declared, FILES, FieldValue};
use crate::tabular::{Text, to_csv};
use crate::words::folded;

/// The columns up to this format version were there before any parameter, so no parameter can have their names.
const LAST_RESERVED_VERSION: u64 = 2;
/// Goes before the name of a later column, in a folder that has a parameter of that name.
const GIVING_WAY: &str = "wsp_";

/// One column of a folder's table.
#[derive(Serialize)]
pub(crate) struct Heading {
    pub name: String,
    /// A parameter has none.
    pub column: Option<&'static Column>,
}

/// Tables are read whatever the case and punctuation of their headers, so names must differ in more than those.
fn is_same_name(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

/// The column that keeps a parameter from having this name, if there is one.
pub(crate) fn reserved_column(name: &str) -> Option<&'static str> {
    let mut columns = FILES.iter().flat_map(|(_, columns)| *columns);
    columns.find(|column| column.since <= LAST_RESERVED_VERSION && is_same_name(column.name, name)).map(|it| it.name)
}

/// The parameters follow `n`, or come last in a table without it.
fn place_of_parameters(columns: &[Column]) -> usize {
    columns.iter().position(|column| column.name == "n").map_or(columns.len(), |n| n + 1)
}

pub(crate) fn header(columns: &'static [Column], parameters: &[Text]) -> Vec<Heading> {
    let declared = |column: &'static Column| {
        let mut name = column.name.to_owned();
        while parameters.iter().any(|parameter| is_same_name(parameter, &name)) {
            name.insert_str(0, GIVING_WAY);
        }
        Heading { name, column: Some(column) }
    };
    let (before, after) = columns.split_at(place_of_parameters(columns));
    let of_parameters = parameters.iter().map(|name| Heading { name: name.to_string(), column: None });
    before.iter().map(declared).chain(of_parameters).chain(after.iter().map(declared)).collect()
}

/// Rows as CSV, under their header if the names of the parameters are given.
pub(crate) fn to_table<'a, R: Declared>(
    parameters: Option<&[Text]>,
    rows: impl IntoIterator<Item = &'a R>,
) -> Result<Vec<u8>> {
    let headings = parameters.map(|names| header(R::COLUMNS, names)).unwrap_or_default();
    let (before, after) = R::VALUES.split_at(place_of_parameters(R::COLUMNS));
    let fields = |row: &'a R| {
        let values = |columns: &[fn(&R) -> FieldValue<'_>]| columns.iter().map(|of| of(row)).collect::<Vec<_>>();
        (values(before), row.parameters(), values(after))
    };
    to_csv(&headings.iter().map(|heading| heading.name.as_str()).collect::<Vec<_>>(), rows.into_iter().map(fields))
}
