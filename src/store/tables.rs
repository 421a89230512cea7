//! The tables of a results folder.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::layout::FolderLayout;
use super::manifest::Manifest;
use super::rows::{ProbeRow, ProbeVerdictRow, PtRow, Row, RunRow, ThresholdRow};
use super::spreadsheet::{parameter_columns, statistic_columns};
use super::table::{MAX_BYTES, Table};
use crate::experiment::Cell;
use crate::format::text::decode;
use crate::schema::AddedColumns;
use crate::system::files;
use crate::tabular::Text;

const RUNS: &str = "runs.csv";
const SWEEP: &str = "sweep.csv";
const PT: &str = "pt.csv";
const PROBES: &str = "pt-probes.csv";
const THRESHOLDS: &str = "pt-thresholds.csv";
const VERDICTS: &str = "pt-verdicts.csv";
pub(super) const TABLE_FILES: [&str; 6] = [RUNS, SWEEP, PT, PROBES, THRESHOLDS, VERDICTS];

pub(crate) struct Tables {
    pub runs: Table<RunRow>,
    pub sweep: Table<RunRow>,
    pub pt: Table<PtRow>,
    pub probes: Table<ProbeRow>,
    pub thresholds: Table<ThresholdRow>,
    pub verdicts: Table<ProbeVerdictRow>,
}

impl Tables {
    pub(super) fn read(folder: &Path, layout: &FolderLayout, warnings: &mut Vec<String>) -> Result<Self> {
        Ok(Self {
            runs: Table::read(&folder.join(RUNS), layout, warnings)?,
            sweep: Table::read(&folder.join(SWEEP), layout, warnings)?,
            pt: Table::read(&folder.join(PT), layout, warnings)?,
            probes: Table::read(&folder.join(PROBES), layout, warnings)?,
            thresholds: Table::read(&folder.join(THRESHOLDS), layout, warnings)?,
            verdicts: Table::read(&folder.join(VERDICTS), layout, warnings)?,
        })
    }

    /// The layout that a folder's tables show by themselves, for when it has no manifest.
    pub(super) fn bare_layout(folder: &Path) -> Result<FolderLayout> {
        let text_of =
            |name: &str| -> Result<String> { Ok(decode(&files::read(&folder.join(name), MAX_BYTES)?).into()) };
        let parameters = match [RUNS, SWEEP, PT].into_iter().find(|name| folder.join(name).exists()) {
            Some(PT) => parameter_columns::<PtRow>(&text_of(PT)?),
            Some(name) => parameter_columns::<RunRow>(&text_of(name)?),
            None => Vec::new(),
        };
        let statistics = if folder.join(RUNS).exists() { statistic_columns(&text_of(RUNS)?) } else { Vec::new() };
        Ok(FolderLayout { added: AddedColumns { parameters, statistics }, families: None })
    }

    /// The names of the parameters that each row has a value for, in alphabetical order.
    pub fn parameter_names(&self) -> &[Text] {
        &self.runs.added_columns().parameters
    }

    /// The name and content of each table's file, in today's form.
    pub fn as_csv(&self) -> Result<Vec<(&'static str, Vec<u8>)>> {
        let Self { runs, sweep, pt, probes, thresholds, verdicts } = self;
        let contents =
            [runs.to_csv()?, sweep.to_csv()?, pt.to_csv()?, probes.to_csv()?, thresholds.to_csv()?, verdicts.to_csv()?];
        Ok(TABLE_FILES.into_iter().zip(contents).collect())
    }

    /// The timed runs, those of a sweep included.
    pub fn all_runs(&self) -> impl Iterator<Item = &RunRow> {
        self.runs.rows().chain(self.sweep.rows())
    }

