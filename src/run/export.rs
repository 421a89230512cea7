//! Writes an experiment's instances as files, with their verdicts, for people with solvers of their own.

use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use serde::Serialize;

use crate::experiment::Experiment;
use crate::experiment::instance_files;
use crate::format::{Format, write_instance};
use crate::generate::Kind;
use crate::race::Status;
use crate::store::Tables;
use crate::store::rows::{RunRow, Text};
use crate::store::table::to_csv;
use crate::system::files;

#[derive(Serialize)]
struct Exported {
    file: Text,
    verdict: &'static str,
    family: Option<Kind>,
    k: usize,
    n: usize,
    seed: Option<u64>,
    instance: u64,
}

const COLUMNS: [&str; 7] = ["file", "verdict", "family", "k", "n", "seed", "instance"];

/// Writes a file for each of the native solver's rows. Gives their number, and how many have no verdict.
pub(crate) fn write(experiment: &Experiment, tables: &Tables, folder: &Path, format: Format) -> Result<(usize, usize)> {
    files::create_folder(&folder.join("instances"))?;
    let rows: Vec<&RunRow> = tables.runs.rows().filter(|row| *row.solver == *experiment.solvers[0]).collect();
    let export = |(position, row): (usize, &&RunRow)| {
        let (instance, name) = if let Some(recipe) = row.recipe() {
            (recipe.generate()?, row.instance_name())
        } else {
            let path = Path::new(&*row.file);
            let stem = path.file_stem().context("a row names neither a recipe nor a file")?;
            (instance_files::read(path)?.instance, format!("{position}-{}", files::slug(&stem.to_string_lossy())))
        };
        let (file, mut text) = (format!("instances/{name}.txt"), Vec::new());
        write_instance(&instance, format, &mut text)?;
        files::replace(&folder.join(&file), &text)?;
        let verdict = match row.status {
            Status::Sat => "sat",
            Status::Unsat => "unsat",
            _ => "unknown",
        };
        let RunRow { family, k, n, seed, instance, .. } = **row;
        Ok(Exported { file: Text::new(&file), verdict, family, k, n, seed, instance })
    };
    let exported = rows.par_iter().enumerate().map(export).collect::<Result<Vec<_>>>()?;
    files::replace(&folder.join("verdicts.csv"), &to_csv(&COLUMNS, &exported)?)?;
    Ok((exported.len(), exported.iter().filter(|each| each.verdict == "unknown").count()))
}
