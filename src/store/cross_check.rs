//! Finds solvers that disagree on an instance. A checked plan settles the matter. Without one, both sides are errors.

use std::collections::BTreeMap;

use super::manifest::Manifest;
use super::rows::{DISAGREEMENT, Group, RunRow};
use super::table::Table;
use super::{Status, Tables};
use crate::tabular::Text;

/// The row as an error, if one of the other rows on its instance contradicts it and it has no plan to show.
fn contradicted(row: &RunRow, others: &[&RunRow], manifest: &Manifest) -> Option<RunRow> {
    let gives_plans = manifest.custom_solvers.get(&*row.solver).is_none_or(|solver| solver.plans);
    let opposite = match row.status {
        Status::Sat if !gives_plans => Status::Unsat,
        Status::Unsat => Status::Sat,
        _ => return None,
    };
    let other = others.iter().find(|other| other.status == opposite)?;
    let detail = format!("{DISAGREEMENT}: it answered {}, but {} answered {opposite}", row.status, other.solver);
    Some(RunRow { status: Status::Error, detail: Text::new(&detail), ..row.clone() })
}

/// The rows to write for a new run: those that it shows to be wrong, and then its own.
pub(crate) fn rows_to_write(new: RunRow, table: &Table<RunRow>, solvers: &[Text], manifest: &Manifest) -> Vec<RunRow> {
    let row_of = |solver: &Text| table.get(&(Group { solver: solver.clone(), ..new.group() }, new.instance));
    let earlier: Vec<&RunRow> = solvers.iter().filter(|&solver| *solver != new.solver).filter_map(row_of).collect();
    let mut rows: Vec<RunRow> = earlier.iter().filter_map(|row| contradicted(row, &[&new], manifest)).collect();
    rows.push(contradicted(&new, &earlier, manifest).unwrap_or(new));
    rows
}

/// Marks every contradicted row, in memory. Shards that ran side by side have not seen each other's verdicts.
pub(super) fn mark_all(tables: &mut Tables, manifest: &Manifest) {
    if manifest.solver_versions.len() < 2 {
        return;
    }
    for table in [&mut tables.runs, &mut tables.sweep] {
        let mut by_instance: BTreeMap<_, Vec<&RunRow>> = BTreeMap::new();
        let any_solver = Text::default();
        for row in table.rows().filter(|row| row.status.is_verdict()) {
            let instance = (Group { solver: any_solver.clone(), ..row.group() }, row.instance);
            by_instance.entry(instance).or_default().push(row);
        }
        let mut marked = Vec::new();
        for rows in by_instance.values() {
            marked.extend(rows.iter().filter_map(|row| contradicted(row, rows, manifest)));
        }
        for row in marked {
            table.insert(row);
        }
    }
}
