//! Reading a results folder as a whole, with its shards' rows merged in.

use std::path::Path;

use anyhow::{Result, bail};

use super::manifest::{self, Manifest};
use super::tables::{TABLE_FILES, Tables};
use super::{Run, StoreError, Transition, cross_check, shard_folders};

/// What a results folder holds, with the rows of its shards.
pub struct Results {
    /// A folder of bare CSVs has none.
    pub(crate) manifest: Option<Manifest>,
    pub(crate) tables: Tables,
    pub(crate) warnings: Vec<String>,
}

impl Results {
    /// Reads a folder of any release. It neither writes nor locks, so it can watch an experiment that is running.
    ///
    /// # Errors
    /// If the folder holds no results, one of its files is damaged, or its shards do not belong together.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self, StoreError> {
        let folder = folder.as_ref();
        let results = Self::read_for(folder, None, false).map_err(StoreError::classify)?;
        if results.manifest.is_none() && !TABLE_FILES.iter().any(|name| folder.join(name).exists()) {
            return Err(StoreError::NoResults(folder.into()));
        }
        Ok(results)
    }

    /// The rows of `runs.csv`, from the smallest point up.
    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        self.tables.runs.rows().map(Run)
    }

    /// The rows of `pt.csv`, from the smallest point up.
    pub fn transitions(&self) -> impl Iterator<Item = Transition<'_>> {
        self.tables.pt.rows().map(Transition)
    }

    /// What was doubtful in the files, such as a last row that was cut short.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Gives the instance files the names that they have in another folder, in memory.
    pub(crate) fn adopt_file_names(&mut self, other: &Self) {
        if let (Some(own), Some(known)) = (&mut self.manifest, &other.manifest) {
            self.tables.rename_files(&own.adopt_file_names(known));
        }
    }

    /// Reads a folder that is to take some new work, and refuses work that does not go with its rows.
    pub(crate) fn read_for(folder: &Path, work: Option<Manifest>, allow_mixed: bool) -> Result<Self> {
        let mut manifest = Manifest::read(folder)?;
        let mut shards = Vec::new();
        for shard in shard_folders(folder) {
            let Some(mut of_shard) = Manifest::read(&shard)? else { continue };
            let new_names = manifest.as_ref().map(|known| of_shard.adopt_file_names(known)).unwrap_or_default();
            manifest = Some(of_shard.following(manifest, &shard, allow_mixed)?);
            shards.push((shard, new_names));
        }
        if let Some(work) = work {
            manifest = Some(admit(manifest, work, folder, allow_mixed)?);
        }

        let layout = manifest.as_ref().map_or_else(|| Tables::bare_layout(folder), |known| Ok(known.layout()))?;
        let mut warnings = Vec::new();
        let mut tables = Tables::read(folder, &layout, &mut warnings)?;
        for (shard, new_names) in &shards {
            let mut of_shard = Tables::read(shard, &layout, &mut warnings)?;
            of_shard.forget_torn_counts();
            of_shard.rename_files(new_names);
            tables.absorb(of_shard);
        }
        if let Some(manifest) = manifest.as_ref().filter(|_| !shards.is_empty()) {
            cross_check::mark_all(&mut tables, manifest);
        }
        Ok(Self { manifest, tables, warnings })
    }
}

impl std::fmt::Debug for Results {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut shown = f.debug_struct("Results");
        shown.field("runs", &self.runs().count()).field("transitions", &self.transitions().count());
        shown.finish_non_exhaustive()
    }
}

/// The manifest of a folder's rows and some new work together.
pub(super) fn admit(known: Option<Manifest>, mut work: Manifest, folder: &Path, allow_mixed: bool) -> Result<Manifest> {
    if let Some(known) = &known {
        work.adopt_file_names(known);
    } else if let Some(name) = TABLE_FILES.iter().chain(&["summary.csv"]).find(|name| folder.join(name).exists()) {
        let folder = folder.display();
        bail!("{folder} has a {name} but no {}, so what made it is unknown. Use another --out", manifest::FILE);
    }
    Ok(work.following(known, folder, allow_mixed)?)
}
