//! Proofs that an instance has no valid plan, for a checker that is no part of this crate.
//!
//! A proof is in VeriPB's format 3.0. It refutes exactly the formula that [`Encoding`](crate::encode::Encoding) writes
//! as OPB under the PBPB formulation. `docs/proofs.md` says what that shows, and what is still trusted.
//!
//! ```
//! use wsp_lab::encode::{Encoding, Formulation, Language};
//! use wsp_lab::format::read_instance;
//! use wsp_lab::prove::prove;
//! use wsp_lab::solve::{Limits, Verdict};
//!
//! let text = "#Steps: 3\n#Users: 2\n#Constraints: 1\nSeparation-of-duty s1 s2 s3\n";
//! let instance = read_instance(text.as_bytes())?.instance;
//!
//! let mut proof = Vec::new();
//! assert_eq!(prove(&instance, &Limits::default(), &mut proof)?.verdict, Verdict::Unsat);
//! assert!(proof.starts_with(b"pseudo-Boolean proof version 3.0"));
//!
//! // With both in files, `veripb formula.opb proof.pbp` prints `s VERIFIED UNSATISFIABLE`.
//! let mut formula = Vec::new();
//! Encoding::new(&instance, Formulation::Pbpb).write(Language::Opb, &mut formula)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod draft;
mod formula;
mod learn;
mod log;
mod replay;
mod stop;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::path::Path;

#[cfg(feature = "harness")]
pub(crate) use draft::draft_of;
pub use stop::{MAX_FORMULA_ROWS, ProveError};

use crate::model::Instance;
use crate::solve::limits::SolveClock;
use crate::solve::native::guide::Guide;
use crate::solve::native::{self, SolveReport};
use crate::solve::{Limits, Outcome, Verdict};
use draft::Draft;
use formula::Formula;
use learn::CdclProver;
use log::{Log, Sum};
use stop::Stop;

/// Decides an instance as [`solve::native`](crate::solve::native()) does, and writes a proof if it is unsat.
///
/// The limits hold for solving and proving together. Proving takes one thread, and streams its output. What has been
/// written is a whole proof only if the verdict is [`Verdict::Unsat`]. The proof does not take the solver's word for
/// anything, so a wrong `unsat` would come out as a plan.
///
/// # Errors
/// If writing fails, or the instance is unsat and its formula has more than [`MAX_FORMULA_ROWS`] rows.
pub fn prove(instance: &Instance, limits: &Limits, out: &mut dyn Write) -> Result<Outcome, ProveError> {
    let clock = SolveClock::start(limits);
    let report = native::resume(instance, limits, &native::Path::default());
    if report.outcome.verdict != Verdict::Unsat {
        return Ok(report.outcome);
    }
    match write_proof(instance, &report, &clock, Log::new(out)) {
        Ok(()) => Ok(report.outcome),
        Err(Stop::Verdict(verdict)) => Ok(Outcome { verdict, ..report.outcome }),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// As [`prove`], into a file. Afterwards the file exists only if the verdict is [`Verdict::Unsat`].
///
/// A proof is written beside the file and then renamed, so the file never holds part of one. A pipe or a device is
/// written to directly.
///
/// # Errors
/// As for [`prove`]. A file that cannot be written is reported before anything is solved.
pub fn prove_to_file(instance: &Instance, limits: &Limits, path: impl AsRef<Path>) -> Result<Outcome, ProveError> {
    let mut draft = Draft::create(path.as_ref())?;
    let outcome = prove(instance, limits, &mut draft.file)?;
    if outcome.verdict == Verdict::Unsat {
        draft.keep()?;
    }
    Ok(outcome)
}

fn write_proof(instance: &Instance, report: &SolveReport, clock: &SolveClock, mut log: Log) -> Result<(), Stop> {
    if instance.steps().any(|step| instance.authorised(step).is_empty()) {
        // The formula then opens with two rows that contradict each other.
        log.sum(&Sum::of([1, 2]));
        return Ok(log.conclude()?);
    }
    let formula = Formula::new(instance)?;
    log.follow(formula.last_row);
    if let Some(guide) = Guide::after(report, instance, clock) {
        replay::refute(&formula, guide, clock, &mut log)?;
    } else {
        CdclProver::new(&formula, clock, &mut log)?.refute(&[], &mut log)?;
    }
    Ok(log.conclude()?)
}
