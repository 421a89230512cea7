//! Writes an experiment's instances as files, with their verdicts, for people with solvers of their own.

use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;

use crate::format::{Format, write_instance};
use crate::schema::{VerdictRow, to_table};
use crate::store::Store;
use crate::store::rows::RunRow;
use crate::system::files;
use crate::tabular::Text;

pub(crate) struct Exported {
    pub instances: usize,
    pub without_verdict: usize,
}

/// Writes a file for each row of one solver.
pub(crate) fn write(store: &Store, solver: &str, folder: &Path, format: Format) -> Result<Exported> {
    files::create_folder(&folder.join("instances"))?;
    let rows: Vec<&RunRow> = store.tables.runs.rows().filter(|row| *row.solver == *solver).collect();
    let file_names: Vec<String> = rows.iter().enumerate().map(|(position, row)| file_name(row, position)).collect();
    rows.par_iter().zip(&file_names).try_for_each(|(row, name)| {
        let mut text = Vec::new();
        write_instance(&store.manifest.instance_of(row)?, format, &mut text)?;
        files::replace(&folder.join(name), &text)
    })?;

    let verdicts: Vec<VerdictRow> = rows.iter().zip(&file_names).map(|(row, name)| verdict_row(row, name)).collect();
    files::replace(&folder.join("verdicts.csv"), &to_table(store.tables.runs.added_columns(), &verdicts)?)?;

    Ok(Exported { instances: rows.len(), without_verdict: rows.iter().filter(|row| !row.status.is_verdict()).count() })
}

fn file_name(row: &RunRow, position: usize) -> String {
    if row.is_generated() {
        return format!("instances/{}.txt", row.file_stem());
    }
    let stem = Path::new(&*row.file).file_stem().unwrap_or_default();
    format!("instances/{position}-{}.txt", files::slug(&stem.to_string_lossy()))
}

fn verdict_row(row: &RunRow, file_name: &str) -> VerdictRow {
    VerdictRow {
        file: Text::new(file_name),
        verdict: Text::new(&if row.status.is_verdict() { row.status.to_string() } else { "unknown".into() }),
        family: row.family.clone(),
        k: row.k,
        n: row.n,
        parameters: row.parameters.clone(),
        seed: row.seed,
        instance: row.instance,
        count: row.count,
        recipe: row.recipe.clone(),
    }
}
