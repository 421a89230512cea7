//! Proves unsat rows and has the proofs checked. It comes after all timed runs, so that it disturbs none.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use rayon::prelude::*;

use super::runner::to_microseconds;
use super::session::Session;
use super::uncertified::UnsatInstance;
use super::{Event, RunError, failures};
use crate::experiment::InstanceFile;
use crate::model::Instance;
use crate::prove::{ProveError, prove};
use crate::race::{RowCause, Status};
use crate::solve::{Limits, Verdict};
use crate::store::manifest::Manifest;
use crate::store::rows::RunRow;
use crate::system::files::BoundedFile;
use crate::system::lock;
use crate::system::scratch::Scratch;
use crate::tabular::Text;
use crate::verify::{Check, Checker, Finding, VerifyError};

#[cfg(test)]
mod tests;

/// Stands in `detail` between what the solver said and why a check was not finished.
const UNCERTIFIED: &str = "uncertified: ";

impl Session<'_> {
    pub fn certify(&self, checker: &Checker, files: &[InstanceFile]) -> Result<()> {
        let mut uncertified = self.with_tables(|tables| self.planner.uncertified(tables, files));
        uncertified.retain(|unsat| unsat.revisit.falls_to(self.options.shard));
        if !uncertified.is_empty() {
            (self.observer)(Event::Started { label: "certifying", solves: Some(uncertified.len()) });
        }
        let manifest = lock(&self.store).manifest.clone();
        uncertified.iter().par_bridge().try_for_each(|unsat| {
            self.ensure_time_left()?;
            self.settle(unsat, checker, &manifest)?;
            (self.observer)(Event::Advanced);
            Ok(())
        })
    }

    fn settle(&self, unsat: &UnsatInstance, checker: &Checker, manifest: &Manifest) -> Result<()> {
        if let Some(row) = &unsat.certified {
            return self
                .mark(unsat, &Check { seconds: row.check_seconds, ..Check::without_running(Finding::Verified) });
        }
        let instance = manifest.instance_of(&unsat.revisit.rows[0]).map_err(RunError::input)?;
        let scratch = match Scratch::new() {
            Ok(scratch) => scratch,
            Err(cause) => return self.mark(unsat, &Check::without_running(Finding::Unfinished(cause.to_string()))),
        };
        let proof = scratch.path().join("proof.pbp");
        let limits = self.allowance.limits.clone().time(Duration::from_secs_f64(self.experiment.check_time_limit()));
        let check = prove_and_check(&instance, &proof, checker, &limits);
        self.ensure_time_left()?;
        let check = check.map_err(|error| anyhow::anyhow!("{error}. Run the command again to continue"))?;

        if matches!(check.finding, Finding::Refused(_)) {
            let _one_writer = lock(&self.store);
            for row in &unsat.revisit.rows {
                failures::save(&self.options.folder, &marked(row, &check), &instance, &check.output)?;
            }
            failures::save_proof(&self.options.folder, &unsat.revisit.rows[0], &proof)?;
        }
        self.mark(unsat, &check)
    }

    fn mark(&self, unsat: &UnsatInstance, check: &Check) -> Result<()> {
        let mut store = lock(&self.store);
        let table = unsat.revisit.destination.table(&mut store.tables);
        unsat.revisit.rows.iter().try_for_each(|row| table.append(marked(row, check)))
    }
}

fn prove_and_check(
    instance: &Instance,
    proof: &Path,
    checker: &Checker,
    limits: &Limits,
) -> Result<Check, VerifyError> {
    let file = BoundedFile::create(proof, || limits.is_cancelled()).map_err(ProveError::from);
    let finding = match file.and_then(|mut file| prove(instance, limits, &mut file)).map(|outcome| outcome.verdict) {
        Ok(Verdict::Unsat) => return checker.verify(instance, proof, limits),
        Ok(Verdict::Sat(plan)) => {
            Finding::Refused(format!("the search for a proof found the plan {}", plan.in_step_order()))
        }
        Ok(Verdict::Unknown) => {
            // The row keeps the time that did not suffice, so that only a longer one is tried.
            let seconds = limits.time.map(|limit| limit.as_secs_f64());
            let finding = Finding::Unfinished("the proof was not written within the time limit".into());
            return Ok(Check { seconds, is_out_of_time: true, ..Check::without_running(finding) });
        }
        Err(ProveError::Io(cause)) => Finding::Unfinished(format!("cannot write the proof to TMPDIR: {cause}")),
        Err(cause @ ProveError::RefutedWrongly) => Finding::Refused(cause.to_string()),
        Err(cause) => Finding::Unfinished(cause.to_string()),
    };
    Ok(Check::without_running(finding))
}

/// The row with what the check has found, in place of what an earlier one found. Its times stay as they are.
fn marked(row: &RunRow, check: &Check) -> RunRow {
    let solvers_own = row.detail.split(UNCERTIFIED).next().unwrap_or_default().trim_end_matches("; ");
    let (cause, detail) = match &check.finding {
        Finding::Verified if row.is_contradicted() => (None, String::new()),
        Finding::Verified => (None, solvers_own.into()),
        Finding::Unfinished(reason) => {
            let own = if check.is_out_of_time { RowCause::CheckTimeLimit } else { RowCause::CheckUnfinished };
            let separator = if solvers_own.is_empty() { "" } else { "; " };
            let cause = if row.is_contradicted() { row.cause } else { Some(own) };
            (cause, format!("{solvers_own}{separator}{UNCERTIFIED}{reason}"))
        }
        Finding::Refused(reason) => {
            (Some(RowCause::RefusedProof), format!("it answered unsat, but the proof is refused: {reason}"))
        }
    };
    RunRow {
        status: cause.map_or(Status::Unsat, RowCause::status),
        cause,

        detail: Text::new(&detail),
        certified: Some(check.finding == Finding::Verified),
        check_seconds: check.seconds.map(to_microseconds),
        is_fresh: true,
        ..row.clone()
    }
}
