//! The part of an instance that a proof names, and the proof as one of that part's formula.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use super::{Obstacle, VerifyError};
use crate::model::Instance;
use crate::prove::heading::{self, Numbers};
use crate::prove::{Part, renumber};
use crate::solve::Limits;
use crate::system::files::BoundedFile;
use crate::system::scratch::ScratchError;

/// The comment that names a part is within so many first bytes.
const OPENING_BYTES: u64 = 1 << 14;

/// The part, if the proof names one, and the file to check. The inner error says why the proof is refused.
pub(super) fn cut(
    instance: &Instance,
    proof: PathBuf,
    scratch: &Path,
    limits: &Limits,
) -> Result<Result<(Option<Part>, PathBuf), String>, Obstacle> {
    let unreadable = |error: io::Error| VerifyError::Input(format!("cannot read {}: {error}", proof.display()));
    let open = || File::open(&proof).map(BufReader::new).map_err(unreadable);
    let mut opening = open()?.take(OPENING_BYTES).lines().map_while(Result::ok);
    let (numbers, steps) = match opening.find_map(|line| heading::read(&line, instance.step_count())) {
        None => return Ok(Ok((None, proof))),
        Some(Err(cause)) => return Ok(Err(cause)),
        Some(Ok(named)) => named,
    };
    let part = Part::cut(instance, steps);
    if numbers == Numbers::OfPart {
        return Ok(Ok((Some(part), proof)));
    }
    let (source, copy) = (open()?, scratch.join("part.pbp"));
    let renumbered = BoundedFile::create(&copy, || limits.is_cancelled()).map(BufWriter::new).and_then(|mut out| {
        let renumbered = renumber::to_part(instance, &part, source, &mut out)?;
        out.flush().map(|()| renumbered)
    });
    Ok(renumbered.map_err(ScratchError::new)?.map(|()| (Some(part), copy)))
}
