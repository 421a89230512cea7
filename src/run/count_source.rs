//! The counts that another results folder holds.

use std::path::PathBuf;

use crate::store::Counts;

pub(super) struct CountSource {
    pub folder: PathBuf,
    pub counts: Counts,
    /// A shard of the same experiment is no other source, so the manifest does not name it.
    pub is_shard: bool,
}

pub(super) fn read_count_sources(folders: &[PathBuf], is_shard: bool) -> Vec<CountSource> {
    let source =
        |folder: &PathBuf| Some(CountSource { folder: folder.clone(), counts: Counts::read(folder)?, is_shard });
    folders.iter().filter_map(source).collect()
}
