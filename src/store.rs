//! A results folder: its tables and manifest, who may write to it, and its shards.
//!
//! A shard is a results folder of its own under `shards/`, which sees its parent's rows and writes only its own.
//! Shards hold the parent's lock shared, and everything else that writes holds it alone.

pub(crate) mod manifest;
pub(crate) mod rows;
mod spreadsheet;
pub(crate) mod table;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use manifest::Manifest;
use rows::{ProbeRow, PtRow, Row, RunRow, ThresholdRow};
use table::Table;

use crate::experiment::Point;
use crate::generate::Kind;
use crate::run::plan::Shard;
use crate::system::files;

/// Holds the results folders that come with the project.
pub(crate) const REFERENCE_RESULTS: &str = "results/reference";
const SHARDS: &str = "shards";
const TABLE_FILES: [&str; 5] = ["runs.csv", "sweep.csv", "pt.csv", "pt-probes.csv", "pt-thresholds.csv"];

/// Applies the same method to each table.
macro_rules! each_table {
    ($tables:expr, $method:ident $(, $other:expr)?) => {[
        $tables.runs.$method($($other.runs)?),
        $tables.sweep.$method($($other.sweep)?),
        $tables.thresholds.$method($($other.thresholds)?),
        $tables.probes.$method($($other.probes)?),
        $tables.pt.$method($($other.pt)?),
    ]};
}

pub(crate) struct Tables {
    pub runs: Table<RunRow>,
    pub sweep: Table<RunRow>,
    pub pt: Table<PtRow>,
    pub probes: Table<ProbeRow>,
    pub thresholds: Table<ThresholdRow>,
}

impl Tables {
    fn read(folder: &Path) -> Result<Self> {
        let [runs, sweep, pt, probes, thresholds] = TABLE_FILES.map(|name| folder.join(name));
        Ok(Self {
            runs: Table::read(&runs)?,
            sweep: Table::read(&sweep)?,
            pt: Table::read(&pt)?,
            probes: Table::read(&probes)?,
            thresholds: Table::read(&thresholds)?,
        })
    }

    /// A folder's counts and their probes, without its other tables.
    pub fn read_calibration(folder: &Path) -> Result<(Table<PtRow>, Table<ProbeRow>)> {
        Ok((Table::read(&folder.join(TABLE_FILES[2]))?, Table::read(&folder.join(TABLE_FILES[3]))?))
    }

    /// Replaces a count together with its probes, in memory.
    pub fn set_calibration(&mut self, row: PtRow, probes: impl IntoIterator<Item = ProbeRow>) {
        let key = row.key();
        self.probes.edit(|rows| {
            rows.retain(|(of, _), _| *of != key);
            rows.extend(probes.into_iter().map(|probe| (probe.key(), probe)));
        });
        self.pt.edit(|rows| rows.extend([(key, row)]));
    }

    fn absorb(&mut self, shard: Self) {
        for row in shard.pt.rows() {
            if self.pt.get(&row.key()).is_none_or(|known| {
                row.improves_on(known) || row.base_sod != known.base_sod && row.instances >= known.instances
            }) {
                self.set_calibration(row.clone(), probes_of(&shard.probes, row.key()).cloned());
            }
        }
        self.runs.absorb(shard.runs);
        self.sweep.absorb(shard.sweep);
        self.thresholds.absorb(shard.thresholds);
    }
}

pub(crate) fn probes_of(probes: &Table<ProbeRow>, of: (Point, Kind)) -> impl Iterator<Item = &ProbeRow> {
    probes.within((of, 0)..=(of, usize::MAX))
}

/// What a results folder holds, with its shards' rows merged in.
pub(crate) struct Results {
    /// A folder of bare CSVs has none.
    pub manifest: Option<Manifest>,
    pub tables: Tables,
}

impl Results {
    /// Reads without writing or locking, so it can watch an experiment that is running.
    pub fn read(folder: &Path, allow_mixed: bool) -> Result<Self> {
        let mut results = Self { manifest: Manifest::read(folder)?, tables: Tables::read(folder)? };
        for shard in shard_folders(folder) {
            let Some(manifest) = Manifest::read(&shard)? else { continue };
            results.manifest = Some(extend(results.manifest, manifest, &shard, allow_mixed)?);
            results.tables.absorb(Tables::read(&shard)?);
        }
        Ok(results)
    }

    /// Refuses new work that does not go with what is here, and otherwise gives the manifest of both.
    pub fn admit(&self, new: Manifest, folder: &Path, allow_mixed: bool) -> Result<Manifest> {
        let stray = TABLE_FILES
            .iter()
            .chain(&["summary.csv"])
            .find(|name| self.manifest.is_none() && folder.join(name).exists());
        if let Some(name) = stray {
            bail!(
                "{} has a {name} but no {}, so what made it is unknown. Use another --out",
                folder.display(),
                manifest::FILE
            );
        }
        extend(self.manifest.clone(), new, folder, allow_mixed)
    }
}

