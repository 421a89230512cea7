//! Shares of an experiment's work, and the folders that hold their rows until they are merged.
//!
//! A shard is a results folder of its own under `shards/`, which sees its parent's rows and writes only its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::tables::TABLE_FILES;
use super::{lock, manifest};

const SHARDS: &str = "shards";

/// One of several fixed shares of the work, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    /// Work is dealt out in turn, so every shard gets the same mix of cheap and costly.
    pub fn of(position: usize, count: usize) -> Self {
        Self { index: position % count + 1, count }
    }

    /// Whether the work at a position falls to a shard. Without shards, all of it does.
    pub fn has(shard: Option<Self>, position: usize) -> bool {
        shard.is_none_or(|shard| shard == Self::of(position, shard.count))
    }

    pub(super) fn folder(self, root: &Path) -> PathBuf {
        root.join(SHARDS).join(format!("{}-of-{}", self.index, self.count))
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse =
            |(index, count): (&str, &str)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? });
        let shard = text.split_once('/').and_then(parse).filter(|shard| (1..=shard.count).contains(&shard.index));
        shard.ok_or("write it as I/N with I from 1 to N, such as 2/8")
    }
}

pub(crate) fn shard_folders(root: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(root.join(SHARDS)).into_iter().flatten().flatten();
    crate::model::distinct(entries.map(|entry| entry.path()).filter(|path| path.is_dir()))
}

/// The shards that have a manifest and that no process can be writing to.
pub(super) fn ended(root: &Path) -> Vec<PathBuf> {
    let mut shards = shard_folders(root);
    shards.retain(|shard| shard.join(manifest::FILE).exists() && !lock::may_be_in_use(shard));
    shards
}

/// Removes shards whose rows have been merged. The manifest goes last, so that an interrupted removal is taken up
/// again.
pub(super) fn remove(root: &Path, merged: &[PathBuf]) {
    // A shard may have been started again since it was read.
    for shard in merged.iter().filter(|shard| !lock::may_be_in_use(shard)) {
        lock::remove_all(shard);
        for name in TABLE_FILES.iter().chain(&[manifest::FILE]) {
            let _ = fs::remove_file(shard.join(name));
        }
        let _ = fs::remove_dir(shard);
    }
    let _ = fs::remove_dir(root.join(SHARDS));
}
