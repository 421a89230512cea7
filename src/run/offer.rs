//! The counts that another results folder has to offer.

use std::path::PathBuf;

use crate::store::Counts;

pub(super) struct Offer {
    pub folder: PathBuf,
    pub counts: Counts,
    /// A shard of the same experiment is no other source, so the manifest does not name it.
    pub is_shard: bool,
}

pub(super) fn read_offers(folders: &[PathBuf], is_shard: bool) -> Vec<Offer> {
    let offer = |folder: &PathBuf| Some(Offer { folder: folder.clone(), counts: Counts::read(folder)?, is_shard });
    folders.iter().filter_map(offer).collect()
}
