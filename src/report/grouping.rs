//! Groups and joins of runs, which polars finds.
//!
//! polars is built unoptimised, so it is given one whole number as a row's key, in place of the many columns that
//! the number stands for.

use anyhow::Result;
use polars::prelude::{DataFrame, GroupsIndicator, IntoColumn, UInt64Chunked};
use polars::series::IsSorted;

use crate::model::distinct;
use crate::store::rows::RunRow;
use crate::tabular::Text;

/// Two runs of one instance.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub own: &'a RunRow,
    pub baseline: &'a RunRow,
}

fn same_cell(a: &RunRow, b: &RunRow) -> bool {
    a.point() == b.point() && a.family == b.family && a.parameters == b.parameters
}

/// Whether two runs draw on the same sample of instances.
fn same_sample(a: &RunRow, b: &RunRow) -> bool {
    let counts = |row: &RunRow| [row.count, row.am3, row.sod, row.sual, row.wl, row.ada];
    same_cell(a, b) && counts(a) == counts(b) && a.file == b.file
}

/// A number for each row, which is equal for rows that are the `same`. In the order of a table those are neighbours.
fn numbered(rows: &[&RunRow], same: fn(&RunRow, &RunRow) -> bool) -> Vec<usize> {
    let stretches = rows.chunk_by(|a, b| same(a, b)).enumerate();
    stretches.flat_map(|(number, stretch)| std::iter::repeat_n(number, stretch.len())).collect()
}

/// The rank of each value among the distinct values.
fn ranks<T: Ord + Copy>(values: &[T]) -> Vec<usize> {
    let ascending = distinct(values.chunk_by(T::eq).map(|repeats| repeats[0]));
    values.iter().map(|value| ascending.partition_point(|other| other < value)).collect()
}

fn solver_ranks(rows: &[&RunRow]) -> Vec<usize> {
    ranks(&rows.iter().map(|row| &row.solver).collect::<Vec<_>>())
}

/// The indices of the rows that agree in both numbers. Groups are in the order of their first rows.
fn groups(outer: &[usize], inner: &[usize]) -> Result<Vec<Vec<usize>>> {
    if outer.is_empty() {
        return Ok(Vec::new());
    }
    let keys: Vec<u64> = outer.iter().zip(inner).map(|(&outer, &inner)| (outer as u64) << 32 | inner as u64).collect();
    // polars groups a column that it knows to be sorted without hashing.
    let order = if keys.is_sorted() { IsSorted::Ascending } else { IsSorted::Not };
    let column = UInt64Chunked::from_vec("key".into(), keys).with_sorted_flag(order).into_column();
    let frame = DataFrame::new_infer_height(vec![column])?;
    let indices = |group: GroupsIndicator| match group {
        GroupsIndicator::Idx((_, members)) => members.iter().map(|&index| index as usize).collect(),
        GroupsIndicator::Slice([first, length]) => (first as usize..(first + length) as usize).collect(),
    };
    let mut groups: Vec<Vec<usize>> = frame.group_by(["key"])?.get_groups().iter().map(indices).collect();
    groups.sort_unstable_by_key(|group| group[0]);
    Ok(groups)
}

fn picked<T: Copy>(items: &[T], groups: &[Vec<usize>]) -> Vec<Vec<T>> {
    groups.iter().map(|group| group.iter().map(|&index| items[index]).collect()).collect()
}

/// One group for each line of a summary.
pub(super) fn by_sample_and_solver<'a>(rows: &[&'a RunRow]) -> Result<Vec<Vec<&'a RunRow>>> {
    Ok(picked(rows, &groups(&numbered(rows, same_sample), &solver_ranks(rows))?))
}

/// One group for each line of a comparison.
pub(super) fn by_cell_and_solver<'a>(pairs: &[Pair<'a>]) -> Result<Vec<Vec<Pair<'a>>>> {
    let rows: Vec<&RunRow> = pairs.iter().map(|pair| pair.own).collect();
    Ok(picked(pairs, &groups(&numbered(&rows, same_cell), &solver_ranks(&rows))?))
}

/// An inner join of the runs with the baseline's runs, on the instance. The pairs keep the order of the runs.
///
/// It is made by grouping, since polars' own joins are in a crate that would lengthen the build.
pub(super) fn join_with_baseline<'a>(rows: &[&'a RunRow], baseline: &Text) -> Result<Vec<Pair<'a>>> {
    let instances: Vec<u64> = rows.iter().map(|row| row.instance).collect();
    let mut partners = vec![None; rows.len()];
    for group in groups(&numbered(rows, same_sample), &ranks(&instances))? {
        let partner = group.iter().map(|&index| rows[index]).find(|row| row.solver == *baseline);
        for index in group {
            partners[index] = partner;
        }
    }
    Ok(rows.iter().zip(partners).filter_map(|(&own, baseline)| Some(Pair { own, baseline: baseline? })).collect())
}
