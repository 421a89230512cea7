//! `wsp solve --proof`.

use std::fs;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};

use crate::experiment::read_instance_file;
use crate::model::Instance;
use crate::prove::{ProveError, draft_of, prove_to_file};
use crate::race::{Measurement, Status, run_in_process};
use crate::solve::Limits;
use crate::system::scratch::RemovedOnInterrupt;

/// Larger files are proofs, and not worth reading to make sure.
const MOST_BYTES_INSPECTED: u64 = 1 << 26;

/// The time is that of solving and proving together.
pub(super) fn solve_with_proof(instance: &Instance, limits: &Limits, proof: &Path) -> Result<Measurement> {
    ensure!(proof != "-", "--proof needs a file, since standard output takes the verdict");
    let is_small_file = proof.metadata().is_ok_and(|file| file.is_file() && file.len() <= MOST_BYTES_INSPECTED);
    let holds_instance = is_small_file && read_instance_file(proof).is_ok();
    ensure!(!holds_instance, "{} holds an instance, which --proof would overwrite", proof.display());

    let _draft = RemovedOnInterrupt::new(draft_of(proof));
    let measured = run_in_process(instance, limits, || match prove_to_file(instance, limits, proof) {
        Ok(outcome) => Ok((outcome, None)),
        Err(ProveError::Io(cause)) => Err(anyhow!("cannot write {}: {cause}", proof.display())),
        Err(other) => Err(other.into()),
    })?;
    // A verdict that came after the time limit has been withdrawn.
    if measured.status != Status::Unsat && proof.is_file() {
        fs::remove_file(proof)?;
    }
    Ok(measured)
}
