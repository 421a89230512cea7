//! Writes an experiment's instances as files, with their verdicts, for people with solvers of their own.

use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use crate::experiment::{FamilyName, Parameters, columns_with_parameters};
use crate::format::{Format, write_instance};
use crate::race::Status;
use crate::store::Store;
use crate::store::rows::RunRow;
use crate::system::files;
use crate::tabular::{Text, to_csv};

const COLUMNS: [&str; 9] = ["file", "verdict", "family", "k", "n", "seed", "instance", "count", "recipe"];

#[derive(Serialize)]
struct VerdictRow<'a> {
    file: Text,
    verdict: &'static str,
    family: Option<&'a FamilyName>,
    k: usize,
    n: usize,
    parameters: &'a Parameters,
    seed: Option<u64>,
    instance: u64,
    count: Option<usize>,
    recipe: &'a Text,
}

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

    let verdicts = rows.iter().zip(&file_names).map(|(row, name)| verdict_row(row, name));
    let columns = columns_with_parameters(&COLUMNS, store.tables.parameter_names());
    files::replace(&folder.join("verdicts.csv"), &to_csv(&columns, verdicts)?)?;
    Ok(Exported { instances: rows.len(), without_verdict: rows.iter().filter(|row| !row.status.is_verdict()).count() })
}

fn file_name(row: &RunRow, position: usize) -> String {
    if row.family.is_some() {
        return format!("instances/{}.txt", row.file_stem());
    }
    let stem = Path::new(&*row.file).file_stem().unwrap_or_default();
    format!("instances/{position}-{}.txt", files::slug(&stem.to_string_lossy()))
}

fn verdict_row<'a>(row: &'a RunRow, file_name: &str) -> VerdictRow<'a> {
    VerdictRow {
        file: Text::new(file_name),
        verdict: match row.status {
            Status::Sat => "sat",
            Status::Unsat => "unsat",
            _ => "unknown",
        },
        family: row.family.as_ref(),
        k: row.k,
        n: row.n,
        parameters: &row.parameters,
        seed: row.seed,
        instance: row.instance,
        count: row.count,
        recipe: &row.recipe,
    }
}
