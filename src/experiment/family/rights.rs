//! Reads the rights files that an experiment's families name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::CustomFamily;
use crate::format::yaml::{Fault, Fields};
use crate::generate::{RightsFile, RightsKeys};
use crate::tabular::Text;

/// The families of a results folder, by the names that its rows give them.
pub(crate) type StoredFamilies = BTreeMap<String, CustomFamily>;

/// Families that name the same file with the same keys share one reading of it.
pub(super) struct RightsFiles {
    folder: PathBuf,
    stored: StoredFamilies,
    /// By the path, the keys, and the hash that the results folder has.
    known: BTreeMap<(PathBuf, RightsKeys, Option<u64>), RightsFile>,
}

impl RightsFiles {
    pub fn new(folder: &Path, stored: StoredFamilies) -> Self {
        Self { folder: folder.into(), stored, known: BTreeMap::new() }
    }

    /// The file that a family's `file` model names. A results folder keeps the reading that it was begun with.
    pub fn read(&mut self, model: &Fields, family: &str) -> Result<RightsFile, Fault> {
        let node = model.required("path")?;
        let path = self.folder.join(node.text()?.trim_end_matches('\n'));
        let stored = self.stored.get(&*Text::new(family)).and_then(CustomFamily::rights_file);
        let wanted = (path.canonicalize().unwrap_or(path), RightsKeys::of_fields(model)?, stored.map(RightsFile::hash));
        if let Some(known) = self.known.get(&wanted) {
            return Ok(known.clone());
        }
        let (path, keys, hash) = &wanted;
        let file = match hash.and_then(|hash| RightsFile::with_hash(path, keys, hash)) {
            Some(as_stored) => as_stored,
            None => RightsFile::read_with(path, keys.clone()).map_err(|error| node.fault(error.to_string()))?,
        };
        self.known.insert(wanted, file.clone());
        Ok(file)
    }
}
