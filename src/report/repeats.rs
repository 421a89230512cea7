//! Instances are the sample, so the repeats of a run are averaged before any statistic is taken.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::summary::{penalised_seconds, seconds};
use crate::measure::Measure;
use crate::race::Status;
use crate::schema::{Averaged, RunRow, Statistics};
use crate::store::rows::Group;
use crate::store::table::Table;
use crate::tabular::Text;

/// One row for each instance and solver, in the order of the table. Its `repeat` is the number of its runs.
pub(super) fn averaged(table: &Table<RunRow>) -> Vec<Cow<'_, RunRow>> {
    if table.rows().all(|row| row.repeat <= 1) {
        return table.rows().map(Cow::Borrowed).collect();
    }
    let mut by_run: BTreeMap<_, Vec<&RunRow>> = BTreeMap::new();
    for row in table.rows() {
        by_run.entry((Group { repeat: 1, ..row.group() }, row.instance)).or_default().push(row);
    }
    by_run.values().map(|repeats| Cow::Owned(average(repeats, &table.added_columns().statistics))).collect()
}

fn average(repeats: &[&RunRow], statistics: &[Text]) -> RunRow {
    let mean = |of: &dyn Fn(&RunRow) -> Option<f64>| {
        Some(repeats.iter().map(|row| of(row)).sum::<Option<f64>>()? / repeats.len() as f64)
    };
    // A failure leaves the instance without a time, and a time-out makes its time a lower bound.
    let with = |status| repeats.iter().find(|row| row.status == status);
    let worst = [Status::Error, Status::Memout, Status::Timeout].into_iter().find_map(with).unwrap_or(&repeats[0]);
    let averaged = Averaged {
        seconds: mean(&seconds),
        penalised_seconds: mean(&penalised_seconds),
        nodes: mean(&|row| row.nodes.map(|nodes| nodes as f64)),
    };
    let mut statistics: Statistics =
        statistics.iter().filter_map(|name| Some((&**name, mean(&|row| row.statistics.get(name))?))).collect();
    // A measure is of the instance, and so the same in every repeat.
    for measure in Measure::ALL {
        if let Some((taken, seconds)) = repeats.iter().find_map(|row| row.statistics.measure(measure)) {
            statistics.set_measure(measure, taken, seconds);
        }
    }
    RunRow { repeat: repeats.len() as u64, statistics, averaged: Some(Box::new(averaged)), ..(*worst).clone() }
}
