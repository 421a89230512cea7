//! Finds solvers that disagree on an instance. A checked plan settles the matter, and failing that a verified proof.
//! Without either, both sides are errors.

use std::collections::BTreeMap;

use super::manifest::Manifest;
use super::rows::{Group, RunRow};
use super::table::Table;
use super::{Status, Tables};
use crate::race::RowCause;
use crate::tabular::Text;

/// What a verdict rests on, from the weakest up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    SolversWord,
    VerifiedProof,
    CheckedPlan,
}

fn evidence(row: &RunRow, manifest: &Manifest) -> Evidence {
    let gives_plans = manifest.custom_solvers.get(&*row.solver).is_none_or(|solver| solver.plans);
    match row.status {
        Status::Sat if gives_plans => Evidence::CheckedPlan,
        Status::Unsat if row.certified == Some(true) => Evidence::VerifiedProof,
        _ => Evidence::SolversWord,
    }
}

/// The row as an error, if the rows on its instance have as much evidence against its verdict as for it.
fn contradicted(row: &RunRow, all: &[&RunRow], manifest: &Manifest) -> Option<RunRow> {
    let (opposite, cause) = match row.status {
        Status::Sat => (Status::Unsat, RowCause::ContradictedSat),
        Status::Unsat => (Status::Sat, RowCause::ContradictedUnsat),
        _ => return None,
    };
    let strongest = |status| {
        let with_status = all.iter().rev().filter(|other| other.status == status);
        with_status.map(|other| (evidence(other, manifest), &other.solver)).max_by_key(|&(evidence, _)| evidence)
    };
    let (against, other) = strongest(opposite)?;
    if strongest(row.status).is_some_and(|(in_favour, _)| in_favour > against) {
        return None;
    }
    let detail = format!("solvers disagree: it answered {}, but {other} answered {opposite}", row.status);
    Some(RunRow { status: Status::Error, cause: Some(cause), detail: Text::new(&detail), ..row.clone() })
}

/// The rows that some solvers have on the instance of a row.
pub(crate) fn runs_on_instance<'a>(
    row: &RunRow,
    table: &'a Table<RunRow>,
    solvers: &[Text],
    manifest: &Manifest,
) -> Vec<&'a RunRow> {
    let runs =
        solvers.iter().flat_map(|solver| manifest.experiment.each_repeat().map(move |repeat| (solver.clone(), repeat)));
    runs.filter_map(|(solver, repeat)| table.get(&(Group { solver, repeat, ..row.group() }, row.instance))).collect()
}

/// The rows to write for a new run: those that it shows to be wrong, and then its own.
pub(crate) fn rows_to_write(new: RunRow, table: &Table<RunRow>, solvers: &[Text], manifest: &Manifest) -> Vec<RunRow> {
    let mut earlier = runs_on_instance(&new, table, solvers, manifest);
    earlier.retain(|row| (&row.solver, row.repeat) != (&new.solver, new.repeat));

    let all = [&earlier[..], &[&new]].concat();
    let mut rows: Vec<RunRow> = earlier.iter().filter_map(|row| contradicted(row, &all, manifest)).collect();
    rows.push(contradicted(&new, &all, manifest).unwrap_or(new));
    rows
}

/// Marks every contradicted row, in memory. Shards that ran side by side have not seen each other's verdicts.
pub(super) fn mark_all(tables: &mut Tables, manifest: &Manifest) {
    if manifest.solver_versions.len() < 2 && manifest.experiment.repeats.is_none() {
        return;
    }
    for table in [&mut tables.runs, &mut tables.sweep] {
        let mut by_instance: BTreeMap<_, Vec<&RunRow>> = BTreeMap::new();

        for row in table.rows().filter(|row| row.status.is_verdict()) {
            by_instance.entry(row.instance_key()).or_default().push(row);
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
