//! A results folder that is open for writing.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::lock::{Access, FolderLock};
use super::manifest::Manifest;
use super::results::admit;
use super::{Results, Shard, StoreError, Tables, cross_check, shard_folders, shards};

pub(crate) struct Store {
    /// The results folder itself, even for a shard.
    pub root: PathBuf,
    /// Where this store's files are.
    folder: PathBuf,
    pub manifest: Manifest,
    pub tables: Tables,
    /// What was doubtful in the files.
    pub warnings: Vec<String>,
    _locks: Vec<FolderLock>,
}

impl Store {
    /// Opens a folder for some work, or with `None` for what it was last used for, and merges its shards.
    pub fn open(root: &Path, work: Option<Manifest>, allow_mixed: bool) -> Result<Self> {
        let held = FolderLock::take(root, Access::Whole)?;
        // Only a lock keeps a shard from starting during the merge. Without one, merged shards stay where they are.
        let removable = if held.is_locked { shards::ended(root) } else { Vec::new() };
        let Results { manifest: Some(manifest), mut tables, warnings } = Results::read_for(root, work, allow_mixed)?
        else {
            bail!(StoreError::NoResults(root.into()));
        };
        tables.forget_torn_counts();
        cross_check::mark_all(&mut tables, &manifest);
        let mut store = Self { root: root.into(), folder: root.into(), manifest, tables, warnings, _locks: vec![held] };
        store.tables.check_writable()?;
        store.save()?;
        shards::remove(root, &removable);
        Ok(store)
    }

    /// Opens a shard's folder for its share of some work.
    pub fn open_shard(root: &Path, mut work: Manifest, shard: Shard, allow_mixed: bool) -> Result<Self> {
        let root_lock = FolderLock::take(root, Access::Shared)?;
        let of_root = Manifest::read(root)?;
        if let Some(known) = &of_root {
            work.adopt_file_names(known);
        }
        let root_layout = admit(of_root, work.clone(), root, allow_mixed)?.layout();
        for sibling in shard_folders(root) {
            if let Some(known) = Manifest::read(&sibling)? {
                admit(Some(known), work.clone(), &sibling, allow_mixed)?;
            }
        }

        let folder = shard.folder(root);
        let own_lock = FolderLock::take(&folder, Access::Shard)?;
        let manifest = admit(Manifest::read(&folder)?, work, &folder, allow_mixed)?;
        let mut warnings = Vec::new();
        let mut tables = Tables::read(&folder, &manifest.layout(), &mut warnings)?;
        tables.forget_torn_counts();
        tables.inherit(Tables::read(root, &root_layout, &mut warnings)?);
        let mut store =
            Self { root: root.into(), folder, manifest, tables, warnings, _locks: vec![own_lock, root_lock] };
        store.tables.check_writable()?;
        store.save()?;
        Ok(store)
    }

    /// Writes the manifest, and every table that is not yet in order on disk.
    pub fn save(&mut self) -> Result<()> {
        self.save_manifest()?;
        self.tables.save()
    }

    pub fn save_manifest(&self) -> Result<()> {
        self.manifest.write(&self.folder)
    }

    /// Gives the folder up, and keeps its rows.
    pub fn into_results(self) -> Results {
        Results { manifest: Some(self.manifest), tables: self.tables, warnings: self.warnings }
    }
}