pub(crate) fn shard_folders(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.join(SHARDS)).into_iter().flatten().flatten();
    crate::model::distinct(entries.map(|entry| entry.path()).filter(|path| path.is_dir()))
}

fn extend(old: Option<Manifest>, new: Manifest, folder: &Path, allow_mixed: bool) -> Result<Manifest> {
    let Some(old) = old else { return Ok(new) };
    let differences: Vec<_> =
        old.differences(&new).into_iter().filter(|found| !(allow_mixed && found.only_times)).collect();
    if differences.is_empty() {
        return Ok(old.extended_by(new));
    }
    let list: Vec<_> = differences.iter().map(|found| found.description.as_str()).collect();
    let accept = if differences.iter().all(|found| found.only_times) {
        " To mix the times all the same, add --allow-mixed."
    } else {
        ""
    };
    bail!(
        "{}: old and new rows would not be comparable, because {}.\nUse another folder with --out, or move this one away.{accept}",
        folder.display(),
        list.join(", and ")
    )
}

fn lock(folder: &Path, shared: bool) -> Result<File> {
    files::create_folder(folder)?;
    let path = folder.join(".lock");
    let opened = File::options().read(true).append(true).create(true).open(&path);
    let file = opened.with_context(|| format!("cannot write to {}", folder.display()))?;
    // Some network file systems have no locks, and an experiment there is better than none.
    let is_taken =
        matches!(if shared { file.try_lock_shared() } else { file.try_lock() }, Err(TryLockError::WouldBlock));
    ensure!(!is_taken, "another wsp process is working in {}. Wait for it, or use another --out", folder.display());
    Ok(file)
}

/// A results folder that is open for writing.
pub(crate) struct Store {
    /// The results folder itself, even for a shard.
    pub root: PathBuf,
    folder: PathBuf,
    pub manifest: Manifest,
    pub tables: Tables,
    _locks: Vec<File>,
}

impl Store {
    /// Opens a folder for some work, or with `None` for what it was last used for. Unless this is a shard, it
    /// first merges the shards.
    pub fn open(root: &Path, work: Option<Manifest>, shard: Option<Shard>, allow_mixed: bool) -> Result<Self> {
        let mut locks = vec![lock(root, shard.is_some())?];
        let mut results = match shard {
            Some(_) => Results { manifest: Manifest::read(root)?, tables: Tables::read(root)? },
            None => Results::read(root, allow_mixed)?,
        };
        let mut manifest = match work.clone() {
            Some(work) => results.admit(work, root, allow_mixed)?,
            None => results.manifest.take().with_context(|| format!("{} holds no results", root.display()))?,
        };
        let (mut folder, mut tables) = (root.to_owned(), results.tables);
        if let (Some(shard), Some(work)) = (shard, work) {
            for sibling in shard_folders(root) {
                extend(Manifest::read(&sibling)?, work.clone(), &sibling, allow_mixed)?;
            }
            folder = root.join(SHARDS).join(format!("{}-of-{}", shard.index, shard.count));
            locks.push(lock(&folder, false)?);
            manifest = extend(Manifest::read(&folder)?, work, &folder, allow_mixed)?;
            let inherited = std::mem::replace(&mut tables, Tables::read(&folder)?);
            each_table!(tables, inherit, inherited);
        }
        each_table!(tables, check_writable).into_iter().collect::<Result<()>>()?;
        let mut store = Self { root: root.into(), folder, manifest, tables, _locks: locks };
        store.save()?;
        if shard.is_none() && root.join(SHARDS).exists() {
            remove_merged_shards(root);
        }
        Ok(store)
    }

    /// Writes the manifest, and every table that is not yet in order on disk.
    pub fn save(&mut self) -> Result<()> {
        self.manifest.write(&self.folder)?;
        each_table!(self.tables, tidy).into_iter().collect()
    }

    /// Probes go first: a count on disk says that its point is done.
    pub fn save_calibration(&mut self) -> Result<()> {
        self.tables.probes.tidy()?;
        self.tables.pt.tidy()
    }
}

/// Removes only what has been merged. The manifest goes last, so that an interrupted removal is taken up again.
fn remove_merged_shards(root: &Path) {
    for shard in shard_folders(root).iter().filter(|shard| shard.join(manifest::FILE).exists()) {
        for name in TABLE_FILES.iter().chain(&[".lock", manifest::FILE]) {
            let _ = fs::remove_file(shard.join(name));
        }
        let _ = fs::remove_dir(shard);
    }
    let _ = fs::remove_dir(root.join(SHARDS));
}
