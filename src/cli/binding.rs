//! `wsp binding`: what the Python package asks of the program beyond the commands that people use.
//!
//! The package and the program come in one wheel, so this is no interface for anyone else. Nothing here writes to a
//! results folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Subcommand;
use serde::Serialize;

use super::figure_style::StyleChoice;
use super::progress::warn;
use super::{Out, print_json};
use crate::experiment::{FamilyName, read_unchanged};
use crate::format::{Format, MAX_FILE_BYTES, write_instance};
use crate::generate::Kind;
use crate::race::{Solver, built_in_names};
use crate::report::{self, FigureStyle, Report};
use crate::schema::{AddedColumns, FILES, Heading, header};
use crate::store::manifest::Manifest;
use crate::store::{Results, shard_folders};
use crate::system::files;
use crate::tabular::Text;

#[derive(Subcommand)]
pub(super) enum Binding {
    /// Print a file's content, decompressed if need be
    Unpack { file: PathBuf },
    /// Print each built-in solver's version, or null if it is missing
    Solvers,
    /// Print the declared columns of every file
    Columns,
    /// Describe what a results folder's tables are to hold, without reading them
    Describe { folder: PathBuf },
    /// Write a results folder's rows to another folder, merged, mended and in today's columns, and describe them
    Rows { folder: PathBuf, into: PathBuf },
    /// Write a results folder's summaries to another folder, and describe them
    Summaries { folder: PathBuf, into: PathBuf },
    /// Draw a results folder's figures into another folder, and print their names
    Figures {
        folder: PathBuf,
        into: PathBuf,
        #[command(flatten)]
        style: StyleChoice,
    },
    /// Print the path of the instance file that a results folder's rows call by a name, if it is unchanged
    Locate { folder: PathBuf, name: String },
    /// Print the instance of a results folder's row that has this recipe, by running its generator
    Regenerate { folder: PathBuf, recipe: String },
}

impl Binding {
    pub fn run(self, mut out: Out) -> Result<()> {
        match self {
            Self::Unpack { file } => Ok(out.write_all(&files::read(&file, MAX_FILE_BYTES)?)?),
            Self::Solvers => print_json(out, &solver_versions()),
            Self::Columns => print_json(out, &BTreeMap::from(FILES.map(|(file, table)| (file, table.columns)))),
            Self::Describe { folder } => print_json(out, &Description::without_reading_rows(&folder)?),
            Self::Rows { folder, into } => print_json(out, &write_rows(&folder, &into)?),
            Self::Summaries { folder, into } => print_json(out, &write_summaries(&folder, &into)?),
            Self::Figures { folder, into, style } => print_json(out, &draw(&folder, &into, style.chosen()?)?),
            Self::Locate { folder, name } => print_json(out, &locate(&folder, &name)?),
            Self::Regenerate { folder, recipe } => {
                Ok(write_instance(&regenerate(&folder, &recipe)?, Format::Matrix, &mut out)?)
            }
        }
    }
}

fn solver_versions() -> Vec<(String, Option<String>)> {
    let with_version = |name: String| {
        let version = Solver::find(&name, &[]).ok().map(|solver| solver.version);
        (name, version)
    };
    built_in_names().into_iter().map(with_version).collect()
}

/// What the package needs in order to type a folder's tables, and to tell whether it may take its files as they are.
#[derive(Serialize)]
struct Description {
    manifest: Option<Manifest>,
    has_shards: bool,
    parameters: Vec<String>,
    families: Vec<String>,
    /// By the name of the file.
    headers: BTreeMap<&'static str, Vec<Heading>>,
}

impl Description {
    fn new(folder: &Path, manifest: Option<Manifest>, added: &AddedColumns) -> Self {
        let families = manifest.as_ref().map_or_else(|| Kind::LISTED.map(FamilyName::Paper).into(), Manifest::families);
        Self {
            has_shards: !shard_folders(folder).is_empty(),
            parameters: added.parameters.iter().map(Text::to_string).collect(),
            families: families.iter().map(FamilyName::to_string).collect(),
            headers: FILES.into_iter().map(|(file, table)| (file, header(table, added))).collect(),
            manifest,
        }
    }

    fn without_reading_rows(folder: &Path) -> Result<Self> {
        ensure!(folder.is_dir(), "{} is not a folder: name the folder that holds runs.csv or pt.csv", folder.display());
        let manifest = Manifest::read(folder)?;
        let added = manifest.as_ref().map(Manifest::added_columns).unwrap_or_default();
        Ok(Self::new(folder, manifest, &added))
    }

    fn of(folder: &Path, results: &Results) -> Self {
        Self::new(folder, results.manifest.clone(), results.tables.runs.added_columns())
    }
}

fn write_rows(folder: &Path, into: &Path) -> Result<Description> {
    let results = Results::read(folder)?;
    results.warnings().iter().for_each(warn);
    write_files(into, results.tables.as_csv()?)?;
    Ok(Description::of(folder, &results))
}

/// The folder's warnings were given with its rows.
fn write_summaries(folder: &Path, into: &Path) -> Result<Description> {
    let results = Results::read(folder)?;
    let report = Report::new(folder, results.manifest.as_ref(), &results.tables)?;
    write_files(into, report::summaries_as_csv(&report)?)?;
    Ok(Description::of(folder, &results))
}

fn write_files(folder: &Path, files: Vec<(&str, Vec<u8>)>) -> std::io::Result<()> {
    files.into_iter().try_for_each(|(name, contents)| std::fs::write(folder.join(name), contents))
}

/// Gives the figures' names.
fn draw(folder: &Path, into: &Path, style: FigureStyle) -> Result<Vec<String>> {
    let results = Results::read(folder)?;
    let report = Report::new(folder, results.manifest.as_ref(), &results.tables)?;
    let figures = report::write_figures(&report, Some(into), style)?;
    if figures.left_out > 0 {
        warn(format!("the rows would give {} more figures than are drawn", figures.left_out));
    }
    Ok(figures.svgs.iter().filter_map(|path| Some(path.file_stem()?.to_string_lossy().into())).collect())
}

/// A file is looked for where it was last seen, and then under its name.
fn locate(folder: &Path, name: &str) -> Result<String> {
    let Some(manifest) = Manifest::read(folder)? else { return Ok(name.into()) };
    let (name, fingerprint) = manifest
        .instance_files
        .get_key_value(name)
        .with_context(|| format!("{} has no rows of a file called {name}", folder.display()))?;
    let last_seen = manifest.instance_locations.get(name).filter(|location| Path::new(location).exists());
    let path = last_seen.unwrap_or(name);
    read_unchanged(Path::new(path), fingerprint)?;
    Ok(path.clone())
}

fn regenerate(folder: &Path, recipe: &str) -> Result<crate::model::Instance> {
    let results = Results::read(folder)?;
    let manifest = results.manifest.as_ref().context("the folder has no manifest to name the generator")?;
    let row = results.tables.all_runs().find(|row| *row.recipe == *recipe);
    manifest.instance_of(row.with_context(|| format!("{} has no row of `{recipe}`", folder.display()))?)
}
