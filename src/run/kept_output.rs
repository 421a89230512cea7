//! The whole output of each run, in a results folder's `output/`.

use std::hash::Hasher;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::store::rows::RunRow;
use crate::system::files;

const LONGEST_SOLVER_WORD: usize = 60;

/// The solver and the repeat as part of a file's name. Entries differ in their letters or digits, but options may
/// differ in punctuation alone. So a name with options gets a hash, as does one that has to be cut short.
pub(super) fn run_word(row: &RunRow) -> String {
    let mut word = files::slug(&row.solver);
    if row.solver.contains('[') || word.len() > LONGEST_SOLVER_WORD {
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(row.solver.as_bytes());
        word = format!("{}-{:08x}", &word[..word.floor_char_boundary(LONGEST_SOLVER_WORD)], hasher.finish() >> 32);
    }
    // No slug has a dot, so a repeat cannot pass for another solver.
    if row.repeat > 1 { format!("{word}.r{}", row.repeat) } else { word }
}

pub(super) fn save(root: &Path, row: &RunRow, output: &str) -> Result<()> {
    let folder = root.join("output");
    files::create_folder(&folder)?;
    let mut compressed = GzEncoder::new(Vec::new(), Compression::fast());
    compressed.write_all(output.as_bytes())?;
    files::replace(&folder.join(format!("{}.{}.txt.gz", row.file_stem(), run_word(row))), &compressed.finish()?)
}
