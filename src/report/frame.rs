//! Runs as a polars frame, typed by the declared columns, and the groups that polars finds in it.

use anyhow::Result;
use polars::prelude::{
    BooleanChunked, Column, DataFrame, Float64Chunked, GroupsIndicator, IdxCa, IdxSize, IntoColumn, NewChunkedArray,
    StringChunked, UInt64Chunked,
};

use polars_ops::frame::{DataFrameJoinOps, JoinArgs, JoinType};

use crate::schema::{ColumnType, Declared, FieldValue, RunRow};

/// The declared columns that pass a test, and then the parameters.
pub(super) fn of_runs(rows: &[&RunRow], is_wanted: impl Fn(&crate::schema::Column) -> bool) -> Result<DataFrame> {
    let declared = RunRow::COLUMNS.iter().zip(RunRow::VALUES).filter(|(column, _)| is_wanted(column));
    let mut columns: Vec<Column> =
        declared.map(|(column, of)| typed(column.name, column.holds, rows.iter().map(|row| of(row)))).collect();
    for (name, _) in rows.iter().take(1).flat_map(|row| row.parameters.iter()) {
        // No declared column has a space in its name.
        columns.push(numbers(&format!("parameter {name}"), rows, |row| row.parameters.get(name)));
    }
    Ok(DataFrame::new(rows.len(), columns)?)
}

fn typed<'a>(name: &str, holds: ColumnType, values: impl Iterator<Item = FieldValue<'a>>) -> Column {
    macro_rules! column_of {
        ($array:ty, $variant:path) => {{
            let held = values.map(|value| if let $variant(held) = value { Some(held) } else { None });
            <$array>::from_iter_options(name.into(), held).into_column()
        }};
    }
    match holds {
        ColumnType::Text | ColumnType::Word(_) => column_of!(StringChunked, FieldValue::Text),
        ColumnType::Whole | ColumnType::Seed => column_of!(UInt64Chunked, FieldValue::Whole),
        ColumnType::Number => column_of!(Float64Chunked, FieldValue::Number),
        ColumnType::Flag => column_of!(BooleanChunked, FieldValue::Flag),
    }
}

/// A column that is worked out from each row.
pub(super) fn numbers(name: &str, rows: &[&RunRow], of: impl Fn(&RunRow) -> Option<f64>) -> Column {
    Float64Chunked::from_iter_options(name.into(), rows.iter().map(|row| of(row))).into_column()
}

pub(super) fn texts(name: &str, rows: &[&RunRow], of: fn(&RunRow) -> &str) -> Column {
    StringChunked::from_iter_values(name.into(), rows.iter().map(|row| of(row))).into_column()
}

/// The positions of the rows that agree in all columns. Groups are in the order of their first rows.
pub(super) fn groups(keys: &DataFrame) -> Result<Vec<Vec<IdxSize>>> {
    if keys.height() == 0 {
        return Ok(Vec::new());
    }
    let positions = |group: GroupsIndicator| match group {
        GroupsIndicator::Idx((_, members)) => members.to_vec(),
        GroupsIndicator::Slice([first, length]) => (first..first + length).collect(),
    };
    let mut groups: Vec<Vec<IdxSize>> =
        keys.group_by(keys.get_column_names())?.get_groups().iter().map(positions).collect();
    groups.sort_unstable_by_key(|group| group[0]);
    Ok(groups)
}

/// The positions of the rows of two frames that agree in all columns, in the order of the first.
pub(super) fn matches(first: &DataFrame, second: &DataFrame) -> Result<Vec<(usize, usize)>> {
    if first.height() == 0 || second.height() == 0 {
        return Ok(Vec::new());
    }
    let keys = first.get_column_names_owned();
    let first = first.with_row_index("first position".into(), None)?;
    let second = second.with_row_index("second position".into(), None)?;
    let joined =
        first.join(&second, &keys, &keys, JoinArgs { nulls_equal: true, ..JoinArgs::new(JoinType::Inner) }, None)?;
    let positions =
        |name| anyhow::Ok(joined.column(name)?.idx()?.into_no_null_iter().map(|at| at as usize).collect::<Vec<_>>());
    let mut pairs: Vec<_> = positions("first position")?.into_iter().zip(positions("second position")?).collect();
    pairs.sort_unstable();
    Ok(pairs)
}

pub(super) fn rows_at(frame: &DataFrame, positions: Vec<IdxSize>) -> Result<DataFrame> {
    Ok(frame.take(&IdxCa::from_vec("".into(), positions))?)
}