    /// The verdicts of a cell's calibration sample, by rising count.
    pub fn probes_of(&self, cell: &Cell) -> impl Iterator<Item = &ProbeRow> + use<'_> {
        probes_of(&self.probes, cell)
    }

    /// Replaces a count together with its probes, in memory.
    pub fn set_calibration(&mut self, row: PtRow, probes: impl IntoIterator<Item = ProbeRow>) {
        let cell = row.key();
        self.probes.remove_if((cell.clone(), 0)..=(cell, usize::MAX), |_| true);
        for probe in probes {
            self.probes.insert(probe);
        }
        self.pt.insert(row);
    }

    /// Forgets, in memory, the counts whose probes or thresholds were cut from their files, so that all are made again.
    pub(super) fn forget_torn_counts(&mut self) {
        let Self { pt, probes, thresholds, .. } = self;
        let lacks_thresholds =
            |row: &PtRow| thresholds.may_have_lost(&(row.key(), row.basis(), row.plans_only_work, u64::MAX));
        pt.remove_if(.., |row| lacks_probes(probes, row) || row.instances > 0 && lacks_thresholds(row));
    }

    /// Takes a shard's rows where they are new or better.
    pub(super) fn absorb(&mut self, shard: Self) {
        for row in shard.pt.rows() {
            if self.pt.get(&row.key()).is_none_or(|known| row.improves_on(known)) {
                self.set_calibration(row.clone(), shard.probes_of(&row.key()).cloned());
            }
        }
        self.runs.absorb(shard.runs);
        self.sweep.absorb(shard.sweep);
        self.thresholds.absorb(shard.thresholds);
        self.verdicts.absorb(shard.verdicts);
    }

    /// Gives instance files other names, in memory.
    pub(super) fn rename_files(&mut self, new_names: &BTreeMap<String, String>) {
        for row in self.runs.remove_if(.., |row| new_names.contains_key(&*row.file)) {
            self.runs.insert(RunRow { file: Text::new(&new_names[&*row.file]), ..row });
        }
    }

    /// Lets a shard's tables see the rows of the whole folder.
    pub(super) fn inherit(&mut self, from: Self) {
        self.runs.inherit(from.runs);
        self.sweep.inherit(from.sweep);
        self.pt.inherit(from.pt);
        self.probes.inherit(from.probes);
        self.thresholds.inherit(from.thresholds);
        self.verdicts.inherit(from.verdicts);
    }

    pub(super) fn check_writable(&self) -> Result<()> {
        self.runs.check_writable()?;
        self.sweep.check_writable()?;
        self.pt.check_writable()?;
        self.probes.check_writable()?;
        self.thresholds.check_writable()?;
        self.verdicts.check_writable()
    }

    /// Writes every table that is not yet in order on disk.
    pub(super) fn save(&mut self) -> Result<()> {
        self.runs.tidy()?;
        self.sweep.tidy()?;
        self.thresholds.tidy()?;
        self.verdicts.tidy()?;
        self.save_counts()
    }

    /// Probes go first: a count on disk says that its cell is done.
    pub fn save_counts(&mut self) -> Result<()> {
        self.probes.tidy()?;
        self.pt.tidy()
    }
}

fn probes_of<'a>(probes: &'a Table<ProbeRow>, cell: &Cell) -> impl Iterator<Item = &'a ProbeRow> + use<'a> {
    probes.within((cell.clone(), 0)..=(cell.clone(), usize::MAX))
}

fn lacks_probes(probes: &Table<ProbeRow>, row: &PtRow) -> bool {
    row.instances > 0 && probes.may_have_lost(&(row.key(), usize::MAX))
}

/// Another folder's calibrated counts, without its other tables.
pub(crate) struct Counts {
    pub manifest: Manifest,
    pt: Table<PtRow>,
    probes: Table<ProbeRow>,
}

impl Counts {
    /// A folder that cannot be read has no counts to offer.
    pub fn read(folder: &Path) -> Option<Self> {
        let manifest = Manifest::read(folder).ok()??;
        let layout = manifest.layout();
        let pt = Table::read(&folder.join(PT), &layout, &mut Vec::new()).ok()?;
        let probes = Table::read(&folder.join(PROBES), &layout, &mut Vec::new()).ok()?;
        Some(Self { manifest, pt, probes })
    }

    pub fn get(&self, cell: &Cell) -> Option<(&PtRow, Vec<&ProbeRow>)> {
        let row = self.pt.get(cell).filter(|row| !lacks_probes(&self.probes, row))?;
        Some((row, probes_of(&self.probes, cell).collect()))
    }
}
